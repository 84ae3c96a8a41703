"""A case added by hand, and the case of an export that seems to be the same one under its real id."""

from collections.abc import Iterable, Iterator
from datetime import date

from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.events import EXPORT
from sdssp.intake.apply import apply_change

LIKE_MINUTES, LIKE_SHARE = 30, 1 / 3  # lengths are alike if they differ by at most one of these


def likely_duplicates(by_hand: list[Case], exported: Iterable[Case]) -> Iterator[tuple[Case, Case]]:
    """Pairs of a typed case and an exported one: the likeliest first, and each case in at most one."""
    dates = {case.surgery_date for case in by_hand}
    ids = {name_key(case.case_id) for case in by_hand}
    near = [case for case in exported if case.surgery_date in dates or name_key(case.case_id) in ids]
    pairs = [(_signs(typed, real), typed, real) for typed in by_hand for real in near]
    paired: set[str] = set()
    for signs, typed, real in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if signs and paired.isdisjoint((typed.key, real.key)):
            paired |= {typed.key, real.key}
            yield typed, real


def share_time(typed: Case, real: Case) -> bool:
    """Whether the exported case is booked in the other's room, at an overlapping time if both have one."""
    if not (real.room and real.surgery_date == typed.surgery_date):
        return False
    if name_key(typed.where) != name_key(real.room):
        return False
    return typed.when is None or real.start is None or _overlap(typed, real) > 0


def standing_in(real: Case, typed: Case, today: date) -> Case:
    """The exported case with what was decided for its duplicate, as far as its own facts allow."""
    if typed.room and real.is_waiting:
        place = typed.surgery_date, typed.where, typed.decision.block, typed.when
        typed = typed._replace(room="", start=None).accepted(*place, today)
    merged = apply_change(typed, real, today, EXPORT)
    case = real._replace(surgery_date=merged.surgery_date, decision=merged.decision, wait=merged.wait)
    if typed.other_dates and not real.other_dates:
        return case._replace(other_dates=typed.other_dates).with_origin(dates_typed=True)
    return case


def parted_from(real: Case, typed: Case, today: date) -> Case:
    """The exported case without what it took over from a duplicate that has proved to be another case."""
    if real.origin.dates_typed and real.other_dates == typed.other_dates:
        real = real._replace(other_dates=()).with_origin(dates_typed=False)
    is_elsewhere = (real.surgery_date, real.where, real.when) != (typed.surgery_date, typed.where, typed.when)
    if real.not_keyed_in and is_elsewhere:
        return real  # it has been decided on since
    if real.wait.since not in (None, typed.wait.since) and real.room:
        return real  # it had waited here by itself, and took nothing over
    facts = real.bare()._replace(origin=real.origin)
    return apply_change(None, facts, real.origin.first_seen or today, EXPORT, knows_when=False)


def _signs(typed: Case, real: Case) -> tuple[int, ...]:
    """What speaks for their being one case, the weightiest first. Nothing, if too little does."""
    same_id = name_key(typed.case_id) == name_key(real.case_id)
    have_surgeons = bool(typed.surgeon and real.surgeon)
    owners = (typed.surgeon, real.surgeon) if have_surgeons else (typed.service, real.service)
    same_work = typed.surgery_date == real.surgery_date and name_key(owners[0]) == name_key(owners[1])
    same_room = bool(real.room) and name_key(typed.where) == name_key(real.room)
    # Neither a room nor a surgeon takes two cases at once.
    overlap = _overlap(typed, real) if same_room or have_surgeons else 0
    apart = abs(typed.minutes - real.minutes)
    alike = real.origin.minutes_assumed or apart <= max(LIKE_MINUTES, LIKE_SHARE * typed.minutes)
    if same_id or (same_work and not real.cancelled and (overlap or alike)):
        return same_id, overlap > 0, same_room, overlap, -apart
    return ()


def _overlap(typed: Case, real: Case) -> int:
    """The minutes that they share by the clock, or 0 if either has no start."""
    if typed.when is None or real.start is None:
        return 0
    return max(0, min(typed.when + typed.minutes, real.start + real.minutes) - max(typed.when, real.start))
