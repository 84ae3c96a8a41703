"""Which rows are cancelled, told from a status and from a flag, date or reason beside it.

Wrongly freeing a booked case's time leads to a double booking. So a row is cancelled only on plain
evidence, and anything else that is not plainly booked is unclear until somebody says what it means.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sdssp.common.names import NO, YES, name_key, words
from sdssp.hospital.answers import Answers
from sdssp.tables.values import read_names

KEYS = ("status", "cancelled", "cancelled_on", "cancel_reason")
_MOST_CODES = 30  # a column with more values is free text, which may name a patient

_CANCELLED = (
    r"\b(cancell?ed|cancelad[oa]|cx|cxl|cxld|canx|canc|cncl|void(ed)?|entered in error|deleted|annul\w*"
    r"|storn\w*|anulad[oa]|abgesagt|geannuleerd)\b"
)
_CANCELLED_AND_UNDONE = (
    r"(?<!be )(?<!not )\b(re ?booked|re ?scheduled|re ?listed|reinstat\w*|revers\w*|undone|restored)\b"
    r"|\b(previous\w*|prior|to be|may be|if|almost|replaces|from|for) (a )?(cancel|cx)|cancell?ed in error"
    r"|^(scheduled|booked|confirmed|complete\w*|active)\b"
)
_CANCELLATION = (  # the noun alone also stands in "Cancellation requested" and "Cancellation list"
    r"((patient|pt|hospital|surgeon|provider|clinical|non|late|same|day|of|surgery|case|dos|\d+) )*"
    r"cancel(l?ation)?( (by|due|patient|pt|hospital|surgeon|provider|clinical|non|same|day|\d+)\b.*)?"
)
_WITHDRAWN = r"\b(declined|refused|died|deceased|no longer (required|needed|wanted))\b"
_DONE = (
    r"complete\w*|done|performed|fulfilled|finished|final\w*|closed|posted|attended|arrived|admitted|treated"
    r"|operated|checked (in|out)|in (progress|room|or|theatre|surgery|pacu)|(pre|intra|post) ?op|recovery"
    r"|pacu|discharged|durchgefuhrt|realise\w*|realizad[oa]"
)
_BOOKED = (
    r"(not|non|un) ?(cancell?ed|scheduled|booked|confirmed|assigned)|sched(uled)?|booked|confirmed|planned"
    r"|active|open|new|pending|proposed|tentative|provisional|approved|ready|wait(ing)?( ?list(ed)?)?|listed"
    r"|queued|request(ed)?|add ?on|elective|missing information|no ?show|did not attend|dna|tci|geplant"
    r"|gepland|planifie\w*|programme\w*|programad[oa]"
)
# Systems write "no date" as a word, as zeros, or as the first or last date that they can hold.
_NO_DATE = r"(?i:^(?:[\W0]*|\W?(?:null|none|nan|nat|n/?a|no?)\W?)$)|\b(?:0001|1753|1899|1900|9999)\b"
_DETAIL_HEADING = r"\b(date|dt|dttm|time|on|at|reason)\b"


class Says(IntEnum):
    NOTHING = 0
    BOOKED = 1
    DONE = 2
    UNCLEAR = 3
    CANCELLED = 4
    WAS_CANCELLED = 5  # at some time: a rebooking may have left the date or the reason behind


@dataclass(frozen=True)
class Statuses:
    cancelled: NDArray[np.bool_]
    unclear: pd.Categorical  # the value that is not understood, or ""
    found: dict[str, str]  # each value that does not plainly mean cancelled, commonest first -> its heading


def read_statuses(
    cells: pd.DataFrame, headings: Mapping[str, str], answers: Answers, rebooked: ArrayLike = False
) -> Statuses:
    """`rebooked` marks the rows that were booked or moved after their cancellation date."""
    told = {name_key(value): Says.CANCELLED for value in answers.cancelled_values}
    told |= {name_key(value): Says.BOOKED for value in answers.booked_values}
    cancelled, done, disputed = np.zeros((3, len(cells)), bool)
    unclear, labels, found = np.zeros(len(cells), np.int32), {"": 0}, dict[str, str]()
    for key in (key for key in KEYS if key in headings and len(cells)):
        codes, names, meanings = _read_column(key, headings[key], cells[key])
        for code in np.argsort(-np.bincount(codes, minlength=len(names)), kind="stable"):
            if names[code] and meanings[code] is not Says.CANCELLED:
                found.setdefault(names[code], headings[key])
        answered = [told.get(name_key(name), says) for name, says in zip(names, meanings, strict=True)]
        says = np.array(answered, np.int8)[codes]
        if key == "status":
            done, disputed = says == Says.DONE, says == Says.BOOKED
        elif key == "cancelled":
            disputed |= np.array([words(name) in NO for name in names])[codes]
            says[done] = Says.NOTHING
        else:
            says[done | np.asarray(rebooked)] = Says.NOTHING
        if (once := says == Says.WAS_CANCELLED).any():
            has_room = np.asarray(cells.room != "") if "room" in cells else False
            says[once] = np.where(disputed | has_room, Says.UNCLEAR, Says.CANCELLED)[once]
        cancelled |= says == Says.CANCELLED
        if (doubted := (says == Says.UNCLEAR) & (unclear == 0)).any():
            unclear[doubted] = np.array([labels.setdefault(name, len(labels)) for name in names])[
                codes[doubted]
            ]
    unclear[cancelled] = 0
    return Statuses(cancelled, pd.Categorical.from_codes(unclear, pd.Index(list(labels))), found)


def are_statuses(cells: Sequence[str]) -> bool:
    """Whether a column, whatever its heading, plainly says of some cases that they are cancelled."""
    meanings = {_status(words(cell)) for cell in set(cells)}
    return Says.CANCELLED in meanings and Says.UNCLEAR not in meanings


def _read_column(key: str, heading: str, cells: pd.Series) -> tuple[np.ndarray, list[str], list[Says]]:
    """Each row's code, and for each code the name by which a user answers for it, and what it says."""
    about_cancelling, filled_in = "cancel" in words(heading), f"{heading} filled in"
    is_detail = about_cancelling and re.search(_DETAIL_HEADING, words(heading))
    if key == "cancelled_on" or (key == "status" and is_detail):
        filled = (cells != "") & ~cells.str.contains(_NO_DATE)
        # A user who matches such a column as the status vouches that a rebooking clears it.
        says = Says.CANCELLED if key == "status" else Says.WAS_CANCELLED
        return filled.to_numpy().astype(np.int8), ["", filled_in], [Says.NOTHING, says]
    values = read_names(cells)
    texts: list[str] = values.categories.tolist()
    if key == "cancelled" and "active" in words(heading).split():
        # A case that is not active may be suspended rather than cancelled.
        meanings = [Says.NOTHING if not text or words(text) in YES else Says.UNCLEAR for text in texts]
        names = [f"{heading} is {text}" if says else "" for text, says in zip(texts, meanings, strict=True)]
        return values.codes, names, meanings
    judge = _status
    if key == "cancel_reason":
        judge = _cancel_reason if about_cancelling else _removal_reason
    elif key == "cancelled" or about_cancelling:
        judge = _flag
    meanings = [judge(words(text)) if text else Says.NOTHING for text in texts]
    unnamed = {Says.WAS_CANCELLED, *([Says.UNCLEAR] if meanings.count(Says.UNCLEAR) > _MOST_CODES else [])}
    names = [filled_in if says in unnamed else text for text, says in zip(texts, meanings, strict=True)]
    return values.codes, names, meanings


