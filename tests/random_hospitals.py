"""Small, crowded and untidy hospitals, as the rows of their files."""

import csv
import io
from datetime import timedelta
from itertools import pairwise

from tests.checker import SetUp
from tests.hospitals import MONDAY

DAYS = [MONDAY, MONDAY + timedelta(1)]
SERVICES = ["Eyes", "Urology", "Spine"]
SURGEONS = [f"S{number}" for number in range(1, 7)]
SITES = ["North", "South"]
PROCEDURES = ["Hernia", "Cataract", "Biopsy"]
ROOMS = [f"OR {number}" for number in range(1, 5)]
HOURS = [["08:00", "16:00"], ["07:30", "12:00", "15:30"], ["08:00", "13:00"], ["09:00", "11:30", "17:05"]]


def csv_text(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0])
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def random_blocks(random, room):
    return [
        {"room": room, "weekday": weekday, "weeks": random.choice(["", "", "", "", "", "1,3", "2,4"])}
        | {"owner": random.choice([*SURGEONS[:3], *SERVICES, "Team", "Open", "Open", "Urgent"])}
        | {"start": start, "end": end, "release_day": random.choice("0355")}
        for weekday in ("Mon", "Tue")
        for hours in [random.choice(HOURS)]
        for start, end in pairwise(hours)
    ]


def random_surgeon(random, code):
    return {
        "surgeon": code,
        "service": SERVICES[SURGEONS.index(code) % 3],
        "group": random.choice(["", "Team"]),
        "unavailable": random.choice(["", "", "Mon am", "Tue pm", "Mon 10:00-11:10; Tue am", "Tue"]),
        "away": random.choice([""] * 7 + [f"{MONDAY - timedelta(3)} to {MONDAY}"]),
        "overlap": random.choice(["0", "0", "20"]),
    }


def random_room(random, room):
    has = "robot" if room == ROOMS[0] else random.choice(["", "laser", "laser; robot"])
    return {"room": room, "has": has, "services": random.choice(["", "", "", "Eyes; Spine"])}


def random_setup(random):
    return SetUp(
        [row for room in ROOMS for row in random_blocks(random, room)],
        [random_surgeon(random, code) for code in SURGEONS[:-1]],  # the last is not listed
        [random_room(random, room) for room in ROOMS],
    )


def random_case(random, name, timed, booked):
    """A booking heeds no rule. No two share a start, since one of them would be taken for a placeholder."""
    surgeon, start = random.choice(SURGEONS), random.randrange(450, 900, 50) + int(name[1:]) % 50
    return {
        "case_id": name,
        "surgery_date": str(random.choice(DAYS)),
        "start_time": f"{start // 60:02}:{start % 60:02}" if timed and booked else "",
        "booked_on": str(MONDAY - timedelta(random.randint(5, 9))),
        "service": SERVICES[SURGEONS.index(surgeon) % 3],
        "surgeon": surgeon,
        "needs": random.choice(["", "", "", "robot", "laser"]),
        "room": random.choice(ROOMS) if booked else "",
        "minutes": str(random.choice([20, 45, 60, 61, 90, 90, 120, 150, 210, 240, 330])),
        "priority": random.choice("122"),
        "status": random.choice(["Scheduled"] * 9 + ["Cancelled"]),
    }


def at_two_sites(row):
    """A row of any file, with OR 3 and OR 4 as the OR 1 and OR 2 of a second site."""
    if not row["room"]:
        return row | {"site": ""}
    site, number = divmod(ROOMS.index(row["room"]), 2)
    return row | {"site": SITES[site], "room": ROOMS[number]}


def random_case_of_two_sites(random, name, booked):
    """A timed case that may have further surgeons, run on into Tuesday, or wait without a site."""
    row = at_two_sites(random_case(random, name, True, booked))
    others = random.sample([code for code in SURGEONS if code != row["surgeon"]], 2)
    row["surgeon"] += random.choice(["", "", "", f"; {others[0]}"])
    row["Second Surgeon"] = random.choice(["", "", "", "", others[1]])
    row["procedure"] = random.choice(PROCEDURES)
    if not booked:
        row["site"] = random.choice(["", *SITES])
    elif random.random() < 0.2:
        late = {"start_time": f"22:{int(name[1:]):02}", "minutes": str(random.randrange(560, 900, 7))}
        row |= late | {"surgery_date": str(MONDAY)}
    return row


def random_past(random):
    """Two cases that each surgeon did last month, anywhere."""
    rows = []
    for number, surgeon in enumerate(SURGEONS * 2):
        row = random_case_of_two_sites(random, f"P{number}", booked=True)
        dates = {"surgery_date": str(MONDAY - timedelta(28 + 7 * number)), "booked_on": "2025-09-01"}
        rows.append(row | dates | {"surgeon": surgeon, "status": "Completed"})
    return rows
