"""The notice that tells an owner what time is reserved for it."""

from collections.abc import Iterable
from datetime import date

from sdssp.advice.notices import ReservedTime, last_date_covered
from sdssp.advice.scenario import BlockState
from sdssp.common.clock import WEEKDAY_NAMES, clock, long_date, short_date
from sdssp.common.names import name_key
from sdssp.hospital.blocks import LAST_WEEK, WeeklyBlock
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.hospital.room_changes import renamed_rooms
from sdssp.planner.model.scenario import Scenario
from sdssp.reports.planner.reserved import guard_in_words
from sdssp.reports.shared.words import count, duration, listed, number
from sdssp.reports.today.worklist import before_surgery

NEXT_DATES_SHOWN = 4


def notice(owner: str, entries: list[ReservedTime], today: date) -> str:
    """An owner's notice, as plain text to paste into a message."""
    lines = [
        f"Open block time reserved for {owner}, as of {long_date(today)}, "
        f"on dates up to {long_date(last_date_covered(today))}"
    ]
    for entry in entries:
        lines += ["", *_entry_lines(entry)]
    if not entries:
        return "\n".join([*lines, "", "You have no block on those dates."])
    lines += [
        "",
        "You can book any time that is still open. Open time beyond these figures may go to others.",
    ]
    if any(entry.is_asked and entry.by_thresholds for entry in entries):
        lines.append("Before your release day we may ask you for time, and you can say no.")
    if any(entry.by_thresholds for entry in entries):
        lines.append("From your release day we may still hold some time for you, but cannot promise it.")
    return "\n".join(lines)


def _entry_lines(entry: ReservedTime) -> list[str]:
    lines = [f"{which_dates(entry)}: {rooms_and_hours(entry.blocks)} ({duration(entry.total)})"]
    if entry.recurrence:
        lines.append(f"  Next on {_dates(entry.coming[:NEXT_DATES_SHOWN])}")
    if entry.is_away:
        lines.append("  You are down as away.")
    if entry.lent:
        lines.append(f"  Already lent to others: {duration(entry.lent)}")
    (_, first), *later = entry.steps()
    until = f"Until {before_surgery(later[0][0] + 1)}" if later else "On every day"
    lines.append(f"  {until}: {_amount(first, entry)}")
    for day, minutes in later:
        when = f"From {before_surgery(day)}" if day else "On the day of surgery"
        lines.append(f"  {when}: {_amount(minutes, entry)}")
    return lines


def which_dates(entry: ReservedTime) -> str:
    """The entry's dates, such as "Fridays in weeks 1 and 3 of the month, except Fri 6 Mar"."""
    recurrence = entry.recurrence
    if recurrence is None:
        return _dates(entry.coming)
    text = f"{WEEKDAY_NAMES[recurrence.weekday]}s"
    if recurrence.weeks:
        weeks = ["last" if week == LAST_WEEK else str(week) for week in recurrence.weeks]
        if weeks == ["last"]:
            text += " in the last week of the month"
        else:
            text += f" in {'weeks' if len(weeks) > 1 else 'week'} {listed(weeks)} of the month"
    if recurrence.every > 1:
        text += f", every {recurrence.every} weeks"
    if recurrence.first:
        text += f", from {short_date(recurrence.first)}"
    if recurrence.last:
        text += f", until {short_date(recurrence.last)}"
    if recurrence.exceptions:
        text += f", except {_dates(recurrence.exceptions)}"
    return text


def rooms_and_hours(blocks: Iterable[WeeklyBlock]) -> str:
    return listed([f"{block.room} {clock(block.start)}–{clock(block.end)}" for block in blocks])


def _dates(dates: Iterable[date]) -> str:
    return listed([short_date(day) for day in dates])


def _amount(minutes: int, entry: ReservedTime) -> str:
    if not minutes:
        return "none"
    return "all of it" if minutes >= entry.total else duration(minutes)


def schedule_summary(hospital: Hospital) -> str:
    rooms, owners = count(len(hospital.rooms), "room"), count(len(hospital.owners), "owner")
    return f"The schedule has {count(len(hospital.blocks), 'block')} in {rooms}, with {owners}."


def renamings(old: Hospital, new: Hospital) -> list[str]:
    return [
        f"{was} is taken to be renamed to {now}, so its cases are there now."
        for was, now in renamed_rooms(old, new).items()
    ]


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
        for change in hospital.policies.coming
        if owner is None or owner in change.new
    ]
