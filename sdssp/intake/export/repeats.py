"""Several rows with one case id: a row for each procedure, or for each booking and cancellation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sdssp.planner.model.demand import Counts
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows
from sdssp.tables.values import are_digits

# A cancellation is of another booking of the case if it differs in one of these.
_OF_A_BOOKING = ("room", "start", "procedure")


@dataclass(frozen=True)
class Repeats:
    parts: pd.Series  # for each line that is part of a case's booking, the line that stands for the case
    other_bookings: pd.DataFrame  # rows that are not cancelled, but give their case another date or room
    moved: int  # cases that have rows for several dates, cancelled ones aside
    differing_minutes: int  # cases whose rows disagree on them


def case_numbers(ids: pd.Series) -> Counts:
    """A number for each id. A row without an id is a case of its own."""
    lengths = ids.str.len().to_numpy()
    if len(ids) and lengths.max() < 17 and are_digits(ids):
        # Integers compare several times as fast as text. The length keeps 007 apart from 7.
        return ids.astype("int64[pyarrow]").to_numpy() * 32 + lengths
    return np.where(lengths == 0, -1 - np.arange(len(ids)), ids.factorize()[0])


def one_row_a_case(rows: Rows, places: Counts) -> Repeats:
    """Keep the row of the date that was booked last, with that date's first booking and longest length.

    `places` are those of the rows that share their id with another.
    """
    cells = rows.cells
    if not len(places):
        return Repeats(pd.Series([], dtype=np.int64), cells.iloc[:0], 0, 0)
    names = ["number", "surgery_date", "booked_on", "is_cancelled", "minutes"]
    some = cells[[*names, *(key for key in _OF_A_BOOKING if key in cells)]].iloc[places]
    number, surgery = some.number.to_numpy(), some.surgery_date.to_numpy().view(np.int64)
    booked = some.booked_on.to_numpy().view(np.int64)  # an unknown date is the smallest number
    live = ~some.is_cancelled.to_numpy()
    called_off = _called_off(some)
    live &= ~called_off
    has_room = np.asarray(some.room != "") if "room" in some else np.zeros(len(some), bool)

    # A cancelled row stands for its case only if no other is left, or if it ends the case's latest booking.
    order = np.lexsort(
        (-places, has_room, surgery, live, booked, booked <= surgery, live | called_off, number)
    )
    is_last = np.append(number[order][1:] != number[order][:-1], True)
    chosen = order[is_last]
    case = np.empty(len(some), np.int64)
    case[order] = is_last.cumsum() - is_last
    alike = same_date = (surgery == surgery[chosen][case]) & (live == live[chosen][case])
    if "room" in some:
        with_room = order[(same_date & has_room)[order]]  # a later row without a room frees no time
        chosen[case[with_room]] = with_room
        rooms = some.room.cat.codes.to_numpy()
        alike = same_date & (~has_room | (rooms == rooms[chosen][case]))

    def combined(how: np.ufunc, values: np.ndarray, among: NDArray[np.bool_] = alike) -> np.ndarray:
        result = values[chosen]
        how.at(result, case[among], values[among])
        return result

    def put(key: str, values: np.ndarray) -> None:
        column = cells[key].to_numpy().copy()
        column[places[chosen]] = values
        cells[key] = column

    put("booked_on", combined(np.fmin, some.booked_on.to_numpy(), same_date))
    put("is_cancelled", ~live[chosen])
    minutes = some.minutes.to_numpy()
    longest = combined(np.fmax, minutes)
    differing = int((longest > combined(np.fmin, minutes)).sum())
    if "start" in some:  # procedures that follow one another take the time from the first to the last
        starts, together = some.start.to_numpy(), alike & (booked == booked[chosen][case])
        first = combined(np.fmin, starts, together)
        longest = np.fmax(longest, combined(np.fmax, starts + minutes, together) - first)
        put("start", first)
    put("minutes", longest)
    if (doubted := alike & live & (cells.unclear.cat.codes.to_numpy()[places] > 0)).any():
        codes = cells.unclear.cat.codes.to_numpy().copy()
        codes[places[chosen][case[doubted]]] = codes[places[doubted]]
        cells["unclear"] = pd.Categorical.from_codes(codes, cells.unclear.cat.categories)

    lines, rest = some.index.to_numpy(), np.ones(len(some), bool)
    rest[chosen] = False
    others = cells.iloc[places[live & ~alike]].drop(columns="number")
    was_cancelled = rest & ~live
    rows.ledger.add(Fate.BY_RULE, "Cancelled", lines[was_cancelled])
    rows.ledger.add(Fate.BY_RULE, "Another row of the same case", lines[rest & ~was_cancelled])
    kept = np.ones(len(cells), bool)
    kept[places[rest]] = False
    columns = {key: cells[key].array[kept] for key in cells if key != "number"}  # quicker than cells[kept]
    rows.cells = pd.DataFrame(columns, cells.index[kept], copy=False)
    return Repeats(
        pd.Series(lines[chosen][case][rest & alike], lines[rest & alike]),
        others,
        len(np.unique(case[live & ~same_date])),
        differing,
    )


def repeated(numbers: Counts) -> Counts:
    """The places of the numbers that occur more than once."""
    order = np.argsort(numbers, kind="stable")
    same = np.append(numbers[order][1:] == numbers[order][:-1], False)[: len(order)]
    return np.sort(order[same | np.roll(same, 1)])


def _called_off(some: pd.DataFrame) -> NDArray[np.bool_]:
    """The rows that a later row of the same booking cancels."""
    cancelled, result = some.is_cancelled.to_numpy(), np.zeros(len(some), bool)
    if cancelled.all() or not cancelled.any():
        return result
    keys = [key for key in _OF_A_BOOKING if key in some]
    some = some.assign(place=np.arange(len(some)))
    ends = some[cancelled].drop_duplicates(["number", "surgery_date", "booked_on", *keys], keep="last")
    pairs = some[~cancelled].merge(ends, on=["number", "surgery_date"], suffixes=("", "_end"))
    later = (pairs.booked_on_end > pairs.booked_on) | (
        ~(pairs.booked_on_end < pairs.booked_on) & (pairs.place_end > pairs.place)
    )
    for key in keys:
        own, theirs = pairs[key], pairs[f"{key}_end"]
        later &= (own == theirs) | own.isna() | theirs.isna() | (own == "") | (theirs == "")
    result[pairs.place[later]] = True
    return result
