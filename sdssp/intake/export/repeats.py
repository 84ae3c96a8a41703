"""Several rows with one case id: a row for each procedure, or for each booking and cancellation.

Everything works on whole columns, since a log may have a million rows. A `position` counts the rows of the
log from 0, and a `row` counts only those that repeat an id.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sdssp.intake.export.identity import Flags, Pairs, are_unrelated
from sdssp.planner.model.demand import Counts
from sdssp.tables.ledger import Fate
from sdssp.tables.rows import Rows
from sdssp.tables.values import are_digits, read_names

# A cancellation is of another booking of the case if it differs in one of these.
_OF_A_BOOKING = ("room", "start", "procedure")
_LONGEST_PAUSE = 60  # minutes between the procedures of one booking. Rows further apart are two bookings.


@dataclass(frozen=True)
class Repeats:
    """What became of the rows that repeat an id."""

    parts: pd.Series  # for each line that is part of a case's booking, the line that stands for the case
    other_bookings: pd.DataFrame  # live rows that give their case another date, room or time
    moved: int  # cases that have rows for several dates, cancelled ones aside
    differing_minutes: int  # cases whose rows disagree on them


def case_numbers(ids: pd.Series) -> Counts:
    """A number for each id. A row without an id is a case of its own."""
    lengths = ids.str.len().to_numpy()
    if len(ids) and lengths.max() < 17 and are_digits(ids):
        # Integers compare several times as fast as text. The length keeps 007 apart from 7.
        return ids.astype("int64[pyarrow]").to_numpy() * 32 + lengths
    return np.where(lengths == 0, -1 - np.arange(len(ids)), ids.factorize()[0])


def repeated(numbers: Counts) -> Counts:
    """The positions of the numbers that occur more than once."""
    order = np.argsort(numbers, kind="stable")
    same = np.append(numbers[order][1:] == numbers[order][:-1], False)[: len(order)]
    return np.sort(order[same | np.roll(same, 1)])


def one_row_a_case(rows: Rows, positions: Counts, text: pd.DataFrame) -> Repeats:
    """Keep the row of the date that was booked last, with that date's first booking and longest length.

    `positions` are those of the rows that share their id with another. `text` has every row's cells.
    """
    cells = rows.cells
    if not len(positions):
        return Repeats(pd.Series([], dtype=np.int64), cells.iloc[:0], 0, 0)
    names = ["number", "surgery_date", "booked_on", "is_cancelled", "minutes"]
    repeats = cells[[*names, *(key for key in _OF_A_BOOKING if key in cells)]].iloc[positions]
    groups = _Groups(
        repeats, text[[key for key in ("surgeon", "service", "time_in") if key in text]], positions
    )
    differing = _combine(cells, positions, groups)

    lines, is_chosen = repeats.index.to_numpy(), np.zeros(len(repeats), bool)
    is_chosen[groups.chosen] = True
    others = cells.iloc[positions[groups.live & ~groups.same_booking]].drop(columns="number")
    rows.ledger.add(Fate.BY_RULE, "Cancelled", lines[~is_chosen & ~groups.live])
    rows.ledger.add(Fate.BY_RULE, "Another row of the same case", lines[~is_chosen & groups.live])
    remains = np.ones(len(cells), bool)
    remains[positions[~is_chosen]] = False
    columns = {key: cells[key].array[remains] for key in cells if key != "number"}  # quicker than a mask
    rows.cells = pd.DataFrame(columns, cells.index[remains], copy=False)
    is_part = ~is_chosen & groups.same_booking
    return Repeats(
        parts=pd.Series(groups.of_chosen(lines)[is_part], lines[is_part]),
        other_bookings=others,
        moved=len(np.unique(groups.case[groups.live & ~groups.same_date])),
        differing_minutes=differing,
    )


class _Groups:
    """The rows that repeat an id, sorted into cases, with one row chosen to stand for each."""

    def __init__(self, repeats: pd.DataFrame, text: pd.DataFrame, positions: Counts) -> None:
        self.repeats = repeats
        called_off = _called_off(repeats)
        self.live = ~repeats.is_cancelled.to_numpy() & ~called_off
        has_room = np.asarray(repeats.room != "") if "room" in repeats else np.zeros(len(repeats), bool)
        number = _numbers_of_cases(repeats, text.iloc[positions], self.live & has_room)
        surgery = repeats.surgery_date.to_numpy().view(np.int64)
        booked = repeats.booked_on.to_numpy().view(np.int64)  # an unknown date is the smallest number

        # A cancelled row stands for its case only if no other is left, or if it ends the latest booking.
        least_weighty_first = (-positions, has_room, surgery, self.live, booked, booked <= surgery)
        order = np.lexsort((*least_weighty_first, self.live | called_off, number))
        is_last = np.append(number[order][1:] != number[order][:-1], True)
        self.chosen = order[is_last]  # for each case, its row
        self.case = np.empty(len(repeats), np.int64)  # for each row, its case
        self.case[order] = is_last.cumsum() - is_last

        self.same_date = (surgery == self.of_chosen(surgery)) & (self.live == self.of_chosen(self.live))
        self.same_booking = self.same_date.copy()
        if "room" in repeats:
            with_room = order[(self.same_date & has_room)[order]]  # a later row without a room frees no time
            self.chosen[self.case[with_room]] = with_room
            rooms = repeats.room.cat.codes.to_numpy()
            self.same_booking &= ~has_room | (rooms == self.of_chosen(rooms))
        # The rows whose starts count. The time that a row without a room once asked for does not.
        self.timed = self.same_booking & (has_room | (booked == self.of_chosen(booked)))
        if "start" in repeats:
            apart = self._at_another_time()
            self.same_booking &= ~apart
            self.timed &= ~apart

    def of_chosen(self, values: np.ndarray) -> np.ndarray:
        """For each row, the value in the row that stands for its case."""
        return values[self.chosen][self.case]

    def combined(self, how: np.ufunc, values: np.ndarray, among: Flags) -> np.ndarray:
        """For each case, the least or the greatest of the values in its chosen row and those `among`."""
        result = values[self.chosen]
        how.at(result, self.case[among], values[among])
        return result

    def _at_another_time(self) -> Flags:
        """The rows with another start than the chosen one, where a case's rows do not follow one another."""
        starts, minutes = self.repeats.start.to_numpy(), self.repeats.minutes.to_numpy()
        rows = np.flatnonzero(self.timed & ~np.isnan(starts))
        rows = rows[np.lexsort((starts[rows], self.case[rows]))]
        case = self.case[rows]
        ends = pd.Series(starts[rows] + minutes[rows]).groupby(case).cummax().to_numpy()
        begins_stretch = np.ones(len(rows), bool)
        begins_stretch[1:] = (case[1:] != case[:-1]) | (starts[rows][1:] > ends[:-1] + _LONGEST_PAUSE)
        stretch = np.zeros(len(starts), np.int64)  # 0 for a row without a start
        stretch[rows] = begins_stretch.cumsum()
        return (stretch > 0) & (self.of_chosen(stretch) > 0) & (stretch != self.of_chosen(stretch))


