"""The one reader of case files: rows of text -> a log with one row a case.

History, `fit` and `backtest` count the log's cases, and Today and `import` store them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sdssp.common.errors import InputError, Note, Question
from sdssp.intake.export import blanks, repeats, times
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.privacy.patients import may_identify_patient
from sdssp.intake.export.privacy.screening import screen_rows
from sdssp.intake.export.stamps import Stamps, to_local_time
from sdssp.intake.export.status import marks, statuses
from sdssp.intake.export.status.status_words import Signal, in_words
from sdssp.tables.ledger import Ledger
from sdssp.tables.lengths import join_hours_and_minutes
from sdssp.tables.rows import Rows
from sdssp.tables.values import read_ids, read_names

_MOST_LIST_NUMBERS = 200  # more ids than these are real ones, which may restart each year
ROUNDED_IDS = "A spreadsheet has rounded the case ids (as in 1.2E+15), so each row counts as one case."


@dataclass(frozen=True, eq=False)
class CaseLog:
    """A file's cases. Frames have line numbers for an index, and the ledger has the lines not in `cases`."""

    # surgery_date, booked_on and minutes (which may be unknown), is_cancelled, is_no_show, unclear (a status
    # that is not understood, or ""), in_utc (its date or start is in UTC, and no zone is set), and service
    # and room if the file has them. is_likely_cancelled is as in Statuses.
    cases: pd.DataFrame
    text: pd.DataFrame  # the matched columns of all rows, for what only some readers need
    columns: dict[str, str]  # field -> heading
    ledger: Ledger
    rows_read: int
    repeats: repeats.Repeats
    dates: pd.DataFrame  # surgery_date and booked_on of every readable row, before repeats were merged
    date_order: str | None
    statuses: dict[str, str]  # each that does not plainly mean cancelled, commonest first -> its heading
    notes: tuple[str, ...]
    questions: tuple[Question, ...]  # open ones, on which the safer reading was taken for now
    stamps: Stamps
    known_words: tuple[str, ...]  # the hospital's own words in the file's free text
    shows_cancellations: bool  # it has a column for them, or marks some

    @property
    def unclear(self) -> dict[str, int]:
        """The statuses that nobody has yet said to mean booked or cancelled, with their numbers of cases."""
        counts = self.cases.unclear[~self.cases.is_cancelled].value_counts()
        return {str(status): number for status, number in counts.items() if status and number}

    def believing_marks(self) -> "CaseLog":
        """The log with the likely cancellations as certain ones. A history frees no time, so it may."""
        likely = self.cases.is_likely_cancelled & ~self.cases.is_cancelled
        if not likely.any():
            return self
        note = Note(
            f"Cases that are marked cancelled but still have a room count as cancelled: {likely.sum():,}.",
            in_command=f'If they ran, add --booked-value "{self.cases.unclear[likely].iloc[0]}".',
        )
        cases = self.cases.assign(is_cancelled=self.cases.is_cancelled | likely)
        return replace(self, cases=cases, notes=(*self.notes, note))

    def unclear_note(self, meanwhile: str) -> list[str]:
        """A sentence on the unclear cases, if there are any. `meanwhile` says what becomes of them."""
        by_heading: dict[str, list[str]] = {}
        for status in self.unclear:
            heading = self.statuses[status]
            if self.is_description(status):
                line = self.cases.index[(self.cases.unclear == status).to_numpy()][0]
                value = f'"{in_words(status)}" (the first at {self.ledger.place(line).lower()})'
                by_heading.setdefault("marked", []).append(value)
            else:
                by_heading.setdefault(f"whose {heading} is", []).append(f'"{status[:60]}"')
        which = " or ".join(f"{words} {', '.join(values[:6])}" for words, values in by_heading.items())
        if not which:
            return []
        example = next(iter(self.unclear))[:60]
        note = Note(
            f"Cases {which} {meanwhile} Say which of these mean cancelled.",
            in_command=f'Use --cancelled-value or --booked-value, as in --cancelled-value "{example}".',
        )
        return [note]

    def is_description(self, status: str) -> bool:
        """Whether one of `statuses` describes rows, like "Cancel Date filled in", and is no cell's text."""
        heading = self.statuses[status]
        return status.startswith(f"{heading} ") or heading not in self.columns.values()

    def question(self, setting: str) -> Question | None:
        """The open question about this setting, if there is one."""
        return next((question for question in self.questions if question.setting == setting), None)

    def rows(self) -> Rows:
        """A copy of the cases, from which more rows can be left out."""
        cells = self.cases.copy(deep=False)
        return Rows(cells, dict(self.columns), self.ledger.copy(), self.rows_read, pd.Index([]))


