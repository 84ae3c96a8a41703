"""The day view as HTML, the same on the page and on paper."""

import math
from collections.abc import Iterator
from typing import Any

from sdssp.advice.day_view import Bar, DayView
from sdssp.common.clock import Span, clock, long_date, short_date
from sdssp.common.names import name_key
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.words import count, duration, listed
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
}


def day_summary(view: DayView) -> str:
    bars = [bar for room in view.rooms for bar in room.bars]
    kinds = ["advised" if bar.kind == "ask first" else bar.kind for bar in bars if bar.assignment]
    parts = [f"{kinds.count(kind):,} {kind}" for kind in ("booked", "accepted", "advised") if kind in kinds]
    free = sum(bar.span[1] - bar.span[0] for bar in bars if bar.kind == "free" and bar.span)
    cases = f"{count(len(kinds), 'case')} ({listed(parts)})" if kinds else "no case"
    return f"{short_date(view.date)}: {cases}, and {duration(free)} free to give."


def day_html(view: DayView, surgeon: str = "") -> str:
    """With a surgeon, their cases stand out, and a row of their own shows their day."""
    return render("day_view.html", **_drawing(view, surgeon)).decode()


def day_sheet(view: DayView, surgeon: str, notes: list[str]) -> bytes:
    title = f"Day view, {long_date(view.date)}"
    return render(
        "day_sheet.html", title=title, summary=day_summary(view), notes=notes, **_drawing(view, surgeon)
    )


def day_rows(view: DayView) -> list[dict[str, Any]]:
    """Every case in full, since a short one's bar has little room for words."""
    return [
        {
            "Room": room.room,
            "Time": f"{clock(bar.span[0])} to {clock(bar.span[1])}" if bar.span else "",
            "Case": bar.assignment.case.case_id,
            "Surgeon": bar.assignment.case.surgeon,
            "Procedure": bar.assignment.case.procedure or bar.assignment.case.service,
            "State": bar.kind + ", in conflict" * bar.in_conflict,
        }
        for room in view.rooms
        for bar in room.bars
        if bar.assignment
    ]


def _measured(text: str) -> Iterator[tuple[str, int]]:
    """Each word with the width of the line up to its end, in halves of the font's size, at most."""
    width = 0.0
    for word in text.split():
        width += sum(1.15 if letter.isascii() and not letter.isupper() else 1.45 for letter in word)
        yield word, math.ceil(width)
        width += 0.5


def _drawing(view: DayView, surgeon: str) -> dict[str, Any]:
    spans = [(block.start, block.end) for room in view.rooms for block in room.blocks]
    spans += [bar.span for room in view.rooms for bar in room.bars if bar.span]
    first = min((start for start, _ in spans), default=8 * 60) // 30 * 30
    last = -(-max((end for _, end in spans), default=16 * 60) // 30) * 30

    def place(span: Span) -> str:
        start, end = (100 * (min(max(time, first), last) - first) / (last - first) for time in span)
        return f"left:{start:.2f}%;width:{end - start:.2f}%"

    def is_theirs(bar: Bar) -> bool:
        return bool(bar.assignment and surgeon and name_key(bar.assignment.case.surgeon) == name_key(surgeon))

    def drawn(bar: Bar, in_surgeons_row: bool = False) -> dict[str, str]:
        classes = [bar.kind.replace(" ", "-"), *["conflict"] * bar.in_conflict]
        classes += ["theirs" if is_theirs(bar) else "faint"] if surgeon else []
        hours = f"{clock(bar.span[0])} to {clock(bar.span[1])}" if bar.span else "No start time"
        head, foot, about = _OPEN_TIME.get(bar.kind, ""), "", _IN_LEGEND.get(bar.kind, bar.kind.capitalize())
        if bar.assignment:
            case, mark = bar.assignment.case, "⚠ " * bar.in_conflict
            head = mark + (bar.assignment.room if in_surgeons_row else case.surgeon or case.service)
            head += f" {clock(bar.span[0])}" if bar.span else f" {case.minutes} min"
            foot = f"{case.case_id} {case.procedure}".strip()
            about = f"{about}: {case_label(case)}{', in conflict' * bar.in_conflict}"
        where = place(bar.span) if bar.span else ""
        return {
            "classes": " ".join(classes),
            "style": where,
            "head": head,
            "foot": foot,
            "title": f"{hours}. {about}",
        }

    rows = [
        {
            "name": room.room,
            "note": ", ".join(room.features),
            "blocks": [
                {"style": place((block.start, block.end)), "owner": block.owner or "Open time"}
                for block in room.blocks
            ],
            "bars": [drawn(bar) for bar in room.bars],
        }
        for room in view.rooms
    ]
    if surgeon:
        absent = [Bar("unavailable", span) for span in view.unavailable.get(surgeon, ())]
        theirs = [bar for room in view.rooms for bar in room.bars if is_theirs(bar)]
        bars = [drawn(bar) | {"head": "Not available", "classes": "urgent"} for bar in absent]
        bars += [drawn(bar, in_surgeons_row=True) for bar in theirs]
        rows.insert(0, {"name": surgeon, "note": "their day", "blocks": [], "bars": bars})
    step = 60 if last - first <= 12 * 60 else 120
    shown = {bar.kind for room in view.rooms for bar in room.bars}
    return {
        "rows": rows,
        "measured": _measured,
        "widths": range(1, _WIDEST + 1),
        "hours": [
            {"style": place((at, at)), "text": clock(at % 1440)} for at in range(0, last, step) if at >= first
        ],
        "legend": {
            kind.replace(" ", "-"): _IN_LEGEND.get(kind, kind.capitalize())
            for kind in dict.fromkeys([*_IN_LEGEND, *sorted(shown - {"untimed"})])
            if kind in shown
        },
    }