def _combine(cells: pd.DataFrame, positions: Counts, groups: _Groups) -> int:
    """Give each chosen row what its booking's rows say together. Returns how many disagree on minutes."""
    repeats, chosen = groups.repeats, positions[groups.chosen]

    def put(key: str, values: np.ndarray) -> None:
        column = cells[key].to_numpy().copy()
        column[chosen] = values
        cells[key] = column

    put("booked_on", groups.combined(np.fmin, repeats.booked_on.to_numpy(), groups.same_date))
    put("is_cancelled", ~groups.live[groups.chosen])
    minutes = repeats.minutes.to_numpy()
    longest = groups.combined(np.fmax, minutes, groups.same_booking)
    differing = int((longest > groups.combined(np.fmin, minutes, groups.same_booking)).sum())
    if "start" in repeats:  # procedures that follow one another take the time from the first to the last
        starts = repeats.start.to_numpy()
        first = groups.combined(np.fmin, starts, groups.timed)
        longest = np.fmax(longest, groups.combined(np.fmax, starts + minutes, groups.timed) - first)
        put("start", first)
    put("minutes", longest)

    codes = cells.unclear.cat.codes.to_numpy().copy()
    is_unclear = groups.same_booking & groups.live & (codes[positions] > 0)
    if is_unclear.any():
        codes[chosen[groups.case[is_unclear]]] = codes[positions[is_unclear]]
        cells["unclear"] = pd.Categorical.from_codes(codes, cells.unclear.cat.categories)
    return differing


