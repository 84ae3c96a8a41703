"""The worklist as sentences and rows, the same on the page, on paper and in the terminal."""

from datetime import date
from typing import Any

from sdssp.cases.case import Case
from sdssp.model.times import WEEKDAY_NAMES, clock, long_date, short_date
from sdssp.reports.words import chance, count, listed
from sdssp.schedule.morning import Schedule
from sdssp.schedule.offers import Offer
from sdssp.schedule.records import Imports
from sdssp.schedule.release import Why
from sdssp.schedule.worklist import Advice, Worklist

ACTION_LABELS = {"place": "Place", "hold": "Hold", "no_room": "No room"}


def summary(worklist: Worklist) -> str:
    if not worklist.advice:
        return "No case is waiting."
    verbs = {"place": "place", "hold": "hold", "no_room": "no room for"}
    parts = [f"{verb} {len(cases):,}" for action, verb in verbs.items() if (cases := worklist.having(action))]
    return f"{count(len(worklist.advice), 'case is', 'cases are')} waiting: {', '.join(parts)}."


def case_label(case: Case) -> str:
    return (
        f"case {case.case_id} ({case.service}, "
        f"{case.minutes} min{' assumed' if case.origin.minutes_assumed else ''})"
    )


def headline(advice: Advice) -> str:
    case, day = case_label(advice.case), short_date(advice.case.surgery_date)
    if advice.action == "place" and advice.offer:
        return f"Place {case} in {room_and_time(advice.offer)} on {day}."
    return f"Hold {case} for {day}." if advice.action == "hold" else f"No room for {case} on {day}."


def date_heading(day: date, schedule: Schedule) -> tuple[str, str]:
    ahead = (day - schedule.today).days
    working_days = count(schedule.hospital.days_before(schedule.today, day), "working day")
    return short_date(day), ("today", "tomorrow")[ahead] if ahead < 2 else f"in {working_days}"


def standing(case: Case, schedule: Schedule) -> str:
    """What sets its place in the order."""
    days = (schedule.today - case.requested_on).days
    asked = "requested " + (f"{days:,} days ago" if days > 1 else "yesterday" if days == 1 else "today")
    priority = f"Priority {case.priority}" if case.priority.isdecimal() else case.priority
    return f"{priority}, {asked}" if priority else asked.capitalize()


def room_and_time(offer: Offer) -> str:
    return offer.block.room + ("" if offer.start is None else f" at {clock(offer.start)}")


def reason(advice: Advice, today: date) -> str:
    case, offer = advice.case, advice.offer
    if advice.why == Why.HELD:
        return f"Held for today: {case.decision.hold_reason}"
    if advice.why == Why.UNCLEAR_STATUS:
        return (
            f'Its status is "{case.unclear_status}", which may mean cancelled. '
            "Say what that means when you next import."
        )
    if advice.why == Why.BEYOND_HORIZON and advice.opens_on:
        return f"Too far off for advice. The case will be considered on {long_date(advice.opens_on)}."
    if advice.why == Why.TOO_LONG:
        return "With its turnover, it is longer than any block."
    if offer is None:
        dates = [short_date(day) for day in advice.other_dates]
        return (
            f"Nearest dates with time to spare: {listed(dates)}."
            if dates
            else "No other date has time to spare."
        )
    if advice.action == "place":
        return ground(offer)
    if advice.opens_on is None:
        return f"Other cases are expected to take the time that it fits. {ground(offer)}"
    day = "the day of surgery" if advice.opens_on == case.surgery_date else _day_name(advice.opens_on, today)
    return f"Expected to open on {day} if nothing else books. {ground(offer)}"


def ground(offer: Offer) -> str:
    """Why this block is offered, or is not."""
    owner, room = offer.block.owner, offer.block.room
    if offer.why == Why.OWN_BLOCK:
        return f"It goes in {_owners(owner)} own block."
    if offer.why == Why.UNOWNED:
        return "That time has no owner."
    if offer.why == Why.PROTECTED:
        return f"{_owners(owner)} time in {room} is protected, so none is released yet."
    if offer.why == Why.NO_HISTORY:
        return (
            f"{owner} has too little history for thresholds, so its release day applies: "
            f"{before_surgery(offer.block.release_day)}."
        )
    lines = []
    if offer.why == Why.LAST_DAY:
        lines.append(f"It is the last day to decide, so {_owners(owner)} open time is released.")
    elif offer.why == Why.RELEASE_DATE:
        released = "has come" if offer.offered else f"is {before_surgery(offer.block.release_day)}"
        lines.append(f"{_owners(owner)} release day {released}.")
    if offer.chance is not None and (offer.chance or offer.why != Why.LAST_DAY):
        time = "that time" if offer.offered else f"the time in {room}"
        lines.append(f"{owner} has {chance(offer.chance)} of needing {time}.")
    if offer.why == Why.GUARD:
        lines.append("Time so likely to be needed is kept until the release day.")
    return " ".join(lines)


