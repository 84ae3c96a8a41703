"""Need against allocation, as sentences and rows."""

from collections.abc import Sequence

from sdssp.reports.shared.words import Share, some
from sdssp.review.allocation.need import Flag, Need
from sdssp.review.allocation.study import Study

FLAGS = {
    Flag.WINDING_DOWN: "winding down",
    Flag.GROWING: "growing",
    Flag.NEW: "new",
    Flag.NEEDS_MORE: "needs more",
    Flag.LOW_USE: "low use",
}


def flags_in_words(need: Need) -> str:
    """Such as "growing, needs more"."""
    return ", ".join(FLAGS[flag] for flag in need.flags)


def trend_sentence(needs: Sequence[Need]) -> str:
    """Who is winding down, growing and new."""
    sentences = []
    for flag in Flag.WINDING_DOWN, Flag.GROWING, Flag.NEW:
        names = list(dict.fromkeys(need.name for need in needs if flag in need.flags))
        if names:
            sentences.append(f"{FLAGS[flag].capitalize()}: {some(names)}.")
    return " ".join(sentences) or "Nobody's work has clearly grown or shrunk."


def need_legend(study: Study) -> str:
    """How to read the picture and the table."""
    return (
        f"Elective hours a week with turnovers, {study.recent_period}. Adjusted use credits the hours "
        "outside a block. The trend counts new bookings, coming ones too. A group or service includes "
        "its surgeons' work in its blocks."
    )


def need_rows(needs: Sequence[Need]) -> list[dict[str, object]]:
    """A row for each owner and each surgeon without a block, in hours a week."""
    rows = []
    for need in needs:
        recent, before, level = need.recent, need.before, need.level
        row: dict[str, object] = {"Who": need.name, **({"Site": need.site} if need.site else {})}
        row |= {
            "Look at": flags_in_words(need),
            "Allocated": need.allocated / 60,
            "In own blocks": recent.inside / 60,
            "In shared blocks": recent.shared / 60,
            "Outside": recent.outside / 60,
            "Use": _share(recent.use),
            "Adjusted use": _share(recent.adjusted_use),
            "Quarter before: in blocks": (before.inside + before.shared) / 60,
            "Quarter before: outside": before.outside / 60,
            "Bookings, of earlier": _share(level.ratio if level and level.earlier else None),
            "Urgent": recent.urgent / 60,
        }
        rows.append({key: round(cell, 1) if type(cell) is float else cell for key, cell in row.items()})
    return rows


def _share(value: float | None) -> Share | None:
    return None if value is None else Share(value)