def read_case_log(file: CaseFile, more: Mapping[str, str] | None = None) -> CaseLog:
    """Read the file's rows as cases. `more` has further columns for `text`, as {key: heading}."""
    rows = file.table.read(file.columns | file.mark_columns | dict(more or {}))
    if not rows.count:
        raise InputError(
            "The file has column headings but no cases. Export it again, for a period with surgery."
        )
    unscreened = rows.cells.copy(deep=False)  # screening may take a mark out of a cell
    screened = screen_rows(file, rows, list(more or ()))
    notes = screened.notes + file.encoding_notes(rows) + _read_ids(file, rows)
    notes += times.mark_afternoons(rows)
    stamps = to_local_time(rows, file.answers.zone)
    questions = stamps.questions + _doubt_id(file, rows)
    questions += _fill_blanks(file, rows, list(more or ()))
    if "hours" in rows.headings and "minutes" in rows.headings:
        rows.cells["minutes"] = join_hours_and_minutes(rows.cells.hours, rows.cells.minutes)
    # The columns of marks are free text, which goes no further than this function.
    text = rows.cells.drop(columns=list(file.mark_columns))
    order, asked = blanks.read_surgery_dates(file, rows, ["booked_on"] if "booked_on" in text else [])
    questions += asked

    cells, headings = rows.cells, rows.headings
    own_text = text if len(text) == len(cells) else text.loc[cells.index]
    cases = cells[["surgery_date"]].assign(in_utc=cells.index.isin(stamps.in_utc))
    cases["booked_on"] = cells.get("booked_on", pd.Series(pd.NaT, cells.index, "M8[s]"))
    signals = _find_marks(file, rows, unscreened)
    for key in ("service", "room"):
        if key in headings:
            cases[key] = cells[key] = read_names(cells[key])
    found = statuses.read_statuses(cells, headings, file.answers, _rebooked(cases, own_text, order), signals)
    cases = cases.assign(is_cancelled=found.cancelled, is_no_show=found.no_show, unclear=found.unclear)
    cases["is_likely_cancelled"] = found.likely_cancelled
    for place, count in found.marked.items():
        if count:
            notes.append(f"Rows read as cancelled from {place}: {count:,}.")

    cases["minutes"] = np.nan
    if "minutes" in headings:
        cases["minutes"], noted, asked = times.read_lengths(file, cells.minutes, headings["minutes"])
        notes += noted + times.actual_lengths(headings["minutes"])
        questions += asked
    unknown = cases.minutes.isna()
    if {"start_time", "end_time"} & set(headings) and unknown.any():
        days = cases.surgery_date[unknown]
        cases.loc[unknown, "minutes"] = times.minutes_by_end(
            own_text[unknown], days, stamps, file.answers.zone
        )

    dates, rows.cells = cases[["surgery_date", "booked_on"]], cases
    merged = _merge_repeats(rows, own_text)
    return CaseLog(
        cases=rows.cells,
        text=text,
        columns={key: heading for key, heading in headings.items() if key in file.columns},
        ledger=rows.ledger,
        rows_read=rows.count,
        repeats=merged,
        dates=dates,
        date_order=order,
        statuses=found.found,
        notes=tuple(notes),
        questions=tuple(questions),
        stamps=stamps,
        known_words=tuple(sorted(screened.known_words)),
        shows_cancellations=bool(signals) or any(key in headings for key in statuses.KEYS),
    )


