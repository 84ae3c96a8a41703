"""Setting up: blocks, calendar and policies."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.habits import restart_lists, with_habits_carried_over
from sdssp.actions.sites import relearn_sites
from sdssp.common.clock import long_date
from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.changes.block_change import BlockChange, DatedDecision, share_time
from sdssp.hospital.changes.dated_decisions import with_decisions_carried_over
from sdssp.hospital.changes.room_changes import renamed_rooms, with_rooms_carried_over
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.hospital.records import Imports
from sdssp.hospital.surgeons import Surgeon
from sdssp.intake.setup.clinic_days import surgeons_in
from sdssp.reports.shared.policies import policy_in_words
from sdssp.reports.shared.words import count
from sdssp.store.database import configured_database

_PARTS = {
    "changes": "changes on single dates",
    "room_setup": "rooms",
    "site_rules": "time between sites",
    "surgeons": "surgeons",
    "contacts": "offices' addresses",
    "asking": "owners who are asked first",
    "working_days": "working days",
    "holidays": "holidays",
    "turnover": "turnover",
    "habits": "habits",
    "horizon": "days ahead to advise on",
    "last_decision_day": "last decision day",
    "history_weeks": "weeks of history",
    "policies": "policies",
    "vocabulary": "meanings of the export's rooms and priorities",
    "export": "answers about the export",
    "blocks": "block schedule",
}


def has_blocks() -> bool:
    """Whether a block schedule is stored. It never creates a database, and never raises."""
    try:
        with configured_database().reading() as records:
            return bool(records.get(Hospital).blocks)
    except InputError:
        return False


def database_answers() -> bool:
    """Whether the database can be read. A SQLite file that does not exist yet counts as sound."""
    try:
        return configured_database().answers()
    except InputError:
        return False


def read_setup(context: Context) -> Hospital:
    """The stored hospital, which may have no blocks yet."""
    with context.reading(Role.VIEWER, "see the set-up") as records:
        return records.get(Hospital)


def read_imports(context: Context) -> Imports:
    """What is remembered of the imports so far."""
    with context.reading(Role.VIEWER, "see the set-up") as records:
        return records.get(Imports)


def surgeons_in_cases(context: Context) -> list[Surgeon]:
    """The surgeons of the past year and of coming dates, with the clinic days that their cases suggest."""
    with context.reading(Role.ADMINISTRATOR, "change the set-up") as records:
        last = records.get(Imports).as_of or context.today
        return surgeons_in(records.cases_between(last - timedelta(365)), records.get(Hospital), context.today)


def others_acted_since(context: Context, since: datetime) -> bool:
    """Whether a change to the set-up since then may be another person's. Deciding on a case never is one."""
    with context.reading(Role.ADMINISTRATOR, "change the set-up") as records:
        return any(
            entry.person != context.person.name and not entry.case_id for entry in records.trail(since)
        )


def save_blocks(
    context: Context, blocks: Sequence[WeeklyBlock], seen: Hospital | None = None, **parts: Any
) -> Hospital:
    """Replace the block schedule, and any other `parts` with it. Cases, policies and fitted demand stay."""
    context.person.require(Role.ADMINISTRATOR, "change the set-up")
    if not blocks:
        raise InputError("The block schedule has no block. Add at least one.")
    Hospital(blocks=tuple(blocks))  # refuse an overlap before any database is created
    return change_setup(context, seen, blocks=tuple(blocks), **parts)


def change_setup(context: Context, seen: Hospital | None = None, **parts: Any) -> Hospital:
    """Replace these fields of the hospital. `seen` is the set-up as edited, so no other edit is lost."""
    with context.writing(Role.ADMINISTRATOR, "change the set-up", check="blocks" in parts) as records:
        old = records.get(Hospital)
        for part, value in parts.items():
            if seen and getattr(old, part) not in (getattr(seen, part), value):
                raise Outdated(
                    f"Someone else has changed the {_PARTS[part]} meanwhile, so nothing was saved. "
                    "Make your change again."
                )
        new = with_decisions_carried_over(old, with_rooms_carried_over(old, replace(old, **parts)))
        changed = [_described(part, new) for part in parts if getattr(old, part) != getattr(new, part)]
        if changed:
            for was, now in renamed_rooms(old, new).items():
                records.rename_room(was, now)
                changed.append(f"{was} renamed to {now}")
            new = with_habits_carried_over(records, old, new)
            records.put(new)
            if _list_rules(old) != _list_rules(new):
                restart_lists(records, new)
            relearn_sites(records)
            records.note(context.entry("changed the set-up", "; ".join(changed)))
        return records.get(Hospital)


def _list_rules(hospital: Hospital) -> tuple[object, ...]:
    """All that the starts down a list depend on."""
    services = [surgeon.service for surgeon in hospital.surgeons]
    return hospital.turnover, hospital.habits.values, hospital.vocabulary.includes_turnover, services


def add_block_change(context: Context, change: BlockChange) -> None:
    """Close, give up or hold for urgent cases some of a room's time on one date."""
    with context.writing(Role.ADMINISTRATOR, "change a block") as records:
        hospital = scheduled_hospital(records)
        if not any(share_time(change, block) for block in hospital.usual_blocks_on(change.date)):
            raise InputError(
                f"{change.room} has no such block on {long_date(change.date)}. Choose another date."
            )
        records.put_dated(hospital.with_changes([change]))
        records.note(
            context.entry("changed a block", change.change, surgery_date=change.date, room=change.room)
        )


def remove_dated_decision(context: Context, decision: DatedDecision) -> None:
    """Take a change or an owner's no away, so that the time is as usual again."""
    with context.writing(Role.ADMINISTRATOR, "change a block") as records:
        hospital = scheduled_hospital(records)
        if decision not in (*hospital.changes, *hospital.asks):
            raise Outdated("That time has changed since this list was shown. Look at the list again.")
        records.put_dated(hospital.without(decision))
        records.note(
            context.entry("changed a block", "as usual again", surgery_date=decision.date, room=decision.room)
        )


def save_owner_policy(context: Context, owner: str, policy: Policy | None) -> None:
    """Give an owner a policy of their own. With None, the owner follows the hospital's policy again."""
    with context.writing(Role.ADMINISTRATOR, "change a policy") as records:
        hospital = scheduled_hospital(records)
        if policy and name_key(owner) not in map(name_key, hospital.owners):
            raise InputError(f"{owner} owns no block. Choose an owner from the block schedule.")
        records.put(hospital.with_policies({owner: policy}))
        detail = policy_in_words(policy) if policy else "as the hospital"
        records.note(context.entry("changed a policy", f"{owner}: {detail}"))


def save_hospital_policy(context: Context, policy: Policy, seen: Hospital | None = None) -> None:
    """Set the policy of every owner who has none of their own."""
    seen = seen or read_setup(context)
    change_setup(context, seen, policies=replace(seen.policies, default=policy))


def _described(part: str, hospital: Hospital) -> str:
    value = getattr(hospital, part)
    if part == "blocks":
        return f"block schedule: {count(len(value), 'block')}"
    if part == "policies":
        return f"hospital's policy: {policy_in_words(value.default)}"
    if part == "asking":
        return f"asking first: {'on' if value.first else 'off'}; not asked: {len(value.not_asked)}"
    return f"{_PARTS[part]}: {value}" if isinstance(value, int) else _PARTS[part]
