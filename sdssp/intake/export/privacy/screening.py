"""Taking what may identify a patient out of a file's rows, before anything else looks at them.

Free text, such as a procedure, keeps only surgical terms and the words of values that several cases share.
A name, such as a room's, is kept whole unless it shows that it is about a patient. Nothing is taken out in
a way that frees time or loses a need: a room stays a room, and a need stays a need, under a stand-in name.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sdssp.common.errors import InputError
from sdssp.common.names import NO, YES, name_key, words
from sdssp.hospital.case import NO_SERVICE
from sdssp.hospital.left_out import LEFT_OUT, UNNAMED_NEED, UNNAMED_ROOM
from sdssp.intake.export.file import CaseFile
from sdssp.intake.export.privacy import free_text
from sdssp.intake.export.privacy.free_text import is_marked, is_surgical, only_vocabulary, word_keys
from sdssp.intake.export.privacy.patient_cells import PatientCells
from sdssp.intake.export.privacy.patients import FEWEST_CASES, may_identify_patient, names_patient
from sdssp.intake.export.status.status_words import Says, status_says
from sdssp.tables.dates import looks_like_date
from sdssp.tables.rows import Rows
from sdssp.tables.values import is_blank, tidy

_FREE_TEXT = ("procedure", "needs")
_STATUSES = ("status", "cancelled", "cancel_reason")
_PEOPLE = ("surgeon", "other_surgeons", "third_surgeon", "group")  # whose titles and numbers are their own
# What stands in for a name of which nothing is left.
_NAMES = {"room": UNNAMED_ROOM, "service": NO_SERVICE} | dict.fromkeys(
    ("actual_room", "site", "priority", "kind", *_PEOPLE), ""
)
_CODE = re.compile(r"[^\W\d_]{1,8}[ -]?\d{1,3}\b(?![ .-]?\d)")  # such as OR 12 or ORT-1
_MOST_ROWS_OF_A_CASE = 30
_MOST_OF_A_GROUPING = 0.3  # a column with more of its filled cells in doubt holds notes


@dataclass
class Screened:
    """What screening a file's rows found."""

    notes: list[str] = field(default_factory=list)
    known_words: set[str] = field(default_factory=set)  # the hospital's own words in free text


@dataclass
class _Column:
    """A column's distinct values. The lists have an item for each, in the order of the rows' `codes`."""

    codes: np.ndarray
    texts: list[str]
    words: list[set[str]]
    rows: np.ndarray
    is_common: np.ndarray
    patient: dict[int, set[str]] = field(default_factory=dict)  # the words that repeat a row's patient


def screen_rows(file: CaseFile, rows: Rows, groupings: Collection[str] = ()) -> Screened:
    """Screen the cells of `rows` in place. `groupings` are the keys of columns picked to split a history."""
    headings = [
        heading
        for heading in file.table.headings
        if names_patient(heading) or (may_identify_patient(heading) and heading not in rows.headings.values())
    ]
    patients = PatientCells(file.table, headings, rows.cells.index)
    screened = Screened(_screen_ids(file, rows, patients))
    keys = [key for key in (*_NAMES, *_STATUSES, *_FREE_TEXT) if key in rows.cells]
    field_of = {rows.headings[key]: key for key in keys}
    for key in [*keys, *(key for key in groupings if rows.headings[key] not in field_of)]:
        column = _column(rows, key)
        _find_patients(column, patients, least=2 if key in _NAMES else 1)
        texts = _screened_texts(file, key, column, screened.known_words)
        is_changed = np.array([new != old for new, old in zip(texts, column.texts, strict=True)], bool)
        changed = rows.cells.index[is_changed[column.codes]]
        if key in groupings:
            _refuse_notes(rows, key, len(changed))
        if len(changed):
            rows.cells[key] = pd.array(texts, dtype="str").take(column.codes)
            if key not in _STATUSES:
                screened.notes.append(_note(rows, key, changed))
    for key in groupings:
        if rows.headings[key] in field_of:
            rows.cells[key] = rows.cells[field_of[rows.headings[key]]]
    return screened


