"""Changes to the block schedule and their effect, in words and rows."""

from collections.abc import Sequence
from datetime import date

from sdssp.common.clock import WEEKDAY_NAMES, clock, long_date, short_date
from sdssp.hospital.blocks import LAST_WEEK, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.reports.shared.words import count, listed, number, percent
from sdssp.review.allocation.study import Effect, Study

OPEN_TIME = "open time"
_ORDINALS = {1: "1st", 2: "2nd", 3: "3rd", 4: "4th", 5: "5th", LAST_WEEK: "last"}
# The figures of an outcome: its name, its label, and the units of the label in one of the figure's.
FIGURES = (
    ("queued", "Requests with no own block", 1),
    ("days_waited", "Days waited for a room", 1),
    ("days_late", "Days later than wanted", 1),
    ("lost", "Cases that lose their date", 1),
    ("overtime_minutes", "Overtime, hours", 1 / 60),
    ("staffed_minutes", "Staffed hours", 1 / 60),
)


def weeks_in_words(weeks: Sequence[int]) -> str:
    """Such as "1st and 3rd"."""
    return listed([_ORDINALS[week] for week in weeks])


def time_in_words(time: Reassignment | WeeklyBlock, with_hours: bool = True) -> str:
    """Such as "OR 2 on 1st and 3rd Tuesdays, 07:30–11:30"."""
    days = f"{weeks_in_words(time.weeks)} {WEEKDAY_NAMES[time.weekday]}s".strip()
    hours = f", {clock(time.start)}–{clock(time.end)}" if with_hours else ""
    return f"{time.room} on {days}{hours}"


def change_in_words(change: Reassignment, blocks: Sequence[WeeklyBlock] = ()) -> str:
    """Such as "Give OR 2 on Tuesdays to GEN-3". Its hours are left out if they are the room's whole day."""
    that_day = [block for block in blocks if (block.room, block.weekday) == (change.room, change.weekday)]
    is_whole = {(block.start, block.end) for block in that_day} == {(change.start, change.end)}
    time = time_in_words(change, not is_whole)
    if change.to is None:
        return f"Close {time}"
    time += "" if is_whole else ","
    return f"Give {time} to {change.to}" if change.to else f"Make {time} {OPEN_TIME}"


def signed_percent(share: float) -> str:
    """+3%, −12%, or 0%."""
    return "0%" if abs(share) < 0.005 else f"{'+' if share > 0 else '−'}{percent(abs(share))}"


def effect_rows(effect: Effect) -> list[dict[str, object]]:
    """Each figure now and with the changes."""
    rows: list[dict[str, object]] = []
    for figure, label, units in FIGURES:
        now, changed = (round(getattr(outcome, figure) * units) for outcome in effect)
        change = signed_percent(effect.share(figure))
        if figure == "lost":  # a share of a handful says little
            change = f"{changed - now:+,}".replace("-", "−") if changed != now else "0"
        heading = f"In {count(effect.now.weeks, 'week')}"
        rows.append({heading: label, "Now": f"{now:,}", "Changed": f"{changed:,}", "Change": change})
    return rows


def effect_sentence(effect: Effect) -> str:
    """The two figures that changes are made for."""
    parts = []
    for figure, label in ("queued", "requests with no own block"), ("days_waited", "days waited for a room"):
        share = effect.share(figure)
        amount = f"{percent(abs(share))} {'more' if share > 0 else 'fewer'}"
        parts.append(f"{amount if abs(share) >= 0.005 else 'as many'} {label}")
    sentence = listed(parts)
    return f"{sentence[0].upper()}{sentence[1:]}."


def basis_sentence(study: Study) -> str:
    """What an effect was measured on."""
    return (
        f"An estimate: {number(study.judging.now.cases)} cases of {study.judged_period} book again near "
        "their dates, under the release days. Those weeks were not used to choose the changes. A surgeon "
        "whose work has clearly grown or shrunk since is counted at the present level."
    )


def applied_sentence(changes: int, starts: date) -> str:
    """What is said once changes are applied."""
    return f"Applied {count(changes, 'change')} from {long_date(starts)}. Booked cases keep their places."


def applied_detail(change: Reassignment, starts: date) -> str:
    """A change for the audit trail, and for the list of applied ones."""
    whose = f"{change.giver}'s" if change.giver else OPEN_TIME
    return f"{change_in_words(change)}, from {long_date(starts)}. It was {whose}."


def affected_rows(affected: Sequence[tuple[Case, Reassignment]]) -> list[dict[str, object]]:
    """The booked cases that would lie in another's block, or in closed time."""
    return [
        {
            "Date": short_date(case.surgery_date),
            "Room": case.where,
            "Start": "" if case.when is None else clock(case.when),
            "Case": case.case_id,
            "Surgeon": case.surgeon or case.service,
            "Would lie in": "closed time" if change.to is None else f"{change.to}'s block",
        }
        for case, change in affected
    ]
