"""The day view as HTML, the same on the page and on paper."""

import math
from collections.abc import Iterator
from typing import Any

from sdssp.advice.day_view import Bar, DayView, RoomsDay
from sdssp.common.clock import DAY_MINUTES, Span, clock, long_date, rough_clock, short_date
from sdssp.common.names import name_key
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.words import count, duration, listed, some
from sdssp.reports.today.conflicts import case_label

_OPEN_TIME = {"reserved": "Reserved", "free": "Free", "urgent": "Urgent", "untimed": "Cases, no times"}
_WIDEST = 50  # of a label, in halves of its font's size
_IN_LEGEND = {
    "booked": "Booked",
    "accepted": "Accepted, to key in",
    "advised": "Advised",
    "ask first": "Advised, ask first",
    "reserved": "Reserved",
    "free": "Free to give",
    "urgent": "Kept for urgent cases",
    "finish": "Should really finish",
}
_MOST_NAMED = 3


def day_summary(view: DayView) -> str:
    """How many cases the date has, and how much time is free."""
    bars = view.bars
    kinds = [
        "advised" if bar.kind == "ask first" else bar.kind
        for bar in bars
        if bar.assignment and not bar.is_overnight
    ]
    parts = [f"{kinds.count(kind):,} {kind}" for kind in ("booked", "accepted", "advised") if kind in kinds]
    free = sum(bar.span[1] - bar.span[0] for bar in bars if bar.kind == "free" and bar.span)
    cases = f"{count(len(kinds), 'case')} ({listed(parts)})" if kinds else "no case"
    return f"{short_date(view.date)}: {cases}, and {duration(free)} free to give."


def late_rooms(view: DayView) -> str:
    """The rooms that should really finish well past their blocks, or "" if there is none."""
    late = [
        f"{room.room} at {rough_clock(room.finish)}" for room in view.rooms if room.finish and room.runs_late
    ]
    return f"Likely to finish late: {some(late, _MOST_NAMED)}." if late else ""


def day_html(view: DayView, surgeon: str = "") -> str:
    """The drawing. With a surgeon, their cases stand out, and a row of their own shows their day."""
    return render("day_view.html", **_drawing(view, surgeon)).decode()


def day_sheet(view: DayView, surgeon: str, notes: list[str]) -> bytes:
    """The drawing as a page to print."""
    title = f"Day view, {long_date(view.date)}"
    return render(
        "day_sheet.html", title=title, summary=day_summary(view), notes=notes, **_drawing(view, surgeon)
    )


def day_rows(view: DayView) -> list[dict[str, Any]]:
    """Every case in full, since a short one's bar has little room for words."""
    has_lengths = any(bar.likely for bar in view.bars)
    has_sites = any(room.site for room in view.rooms)
    return [
        {
            **({"Site": room.site} if has_sites else {}),
            "Room": bar.assignment.room,
            "Time": _hours(bar),
            **({"Should really run": _likely_hours(bar)} if has_lengths else {}),
            "Case": bar.assignment.case.case_id,
            "Surgeon": "; ".join(bar.assignment.case.surgeons),
            "Procedure": bar.assignment.case.procedure or bar.assignment.case.service,
            "State": f"{bar.kind}, in conflict" if bar.in_conflict else bar.kind,
        }
        for room in view.rooms
        for bar in room.bars
        if bar.assignment
    ]


def _hours(bar: Bar) -> str:
    if not bar.span:
        return ""
    start = "The night before" if bar.is_overnight else clock(bar.span[0])
    return f"{start} to {clock(bar.span[1] % DAY_MINUTES)}"


def _likely_hours(bar: Bar) -> str:
    return " to ".join(map(rough_clock, bar.likely or ()))


def _measured(text: str) -> Iterator[tuple[str, int]]:
    """Each word with the width of the line up to its end, in halves of the font's size, at most."""
    width = 0.0
    for word in text.split():
        width += sum(1.15 if letter.isascii() and not letter.isupper() else 1.45 for letter in word)
        yield word, math.ceil(width)
        width += 0.5


