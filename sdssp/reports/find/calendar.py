"""A search's dates as a calendar."""

from datetime import date, timedelta

from sdssp.advice.find_time import Found, SearchedDate
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import short_date
from sdssp.hospital.case import Case
from sdssp.reports.find.options import is_closed, is_plain, why_nothing
from sdssp.reports.shared.printable import render
from sdssp.reports.today.worklist import ground, offer_place
from sdssp.scheduling.feasible import Obstacle
from sdssp.scheduling.offers import Offer

_IN_A_WORD = {
    Obstacle.HOLIDAY: "Holiday",
    Obstacle.NO_BLOCK: "Closed",
    Obstacle.AWAY: "Away",
    Obstacle.UNAVAILABLE: "Not available",
    Obstacle.EQUIPMENT: "No such room",
    Obstacle.SERVICE: "No such room",
    Obstacle.OTHER_SITE: "Site closed",
    Obstacle.TOO_LONG: "Too long",
    Obstacle.ROOM_FULL: "Rooms full",
    Obstacle.SURGEONS_DAY_FULL: "Surgeon busy",
}


def calendar_html(found: Found) -> str:
    """A week to a row, without the weekdays on which no room ever opens."""
    by_date = {searched.day: searched for searched in found.dates}
    weekdays = sorted({searched.day.weekday() for searched in found.dates if not is_closed(searched)})
    mondays = sorted({day - timedelta(day.weekday()) for day in by_date if day.weekday() in weekdays})
    days = [monday + timedelta(weekday) for monday in mondays for weekday in weekdays]
    cells = [_cell(by_date[day], found.wanted) if day in by_date else None for day in days]
    return render("calendar.html", weekdays=[WEEKDAYS[weekday] for weekday in weekdays], cells=cells).decode()


def _cell(searched: SearchedDate, wanted: Case) -> dict[str, str]:
    if searched.options:
        best = next(filter(is_plain, searched.options), searched.options[0])
        kind, text, note = "free" if is_plain(best) else "ask", offer_place(best), _catch(best)
        title = ground(best)
    else:
        if searched.cause:
            kind, text = "none", _IN_A_WORD[searched.cause.obstacle]
        elif searched.is_too_far:
            kind, text = "none", "Too far off"
        else:
            kind, text = "reserved", "Reserved"
        note = f"until {_day_and_month(searched.opens_on)}" if searched.opens_on else ""
        title = why_nothing(searched, wanted)
    return {"day": _day_and_month(searched.day), "kind": kind, "text": text, "note": note, "title": title}


def _catch(option: Offer) -> str:
    if option.ask:
        return "Ask first"
    if option.is_held_by_choice:
        return "Released; owner may need it"
    if option.takes_advised:
        return "Advised for another"
    return "Check first" if option.cautions else ""


def _day_and_month(day: date) -> str:
    return short_date(day).partition(" ")[2]
