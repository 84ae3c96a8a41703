"""The morning as a whole: the worklist, all that is said beside it, and its printouts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property

from sdssp.advice.board import board_of
from sdssp.advice.correspondence import Correspondence, correspondence
from sdssp.advice.worklist import Worklist
from sdssp.common import limits
from sdssp.common.clock import long_date
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.mail import Mail
from sdssp.reports.offices.worklist import waiting_requests
from sdssp.reports.shared.words import listed
from sdssp.reports.today.alerts import (
    duplicate_question,
    needless_move,
    overruling,
    passed_while_waiting,
    still_not_keyed_in,
    unchecked,
    unseen_rooms,
)
from sdssp.reports.today.cautions import missing_cases
from sdssp.reports.today.conflicts import conflict_sentence
from sdssp.reports.today.key_in import left_out
from sdssp.reports.today.sheets import SYNTHETIC, huddle_sheet, morning_workbook
from sdssp.scheduling.schedule import Schedule


@dataclass(frozen=True)
class Morning:
    """One morning's schedule and worklist, with the cases that need a word."""

    schedule: Schedule
    worklist: Worklist
    stale: list[str]
    is_demo: bool
    never_keyed_in: list[Case]  # accepted for a date that has just passed
    duplicates: list[tuple[Case, Case]]  # a case added by hand, and the exported one that stands in for it
    date_passed: list[Case]  # they were still waiting when their date came
    site: str = ""  # to which it is narrowed
    has_mail: bool = False
    mails: Mapping[str, Mail] = field(default_factory=dict)  # those of the asks, by their keys

    @cached_property
    def correspondence(self) -> Correspondence:
        """The asks and requests."""
        return correspondence(self.schedule, self.site)

    def at_site(self, site: str) -> "Morning":
        """The morning of one site. For "" it is the whole hospital's."""
        if not site:
            return self
        hospital = self.schedule.hospital
        return replace(
            self,
            worklist=self.worklist.at_site(hospital, site),
            never_keyed_in=[case for case in self.never_keyed_in if hospital.is_at(case, site)],
            duplicates=[pair for pair in self.duplicates if hospital.is_at(pair[1], site)],
            date_passed=[case for case in self.date_passed if hospital.is_at(case, site)],
            site=site,
        )

    @property
    def alerts(self) -> list[str]:
        """What calls for action beside the conflicts."""
        today = self.schedule.today
        worklist = self.worklist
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
        lines = [SYNTHETIC] if self.is_demo else []
        lines += [*map(conflict_sentence, worklist.conflicts), *self.stale, *self.alerts]
        lines += [*missing_cases(worklist.missing), *left_out(worklist.key_in)]
        lines += [f"{duplicate_question(*pair)} Answer on the Today page." for pair in self.duplicates]
        return lines + waiting_requests(self.correspondence) + self.small_print

    @property
    def small_print(self) -> list[str]:
        """What holds for the whole hospital, and so is said once."""
        lines = unchecked(self.schedule) if self.worklist.advice else []
        return lines + _outdated_habits(self.schedule)

    def huddle_sheet(self) -> bytes:
        """The morning as a page to print."""
        return huddle_sheet(self.worklist, self.schedule, self.warnings, self.site)

    def workbook(self) -> bytes:
        """The morning and the board as a spreadsheet."""
        board = []
        for day in self.schedule.open_dates():
            board += board_of(self.schedule, day, self.site)
        narrowed = [f"Only {self.site} is listed."] if self.site else []
        return morning_workbook(self.worklist, self.schedule, board, [*narrowed, *self.warnings])


def _outdated_habits(schedule: Schedule) -> list[str]:
    """Reminders to learn the booking habits again: for a new group, or because they are old."""
    hospital, fitted_on = schedule.hospital, schedule.demand.fitted_on
    if not fitted_on:
        return []
    lines = []
    learned = {name_key(fitted.owner) for fitted in schedule.demand.owners}
    groups = {name_key(surgeon.group) for surgeon in hospital.surgeons} - learned
    new = [owner for owner in hospital.owners if name_key(owner) in groups]
    if new:
        lines.append(
            f"The booking habits of {listed(new)} are not known yet, so release days apply. "
            "Learn them in Set-up, under Policy."
        )
    if schedule.today - fitted_on > timedelta(weeks=limits.RELEARN_AFTER_WEEKS):
        lines.append(
            f"The owners' booking habits were last learned on {long_date(fitted_on)}. "
            "Learn them again in Set-up, under Policy."
        )
    return lines