def _numbers_of_cases(repeats: pd.DataFrame, text: pd.DataFrame, is_booked: Flags) -> Counts:
    """A number for each case: that of its id, unless the id has returned for an unrelated case."""
    number, surgery = repeats.number.to_numpy(), repeats.surgery_date.to_numpy()
    order = np.lexsort((surgery, number))
    begins_id = np.append(True, number[order][1:] != number[order][:-1])
    begins_date = begins_id | np.append(True, surgery[order][1:] != surgery[order][:-1])
    # The first row of each of an id's dates is compared with the first of the date before.
    heads = order[begins_date]
    later = np.flatnonzero(~begins_id[begins_date])
    if not len(later):
        return number
    first, second = heads[later - 1], heads[later]

    def in_both(key: str) -> tuple[np.ndarray, np.ndarray]:
        names = np.asarray(read_names(text[key]), object) if key in text else np.full(len(text), "", object)
        return names[first], names[second]

    surgeons, services, times_in = in_both("surgeon"), in_both("service"), in_both("time_in")
    have_surgeons = (surgeons[0] != "") & (surgeons[1] != "")
    other_service = (services[0] != services[1]) & (services[0] != "") & (services[1] != "")
    ran = (times_in[0] != "") & (times_in[0] != times_in[1])  # one time on every row is the case's
    booked = repeats.booked_on.to_numpy()
    pairs = Pairs(
        first_date=surgery[first],
        second_date=surgery[second],
        first_booked=booked[first],
        second_booked=booked[second],
        other_surgeon=np.where(have_surgeons, surgeons[0] != surgeons[1], other_service),
        first_ran=ran,
        first_stood=np.logical_or.reduceat(is_booked[order], np.flatnonzero(begins_date))[later - 1],
        first_was_coming=np.zeros(len(later), bool),
    )
    begins_case = begins_id.copy()
    begins_case[np.flatnonzero(begins_date)[later]] = ran | are_unrelated(pairs)
    numbers = np.empty(len(number), np.int64)
    numbers[order] = begins_case.cumsum()
    return numbers


def _called_off(repeats: pd.DataFrame) -> Flags:
    """The rows that a later row of the same booking cancels."""
    cancelled, result = repeats.is_cancelled.to_numpy(), np.zeros(len(repeats), bool)
    if cancelled.all() or not cancelled.any():
        return result
    keys = [key for key in _OF_A_BOOKING if key in repeats]
    repeats = repeats.assign(row=np.arange(len(repeats)))
    ends = repeats[cancelled].drop_duplicates(["number", "surgery_date", "booked_on", *keys], keep="last")
    pairs = repeats[~cancelled].merge(ends, on=["number", "surgery_date"], suffixes=("", "_end"))
    listed_later = ~(pairs.booked_on_end < pairs.booked_on) & (pairs.row_end > pairs.row)
    later = (pairs.booked_on_end > pairs.booked_on) | listed_later
    for key in keys:
        own, theirs = pairs[key], pairs[f"{key}_end"]
        later &= (own == theirs) | own.isna() | theirs.isna() | (own == "") | (theirs == "")
    result[pairs.row[later]] = True
    return result