class _Axis:
    """The hours that are drawn: from the half hour before the first block or case to that after the last."""

    def __init__(self, view: DayView) -> None:
        spans = [
            (bar.span[0], min(bar.span[1], DAY_MINUTES))
            for bar in view.bars
            if bar.span and not bar.is_overnight
        ]
        for room in view.rooms:
            spans += [(block.start, block.end) for block in room.blocks]
            spans += [(room.finish, room.finish + 1)] if room.finish else []
        self.first = 30 * math.floor(min((start for start, _ in spans), default=8 * 60) / 30)
        self.last = 30 * math.ceil(max((end for _, end in spans), default=16 * 60) / 30)

    def style(self, span: Span) -> str:
        """The CSS that puts something at that time."""
        start, end = map(self._percent, span)
        return f"left:{start:.2f}%;width:{end - start:.2f}%"

    def hours(self) -> list[dict[str, str]]:
        step = 60 if self.last - self.first <= 12 * 60 else 120
        times = [time for time in range(0, self.last, step) if time >= self.first]
        return [{"style": self.style((time, time)), "text": clock(time % DAY_MINUTES)} for time in times]

    def _percent(self, time: int) -> float:
        within = min(max(time, self.first), self.last)
        return 100 * (within - self.first) / (self.last - self.first)


def _drawing(view: DayView, surgeon: str) -> dict[str, Any]:
    """All that the template needs."""
    axis = _Axis(view)
    rows = [_surgeons_row(view, axis, surgeon)] if surgeon else []
    for room in view.rooms:
        blocks = [
            {"style": axis.style((block.start, block.end)), "owner": block.owner or "Open time"}
            for block in room.blocks
        ]
        bars = [_drawn(bar, axis, surgeon) for bar in room.bars]
        note = ", ".join(filter(None, [room.site, *room.features]))
        rows.append(
            {"name": room.room, "note": note, "blocks": blocks, "bars": bars, "finish": _finish(room, axis)}
        )
    shown = {bar.kind for bar in view.bars} - {"untimed"}
    if any(room.finish for room in view.rooms):
        shown.add("finish")
    in_legend = [kind for kind in [*_IN_LEGEND, *sorted(shown)] if kind in shown]
    return {
        "rows": rows,
        "measured": _measured,
        "widths": range(1, _WIDEST + 1),
        "hours": axis.hours(),
        "legend": {kind.replace(" ", "-"): _kind_name(kind) for kind in in_legend},
    }


def _finish(room: RoomsDay, axis: _Axis) -> dict[str, Any] | None:
    """The mark at which the room should really finish."""
    if room.finish is None:
        return None
    style = axis.style((room.finish, room.finish))
    return {"style": style, "time": rough_clock(room.finish), "is_late": room.runs_late}


def _surgeons_row(view: DayView, axis: _Axis, surgeon: str) -> dict[str, Any]:
    bars = []
    for span in view.unavailable.get(surgeon, ()):
        absent = _drawn(Bar("unavailable", span), axis, surgeon)
        bars.append(absent | {"head": "Not available", "classes": "urgent"})
    bars += [_drawn(bar, axis, surgeon, by_room=True) for bar in view.bars if _is_theirs(bar, surgeon)]
    return {"name": surgeon, "note": "their day", "blocks": [], "bars": bars, "finish": None}


def _drawn(bar: Bar, axis: _Axis, surgeon: str, by_room: bool = False) -> dict[str, str]:
    """One bar's classes, place and words. With `by_room`, a case is headed by its room."""
    classes = [bar.kind.replace(" ", "-")]
    if bar.in_conflict:
        classes.append("conflict")
    if surgeon:
        classes.append("theirs" if _is_theirs(bar, surgeon) else "faint")
    head = _OPEN_TIME.get(bar.kind, "")
    foot = ""
    about = _kind_name(bar.kind)
    if bar.assignment:
        case = bar.assignment.case
        head = bar.assignment.room if by_room else case.surgeon or case.service
        if bar.is_overnight:
            head += " overnight"
        else:
            head += f" {clock(bar.span[0])}" if bar.span else f" {case.minutes} min"
        foot = f"{case.case_id} {case.procedure}".strip()
        about += f": {case_label(case)}"
    if bar.likely:
        about += f", should really run {_likely_hours(bar)}"
    if bar.in_conflict:
        head = f"⚠ {head}"
        about += ", in conflict"
    hours = _hours(bar) or "No start time"
    return {
        "classes": " ".join(classes),
        "style": axis.style(bar.span) if bar.span else "",
        "head": head,
        "foot": foot,
        "title": f"{hours}. {about}",
    }


def _is_theirs(bar: Bar, surgeon: str) -> bool:
    return bar.assignment is not None and name_key(surgeon) in map(name_key, bar.assignment.case.surgeons)


def _kind_name(kind: str) -> str:
    return _IN_LEGEND.get(kind, kind.capitalize())
