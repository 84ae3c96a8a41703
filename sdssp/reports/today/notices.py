"""What owners are told, and how a refit would change it."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from sdssp.advice.notices import ReservedTime
from sdssp.advice.reminders import Outlook
from sdssp.advice.scenario import BlockState
from sdssp.common import limits
from sdssp.common.clock import WEEKDAY_NAMES, clock, long_date, short_date
from sdssp.common.names import name_key
from sdssp.hospital.blocks import LAST_WEEK, WeeklyBlock
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.hospital.room_changes import renamed_rooms
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.planner.reserved import guard_in_words
from sdssp.reports.shared.words import chance, count, duration, listed, number, percent
from sdssp.reports.today.worklist import before_surgery

DATES_IN_A_NOTICE = 4


def schedule_summary(hospital: Hospital) -> str:
    rooms, owners = count(len(hospital.rooms), "room"), count(len(hospital.owners), "owner")
    return f"The schedule has {count(len(hospital.blocks), 'block')} in {rooms}, with {owners}."


def renamings(old: Hospital, new: Hospital) -> list[str]:
    return [
        f"{was} is taken to be renamed to {now}, so its cases are there now."
        for was, now in renamed_rooms(old, new).items()
    ]


def notice(owner: str, kept: list[ReservedTime], today: date) -> str:
    """Plain text, to paste into a message."""
    lines = [f"Open block time kept for {owner}, as of {long_date(today)}"]
    for reserved_time in kept:
        lines += [
            "",
            f"{_which_days(reserved_time)}: {_hours_and_rooms(reserved_time.blocks)} "
            f"({duration(reserved_time.total)})",
        ]
        lines.append(
            f"  Next on {listed([short_date(day) for day in reserved_time.coming[:DATES_IN_A_NOTICE]])}"
        )
        (_, first), *later = reserved_time.steps()
        until = f"Until {before_surgery(later[0][0] + 1)}" if later else "On every day"
        lines.append(f"  {until}: {_amount(first, reserved_time)}")
        for day, minutes in later:
            when = f"From {before_surgery(day)}" if day else "On the day of surgery"
            lines.append(f"  {when}: {_amount(minutes, reserved_time)}")
    lines += [
        "",
        "You can book any time that is still open. Open time beyond these figures may go to others.",
    ]
    if any(reserved_time.is_asked and reserved_time.by_thresholds for reserved_time in kept):
        lines.append("Before your release day we may ask you for time, and you can say no.")
    return "\n".join(lines)


def reminder_headline(outlook: Outlook) -> str:
    state = "empty" if outlook.empty >= limits.REMINDER_CHANCE else "at least half empty"
    where = f"{_hours_and_rooms(outlook.blocks)} on {short_date(outlook.date)}"
    return f"{outlook.owner} will probably leave {where} {state}."


def reminder_reason(outlook: Outlook) -> str:
    if outlook.is_away:
        return f"{outlook.owner} is away on that date."
    booked = f"{duration(outlook.booked)} booked" if outlook.booked else "Nothing booked"
    odds = f"{chance(outlook.half_empty)} that half or more stays unused"
    odds += f", and {chance(outlook.empty)} that all does" if outlook.empty >= 0.005 else ""
    one = f" An answer here is for {outlook.blocks[0].room}." if len(outlook.blocks) > 1 else ""
    return f"{booked} so far. There is {odds}.{one}"


def reminder_message(outlooks: list[Outlook]) -> str:
    """To paste into a message to one owner."""
    lines = [f"To {outlooks[0].owner}: going by your past bookings, this time will probably not fill."]
    for outlook in outlooks:
        state = "you are away" if outlook.is_away else f"{duration(outlook.booked)} booked"
        odds = (
            "" if outlook.is_away else f", {percent(outlook.half_empty)} likely to stay at least half empty"
        )
        lines.append(f"  {long_date(outlook.date)}, {_hours_and_rooms(outlook.blocks)}: {state}{odds}")
    return "\n".join([*lines, "Can you give any of it up, so that others can plan? Booked cases stay."])


def _which_days(kept: ReservedTime) -> str:
    """Such as "Fridays in weeks 1 and 3 of the month, until Fri 5 Jun 2026"."""
    text, blocks = f"{WEEKDAY_NAMES[kept.weekday]}s", kept.blocks
    if blocks[0].first_date and all(block.first_date == block.last_date for block in blocks):
        return f"{text}, on single dates"
    if weeks := next((block.weeks for block in blocks if block.weeks), ()):
        names = ["last" if week == LAST_WEEK else str(week) for week in weeks]
        text += f" in week{'s' * (len(weeks) > 1)} {listed(names)} of the month"
    elif rota := next((block for block in blocks if block.every > 1 or block.year_weeks), None):
        text += (
            f" in {rota.year_weeks} weeks of the year" if rota.year_weeks else f", every {rota.every} weeks"
        )
    elif kept.is_part:
        text = f"Other {text}"
    first = max((block.first_date for block in blocks if block.first_date), default=date.min)
    last = min((block.last_date for block in blocks if block.last_date), default=None)
    text += f", from {long_date(first)}" if first > kept.coming[0] - timedelta(7) else ""
    return text + (f", until {long_date(last)}" if last else "")


def _hours_and_rooms(blocks: Iterable[WeeklyBlock]) -> str:
    return listed([f"{block.room} {clock(block.start)}–{clock(block.end)}" for block in blocks])


def reserved_rows(kept: list[ReservedTime]) -> list[dict[str, Any]]:
    return [
        _pattern(reserved_time)
        | {str(day): _hours(reserved_time.minutes[day]) for day in _days_shown(reserved_time)}
        for reserved_time in kept
    ]


def refit_rows(changes: list[tuple[ReservedTime, ReservedTime]]) -> list[dict[str, Any]]:
    """The largest change first."""

    def largest(old: ReservedTime, new: ReservedTime) -> int:
        return max(abs(was - now) for was, now in zip(old.minutes, new.minutes, strict=True))

    def cell(was: int, now: int) -> str:
        return _hours(was) if was == now else f"{_hours(was)} → {_hours(now)}"

    return [
        _pattern(new)
        | {str(day): cell(old.minutes[day], new.minutes[day]) for day in _days_shown(new)}
        | {"Largest change": _hours(largest(old, new))}
        for old, new in sorted(changes, key=lambda pair: -largest(*pair))
    ]


def _days_shown(kept: ReservedTime) -> list[int]:
    return [day for day in (20, 10, 5, 4, 3, 2, 1) if day < len(kept.minutes)]


def _pattern(kept: ReservedTime) -> dict[str, Any]:
    return {
        "Owner": kept.owner,
        "Block": f"{_which_days(kept)}, {listed(kept.rooms)} ({duration(kept.total)})",
        "Based on": count(kept.dates, "date") if kept.by_thresholds else "release day",
    }


def _hours(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"


def _amount(minutes: int, kept: ReservedTime) -> str:
    return "all of it" if minutes >= kept.total else duration(minutes) if minutes else "none"


def block_notes(state: BlockState) -> list[str]:
    """Where the figures of a stored block come from."""
    owner, today = state.scenario.rooms[0].name, state.situation and state.situation.today
    notes = [
        f"{owner}'s demand is from {count(state.dates, 'date')} of stored cases."
        if state.dates
        else f"{owner} has no fitted demand, so its bookings are set to 0. Enter what you expect."
    ]
    if state.date:
        notes[0] = f"The open time and waiting cases are those of {short_date(state.date)}. {notes[0]}"
    if queue := state.queue:
        notes.append(
            f"The queue is this block's share, by its hours, of the requests that its room could take: "
            f"{count(queue.cases, 'case')} for each date, of the hospital's {number(queue.whole)}, "
            f"from {count(queue.dates, 'date')}."
        )
    else:
        notes.append("Too few past dates have booking dates, so the queue is assumed. Enter what you expect.")
    fates = {
        "own": f"of {owner}'s own, taken off the open time",
        "elsewhere": "that Today places in other blocks",
        "held": "held by hand",
    }
    if left_out := [f"{count(cases, 'case')} {fates[fate]}" for fate, cases in state.left_out.items()]:
        notes.append(f"The waiting cases are in Today's order, without {listed(left_out)}.")
    if today and any(fit.ruled_out for fit in today.fits):
        notes.append(
            "A case needs one gap in a room that takes it, so some have no room despite the open time."
        )
    return notes


def unsaved_terms(scenario: Scenario, hospital: Hospital, owner: str) -> list[str]:
    """Where Today would differ from what Compare judged, because a policy does not hold that term."""
    blocks = [
        block
        for block in hospital.blocks_in_force
        if block.has_owner and name_key(owner) in ("", name_key(block.owner))
    ]
    days, warnings = sorted({block.release_day for block in blocks}), []
    judged = sorted({room.release_day or 0 for room in scenario.rooms if room.guard is not None})
    if judged and set(judged) != {min(day, scenario.days) for day in days}:
        scheduled, shown = (listed(list(map(str, each))) for each in (days, judged))
        warnings.append(
            "The limit on early offers ends on each block's release day, "
            f"which in the schedule is {scheduled}. "
            f"These figures are for {shown}."
        )
    if scenario.last_decision_day != hospital.last_decision_day:
        warnings.append(
            f"The hospital's last decision day is {hospital.last_decision_day}, and these figures are for "
            f"{scenario.last_decision_day}. Change it in the Planner to judge what Today will do."
        )
    return warnings


def policy_in_words(policy: Policy) -> str:
    parts = [str(policy.rule)]
    if policy.rule == "thresholds":
        parts += [
            f"ratio {policy.ratio:g}",
            "time offered early at any risk"
            if policy.guard is None
            else f"time {guard_in_words(policy.guard)}",
        ]
    if policy.release_day is not None:
        parts.append(f"release day {before_surgery(policy.release_day)}")
    if policy.protect_until is not None:
        parts.append(f"nothing released until {before_surgery(policy.protect_until)}")
    return ", ".join(parts)


def coming_changes(hospital: Hospital, owner: str | None = None) -> list[str]:
    return [
        f"The policy of {owner or count(len(change.new), 'owner')} changes on {long_date(change.starts)}."
        for change in hospital.coming_changes
        if owner is None or owner in change.new
    ]