def _status(text: str) -> Says:
    if re.fullmatch(rf"(?:(?:\d+|case|surgery|procedure|patient|on|{_DONE}|{_BOOKED})(?: |$))+", text):
        if re.search(rf"\b({_DONE})\b", text) and not re.search(r"\b(not|pending)\b", text):
            return Says.DONE
        if re.search(rf"\b({_BOOKED})\b", text):  # "Not scheduled" contradicts no cancellation date
            return Says.NOTHING if re.match("(not |un)(scheduled|booked)", text) else Says.BOOKED
    if re.search(_CANCELLED_AND_UNDONE, text) or re.search(r"\b(not|non|un) (cancel|cx)", text):
        return Says.UNCLEAR
    return (
        Says.CANCELLED if re.search(_CANCELLED, text) or re.fullmatch(_CANCELLATION, text) else Says.UNCLEAR
    )


def _flag(text: str) -> Says:
    return Says.CANCELLED if text in YES else Says.NOTHING if text in NO else _status(text)


def _cancel_reason(text: str) -> Says:
    return Says.NOTHING if text in NO or text in ("not applicable", "not cancelled") else Says.WAS_CANCELLED


def _removal_reason(text: str) -> Says:
    """A case also leaves a waiting list by being admitted, so a removal alone is no cancellation."""
    return Says.CANCELLED if re.search(_WITHDRAWN, text) else _status(text)