def _screen_ids(file: CaseFile, rows: Rows, patients: PatientCells) -> list[str]:
    """Empty the ids that name a patient or repeat their number. If most do, the column is no case id."""
    if "case_id" not in rows.cells:
        return []
    ids = rows.cells.case_id
    is_personal = patients.repeated_in(ids, filter(names_patient, file.table.headings))
    wordy = np.flatnonzero(ids.str.contains(r"(?i:mrn)|[A-Za-z][,.]? [A-Za-z]"))
    texts = dict(zip(wordy.tolist(), ids.iloc[wordy].tolist(), strict=True))
    own = patients.words_among(set().union(*map(word_keys, texts.values()))) if texts else {}
    for row, text in texts.items():
        shared = own.get(row, set()) & word_keys(text)
        is_personal[row] |= len(shared) > 1 or "mrn" in word_keys(text) or free_text.has_title(text)
    if is_personal.sum() > max(1, len(ids) / 2):
        del rows.cells["case_id"]
        heading = rows.headings.pop("case_id")
        return [f'"{heading}" holds the names or numbers of patients, so it is not taken for a case id.']
    if not is_personal.any():
        return []
    rows.cells["case_id"] = ids.mask(is_personal, "")
    return [_note(rows, "case_id", ids.index[is_personal])]


def _column(rows: Rows, key: str) -> _Column:
    codes, values = rows.cells[key].factorize()
    texts = values.tolist()
    counts = np.bincount(codes, minlength=len(texts))
    cases = counts.copy()
    in_doubt = (counts >= FEWEST_CASES) & (counts <= _MOST_ROWS_OF_A_CASE)
    if "case_id" in rows.cells and in_doubt.any():  # a case may have many rows
        some = in_doubt[codes]
        pairs = pd.DataFrame({"code": codes[some], "id": rows.cells.case_id.array[some]}).drop_duplicates()
        cases[in_doubt] = np.bincount(pairs.code, minlength=len(texts))[in_doubt]
    keys = [word_keys(tidy(text)) for text in texts]
    return _Column(codes, texts, keys, counts, cases >= FEWEST_CASES)


def _find_patients(column: _Column, patients: PatientCells, least: int) -> None:
    """Note the values that share a number, or `least` words, with the patient in most of their rows."""
    wanted = {key for key in set().union(*column.words) if key.isdecimal() or not is_surgical(key)}
    shared_by: dict[int, set[str]] = defaultdict(set)
    rows: Counter[int] = Counter()
    for row, own in patients.words_among(wanted).items():
        code = int(column.codes[row])
        shared = own & column.words[code]
        if len(shared) >= least or any(map(str.isdecimal, shared)):
            shared_by[code] |= shared
            rows[code] += 1
    column.patient = {
        code: shared for code, shared in shared_by.items() if 2 * rows[code] >= column.rows[code]
    }


def _screened_texts(file: CaseFile, key: str, column: _Column, learned: set[str]) -> list[str]:
    """What takes the place of each value. The words of free text that several cases share join `learned`."""
    if key in _NAMES:
        return _screened_names(column, key)
    if key in _STATUSES:
        return _screen_values(column, _screened_status)
    own: set[str] = set()
    for code in np.flatnonzero(column.is_common).tolist():
        if code not in column.patient and not is_marked(column.texts[code]):
            own |= {word for word in column.words[code] if not (word.isdecimal() or is_surgical(word))}
    if key in _FREE_TEXT:
        learned |= own
    vocabulary = own.union(file.remembered.known_words, *map(word_keys, file.features))
    if key == "needs":
        return _screen_values(
            column, lambda text, patient: _screened_needs(text, patient, vocabulary, file.features)
        )
    return _screen_values(column, lambda text, patient: only_vocabulary(text, vocabulary, patient))


