"""What any released version stored opens whole: as a SQLite file, on PostgreSQL, and as a backup."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from sdssp.actions.cases import read_story
from sdssp.actions.demand import read_demand
from sdssp.actions.setup import change_setup, read_setup
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.correspondence.ask import Asking
from sdssp.hospital.policy import Policy
from sdssp.hospital.room import Room
from sdssp.hospital.surgeons import Surgeon, WeeklyTime
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.store import tables
from sdssp.store.errors import DatabaseRefused
from tests.hospitals import FRIDAY, context
from tests.store import make_format
from tests.store.make_format import FORMATS, observed
from tests.support import ROOT, sdssp

RELEASED = sorted(int(path.stem.removeprefix("version-")) for path in FORMATS.glob("version-*.db"))
RENAMED = {("cases", "case_id"): "key", ("events", "case_id"): "case_key"}
DAY = date(2026, 3, 23)  # a Monday, on which Orthopaedics has OR 1 from 07:30 to 15:30


def rows_in(engine):
    """{table: its rows as dictionaries}, of whichever version."""
    found = sa.MetaData()
    with engine.connect() as connection:
        found.reflect(connection)
        return {
            name: [dict(row) for row in connection.execute(table.select()).mappings()]
            for name, table in found.tables.items()
            if name != tables.VERSION_TABLE
        }


def rows_of_file(path):
    return rows_in(sa.create_engine(f"sqlite:///file:{path}?immutable=1&uri=true", poolclass=sa.NullPool))


def install(path, version):
    """Make the configured database one of that version, with the content of the SQLite file."""
    database = context().database
    if database.path:
        shutil.copyfile(path, database.path)
        return
    with database.engine.begin() as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(ROOT / "sdssp/store/migrations"))
        command.upgrade(config, str(version))
        for name, rows in rows_of_file(path).items():
            if rows:
                connection.execute(sa.Table(name, sa.MetaData(), autoload_with=connection).insert(), rows)


def check_every_row(path):
    new = rows_in(context().database.engine)
    for table, rows in rows_of_file(path).items():
        if table in ("documents", "sign_outs") or not rows:  # a restore ends every sign-in afresh
            continue
        names = [RENAMED.get((table, name), name) if "key" not in rows[0] else name for name in rows[0]]
        survivors = {tuple(row[name] for name in names) for row in new[table]}
        assert {tuple(row.values()) for row in rows} <= survivors, table


def check_documents(path):
    """Each stored value is still there. `check_meaning` covers those that have changed their shape."""
    old, new = (
        {row["name"]: json.loads(row["content"]) for row in rows["documents"]}
        for rows in (rows_of_file(path), rows_in(context().database.engine))
    )
    assert new["imports"] == old["imports"]
    hospital = new["hospital"] | {"export": new["hospital"]["export"] | new["hospital"]["vocabulary"]}
    if "vocabulary" in old["hospital"]:
        assert new == old
        return
    for name in old["hospital"].keys() & hospital.keys():
        assert hospital[name] == old["hospital"][name], name
    for stored, fitted in zip(old["demand"]["owners"], read_demand(context()).owners, strict=True):
        if "rates" not in stored:
            assert stored in new["demand"]["owners"]
            continue
        days = fitted.demand.daily[:0:-1]
        assert [day.mean for day in days] == stored["rates"]
        assert [day.variance for day in days] == stored["variances"]
        assert fitted.demand.earlier.mean == stored["booked_earlier"]
        assert list(fitted.demand.lengths.minutes) == stored["minutes"]


def check_meaning(version, expected):
    """The files hold the synthetic example hospital after a morning's work. They are never remade."""
    hospital = read_setup(context())
    assert hospital.policy_of("Cardiac") == Policy(ratio=7, protect_until=3, guard=None)
    assert hospital.changes == (BlockChange(DAY, "OR 1", "given up", 450, 930),)
    assert hospital.holidays == (FRIDAY,)
    assert hospital.room_setup.room("OR 2").services == ("Urology", "Podiatry")
    assert hospital.room_setup.spares_owners
    assert hospital.vocabulary == Vocabulary({"CATH": "ignore"}, ("1", "2"), has_start_times=True)
    assert (hospital.policies.default, hospital.asking.first) == (Policy(guard=0.1), True)
    with context().database.reading() as records:
        second, third = records.cases_named(["V2"]), records.cases_named(["V3"])
        doubts = records.stored_doubts()
    if version >= 2:
        leave = ((date(2026, 8, 3), date(2026, 8, 7)),)
        surgeon = Surgeon("S1", "Cardiac", "Heart Group", (WeeklyTime(4, 0, 720),), leave, 15)
        assert (hospital.surgeons, hospital.asking.not_asked) == ((surgeon,), ("Cardiac",))
        assert hospital.room_setup.room("OR 1").has == ("pump",)
        (moved,) = second
        assert (moved.needs, moved.other_dates, moved.time_in) == (("pump",), (date(2026, 3, 4),), 455)
        events = [(event.kind, event.on.day) for event in read_story(context(), moved)]
        assert events == [("booked", 2), ("moved", 10), ("cancelled", 25)]
    if version >= 3:
        assert (hospital.asks, hospital.room_setup.site_of("OR 1")) == ((make_format.ASK,), make_format.SITE)
        assert (third, doubts) == ([make_format.CASE], [make_format.DOUBT])
    else:  # the advice is that of its time only under the policy of its time
        policies = replace(hospital.policies, default=Policy(guard=0.5))
        change_setup(context(), policies=policies, asking=replace(hospital.asking, first=False))
    seen = observed()
    assert (seen["cases"], seen["cardiac_dates"]) == (expected["cases"], expected["cardiac_dates"])
    assert seen["trail"][-len(expected["trail"]) :] == expected["trail"]
    for now, then in zip(seen["not_keyed_in"], expected["not_keyed_in"], strict=True):
        assert then.items() <= now.items()


