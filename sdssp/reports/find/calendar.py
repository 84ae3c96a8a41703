"""A search's dates as a calendar."""

from datetime import date
from typing import NamedTuple

from sdssp.advice.find_time import Found, SearchedDate
from sdssp.common.clock import day_and_month, short_date
from sdssp.reports.find.options import is_closed, is_plain
from sdssp.reports.today.conflicts import IN_A_WORD
from sdssp.reports.today.worklist import offer_place
from sdssp.scheduling.offers import Offer


class Cell(NamedTuple):
    """One date of the calendar."""

    day: date
    column: int  # from 1
    kind: str  # free, ask, reserved or none
    lines: list[str]  # the date, its best place or why it has none, and any catch


def calendar_cells(found: Found) -> list[Cell]:
    """A week to a row, without the weekdays on which no room ever opens."""
    weekdays = sorted({searched.day.weekday() for searched in found.dates if not is_closed(searched)})
    cells = []
    for searched in found.dates:
        day = searched.day
        if day.weekday() in weekdays:
            kind, text, note = _in_a_few_words(searched)
            lines = list(filter(None, [short_date(day), text, note]))
            cells.append(Cell(day, weekdays.index(day.weekday()) + 1, kind, lines))
    return cells


def _in_a_few_words(searched: SearchedDate) -> tuple[str, str, str]:
    if searched.options:
        best = next(filter(is_plain, searched.options), searched.options[0])
        return "free" if is_plain(best) else "ask", offer_place(best), _catch(best)
    until = f"until {day_and_month(searched.opens_on)}" if searched.opens_on else ""
    if searched.cause:
        return "none", IN_A_WORD[searched.cause.obstacle], until
    return ("none", "Too far off", until) if searched.is_too_far else ("reserved", "Reserved", until)


def _catch(option: Offer) -> str:
    if option.ask:
        return "Ask first"
    if option.is_held_by_choice:
        return "Released; owner may need it"
    if option.takes_advised:
        return "Advised for another"
    return "Check first" if option.cautions else ""
