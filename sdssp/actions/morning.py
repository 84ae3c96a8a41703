"""Reading the morning: worklist, board, notices and the look back. Nothing here changes anything."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.advice.board import BlockTime, board_of
from sdssp.advice.freed import freed_assignments
from sdssp.advice.key_in import plan_key_in
from sdssp.advice.look_back import AdviceResult, ServiceRecord, by_service, outcome_of
from sdssp.advice.notices import ReservedTime, reserved_for
from sdssp.advice.reminders import Outlook, reminders
from sdssp.advice.scenario import BlockState, block_state
from sdssp.advice.worklist import make_worklist
from sdssp.common import limits
from sdssp.common.bulk import in_bulk
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.forecast.lengths.model import Lengths
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Entry, Imports
from sdssp.intake.feed import Feed
from sdssp.reports.today.freshness import Freshness
from sdssp.reports.today.morning import Morning
from sdssp.scheduling.conflicts import Conflict, conflicts_on
from sdssp.scheduling.schedule import Schedule
from sdssp.store import outbox
from sdssp.store.records import Records


@dataclass(frozen=True)
class LookBack:
    """What was done in a period, and what came of it."""

    trail: list[Entry]  # the newest first
    outcomes: dict[Entry, AdviceResult]  # of the decisions among them
    services: list[ServiceRecord]


@dataclass(frozen=True)
class Board:
    """The blocks of some coming dates, each as booked, reserved and free."""

    blocks: list[BlockTime]
    dates: list[date]  # all the open dates, shown or not


@in_bulk()
def read_morning(context: Context, site: str | None = None) -> Morning:
    """The worklist, and all that stands beside it: of the whole hospital, or of one site."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        hospital, imports = scheduled_hospital(records), records.get(Imports)
        site = hospital.chosen_site(site)
        since = min(context.today - timedelta(limits.PASSED_CASE_DAYS), imports.as_of or date.max)
        recent = records.cases_between(since, duplicates=True)
        cases = [case for case in recent if not case.origin.same_as]
        schedule = Schedule(
            hospital,
            records.get(Demand),
            cases,
            context.today,
            records.doubts_since(context.today),
            records.get(Lengths),
        )
        passed = [case for case in cases if case.surgery_date < context.today and case.not_keyed_in]
        cancelled = [case for case in schedule.all_cases() if case.cancelled]
        events = records.events_of(*(case.key for case in cancelled))
        typed = {
            case.origin.same_as: case
            for case in recent
            if case.origin.same_as and case.surgery_date >= context.today
        }
        stale = stored_freshness(records).warnings
        duplicates = [(typed[real.key], real) for real in records.cases_keyed(typed)]
        mails = outbox.keyed(records, (ask.key for ask in hospital.asks if ask.kind == "ask"))
    freed = freed_assignments(
        cancelled, events, schedule.hospital.date_of(limits.CANCELLATION_NEWS_DAYS, context.today)
    )
    worklist = make_worklist(schedule, imports.as_of, freed)
    waited = [case for case in cases if case.surgery_date < context.today and _was_left_waiting(case)]
    morning = Morning(schedule, worklist, stale, context.is_demo, passed, duplicates, waited)
    return replace(morning, has_mail=context.has_mail, mails=mails).at_site(site)


def _was_left_waiting(case: Case) -> bool:
    """It was seen on the queue here, and no export has since placed, moved, cancelled or dropped it."""
    return case.is_waiting and case.wait.since is not None and not case.origin.missing


def count_to_key_in(context: Context, site: str = "") -> int:
    """How many cases To key in lists. Only the dates that have an accepted case are laid out."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        dates = {case.surgery_date for case in records.accepted_since(context.today)}
        if not dates:
            return 0
        cases = records.cases_on(dates | {day - timedelta(1) for day in dates})
        schedule = Schedule(records.get(Hospital), records.get(Demand), cases, context.today)
    conflicts = []
    for day in dates:
        conflicts += conflicts_on(schedule.on(day).surgery_day)
    return sum(schedule.hospital.is_at(case, site) for case in plan_key_in(schedule, conflicts).cases)


def read_conflicts(context: Context) -> list[Conflict]:
    """The conflicts of all coming dates. There are none before there is a block schedule."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        if not records.get(Hospital).blocks:
            return []
        schedule = context.schedule(records)
    conflicts = []
    for day in sorted(schedule.cases):
        conflicts += conflicts_on(schedule.on(day).surgery_day)
    return conflicts


