"""Version 3 of the set-up: a document in parts, with dated changes and asks in tables of their own.

It uses no class of the product, since those will change and the stored versions will not.
"""

import json
from collections import defaultdict
from datetime import date, timedelta
from typing import Any

import sqlalchemy as sa
from alembic import op

from sdssp.common.names import name_key
from sdssp.store.errors import UnreadableRecord

Json = dict[str, Any]

_DAY_MINUTES = 24 * 60
_OLD_GUARD, _SAFE_GUARD = 0.5, 0.1
_LONGEST_SHIFT = 120  # minutes by which a block's start can have been put back for it to be the same block
_REFUSED = "kept by its owner"
_documents = sa.table("documents", sa.column("name"), sa.column("content"))


def upgrade() -> None:
    """Add the tables, and rewrite the documents."""
    changes, asks = _create_tables()
    try:
        demand, hospital = _read("demand"), _read("hospital")
        if demand:
            _write("demand", demand | {"owners": list(map(_fitted, demand.get("owners", [])))})
        if hospital:
            change_rows, ask_rows = _dated_rows(hospital.pop("changes", []), hospital.get("blocks", []))
            op.bulk_insert(changes, change_rows)
            op.bulk_insert(asks, ask_rows)
            _write("hospital", _in_parts(hospital))
    except (ValueError, TypeError, KeyError, AttributeError):
        raise UnreadableRecord from None


def _create_tables() -> tuple[sa.Table, sa.Table]:
    changes = op.create_table(
        "block_changes",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("room", sa.Text, nullable=False),
        sa.Column("change", sa.Text, nullable=False),
        sa.Column("start", sa.Integer, nullable=False),
        sa.Column("end", sa.Integer, nullable=False),
        sa.Column("from_file", sa.Boolean, nullable=False),
    )
    asks = op.create_table(
        "asks",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("room", sa.Text, nullable=False),
        sa.Column("start", sa.Integer, nullable=False),
        sa.Column("end", sa.Integer, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "case_key", "new_case")),
        sa.Column("wanted_start", sa.Integer),
        sa.Column("wanted_minutes", sa.Integer, nullable=False),
        sa.Column("requester", sa.Text, nullable=False),
        *(sa.Column(name, sa.Date) for name in ("sent_on", "lapses_on", "answered_on")),
        sa.Column("key", sa.Text, nullable=False),
    )
    return changes, asks


def _read(name: str) -> Json:
    content = op.get_bind().scalar(sa.select(_documents.c.content).where(_documents.c.name == name))
    return dict(json.loads(content or "{}"))


def _write(name: str, document: Json) -> None:
    op.execute(_documents.update().where(_documents.c.name == name).values(content=json.dumps(document)))


def _fitted(stored: Json) -> Json:
    """Version 1 had lists of rates and variances, from the earliest day to day 1. Version 2 left them so."""
    if "rates" not in stored:
        return stored
    days = [(0, 0), *zip(stored["rates"][::-1], stored["variances"][::-1], strict=True)]
    demand = {
        "daily": [{"mean": mean, "variance": variance} for mean, variance in days],
        "earlier": {"mean": stored["booked_earlier"]},
        "lengths": {"minutes": stored["minutes"], "weights": stored["weights"]},
        "dates": stored["dates"],
    }
    return {"owner": stored["owner"], "weekday": stored["weekday"], "demand": demand}


def _in_parts(hospital: Json) -> Json:
    """Takes the flat fields out of the document, and puts the parts in."""
    never_chose = hospital.pop("recommend_asking", False)
    if hospital.get("turnover") == 30:  # the default, which nobody chose, so it gives way to a learned one
        del hospital["turnover"]
    export = hospital.get("export", {})
    meanings = ("rooms", "priorities", "includes_turnover", "has_start_times")
    hospital["vocabulary"] = {name: export.pop(name) for name in meanings if name in export}
    hospital["room_setup"] = {
        "rooms": _rooms(hospital.pop("room_features", {}), hospital.pop("room_limits", {})),
        "spares_owners": hospital.pop("limits_spare_owners", False),
        "reviewed": hospital.pop("rooms_reviewed", False),
    }
    hospital["asking"] = {
        "first": hospital.pop("asks_first", True) or never_chose,
        "not_asked": hospital.pop("not_asked", []),
    }
    hospital["policies"] = {
        "default": hospital.pop("policy", {}),
        "by_owner": hospital.pop("owner_policies", {}),
        "changes": hospital.pop("policy_changes", []),
    }
    _settle_guards(hospital["policies"], never_chose)
    return hospital