def _fill_blanks(file: CaseFile, rows: Rows, more: Sequence[str]) -> list[Question]:
    labels = [key for key in ("service", "room", "surgeon", "site", *more) if key in rows.cells]
    blanks.fill_dates(file, rows, labels)
    blanks.fill_later_rows(file, rows)
    return blanks.fill_groups(file, rows)


def _find_marks(file: CaseFile, rows: Rows, unscreened: pd.DataFrame) -> list[Signal]:
    """The cancellations that are marked outside the status. A mark is taken out of the room's name."""
    if not file.reads_marks:
        return []
    if len(unscreened) > len(rows.cells):
        unscreened = unscreened.loc[rows.cells.index]
    signals = marks.written_marks(unscreened, rows.headings)
    if any(signal.heading == rows.headings.get("room") for signal in signals):
        rows.cells["room"] = marks.without_marks(rows.cells.room)
    signals += marks.struck_rows(rows.cells.index, file.table.struck_lines())
    return signals + marks.rows_under_titles(rows.cells.index, rows.ledger.titles)


def _read_ids(file: CaseFile, rows: Rows) -> list[str]:
    """Tidy the case ids, or drop the column if it holds none. Returns notes."""
    if "case_id" not in rows.headings:
        return []
    texts = rows.cells.case_id
    ids = rows.cells["case_id"] = read_ids(texts)
    # A column called Case may number the cases of each list from 1.
    some = rows.cells[["case_id", "surgery_date"]].iloc[:20_000]
    some = some[(some != "").all(axis=1)].drop_duplicates()
    distinct = some.case_id.nunique()
    if distinct < _MOST_LIST_NUMBERS and len(some) >= max(12, 2 * distinct) and not file.is_chosen("case_id"):
        del rows.cells["case_id"]
        return [
            f'The values of "{rows.headings.pop("case_id")}" come back on many surgery dates, so it is '
            "not taken for a case id, and each row counts as one case. If it is one, match it."
        ]
    are_rounded = ids is not texts and texts[ids == ""].str.contains(r"\d[eE]\+").any()
    return [ROUNDED_IDS] if are_rounded else []


def _doubt_id(file: CaseFile, rows: Rows) -> list[Question]:
    heading = rows.headings.get("case_id", "")
    if not heading or not may_identify_patient(heading) or file.is_chosen("case_id"):
        return []
    doubt = (
        f'"{heading}" is taken for the case id, but such a number may identify a patient, and one visit may '
        "have two operations. Should it be the case id?"
    )
    return [Question(doubt, "case_id", {heading: "Yes, use it", "": "No, it identifies patients"})]


def _rebooked(cases: pd.DataFrame, text: pd.DataFrame, order: str | None) -> np.ndarray:
    """Whether a row was booked or moved after its cancellation date."""
    if "cancelled_on" not in text:
        return np.zeros(len(cases), bool)
    cancelled_on = times.lesser_dates(text.cancelled_on, order)
    rebooked = cases.booked_on > cancelled_on
    if "moved_on" in text:
        rebooked |= times.lesser_dates(text.moved_on.where(cancelled_on.notna(), ""), order) > cancelled_on
    return rebooked.to_numpy()


def _merge_repeats(rows: Rows, text: pd.DataFrame) -> repeats.Repeats:
    """Leave one row for each case. Starts are read here only for the rows that repeat an id."""
    cases, places = rows.cells, np.zeros(0, np.int64)
    if "case_id" in text:
        cases["number"] = repeats.case_numbers(text.case_id)
        places = repeats.repeated(cases.number.to_numpy())
    starts, is_repeated = np.full(len(cases), np.nan), np.zeros(len(cases), bool)
    is_repeated[places] = True
    some = {key: text[key].array[is_repeated] for key in ("surgery_date", "start_time") if key in text}
    starts[places] = times.read_starts(pd.DataFrame(some))
    if not np.isnan(starts[places]).all():
        cases["start"] = starts
    if "procedure" in text:
        cases["procedure"] = text.procedure
    return repeats.one_row_a_case(rows, places, text)
