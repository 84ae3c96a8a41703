"""Reading the morning: worklist, board, notices and the look back. Nothing here changes anything."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.advice.board import BlockTime, board_of
from sdssp.advice.freed import freed_assignments
from sdssp.advice.look_back import AdviceResult, ServiceRecord, by_service, outcome_of
from sdssp.advice.notices import ReservedTime, reserved_for
from sdssp.advice.reminders import Outlook, reminders
from sdssp.advice.scenario import BlockState, block_state
from sdssp.advice.worklist import Worklist, make_worklist
from sdssp.common import limits
from sdssp.common.bulk import in_bulk
from sdssp.common.clock import long_date
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Entry, Imports
from sdssp.reports.shared.words import listed
from sdssp.reports.today.alerts import (
    duplicate_question,
    needless_move,
    overruling,
    passed_while_waiting,
    staleness,
    still_not_keyed_in,
    unchecked,
    unseen_rooms,
)
from sdssp.reports.today.cautions import missing_cases
from sdssp.reports.today.conflicts import conflict_sentence
from sdssp.reports.today.key_in import left_out
from sdssp.reports.today.sheets import SYNTHETIC, huddle_sheet, morning_workbook
from sdssp.scheduling.conflicts import Conflict, conflicts_on
from sdssp.scheduling.schedule import Schedule

REFIT_AFTER = timedelta(weeks=13)


@dataclass(frozen=True)
class Morning:
    schedule: Schedule
    worklist: Worklist
    stale: list[str]
    is_demo: bool
    never_keyed_in: list[Case]  # accepted for a date that has just passed
    duplicates: list[tuple[Case, Case]]  # a case added by hand, and the exported one that stands in for it
    date_passed: list[Case]  # they were still waiting when their date came

    @property
    def alerts(self) -> list[str]:
        """What calls for action beside the conflicts."""
        today, worklist = self.schedule.today, self.worklist
        return [
            *map(overruling, worklist.overruled),
            *map(needless_move, worklist.needless_moves),
            *still_not_keyed_in([*self.never_keyed_in, *worklist.to_key_in], today),
            *passed_while_waiting(self.date_passed),
            *unseen_rooms(self.schedule.hospital),
        ]

    @property
    def warnings(self) -> list[str]:
        """All that a reader must know beside the advice, conflicts first."""
        worklist = self.worklist
        lines = [*map(conflict_sentence, worklist.conflicts), *self.stale, *self.alerts]
        lines += [*missing_cases(worklist.missing), *left_out(worklist.key_in)]
        lines += [f"{duplicate_question(*pair)} Answer on the Today page." for pair in self.duplicates]
        return [*([SYNTHETIC] if self.is_demo else []), *lines, *self.small_print]

    @property
    def small_print(self) -> list[str]:
        lines = unchecked(self.schedule) if self.worklist.advice else []
        hospital, fitted_on = self.schedule.hospital, self.schedule.demand.fitted_on
        learned = {name_key(fitted.owner) for fitted in self.schedule.demand.owners}
        groups = {name_key(surgeon.group) for surgeon in hospital.surgeons} - learned
        if fitted_on and (new := [owner for owner in hospital.owners if name_key(owner) in groups]):
            lines.append(
                f"The booking habits of {listed(new)} are not known yet, so release days apply. "
                "Learn them in Set-up, under Reserved time."
            )
        if fitted_on and self.schedule.today - fitted_on > REFIT_AFTER:
            lines.append(
                f"The owners' booking habits were last learned on {long_date(fitted_on)}. "
                "Learn them again in Set-up, under Reserved time."
            )
        return lines

    def huddle_sheet(self) -> bytes:
        return huddle_sheet(self.worklist, self.schedule, self.warnings)

    def workbook(self) -> bytes:
        board = [
            block_time for day in self.schedule.open_dates() for block_time in board_of(self.schedule, day)
        ]
        return morning_workbook(self.worklist, self.schedule, board, self.warnings)


@dataclass(frozen=True)
class LookBack:
    trail: list[Entry]  # the newest first
    outcomes: dict[Entry, AdviceResult]  # of the decisions among them
    services: list[ServiceRecord]


@dataclass(frozen=True)
class Board:
    blocks: list[BlockTime]
    dates: list[date]  # all the open dates, shown or not


@in_bulk()
def read_morning(context: Context) -> Morning:
    with context.reading(Role.SCHEDULER, "see cases") as records:
        hospital, imports = scheduled_hospital(records), records.get(Imports)
        # One query serves three lists, since in a large file each query is checked against the whole table.
        since = min(context.today - timedelta(limits.PASSED_CASE_DAYS), imports.as_of or date.max)
        recent = records.cases_between(since, duplicates=True)
        cases = [case for case in recent if not case.origin.same_as]
        schedule = Schedule(
            hospital, records.get(Demand), cases, context.today, records.doubts_since(context.today)
        )
        passed = [case for case in cases if case.surgery_date < context.today and case.not_keyed_in]
        cancelled = [case for case in schedule.all_cases() if case.cancelled]
        events = records.events_of(*(case.key for case in cancelled))
        typed = {
            case.origin.same_as: case
            for case in recent
            if case.origin.same_as and case.surgery_date >= context.today
        }
        duplicates = [(typed[real.key], real) for real in records.cases_keyed(typed)]
    freed = freed_assignments(
        cancelled, events, schedule.hospital.date_of(limits.CANCELLATION_NEWS_DAYS, context.today)
    )
    worklist = make_worklist(schedule, imports.as_of, freed)
    waited = [case for case in cases if case.surgery_date < context.today and _was_left_waiting(case)]
    stale = staleness(imports, context.today)
    return Morning(schedule, worklist, stale, context.is_demo, passed, duplicates, waited)


def _was_left_waiting(case: Case) -> bool:
    """It was seen on the queue here, and no export has since placed, moved, cancelled or dropped it."""
    return case.is_waiting and case.wait.since is not None and not case.origin.missing


def count_to_key_in(context: Context) -> int:
    with context.reading(Role.SCHEDULER, "see cases") as records:
        return sum(not case.origin.missing for case in records.accepted_since(context.today))


def read_conflicts(context: Context) -> list[Conflict]:
    with context.reading(Role.SCHEDULER, "see cases") as records:
        if not records.get(Hospital).blocks:
            return []
        schedule = context.schedule(records)
    return [
        conflict for day in sorted(schedule.cases) for conflict in conflicts_on(schedule.on(day).surgery_day)
    ]


def read_reminders(context: Context) -> list[Outlook]:
    with context.reading(Role.SCHEDULER, "remind owners") as records:
        schedule = context.schedule(records)
    return reminders(schedule)


def read_past_queue(context: Context, morning: date) -> list[Case]:
    """The cases that had no room in the scheduling system on that morning, as they were then."""
    with context.reading(Role.SCHEDULER, "see cases") as records:
        waiting = (case for case in records.cases_as_they_were(morning) if case.is_waiting)
        return sorted(waiting, key=lambda case: case.surgery_date)


def read_staleness(context: Context) -> list[str]:
    with context.reading(Role.VIEWER, "see the board") as records:
        return staleness(records.get(Imports), context.today)


def read_board(context: Context, shown: slice = slice(None)) -> Board:
    """`shown` picks among the open dates."""
    with context.reading(Role.VIEWER, "see the board") as records:
        dates = context.schedule(records, []).open_dates()
        schedule = context.schedule(records, dates[shown])
    blocks = [block_time for day in dates[shown] for block_time in board_of(schedule, day)]
    return Board(blocks, dates)


def read_block(context: Context, when: date | int, owner: str) -> BlockState:
    """`when` is a date or a weekday. A viewer gets the block without its waiting cases."""
    dates, weekday = ([when], when.weekday()) if isinstance(when, date) else ([], when)
    with context.reading(Role.VIEWER, "open a block") as records:
        schedule, as_of = context.schedule(records, dates), records.get(Imports).as_of or context.today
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
    return [
        reserved_time
        for name in owners
        for reserved_time in reserved_for(name, hospital, demand, context.today, cases)
    ]


def look_back(context: Context, days: int) -> LookBack:
    """What was done in the last `days`, and the queued cases of those surgery dates and later ones."""
    first = context.today - timedelta(days)
    with context.reading(Role.SCHEDULER, "see the audit trail") as records:
        trail = records.trail(datetime.combine(first, time.min))
        decisions = [entry for entry in trail if entry.followed is not None and not entry.undone]
        cases = {case.key: case for case in records.cases_keyed({entry.case_key for entry in decisions})}
        services = by_service(scheduled_hospital(records), records.queued_since(first), context.today)
    outcomes = {entry: outcome_of(entry, cases.get(entry.case_key), context.today) for entry in decisions}
    return LookBack(trail, outcomes, services)