def read_reminders(context: Context, site: str = "") -> list[Outlook]:
    """The coming blocks that will probably stay empty."""
    with context.reading(Role.SCHEDULER, "remind owners") as records:
        schedule = context.schedule(records)
    rooms = schedule.hospital.rooms_at(site)
    return [
        outlook for outlook in reminders(schedule) if any(block.room in rooms for block in outlook.blocks)
    ]


def read_past_queue(context: Context, morning: date, site: str = "") -> list[Case]:
    """The cases that had no room in the scheduling system on that morning, as they were then."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        hospital, then = records.get(Hospital), records.cases_as_they_were(morning)
        waiting = (case for case in then if case.is_waiting and hospital.is_at(case, site))
        return sorted(waiting, key=lambda case: case.surgery_date)


def read_freshness(context: Context) -> Freshness:
    """How old the data is. Only a scheduler is told of refused files, whose names may be anything."""
    with context.reading(Role.OFFICE, "see how old the data is") as records:
        freshness = stored_freshness(records)
    return freshness if context.person.may(Role.SCHEDULER) else freshness.without_files()


def stored_freshness(records: Records) -> Freshness:
    """How old the stored data is just now."""
    calendar = records.get(Hospital).calendar
    return Freshness(records.get(Imports), records.get(Feed), calendar, records.today, datetime.now(UTC))


def read_board(context: Context, shown: slice = slice(None), site: str = "") -> Board:
    """The board for those of the open dates that `shown` picks."""
    with context.reading(Role.VIEWER, "see the board") as records:
        dates = context.schedule(records, []).open_dates(site)
        schedule = context.schedule(records, dates[shown])
    blocks = []
    for day in dates[shown]:
        blocks += board_of(schedule, day, site)
    return Board(blocks, dates)


def read_block(context: Context, when: date | int, owner: str) -> BlockState:
    """An owner's block on a date or weekday, for the Planner. A viewer gets it without its cases."""
    dates = [when] if isinstance(when, date) else []
    weekday = when.weekday() if isinstance(when, date) else when
    with context.reading(Role.VIEWER, "open a block") as records:
        schedule = context.schedule(records, dates)
        as_of = records.get(Imports).as_of or context.today
        past = (as_of - timedelta(back) for back in range(1, 7 * schedule.hospital.history_weeks + 1))
        past_cases = records.cases_on(day for day in past if day.weekday() == weekday)
    state = block_state(schedule, when, owner, [case for case in past_cases if not case.is_second_booking])
    return state if context.person.may(Role.SCHEDULER) else state.without_cases()


def read_reserved_time(context: Context, owner: str | None = None) -> list[ReservedTime]:
    """The time reserved for one owner, less what it has lent; or for all, as if nothing were lent."""
    with context.reading(Role.VIEWER, "see the policies") as records:
        hospital, demand = scheduled_hospital(records), records.get(Demand)
        cases = records.cases_between(context.today) if owner else []
    owners = [owner] if owner else hospital.owners
    reserved = []
    for name in owners:
        reserved += reserved_for(name, hospital, demand, context.today, cases)
    return reserved


def look_back(context: Context, days: int, site: str = "") -> LookBack:
    """What was done in the last `days`, and the queued cases of those surgery dates and later ones."""
    first = context.today - timedelta(days)
    with context.reading(Role.SCHEDULER, "see the audit trail") as records:
        hospital, trail = scheduled_hospital(records), records.trail(datetime.combine(first, time.min))
        if site:
            named = records.cases_keyed({entry.case_key for entry in trail})
            elsewhere = {case.key for case in named if not hospital.is_at(case, site)}
            trail = [
                entry
                for entry in trail
                if entry.case_key not in elsewhere and hospital.site_of(entry.room) in ("", site)
            ]
        decisions = [entry for entry in trail if entry.followed is not None and not entry.undone]
        cases = {case.key: case for case in records.cases_keyed({entry.case_key for entry in decisions})}
        queued = [case for case in records.queued_since(first) if hospital.is_at(case, site)]
        services = by_service(hospital, queued, context.today)
    outcomes = {entry: outcome_of(entry, cases.get(entry.case_key), context.today) for entry in decisions}
    return LookBack(trail, outcomes, services)
