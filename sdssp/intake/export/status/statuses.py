"""Which rows are cancelled, told from a status, from a flag, date or reason beside it, and from marks.

Wrongly freeing a booked case's time leads to a double booking. So a row is cancelled only on plain
evidence, and anything else that is not plainly booked is unclear until somebody says what it means.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sdssp.common.names import NO, YES, name_key, words
from sdssp.hospital.answers import Answers
from sdssp.intake.export.privacy.patients import FEWEST_CASES
from sdssp.intake.export.status import status_words
from sdssp.intake.export.status.status_words import Says, Signal, status_says
from sdssp.tables.values import read_names

KEYS = ("status", "cancelled", "cancelled_on", "cancel_reason")
_MOST_CODES = 30  # a column with more values is free text, which may name a patient
_DETAIL_HEADING = r"\b(date|dt|dttm|time|on|at|reason)\b"

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Statuses:
    """What is known of each row. No value that is named here can be about one patient."""

    cancelled: Mask
    likely_cancelled: Mask  # plainly marked so, and unclear only because the row still has its room
    no_show: Mask
    unclear: pd.Categorical  # the value that is not understood, or ""
    found: dict[str, str]  # each value that does not plainly mean cancelled, commonest first -> its heading
    marked: dict[str, int]  # where marks were found -> the rows that are cancelled by them alone


def read_statuses(
    cells: pd.DataFrame,
    headings: Mapping[str, str],
    answers: Answers,
    rebooked: ArrayLike = False,
    marks: Sequence[Signal] = (),
) -> Statuses:
    """Weigh the evidence on each row. `rebooked` has those booked or moved after their cancellation date."""
    told = {name_key(value): Says.CANCELLED for value in answers.cancelled_values}
    told |= {name_key(value): Says.BOOKED for value in answers.booked_values}
    keys = [key for key in KEYS if key in headings and len(cells)]
    signals = [(key, _read_column(key, headings[key], cells, told)) for key in keys]
    signals += [("mark", mark) for mark in marks]

    cancelled, likely, no_show, is_over, disputed = np.zeros((5, len(cells)), bool)
    unclear, labels = np.zeros(len(cells), np.int32), {"": 0}
    found: dict[str, str] = {}
    marked: dict[str, int] = {}
    for key, signal in signals:
        for name in _open_values(signal):
            found.setdefault(name, signal.heading)
        says = _answered(signal, told)
        if key == "status":
            is_over, disputed = np.isin(says, (Says.DONE, Says.NO_SHOW)), says == Says.BOOKED
        elif key == "cancelled":
            disputed |= np.array([words(name) in NO for name in signal.names])[signal.codes]
            says[is_over & ~no_show] = Says.NOTHING
        else:
            says[(is_over | np.asarray(rebooked)) & (says != Says.NO_SHOW)] = Says.NOTHING
        no_show |= says == Says.NO_SHOW
        if key == "mark":
            likely |= (says == Says.WAS_CANCELLED) & ~disputed
        _settle_weak_evidence(says, disputed, cells)
        newly_cancelled = (says == Says.CANCELLED) & ~cancelled
        if key == "mark":
            marked[signal.heading] = int(newly_cancelled.sum())
        cancelled |= newly_cancelled
        doubted = (says == Says.UNCLEAR) & (unclear == 0)
        if doubted.any():
            label_codes = np.array([labels.setdefault(name, len(labels)) for name in signal.names])
            unclear[doubted] = label_codes[signal.codes[doubted]]
    unclear[cancelled] = 0
    unclear_values = pd.Categorical.from_codes(unclear, pd.Index(list(labels)))
    return Statuses(cancelled, likely & ~cancelled, no_show & ~cancelled, unclear_values, found, marked)


def are_statuses(cells: Sequence[str]) -> bool:
    """Whether a column, whatever its heading, plainly says of some cases that they are cancelled."""
    meanings = {status_says(words(cell)) for cell in set(cells)}
    return Says.CANCELLED in meanings and Says.UNCLEAR not in meanings


def _open_values(signal: Signal) -> list[str]:
    """The names of the values that a user could say to mean cancelled, the commonest first."""
    counts = np.bincount(signal.codes, minlength=len(signal.names))
    codes = [code for code in np.argsort(-counts, kind="stable") if counts[code] and signal.names[code]]
    return [signal.names[code] for code in codes if signal.meanings[code] is not Says.CANCELLED]


def _answered(signal: Signal, told: Mapping[str, Says]) -> NDArray[np.int8]:
    """What each row says, given the user's answers. A no-show that is "not cancelled" is still one."""
    meanings = []
    for name, says in zip(signal.names, signal.meanings, strict=True):
        answer = told.get(name_key(name), says) if name else says
        meanings.append(says if says is Says.NO_SHOW and answer is Says.BOOKED else answer)
    return np.array(meanings, np.int8)[signal.codes]