def check_opens_whole(folder, version, way):
    stem = folder / f"version-{version}"
    if way == "opened":
        install(stem.with_suffix(".db"), version)
        read_setup(context())
    else:
        assert sdssp("restore", stem.with_suffix(way)).code == 0
    check_every_row(stem.with_suffix(".db"))
    check_documents(stem.with_suffix(".db"))
    check_meaning(version, json.loads(stem.with_suffix(".json").read_text()))


@pytest.mark.parametrize("version", RELEASED)
@pytest.mark.parametrize("way", ["opened", ".backup", ".db"])
def test_every_stored_fact_survives(version, way, database_url):
    check_opens_whole(FORMATS, version, way)


def test_every_earlier_version_has_its_files_and_those_of_today_can_be_made(tmp_path):
    assert set(range(1, int(tables.VERSION))) <= set(RELEASED)
    make_format.make(tmp_path)
    check_opens_whole(tmp_path, int(tables.VERSION), "opened")


def upgraded(tmp_path, **fields):
    """The hospital of version 2, with these fields in its document."""
    path = shutil.copyfile(FORMATS / "version-2.db", tmp_path / "old")
    with closing(sqlite3.connect(path)) as connection, connection:
        (content,) = connection.execute("SELECT content FROM documents WHERE name = 'hospital'").fetchone()
        content = json.dumps(json.loads(content) | fields)
        connection.execute("UPDATE documents SET content = ? WHERE name = 'hospital'", [content])
    install(path, 2)
    return read_setup(context())


def test_a_hospital_that_chose_its_policy_keeps_it(tmp_path):
    hospital = upgraded(tmp_path, recommend_asking=False, rooms_reviewed=True)
    assert (hospital.policies.default.guard, hospital.asking) == (0.5, Asking(False, ("Cardiac",)))
    assert hospital.room_setup.reviewed


def test_only_a_guard_that_nobody_chose_is_made_safe(tmp_path):
    guards = {"Old": True, "Off": False, "Even": 0.5, "Typed": 0.3, "Applied": 0.5}
    applied = {"starts": "2026-03-01", "new": {"Applied": {"guard": 0.5}}, "replaced": {"Applied": None}}
    own = {owner: {"guard": guard} for owner, guard in guards.items()}
    hospital = upgraded(tmp_path, owner_policies=own, policy_changes=[applied])
    assert [hospital.policy_of(owner).guard for owner in guards] == [0.1, None, 0.1, 0.3, 0.5]
    assert hospital.policies.changes[0].is_in_force


def test_one_room_in_two_spellings_becomes_one_room(tmp_path):
    hospital = upgraded(tmp_path, room_features={"OR 1": ["pump"], "OR 2": []}, room_limits={"or1": ["Eyes"]})
    assert hospital.room_setup.rooms == (Room("OR 1", ("pump",), ("Eyes",)),)


@pytest.mark.parametrize(
    ("start", "hours"), [(450, (450, 930)), (None, (450, 930)), (420, (450, 930)), (0, (0, 450))]
)
def test_changes_get_their_blocks_hours_and_noes_become_asks(start, hours, tmp_path, database_url):
    """A change at 07:00 is one that an edit of the schedule had made void."""
    later = date(2026, 3, 30)
    changes = [
        {"date": str(DAY), "room": "OR 1", "change": "given up", "start": start},
        {"date": str(DAY), "room": "or 1", "change": "closed", "start": start},
        {"date": str(later), "room": "OR 1", "change": "kept by its owner", "start": 450},
    ]
    hospital = upgraded(tmp_path, changes=changes)
    assert hospital.changes == (BlockChange(DAY, "or 1", "closed", *hours),)
    assert [(ask.date, ask.owner, ask.state) for ask in hospital.asks] == [(later, "Orthopaedics", "no")]
    assert hospital.owner_refused(later, hospital.blocks_on(later)[0])


def test_a_damaged_document_is_not_upgraded(tmp_path):
    with pytest.raises(DatabaseRefused, match="is damaged"):
        upgraded(tmp_path, changes=[{"date": "never"}])
    assert context().database.path.read_bytes() == (tmp_path / "old").read_bytes()
