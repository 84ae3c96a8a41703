"""Which case an id means. Ids may return: many systems number their cases afresh each year."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdssp.common.names import name_key
from sdssp.hospital.case import Case, new_key
from sdssp.intake.export.merge import Reach

Days = NDArray[np.datetime64]
Flags = NDArray[np.bool_]

_DAY = np.timedelta64(1, "D")
_LATE_ENTRY = 7 * _DAY  # a booking that did not take place is put right within this time
_LONGEST_MOVE = 270 * _DAY
_FEWEST_FOR_A_RESTART = 12  # ids that have plainly returned


class Pairs(NamedTuple):
    """Ids that were seen first on one surgery date and then on another. Each array has an item for each."""

    first_date: Days
    second_date: Days
    first_booked: Days  # NaT where it is not known
    second_booked: Days
    other_surgeon: Flags  # or another service, where no surgeon is named
    first_ran: Flags  # the patient's time in is known
    first_stood: Flags  # it had a room, and was not cancelled
    first_was_coming: Flags  # it was still to come when it was last seen


def are_unrelated(pairs: Pairs) -> Flags:
    """Whether each pair is two cases that share an id, and not one case that moved."""
    apart = abs(pairs.second_date - pairs.first_date)
    same_booking = pairs.first_booked == pairs.second_booked
    plainly_one = ~pairs.other_surgeon & (same_booking | (apart <= _DAY))
    unrelated = ~plainly_one & (
        pairs.first_ran
        | (apart > _LONGEST_MOVE)
        | (pairs.other_surgeon & ~same_booking)
        | (pairs.first_stood & (pairs.second_booked > pairs.first_date + _LATE_ENTRY))
        | (pairs.first_booked > pairs.second_date + _LATE_ENTRY)
    )
    # Where ids plainly restart, a new year is sign enough.
    other_year = pairs.first_date.astype("M8[Y]") != pairs.second_date.astype("M8[Y]")
    if (unrelated & other_year).sum() >= max(_FEWEST_FOR_A_RESTART, other_year.sum() / 2):
        unrelated |= other_year & ~plainly_one & ~pairs.first_was_coming
    return unrelated


def with_keys(exported: Sequence[Case], stored: Mapping[str, Case], reach: Reach) -> list[Case]:
    """The exported cases, each with the key of the stored case that it is, or else with a key that is free.

    `stored` has, by key, every case with an id that `ids_to_look_up` names.
    """
    cases = list(exported)
    unsure = _unsure_rows(cases, stored)
    ids = {cases[row].case_id for row in unsure}
    unclaimed = defaultdict(list)
    for old in stored.values():
        if old.case_id in ids:
            unclaimed[old.case_id].append(old)

    keys: dict[int, str] = {}
    for row in unsure:
        namesakes = unclaimed[cases[row].case_id]
        same = next((old for old in namesakes if _is_same_booking(old, cases[row])), None)
        if same:
            namesakes.remove(same)
            keys[row] = same.key
    keys |= _moved({row: cases[row] for row in unsure if row not in keys}, unclaimed, reach)

    taken = set(stored)
    for row in unsure:
        case = cases[row]
        if row not in keys:
            needs_own = case.is_second_booking or case.case_id in taken
            keys[row] = new_key(case, taken) if needs_own else case.case_id
            taken.add(keys[row])
        if keys[row] != case.key:
            cases[row] = case._replace(own_key="" if keys[row] == case.case_id else keys[row])
    return cases


def ids_to_look_up(exported: Sequence[Case], stored: Mapping[str, Case]) -> set[str]:
    """The ids that may belong to other stored cases than these."""
    return {exported[row].case_id for row in _unsure_rows(exported, stored)}


def _unsure_rows(exported: Sequence[Case], stored: Mapping[str, Case]) -> list[int]:
    """All but the usual rows, which are alone with their id, and stored under it on the same date."""
    rows_with = Counter([case.case_id for case in exported])
    unsure = []
    for row, case in enumerate(exported):
        old = stored.get(case.case_id)
        is_usual = old and old.surgery_date == case.surgery_date and not old.decision.asked_date
        if not is_usual or case.own_key or rows_with[case.case_id] > 1:
            unsure.append(row)
    return unsure


def _is_same_booking(old: Case, new: Case) -> bool:
    if old.is_second_booking != new.is_second_booking:
        return False
    if old.is_second_booking:
        return (old.surgery_date, old.start) == (new.surgery_date, new.start)
    return new.surgery_date in (old.surgery_date, old.decision.asked_date)


def _moved(rows: Mapping[int, Case], unclaimed: Mapping[str, list[Case]], reach: Reach) -> dict[int, str]:
    """For each row that is a stored case on a new date, that case's key."""
    guesses = []
    for row, case in rows.items():
        for old in unclaimed[case.case_id]:
            if not (old.is_second_booking or case.is_second_booking):
                guesses.append((row, old, case))
    if not guesses:
        return {}
    guesses.sort(key=lambda guess: abs(guess[1].surgery_date - guess[2].surgery_date))
    unrelated = are_unrelated(_pairs(((old, case) for _, old, case in guesses), reach))
    keys: dict[int, str] = {}
    claimed = set()
    for (row, old, case), is_unrelated in zip(guesses, unrelated, strict=True):
        told_of_move = case.original_date == old.surgery_date
        if (told_of_move or not is_unrelated) and row not in keys and old.key not in claimed:
            keys[row] = old.key
            claimed.add(old.key)
    return keys


def _pairs(guesses: Iterable[tuple[Case, Case]], reach: Reach) -> Pairs:
    last_seen = reach.last_seen or date.min
    dates, flags = [], []
    for old, new in guesses:
        was_coming = old.surgery_date >= last_seen
        other_surgeon = _other_surgeon(old, new) and not _may_be_handed_over(old, new, reach.as_of, last_seen)
        stood = bool(old.room) and not (old.cancelled or old.origin.missing or old.no_show or was_coming)
        booked = new.booked_on or min(last_seen, new.surgery_date)
        dates.append((old.surgery_date, new.surgery_date, old.booked_on, booked))
        flags.append((other_surgeon, old.time_in is not None, stood, was_coming))
    return Pairs(*np.array(dates, "M8[D]").T, *np.array(flags, bool).T)


def _may_be_handed_over(old: Case, new: Case, as_of: date, last_seen: date) -> bool:
    """Whether another surgeon is no sign of another case, since this one may have gone to a colleague."""
    if min(old.surgery_date, new.surgery_date) < last_seen:
        return False
    # Once its date has passed, another booking date tells them apart.
    return old.surgery_date >= as_of or old.origin.by_hand or not (old.booked_on and new.booked_on)


def _other_surgeon(old: Case, new: Case) -> bool:
    if old.surgeon and new.surgeon:
        return name_key(old.surgeon) != name_key(new.surgeon)
    return name_key(old.service) != name_key(new.service)