def _screen_values(column: _Column, screen: Callable[[str, Collection[str]], str]) -> list[str]:
    """Apply `screen` to each filled value and its patient's words. One that passes stays as it is written."""
    texts = []
    for code, written in enumerate(column.texts):
        text = tidy(written)
        screened = text if is_blank(text) else screen(text, column.patient.get(code, ()))
        texts.append(written if screened == text else screened)
    return texts


def _screened_status(text: str, patient: Collection[str]) -> str:
    """A status without the patient. Its other words stay, and it says what it said before."""
    screened = free_text.without_patient(text, patient) or LEFT_OUT
    if screened == text or looks_like_date(text):
        return text
    says = status_says(words(text))
    if status_says(words(screened)) is says:
        return screened
    return {Says.CANCELLED: "Cancelled", Says.UNCLEAR: LEFT_OUT}.get(says, screened)


def _screened_names(column: _Column, key: str) -> list[str]:
    """The names. One that is about a patient gives way to the sound one at its start, or to a stand-in."""
    numbered = [free_text.has_number(text) for text in column.texts]
    with_number, filled = (column.rows[chosen].sum() for chosen in (numbered, list(map(bool, column.texts))))
    uses_numbers = 2 * with_number > (filled if with_number >= FEWEST_CASES else len(column.codes))
    personal = set(column.patient)
    for code, text in enumerate(column.texts):
        has_odd_number = numbered[code] and not uses_numbers
        if key in _PEOPLE:  # a number alone, or beside a surname, is the surgeon's own
            is_odd = has_odd_number and len(text.split()) > 2
        else:
            is_odd = has_odd_number or free_text.has_title(text)
        if (is_odd and not column.is_common[code]) or (numbered[code] and free_text.has_label(text)):
            personal.add(code)
    sound = {name_key(text) for code, text in enumerate(column.texts) if code not in personal}
    texts = list(column.texts)
    for code in personal:
        text, patient = tidy(texts[code]), column.patient.get(code, set())
        starts = (start for start in _starts(text) if name_key(start) in sound or _CODE.fullmatch(start))
        texts[code] = next((start for start in starts if not word_keys(start) & patient), _NAMES[key])
    return texts


def _starts(text: str) -> Iterator[str]:
    """The text up to the end of each of its words, the longest first."""
    for word in reversed(list(re.finditer(r"\w+", text))):
        if not is_marked(text[: word.end()]):
            yield text[: word.end()]


def _screened_needs(
    text: str, patient: Collection[str], vocabulary: set[str], features: Sequence[str]
) -> str:
    """A list of needs. An item with other words gives the features that it names, or UNNAMED_NEED."""
    if words(text) in YES | NO or only_vocabulary(text, vocabulary, patient) == text:
        return text
    needs = []
    for item in map(str.strip, re.split(r"[;|]" if re.search(r"[;|]", text) else ",", text)):
        if only_vocabulary(item, vocabulary, patient) == item:
            needs.append(item)
            continue
        named = [feature for feature in features if word_keys(feature) <= word_keys(item)]
        rest = word_keys(free_text.without_patient(item, patient)).difference(*map(word_keys, named))
        needs += named if named and rest <= {"for"} else [*named, UNNAMED_NEED]
    return "; ".join(dict.fromkeys(needs))


def _refuse_notes(rows: Rows, key: str, in_doubt: int) -> None:
    if in_doubt > max(FEWEST_CASES - 1, _MOST_OF_A_GROUPING * (rows.cells[key] != "").sum()):
        raise InputError(
            f"Many cases have a text of their own in {rows.headings[key]}, so it makes no groups, and may "
            "identify patients. Group by something broader."
        )


def _note(rows: Rows, key: str, lines: pd.Index) -> str:
    note = (
        f"Rows whose {rows.headings[key]} has text that may identify a patient, which is left out: "
        f"{len(lines):,}, the first at {rows.ledger.place(lines[0]).lower()}."
    )
    if key == "needs":
        note += (
            f' What is no room\'s equipment shows as "{UNNAMED_NEED}": look it up in the scheduling system.'
        )
    return note