def _rooms(features: Json, limits: Json) -> list[Json]:
    rooms: dict[str, Json] = {}
    for part, table in (("has", features), ("services", limits)):
        for name, values in table.items():
            if values:
                rooms.setdefault(name_key(name), {"name": name})[part] = values
    return list(rooms.values())


def _settle_guards(policies: Json, never_chose: bool) -> None:
    """Version 1's guard was on, which meant an even chance, or off. Only "on" was nobody's choice."""
    applied = [pair for change in policies["changes"] for pair in change["new"].items()]
    entered = [("", policies["default"]), *policies["by_owner"].items()]
    for change in policies["changes"]:
        entered += [(owner, policy) for owner, policy in (change.get("replaced") or {}).items() if policy]
    for owner, policy in entered:
        if isinstance(policy.get("guard"), bool):
            policy["guard"] = _OLD_GUARD if policy["guard"] else None
        if never_chose and policy.get("guard") == _OLD_GUARD and (owner, policy) not in applied:
            policy["guard"] = _SAFE_GUARD


def _dated_rows(changes: list[Json], blocks: list[Json]) -> tuple[list[Json], list[Json]]:
    """The rows of block_changes and of asks. A change named a block by its start, and now has its hours."""
    by_room = defaultdict(list)
    for block in sorted(blocks, key=lambda block: block["start"]):
        by_room[name_key(block["room"])].append(block)
    latest = {}
    for change in changes:
        day, room = date.fromisoformat(change["date"]), name_key(change["room"])
        running = [block for block in by_room[room] if _runs_on(block, day)]
        for block in _blocks_meant(change.get("start"), running):
            row = {"date": day, "room": change["room"], "start": block["start"], "end": block["end"]}
            latest[day, room, block["start"]] = row, change["change"], block["owner"]
    change_rows: list[Json] = []
    ask_rows: list[Json] = []
    for row, kind, owner in latest.values():
        if kind == _REFUSED:
            number = len(ask_rows) + 1
            answer = {"owner": owner, "state": "no", "kind": "ask", "key": str(number)}
            blanks = {"case_key": "", "new_case": "", "wanted_minutes": 0, "requester": ""}
            ask_rows.append(row | answer | blanks | {"number": number})
        else:
            change_rows.append(row | {"change": kind, "from_file": False, "number": len(change_rows) + 1})
    return change_rows, ask_rows


def _blocks_meant(start: int | None, running: list[Json]) -> list[Json]:
    """Where an edit of the schedule has left no such block, the empty time stands in for it."""
    if start is None:
        return running or [{"start": 0, "end": _DAY_MINUTES, "owner": ""}]
    for block in running:
        if start < block["end"]:
            is_same = block["start"] - start <= _LONGEST_SHIFT
            return [block if is_same else {"start": start, "end": block["start"], "owner": ""}]
    return [{"start": start, "end": _DAY_MINUTES, "owner": ""}]


def _runs_on(block: Json, day: date) -> bool:
    first, last = block.get("first_date") or str(day), block.get("last_date") or str(day)
    if day.weekday() != block["weekday"] or not first <= str(day) <= last:
        return False
    if block.get("as_on") and (day - date.fromisoformat(block["as_on"])).days // 7 % block["every"]:
        return False
    if block.get("year_weeks") and day.isocalendar().week % 2 != (block["year_weeks"] == "odd"):
        return False
    weeks, is_last = block.get("weeks"), (day + timedelta(7)).month != day.month
    return not weeks or (day.day + 6) // 7 in weeks or (is_last and -1 in weeks)
