"""Give the commands input past each limit, under caps on memory and time. It prints what each said."""

import json
import resource
import sys
from pathlib import Path

from sdssp.common import limits
from tests.support import ROOT, sdssp

MEMORY_CAP = 2 * 2**30
SECONDS_CAP = 90  # of the processor, for all together. Some of this work would take hours.
LENGTHS = {"typical_minutes": 90, "spread_minutes": 45}
FOLDER = Path(sys.argv[1])


def file_of(content):
    path = FOLDER / f"{len(list(FOLDER.iterdir()))}.txt"
    path.write_text(content)
    return path


def empty_file(size):
    path = file_of("")
    with path.open("r+b") as file:
        file.truncate(size)
    return path


def scenario(rooms=1, days=4, room=None, **keys):
    usual = {"capacity": 4, "primary_rate": 1, "blocking_cost": 3, "idle_cost": 5} | (room or {})
    content = {"days_before": list(range(days, 0, -1)), "secondary_rate": 1, "deferral_cost": 1}
    content["rooms"] = [{"name": f"OR {number}"} | usual for number in range(rooms)]
    return file_of(json.dumps(content | keys))


def in_minutes(rooms, slots, rate, **keys):
    room = {"block_minutes": 5 * slots, "case_lengths": LENGTHS, "primary_rate": rate}
    return scenario(rooms, 90, room, unit="minutes", slot_minutes=5, secondary_lengths=LENGTHS, **keys)


def history(services, weeks):
    rows = ["surgery_date,booked_on,service"]
    for service in range(services):
        for week in range(weeks):
            day = f"2025-{week // 4 + 1:02}-{week % 4 * 7 + 1:02}"
            rows += [f"{day},2024-06-03,S{service}", f"{day},2024-12-{week % 28 + 1:02},S{service}"]
    return file_of("\n".join(rows))


def commands():
    """By the name of the limit that each one passes."""

    def thresholds(*arguments, **keys):
        return "thresholds", scenario(*arguments, **keys)

    decide = "decide", "--day=1", "--open=1"
    heading = "surgery_date,booked_on"
    blocks = "room,weekday,owner,start,end\n"
    return {
        "MAX_DAYS": thresholds(days=limits.MAX_DAYS + 1),
        "MAX_ROOMS": thresholds(rooms=limits.MAX_ROOMS + 1),
        "MAX_CAPACITY": thresholds(room={"capacity": 10**9}),
        "MAX_RATE": thresholds(room={"primary_rate": 1e12}),
        "MAX_BOOKED_EARLIER": thresholds(room={"booked_earlier": 1e12}),
        "MAX_DISPERSION": thresholds(room={"primary_variance": 1e12}),
        "MAX_COST": thresholds(room={"blocking_cost": 1e12}),
        "MAX_CASE_MINUTES": thresholds(turnover_minutes=1e12),
        "MAX_SLOT_MINUTES": thresholds(slot_minutes=241),
        "MAX_NAME_LENGTH": thresholds(name="x" * 10**6),
        "MAX_WAITING": (*decide, scenario(), f"--waiting={10**12}"),
        "MAX_LISTED_CASES": (*decide, in_minutes(1, 96, 0.1), "--cases=" + ",".join(["60"] * 1001)),
        "MAX_SCENARIO_BYTES": ("thresholds", empty_file(4 * 2**30)),
        "MAX_TABLE_CELLS": ("thresholds", in_minutes(200, 2000, 2000)),
        "MAX_COMPARED_CASES": ("compare", in_minutes(20, 96, 0.02, secondary_rate=2000)),
        "MAX_COMPARED_SLOTS": ("compare", in_minutes(200, 2000, 0.1)),
        "MAX_UPLOAD_MB": ("fit", empty_file(4 * 2**30)),
        "MAX_ROWS": ("fit", file_of(heading + "\n2025-03-04,2025-03-03" * (limits.MAX_ROWS + 100))),
        "MAX_COLUMNS": ("fit", file_of(heading + ",x" * 5000 + "\n2025-03-04,2025-03-03" + ",1" * 5000)),
        "MAX_GROUPS": ("fit", history(limits.MAX_GROUPS + 1, 4), "--by=service"),
        "MAX_BACKTEST_SIZE": ("backtest", history(30, 40), "--by=service", "--horizon=90", "--capacity=2000"),
        "MAX_BLOCKS": ("setup", file_of(blocks + "OR 1,Mon,Eyes,08:00,12:00\n" * (limits.MAX_BLOCKS + 1))),
        "MAX_SEARCH_DAYS": ("find", "--minutes=60", "--service=Eyes", "--to=2079-01-01"),
    }


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))
    sdssp("setup", ROOT / "data/example_hospital/blocks.csv")
    said = {}
    for name, command in commands().items():
        ran = sdssp(*command)
        said[name] = ran.code, ran.err
    print(json.dumps(said))
