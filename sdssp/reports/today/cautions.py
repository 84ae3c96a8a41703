"""Cautions in words: what is in doubt, and what to check."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from sdssp.common.clock import short_date
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import Doubt, DoubtKind
from sdssp.reports.shared.words import count, listed, some

MOST_NAMED = 3

_ABOUT_ITSELF = {
    DoubtKind.ASSUMED_LENGTH: "Its length is assumed. Check how long it takes.",
    DoubtKind.MISSING: "It is missing from the last export. Check that it is still wanted.",
    DoubtKind.BOOKED_TWICE: "It is booked twice. Check which booking stands.",
    DoubtKind.UNKNOWN_PRIORITY: "Its priority is not known, so it had a late turn. Check how urgent it is.",
}


def caution_sentences(cautions: Iterable[Doubt], case_key: str = "", day: date | None = None) -> list[str]:
    """One sentence for each kind of doubt.

    `case_key` is that of the advised case, which is called "it". A case's date is said unless it is `day`.
    """
    sentences = []
    by_kind = defaultdict(list)
    for doubt in cautions:
        if case_key and doubt.case_key == case_key and doubt.kind in _ABOUT_ITSELF:
            sentences.append(_ABOUT_ITSELF[doubt.kind])
        elif doubt.kind == DoubtKind.OVERRUN:
            sentences.append(_about_overrun(doubt, day))
        else:
            is_of_case = bool(doubt.case_key)
            by_kind[doubt.kind, is_of_case].append(doubt)
    for (kind, is_of_case), doubts in by_kind.items():
        if is_of_case and kind in _ABOUT_ITSELF:
            sentences.append(_about_cases(kind, doubts, day))
        else:
            sentences.append(_about_dates(kind, doubts))
    return list(dict.fromkeys(sentences))


def _about_cases(kind: DoubtKind, doubts: list[Doubt], day: date | None) -> str:
    labels = list(dict.fromkeys(_case_label(doubt, day) for doubt in doubts))
    cases, is_one = some(labels, MOST_NAMED), len(labels) == 1
    if kind == DoubtKind.ASSUMED_LENGTH:
        if is_one:
            return f"The length of {cases} is assumed. Check when it ends."
        return f"The lengths of {cases} are assumed. Check when they end."
    if kind == DoubtKind.MISSING:
        return f"The last export lacks {cases}. Check whether and when {'it runs' if is_one else 'they run'}."
    if kind == DoubtKind.UNKNOWN_PRIORITY:
        return f"The priority of {cases} has no known rank. Check which case should come first."
    return f"There are two bookings of {cases}. Check which stands."


def _about_overrun(doubt: Doubt, day: date | None) -> str:
    when = f" on {short_date(doubt.first)}" if day and doubt.first != day else ""
    return (
        f"By real lengths, {doubt.room} should run until about {doubt.detail}{when}, well past the block. "
        "Check that it can run late."
    )


def _case_label(doubt: Doubt, day: date | None) -> str:
    name = f"case {doubt.case_id}" if doubt.case_id else "a case"
    room = f" in {doubt.room}" if doubt.room else ""
    when = f" on {short_date(doubt.first)}" if day and doubt.first != day else ""
    return name + room + when


def _about_dates(kind: DoubtKind, doubts: list[Doubt]) -> str:
    dates = listed([short_date(day) for day in sorted({doubt.first for doubt in doubts})])
    rooms = some(sorted({doubt.room for doubt in doubts} - {""}), MOST_NAMED)
    if kind == DoubtKind.NOT_EXPORTED:
        return f"The export does not reach {dates}. Check what is booked then."
    if kind == DoubtKind.NO_ZONE:
        return (
            "The export's times are in UTC and no time zone is set, so its dates and hours may be wrong. "
            "Check them, or set the zone and import again."
        )
    if kind == DoubtKind.UNKNOWN_ROOM:
        room = f' ("{rooms}")' if rooms else ""
        return f"A case on {dates} is in an unknown room{room}. Check that it is not this room."
    if kind == DoubtKind.UNREADABLE_ROW:
        where = f" in {rooms}" if rooms else ""
        return f"A row of the export could not be read. Check what is booked{where} on {dates}."
    if kind == DoubtKind.MISSING:
        return f"The last export lacks many cases, as if it were filtered. Check what is booked on {dates}."
    return f"The export leaves a doubt about {dates} ({kind}). Check what is booked then."


def missing_cases(missing: Sequence[Case]) -> list[str]:
    """The one warning for all the cases that the last export lacks."""
    if not missing:
        return []
    return [
        f"Missing from the last export: {count(len(missing), 'case')}. A booked one keeps its time, "
        "and a waiting one is held, until you confirm on the Today page or import a full export."
    ]
