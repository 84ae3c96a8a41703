"""Reading the morning: worklist, board, notices and the look back. Nothing here changes anything."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from sdssp.actions.desk import Desk, scheduled_hospital
from sdssp.model.people import Role
from sdssp.model.times import long_date
from sdssp.reports import worklist as words
from sdssp.reports.sheets import SYNTHETIC, huddle_sheet, morning_workbook
from sdssp.reports.words import count
from sdssp.schedule.board import BlockTime, board_of
from sdssp.schedule.demand import Demand
from sdssp.schedule.kept_time import KeptTime, kept_for
from sdssp.schedule.look_back import ServiceRecord, by_service
from sdssp.schedule.morning import Schedule
from sdssp.schedule.records import Entry, Imports
from sdssp.schedule.scenario import BlockState, block_state
from sdssp.schedule.worklist import Worklist, make_worklist

REFIT_AFTER = timedelta(weeks=13)


@dataclass(frozen=True)
class Morning:
    schedule: Schedule
    worklist: Worklist
    stale: list[str]
    is_demo: bool

    @property
    def has_start_times(self) -> bool:
        return self.schedule.hospital.export.has_start_times

    @property
    def warnings(self) -> list[str]:
        """All that a reader must know beside the advice, overbookings first."""
        worklist = self.worklist
        lines = [*map(words.overbooking, worklist.overbooked), *self.stale]
        lines += map(words.overruling, worklist.overruled)
        if worklist.missing:
            lines.append(
                f"Missing from the last export: {count(len(worklist.missing), 'case')}. Each keeps its time "
                "until you confirm on the Today page that it is gone."
            )
        return [*([SYNTHETIC] if self.is_demo else []), *lines, *self.small_print]

    @property
    def small_print(self) -> list[str]:
        lines, fitted_on = [], self.schedule.demand.fitted_on
        if self.worklist.advice and not self.has_start_times:
            lines.append("The export has no start times, so only total minutes were checked.")
        if fitted_on and self.schedule.today - fitted_on > REFIT_AFTER:
            lines.append(
                f"The owners' booking habits were last learned on {long_date(fitted_on)}. "
                "Refit them in Set-up, under Reserved time."
            )
        return lines

    def huddle_sheet(self) -> bytes:
        return huddle_sheet(self.worklist, self.warnings, self.has_start_times)

    def workbook(self) -> bytes:
        board = [each for day in self.schedule.open_dates() for each in board_of(self.schedule, day)]
        return morning_workbook(self.worklist, board, self.warnings, self.has_start_times)


@dataclass(frozen=True)
class Board:
    blocks: list[BlockTime]
    dates: list[date]  # all the open dates, shown or not


def read_morning(desk: Desk) -> Morning:
    with desk.reading(Role.SCHEDULER, "see cases") as records:
        schedule, imports = desk.schedule(records), records.get(Imports)
    return Morning(schedule, make_worklist(schedule), words.staleness(imports, desk.today), desk.is_demo)


def read_staleness(desk: Desk) -> list[str]:
    with desk.reading(Role.VIEWER, "see the board") as records:
        return words.staleness(records.get(Imports), desk.today)


def read_board(desk: Desk, shown: slice = slice(None)) -> Board:
    """`shown` picks among the open dates."""
    with desk.reading(Role.VIEWER, "see the board") as records:
        dates = desk.schedule(records, []).open_dates()
        schedule = desk.schedule(records, dates[shown])
    blocks = [each for day in dates[shown] for each in board_of(schedule, day)]
    return Board(blocks, dates)


def read_block(desk: Desk, surgery: date, owner: str) -> BlockState:
    """A viewer gets the block without its waiting cases."""
    with desk.reading(Role.VIEWER, "open a block") as records:
        state = block_state(desk.schedule(records, [surgery]), surgery, owner)
    return state if desk.person.may(Role.SCHEDULER) else state.without_cases()


def read_kept_time(desk: Desk, owner: str | None = None) -> list[KeptTime]:
    """For one owner, or for all."""
    with desk.reading(Role.VIEWER, "see the policies") as records:
        hospital, demand = scheduled_hospital(records), records.get(Demand)
    owners = [owner] if owner else hospital.owners
    return [each for name in owners for each in kept_for(name, hospital, demand, desk.today)]


def look_back(desk: Desk, days: int) -> tuple[list[Entry], list[ServiceRecord]]:
    """What was done in the last `days`, and the queued cases of those surgery dates and later ones."""
    first = desk.today - timedelta(days)
    with desk.reading(Role.SCHEDULER, "see the audit trail") as records:
        trail = records.trail(datetime.combine(first, time.min))
        return trail, by_service(scheduled_hospital(records), records.queued_since(first), desk.today)
