"""The search and making room, as sentences, rows and JSON."""

from datetime import date, timedelta
from typing import Any

from sdssp.advice.find_time import Found, SearchedDate
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import clock, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.reports.json.worklist import option_json
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.words import duration, percent
from sdssp.reports.today.conflicts import no_room_because
from sdssp.reports.today.worklist import asking, ground, offer_cautions, offer_place
from sdssp.scheduling.feasible import Obstacle
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Why

_IN_A_WORD = {
    Obstacle.HOLIDAY: "Holiday",
    Obstacle.NO_BLOCK: "Closed",
    Obstacle.AWAY: "Away",
    Obstacle.UNAVAILABLE: "Not available",
    Obstacle.EQUIPMENT: "No such room",
    Obstacle.SERVICE: "No such room",
    Obstacle.TOO_LONG: "Too long",
    Obstacle.ROOM_FULL: "Rooms full",
    Obstacle.SURGEONS_DAY_FULL: "Surgeon busy",
}


def answer(found: Found) -> str:
    if not found.options:
        first, last = (short_date(found.dates[at].day) for at in (0, -1))
        dates = f"on {first}" if len(found.dates) == 1 else f"from {first} to {last}"
        return f"No time is on offer for {duration(found.wanted.minutes)} {dates}."
    best = found.options[0]
    return f"Earliest: {short_date(best.date)}, {offer_place(best)}, {_whose(best)}."


def alternative(found: Found) -> str:
    """What else the caller will want to know."""
    if not found.options:
        reserved = [searched for searched in found.dates if searched.opens_on and not searched.is_too_far]
        if soonest := min(reserved, key=lambda searched: searched.opens_on or date.max, default=None):
            return f"{short_date(soonest.day)}: {why_nothing(soonest, found.wanted)}"
        return "Try later dates or fewer minutes. Each date says why it has nothing."
    if not found.options[0].ask:
        return ""
    if sure := next((offer for offer in found.options if not offer.ask), None):
        return f"Earliest without asking: {short_date(sure.date)}, {offer_place(sure)}, {_whose(sure)}."
    return "Every option must be asked for."


def _whose(offer: Offer) -> str:
    if offer.ask:
        return f"if {offer.ask} agrees"
    if other := offer.next_to:
        timed = other.start is not None and offer.start is not None
        side = "beside" if not timed else "after" if (other.start or 0) < (offer.start or 0) else "before"
        return f"{side} their own case"
    if offer.why == Why.OWN_BLOCK:
        return "in their own block"
    return f"in time released by {offer.block.owner}" if offer.block.has_owner else "in open time"


def option_details(offer: Offer, hospital: Hospital) -> str:
    """Whose time it is, whether it must be asked for, and the chance that the owner needs it."""
    released = "" if offer.why in (Why.OWN_BLOCK, Why.UNOWNED) else "Released, so no need to ask."
    released = "Its owner need not be asked." if offer.early else released
    parts = [f"{asking(offer)}." if offer.ask else released, ground(offer)]
    parts += (
        [f"It comes straight {_whose(offer)}."] if offer.next_to and offer.start and not offer.ask else []
    )
    return " ".join(filter(None, [*parts, *offer_cautions(offer, hospital)]))


def why_nothing(searched: SearchedDate, wanted: Case) -> str:
    if searched.cause:
        return no_room_because(wanted._replace(surgery_date=searched.day), searched.cause)
    if not searched.opens_on:
        return "The time that fits is reserved for its owners."
    opens = short_date(searched.opens_on)
    if searched.is_too_far:
        return f"Too far off for advice. It can be searched from {opens}."
    return f"The time that fits is reserved. If nothing else books, some should open on {opens}."


def empty_dates(found: Found) -> list[SearchedDate]:
    """Those that need a word, which a day without any block does not."""
    return [searched for searched in found.dates if not searched.options and not _is_closed(searched)]


def _is_closed(searched: SearchedDate) -> bool:
    return bool(searched.cause and searched.cause.obstacle == Obstacle.NO_BLOCK)


def unknown(wanted: Case) -> str:
    return (
        f"{wanted.surgeon or wanted.service} is not in Set-up and has no recent case, so no block counts as "
        "their own. Check the spelling."
    )


def unchecked(found: Found, hospital: Hospital, imports: Imports) -> list[str]:
    wanted, lines = found.wanted, []
    if not hospital.export.has_start_times:
        lines.append("The export has no start times, so only total minutes were checked.")
    if not wanted.surgeon:
        lines.append("No surgeon was named, so no surgeon's day was checked.")
    elif not hospital.surgeon(wanted.surgeon):
        lines.append(
            f"{wanted.surgeon} is not among the surgeons in Set-up, so their leave and clinics are unknown."
        )
    if wanted.needs and not hospital.features:
        lines.append("Equipment was not checked. Say what each room has in Set-up, under Rooms.")
    if imports.as_of and (
        unseen := [offer.date for offer in found.options if not imports.covers(offer.date)]
    ):
        lines.append(
            f"No export has spanned {short_date(unseen[0])}, so bookings from then on may be missing."
        )
    return lines


def calendar_html(found: Found) -> str:
    """A week to a row, without the weekdays on which no room ever opens."""
    by_date = {searched.day: searched for searched in found.dates}
    weekdays = sorted({searched.day.weekday() for searched in found.dates if not _is_closed(searched)})
    mondays = sorted({day - timedelta(day.weekday()) for day in by_date if day.weekday() in weekdays})
    days = [monday + timedelta(weekday) for monday in mondays for weekday in weekdays]
    cells = [_cell(by_date[day], found.wanted) if day in by_date else None for day in days]
    return render("calendar.html", weekdays=[WEEKDAYS[weekday] for weekday in weekdays], cells=cells).decode()


def _cell(searched: SearchedDate, wanted: Case) -> dict[str, str]:
    day = short_date(searched.day).partition(" ")[2]
    if searched.options:
        best = min(searched.options, key=lambda option: bool(option.ask))
        kind, note = ("ask", "Ask first") if best.ask else ("free", "")
        return {"day": day, "kind": kind, "text": offer_place(best), "note": note, "title": ground(best)}
    text = (
        _IN_A_WORD[searched.cause.obstacle]
        if searched.cause
        else "Too far off"
        if searched.is_too_far
        else "Reserved"
    )
    note = f"until {short_date(searched.opens_on).partition(' ')[2]}" if searched.opens_on else ""
    kind = "reserved" if text == "Reserved" else "none"
    return {"day": day, "kind": kind, "text": text, "note": note, "title": why_nothing(searched, wanted)}


def option_rows(found: Found) -> list[dict[str, Any]]:
    return [
        {
            "Date": offer.date,
            "Room": offer.block.room,
            "Start": "" if offer.start is None else clock(offer.start),
            "Whose time": offer.block.owner or "Open time",
            "Ask first": offer.ask or "",
            "Chance that the owner needs it": "" if offer.chance is None else percent(offer.chance),
        }
        for offer in found.options
    ]


def as_json(found: Found, today: date) -> dict[str, Any]:
    return {
        "date": today.isoformat(),
        "answer": answer(found),
        "options": list(map(option_json, found.options)),
        "empty_dates": [
            {
                "date": searched.day.isoformat(),
                "reason": why_nothing(searched, found.wanted),
                "opens_on": searched.opens_on and searched.opens_on.isoformat(),
            }
            for searched in found.dates
            if not searched.options
        ],
    }