def _settle_weak_evidence(says: NDArray[np.int8], disputed: Mask, cells: pd.DataFrame) -> None:
    """Turn what may be left over from an earlier booking into cancelled, or unclear if it is contradicted."""
    seems, once = says == Says.SEEMS_CANCELLED, says == Says.WAS_CANCELLED
    if not (seems | once).any():
        return
    has_room = np.asarray(cells.room != "") if "room" in cells else np.zeros(len(cells), bool)
    says[seems | once] = Says.CANCELLED
    says[(seems & disputed) | (once & (disputed | has_room))] = Says.UNCLEAR


def _read_column(key: str, heading: str, cells: pd.DataFrame, told: Mapping[str, Says]) -> Signal:
    column, filled_in = cells[key], f"{heading} filled in"
    about_cancelling = "cancel" in words(heading)
    is_detail = about_cancelling and re.search(_DETAIL_HEADING, words(heading))
    if key == "cancelled_on" or (key == "status" and is_detail):
        filled = (column != "") & ~column.str.contains(status_words.NO_DATE)
        # A user who matches such a column as the status vouches that a rebooking clears it.
        says = Says.CANCELLED if key == "status" else Says.WAS_CANCELLED
        return Signal(heading, filled.to_numpy().astype(np.int8), ["", filled_in], [Says.NOTHING, says])

    values = read_names(column)
    texts: list[str] = values.categories.tolist()
    if key == "cancelled" and "active" in words(heading).split():
        # A case that is not active may be suspended rather than cancelled.
        meanings = [Says.NOTHING if not text or words(text) in YES else Says.UNCLEAR for text in texts]
        names = [f"{heading} is {text}" if words(text) in NO else filled_in for text in texts]
        names = [name if says else "" for name, says in zip(names, meanings, strict=True)]
        return Signal(heading, values.codes, names, meanings)

    judge = status_says
    if key == "cancel_reason":
        judge = status_words.cancel_reason_says if about_cancelling else status_words.removal_reason_says
    elif key == "cancelled" or about_cancelling:
        judge = status_words.flag_says
    meanings = [judge(words(text)) if text else Says.NOTHING for text in texts]
    is_free_text = meanings.count(Says.UNCLEAR) > _MOST_CODES
    names = []
    for code, text in enumerate(texts):
        says = meanings[code]
        if says is Says.WAS_CANCELLED or (says is Says.UNCLEAR and is_free_text):
            name = filled_in
        elif name_key(text) in told or status_words.is_vocabulary(text):
            name = text
        elif says is not Says.UNCLEAR:
            name = ""
        else:
            name = text if _is_common(cells, values.codes == code) else f"{heading} has a rare value"
        names.append(name)
    return Signal(heading, values.codes, names, meanings)


def _is_common(cells: pd.DataFrame, has_value: Mask) -> bool:
    """Whether enough cases have a value for it to be the hospital's own word. A case may have many rows."""
    cases = cells.case_id[has_value].nunique() if "case_id" in cells else has_value.sum()
    return bool(cases >= FEWEST_CASES)
