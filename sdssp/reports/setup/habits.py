"""What was learned about the hospital, as plain statements with their evidence."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from sdssp.common.clock import plain_date
from sdssp.forecast.habits.in_force import InForce, habits_in_force, is_in_list_of_surgeons
from sdssp.forecast.habits.turnover import LONGEST, STEP
from sdssp.hospital.habits import Kind, Scope
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.sites import SiteRules
from sdssp.reports.shared.words import count, listed, some

TITLE = "What we learned about your hospital"
MOST_OF_A_KIND = 4  # in the summary
_DATES_NAMED = 6


class Statement(NamedTuple):
    """Something that the advice takes to be true, and why."""

    text: str
    evidence: str = ""

    def __str__(self) -> str:
        return f"{self.text} {self.evidence}".strip()


def summary(hospital: Hospital, busy_holidays: Sequence[date] = ()) -> list[Statement]:
    """The handful that matter: every turnover, and the other habits that the history or a person gives."""
    statements = about_sites(hospital)
    shown = [habit for habit in habits_in_force(hospital) if _is_worth_saying(habit)]
    for _, group in groupby(shown, key=lambda habit: habit.kind):
        habits = list(group)
        most = max(MOST_OF_A_KIND, len(hospital.sites))
        statements += [about_habit(hospital, habit) for habit in habits[:most]]
        if habits[most:]:
            statements.append(Statement(f"Set-up has {len(habits) - most:,} more of that kind."))
    return statements + about_closed_dates(hospital) + about_busy_holidays(busy_holidays)


def _is_worth_saying(habit: InForce) -> bool:
    if habit.kind == Kind.TO_FOLLOW and habit.learned and not habit.learned.value:
        return False
    return habit.kind == Kind.TURNOVER or bool(habit.learned) or habit.is_entered


def about_sites(hospital: Hospital) -> list[Statement]:
    """The sites and the time between them. A hospital of one site hears nothing of them."""
    if not hospital.sites:
        return []
    sites = [f"{site} ({count(len(hospital.rooms_at(site)), 'room')})" for site in hospital.sites]
    travel = hospital.site_rules.travel
    return [
        Statement(f"Your sites are {listed(sites)}.", "Your files say so. A case stays at its site."),
        Statement(
            f"A surgeon needs {count(travel, 'minute')} between sites.",
            "This is assumed." if travel == SiteRules().travel else "This was entered.",
        ),
    ]


def about_habit(hospital: Hospital, habit: InForce) -> Statement:
    """One habit as it holds now."""
    return Statement(_text(hospital, habit), _evidence(hospital, habit))


def closed_dates_to_tick(hospital: Hospital) -> list[date]:
    """The dates that look closed, and are not yet holidays."""
    return [day for day in hospital.habits.closed_dates if day not in hospital.calendar.holidays]


def about_closed_dates(hospital: Hospital) -> list[Statement]:
    """The dates that look closed, if any."""
    dates = closed_dates_to_tick(hospital)
    if not dates:
        return []
    return [
        Statement(
            f"The rooms look closed on {_dates(dates)}.",
            "Nearly no elective case is booked then. A date counts as a holiday only once you tick it.",
        )
    ]


def about_busy_holidays(dates: Sequence[date]) -> list[Statement]:
    """The question about holidays on which the rooms were busy, if any."""
    if not dates:
        return []
    return [
        Statement(
            f"Are the rooms really closed on {_dates(dates)}?",
            "Your holidays have many booked cases then.",
        )
    ]


def place(scope: Scope) -> str:
    """Where a habit holds, as words to follow a noun: " in OR 3 after Cardiac", or nothing for everywhere."""
    where = f" in {scope.room}" if scope.room else f" at {scope.site}" if scope.site else ""
    return where + (f" after {scope.service} cases" if scope.service else "")


def _dates(dates: Sequence[date]) -> str:
    return some([plain_date(day) for day in dates], _DATES_NAMED)


def _text(hospital: Hospital, habit: InForce) -> str:
    where, minutes = place(habit.scope), count(habit.value, "minute")
    match habit.kind:
        case Kind.TURNOVER:
            included = ", within each case's minutes" if hospital.vocabulary.includes_turnover else ""
            return f"Turnover{where} takes {minutes}{included}."
        case Kind.RUNS_TO_THE_END if habit.value:
            return f"A block's last case{where} may run to its end, with no turnover after it."
        case Kind.RUNS_TO_THE_END:
            return f"A block's last case{where} needs a turnover after it."
        case Kind.OVERLAP if habit.value:
            return f"{habit.scope.surgeon} runs two rooms, overlapping by up to {minutes}."
        case Kind.OVERLAP:
            return f"{habit.scope.surgeon} is in one room at a time."
        case Kind.TO_FOLLOW if habit.value:
            return f'Cases marked "to follow"{where} go one after another, a turnover apart.'
        case Kind.TO_FOLLOW:
            return f'Cases marked "to follow"{where} have no known start.'
        case Kind.ONE_START if habit.value:
            return f"Cases with the same start{where} go one after another, a turnover apart."
        case Kind.ONE_START:
            return f"Two cases with the same start and room{where} are a conflict."


def _evidence(hospital: Hospital, habit: InForce) -> str:
    learned = habit.learned
    if habit.is_entered and not (learned and learned.value == habit.value):
        source = " in the list of surgeons" if is_in_list_of_surgeons(hospital, habit.scope) else ""
        entered = f"This was entered{source}."
        if learned and habit.kind in (Kind.TURNOVER, Kind.OVERLAP):
            return f"{entered} Your cases show {learned.value}."
        return f"{entered} Your cases show otherwise." if learned else entered
    if not learned:
        if habit.kind == Kind.ONE_START:
            return "This holds unless most lists repeat a start."
        return "This is assumed: your cases do not show it yet."
    share = f"{learned.seen:,} of {learned.out_of:,}"
    match habit.kind:
        case Kind.TURNOVER:
            times = "real" if learned.from_actual_times else "booked"
            return f"{share} {times} gaps of under {LONGEST} minutes were within {STEP} of that."
        case Kind.RUNS_TO_THE_END:
            return f"{share} nearly full lists left no time for one."
        case Kind.OVERLAP:
            return f"Their cases overlapped on {share} dates."
        case Kind.TO_FOLLOW:
            return f"{share} lists have such cases."
        case Kind.ONE_START:
            return f"{share} lists repeat a start."
