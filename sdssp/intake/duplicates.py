"""A case added by hand, and the case of an export that seems to be the same one under its real id."""

from collections.abc import Iterable, Iterator

from sdssp.common.names import name_key
from sdssp.hospital.case import Case

LIKE_MINUTES, LIKE_SHARE = 15, 0.2  # lengths are alike if they differ by at most one of these


def likely_duplicates(by_hand: list[Case], exported: Iterable[Case]) -> Iterator[tuple[Case, Case]]:
    """The likeliest pairs first, and each case in at most one."""
    dates = {case.surgery_date for case in by_hand}
    ids = {name_key(case.case_id) for case in by_hand}
    near = [case for case in exported if case.surgery_date in dates or name_key(case.case_id) in ids]
    pairs = [(signs, typed, real) for typed in by_hand for real in near if (signs := _signs(typed, real))]
    paired: set[str] = set()
    for _, typed, real in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if paired.isdisjoint((typed.key, real.key)):
            paired |= {typed.key, real.key}
            yield typed, real


def _signs(typed: Case, real: Case) -> tuple[int, ...]:
    """What speaks for their being one case, the weightiest first. Nothing, if too little does."""
    same_id = name_key(typed.case_id) == name_key(real.case_id)
    who = "surgeon" if typed.surgeon and real.surgeon else "service"
    same_work = (typed.surgery_date, name_key(getattr(typed, who))) == (
        real.surgery_date,
        name_key(getattr(real, who)),
    )
    same_room = bool(real.room) and name_key(typed.where) == name_key(real.room)
    same_position = same_room and typed.when is not None and typed.when == real.start
    apart = abs(typed.minutes - real.minutes)
    alike = real.origin.minutes_assumed or apart <= max(LIKE_MINUTES, LIKE_SHARE * typed.minutes)
    if same_id or (same_work and not real.cancelled and (same_position or alike)):
        return same_id, same_position, same_room, -apart
    return ()
