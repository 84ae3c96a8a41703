"""A small hospital, dated from today, whose case ids are easy to search for."""

from datetime import date, timedelta

from harness.servers import CLIENT_SECRET, COOKIE_SECRET
from tests.support import sdssp

MARK = "PRIVATE"
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def write_export(path, cases):
    """`cases` waiting cases, one for each coming working day. Each is advised a place."""
    today = date.today()
    days = [day for step in range(1, 15) if (day := today + timedelta(step)).weekday() < 5]
    rows = [f"{MARK}-{number},{day},{today},Urology,,60" for number, day in enumerate(days[:cases], 1)]
    path.write_text("\n".join(["case_id,surgery_date,booked_on,service,room,minutes", *rows]))
    return path


def store_hospital(folder, cases=3):
    rows = [f"OR 1,{day},General,07:30,15:30,20" for day in WEEKDAYS]
    (folder / "blocks.csv").write_text("\n".join(["room,weekday,owner,start,end,release_day", *rows]))
    assert sdssp("setup", folder / "blocks.csv", "--json").json["blocks"] == len(rows)
    assert sdssp("import", write_export(folder / "cases.csv", cases), "--json").json["added"] == cases


def waiting():
    return [case["case_id"] for case in sdssp("worklist", "--json").json["cases"]]


def assert_clean(log):
    for private in (MARK, CLIENT_SECRET, COOKIE_SECRET, "ERROR"):
        assert private not in log, log
