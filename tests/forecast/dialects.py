"""The ways in which systems and people save one table."""

import csv
import io
from datetime import date, datetime

from hypothesis import strategies as st

from harness.logs import as_workbook


def serial(moment):
    return f"{(moment - datetime(1899, 12, 30)).total_seconds() / 86_400:.6f}"


DATE_FORMS = [
    *["%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d.", "%Y%m%d", "%Y-%b-%d", "%Y年%m月%d日", "%Y-%m-%d UTC"],
    *["%d/%m/%Y", "%d.%m.%Y", "%d. %m. %Y", "%d-%m-%y", "%d%m%Y", "%d/%m/%Y (%a)"],
    *["%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y", "%m%d%Y", "%m%d%y"],
    *["%d-%b-%Y", "%d-%b-%y", "%d%b%Y", "%d %B %Y", "%b %d, %Y", "%A, %B %d, %Y"],
    *["%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%dT%H:%M:%S-05:00", "%Y-%m-%d %H:%M:%S.0000000 +13:00"],
    *["%Y%m%d%H%M", "%Y%m%d%H%M%S-0500", "%Y%m%dT%H%M%SZ", "%Y%m%d %H:%M", "%Y-%m-%d-%H.%M.%S.000000"],
    *["%m/%d/%Y %I:%M %p", "%m/%d/%Y %H%M", "%d.%m.%Y %H.%M", "%d.%m.%Y, %H:%M Uhr", "%H:%M:%S %d/%m/%Y"],
    *["%d-%b-%y %I.%M.%S.000000 %p", "%d%b%Y:%H:%M:%S", "%b %d %Y %I:%M%p", "%a %b %d %H:%M:%S EST %Y"],
    serial,
    lambda moment: serial(moment).replace(".", ","),
    lambda moment: f"{moment.month}/{moment.day}/{moment.year} {moment.hour}:{moment:%M}",
    lambda moment: f"{moment.month}{moment:%d%Y}",
]
HEADINGS = {
    "surgery_date": ["surgery_date", "SurgDate", "Operation Date", "Tci_Date", "Date of Surgery", "Date"],
    "booked_on": ["booked_on", "Booking Date", "RECORD_CREATE_DATE", "DateOnList", "Date Requested"],
    "case_id": ["case_id", "OR_CASE_ID", "Case Number"],
    "service": ["service", "SERVICE_C_NAME", "Treatment Specialty"],
    "status": ["status", "SCHED_STATUS_C_NAME", "Case Status"],
    "days_before": ["days_before", "Days Before Surgery", "DaysOut"],
    "primary": ["primary", "Primary Cases"],
    "Actual": ["Actual", "Final total"],
}
CURVE_HEADINGS = ["T-{}", "T - {}", "T_{}", "{} days before", "D-{}", "Day -{}", "Booked at T-{}"]
REMARKS = ["", "left side, then right", 'the "big" table', "two\nlines", "a;b|c\td"]


@st.composite
def saved(draw, rows):
    """The bytes of `rows` in a random dialect."""
    chance, form = draw(st.randoms(use_true_random=True)), draw(st.sampled_from(DATE_FORMS))
    keys = draw(st.permutations([*rows[0], *["Remarks"] * draw(st.booleans())]))
    spell = draw(st.sampled_from([str, str.upper, str.lower, " {} ".format]))
    curve = draw(st.sampled_from(CURVE_HEADINGS))
    headings = [
        spell(curve.format(key[2:]) if key[:2] == "T-" else draw(st.sampled_from(HEADINGS.get(key, [key]))))
        for key in keys
    ]
    separator = draw(st.sampled_from([",", ";", "\t", "|", "workbook"]))
    real_dates = separator == "workbook" and draw(st.booleans())

    def cell(value):
        if not isinstance(value, date):
            return value
        moment = datetime(value.year, value.month, value.day, chance.randrange(24), chance.randrange(60))
        return moment if real_dates else form(moment) if callable(form) else moment.strftime(form)

    body = [[cell(row.get(key, chance.choice(REMARKS))) for key in keys] for row in rows]
    if draw(st.booleans()):
        chance.shuffle(body)
    for extra in draw(st.lists(st.sampled_from([[], [""] * len(keys), headings]), max_size=3)):
        body.insert(chance.randrange(len(body)), extra)
    above = draw(st.sampled_from([[], [["Surgical report"], []], [["Printed 04/24/2026", "Page 1"]]]))
    below = draw(st.sampled_from([[], [["Total", len(rows)]], [[], [f"({len(rows)} rows affected)"]]]))
    table = [*above, headings, *body, *below]
    if separator == "workbook":
        return as_workbook(Cover=[["About this report"]], Cases=table)

    text, trailing = io.StringIO(), [""] * draw(st.integers(0, 2))
    quoting, line_end = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])), "\r\n"
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(row + trailing for row in table)
    content = text.getvalue().replace(line_end, draw(st.sampled_from([line_end, "\n", "\r"])))
    legacy = [] if "年" in content else ["cp1252", "utf-16-le"]
    return content.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", *legacy])))
