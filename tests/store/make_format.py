"""Writes the files of today's version into tests/store/formats, once, just before its release.

python -m tests.store.make_format

They hold the previous version's hospital, with something of each kind that this version adds.
"""

import json
import os
import shutil
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

from sdssp.actions.demand import read_demand
from sdssp.actions.morning import look_back
from sdssp.actions.upkeep import make_backup, restore
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.hospital.hospital import Hospital
from sdssp.store import tables
from tests.hospitals import MONDAY, case, context
from tests.support import sdssp

FORMATS = Path(__file__).parent / "formats"
LATER = date(2026, 6, 3)
SITE = "Main"
ASK = Ask(LATER, "OR 1", 450, 930, "Cardiac", "no", case_key="V3", sent_on=MONDAY, lapses_on=LATER, key="k")
DOUBT = Doubt(DoubtKind.UNREADABLE_ROW, LATER, LATER, detail="Line 7")
CASE = case("V3", "Cardiac", day=LATER, room="OR 1", start=450, surgeon="S1", other_surgeons=("S2",))


def observed():
    """What a user sees of the database that SDSSP_DATABASE_URL names."""
    worklist = sdssp("worklist", "--date", MONDAY, "--json").json
    return {
        "cases": [[advice["case_id"], advice["action"], advice["room"]] for advice in worklist["cases"]],
        "not_keyed_in": worklist["not_keyed_in"],
        "trail": [[entry.person, entry.action, entry.case_id] for entry in look_back(context(), 0).trail],
        "cardiac_dates": read_demand(context()).of("Cardiac", 2).dates,
    }


def make(folder):
    """Fill the empty SQLite database that SDSSP_DATABASE_URL names, and save it in the folder."""
    manager = context(name="administrator")
    restore(manager, (FORMATS / f"version-{int(tables.VERSION) - 1}.backup").read_bytes(), "The backup")
    with manager.database.writing() as records:
        hospital = records.get(Hospital).with_ask(ASK)
        rooms = [replace(room, site=SITE) for room in hospital.room_setup.rooms]
        records.put(replace(hospital, room_setup=hospital.room_setup.with_rooms(rooms)))
        records.add_cases([CASE])
        records.replace_doubts([DOUBT])
    stem = folder / f"version-{tables.VERSION}"
    stem.with_suffix(".json").write_text(json.dumps(observed()) + "\n")
    stem.with_suffix(".backup").write_bytes(make_backup(manager))
    shutil.copyfile(manager.database.path, stem.with_suffix(".db"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SDSSP_DATABASE_URL"] = f"sqlite:///{scratch}/sdssp.sqlite"
        make(FORMATS)