def cautions(advice: Advice, has_start_times: bool = False) -> list[str]:
    case, offer = advice.case, advice.offer
    lines = offer_cautions(offer, has_start_times) if offer and advice.action == "place" else []
    if case.origin.missing:
        lines.append("Missing from the last export.")
    if case.decision.held_on and advice.why != Why.HELD:
        lines.append(f"Held on {short_date(case.decision.held_on)}: {case.decision.hold_reason}")
    return lines


def offer_cautions(offer: Offer, has_start_times: bool) -> list[str]:
    lines = []
    if offer.early:
        lines.append("Ahead of the owner's release date.")
    if offer.surgeon_also_in:
        lines.append(f"The surgeon is also in {listed(offer.surgeon_also_in)} that day.")
    if has_start_times and offer.start is None:
        lines.append("A case in this room has no start time, so only total minutes were checked.")
    return lines


def explanation(advice: Advice, today: date, has_start_times: bool = False) -> str:
    return " ".join([reason(advice, today), *cautions(advice, has_start_times)])


def before_surgery(day: int) -> str:
    return f"{count(day, 'working day')} before" if day else "the day of surgery"


def overbooking(case: Case) -> str:
    return (
        f"{case.decision.room} is overbooked on {short_date(case.surgery_date)}: the time accepted for "
        f"{case_label(case)} has since been booked or closed. Put the case back on the queue for new advice."
    )


def overruling(case: Case) -> str:
    now = f"in {case.room}" if case.room else "waiting"
    now = "cancelled" if case.cancelled else f"{now} on {short_date(case.surgery_date)}"
    return f"{case.decision.overruled_room} was accepted for {case_label(case)}, but it is now {now}."


def staleness(imports: Imports, today: date) -> list[str]:
    if imports.as_of is None:
        return ["No export has been imported yet. The first should have the past year and all coming dates."]
    if imports.as_of < today:
        return [
            f"The data is stale: the last export is from {long_date(imports.as_of)}. "
            "Import today's export before you decide."
        ]
    if imports.as_of > today:
        return [
            f"The data may be stale: the last export is dated {long_date(imports.as_of)}, which is after "
            "this morning. Import today's export, with its right date, before you decide."
        ]
    return []


def advice_rows(worklist: Worklist, has_start_times: bool) -> list[dict[str, Any]]:
    return [
        {
            "Date": each.case.surgery_date,
            "Case": each.case.case_id,
            "Service": each.case.service,
            "Minutes": each.case.minutes,
            "Priority": each.case.priority,
            "Advice": ACTION_LABELS[each.action],
            "Room": room_and_time(each.offer) if each.offer and each.room else "",
            "Why": explanation(each, worklist.date, has_start_times),
        }
        for each in worklist.advice
    ]


def key_in_rows(worklist: Worklist) -> list[dict[str, Any]]:
    return [
        {
            "Date": case.surgery_date,
            "Case": case.case_id,
            "Service": case.service,
            "Surgeon": case.surgeon,
            "Minutes": case.minutes,
            "Room": case.decision.room,
            "Start": "" if case.decision.start is None else clock(case.decision.start),
        }
        for case in worklist.to_key_in
    ]


def as_json(worklist: Worklist, has_start_times: bool) -> dict[str, Any]:
    def about(case: Case) -> dict[str, Any]:
        return {"case_id": case.case_id, "surgery_date": case.surgery_date.isoformat()}

    def time(minutes: int | None) -> str | None:
        return None if minutes is None else clock(minutes)

    return {
        "date": worklist.date.isoformat(),
        "cases": [
            about(each.case)
            | {"action": each.action, "room": each.room}
            | {"start": time(each.offer.start) if each.offer and each.room else None}
            | {"reason": explanation(each, worklist.date, has_start_times)}
            for each in worklist.advice
        ],
        "overbooked": [about(case) | {"room": case.decision.room} for case in worklist.overbooked],
        "not_keyed_in": [
            about(case) | {"room": case.decision.room, "start": time(case.decision.start)}
            for case in worklist.to_key_in
        ],
    }


def with_short_dates(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row | {"Date": short_date(row["Date"])} for row in rows]


def _owners(name: str) -> str:
    return f"{name}'" if name.endswith("s") else f"{name}'s"


def _day_name(day: date, today: date) -> str:
    return WEEKDAY_NAMES[day.weekday()] if (day - today).days < 7 else short_date(day)
