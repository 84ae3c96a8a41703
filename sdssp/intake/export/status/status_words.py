"""What a status, a flag or a reason says of its case."""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from sdssp.common.names import NO, YES, words

# The patterns see a text as `words` gives it.
_CANCELLED = (
    r"\b(cancell?ed|cancelad[oa]|cx|cxl|cxld|canx|canc|cncl|void(ed)?|entered in error|deleted|annul\w*"
    r"|storn\w*|anulad[oa]|abgesagt|geannuleerd)\b"
)
UNDONE = (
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
    r"|queued|request(ed)?|add ?on|elective|missing information|tci|geplant"
    r"|gepland|planifie\w*|programme\w*|programad[oa]"
)
NO_SHOW = (
    r"no ?show(ed|n)?|did not (attend|show|arrive)|(not|failed to) attend(ed)?|non attend\w*|dna( d|d)?|fta"
    r"|was not brought|wnb|nicht erschienen|no (se )?presento|non presente\w*|niet verschenen"
)
# Further words of which statuses are made. None is a person's name.
_OTHER_WORDS = (
    r"postpon\w*|defer\w*|suspend\w*|delay\w*|abandon\w*|abort\w*|withdr\w*|remov\w*|moved|transfer\w*"
    r"|bumped|re ?(booked|scheduled|listed)|reinstat\w*|revers\w*|inactive|expired|rejected|denied|duplicate"
    r"|hold|held|stand ?by|awaiting|unknown|other|cancel\w*|after|was|to|be|by|on|in|not|at|case|patient"
    r"|surgeon|hospital|surgery|procedure|error|list|\d{1,3}"
)
# Systems write "no date" as a word, as zeros, or as the first or last date that they can hold.
NO_DATE = r"(?i:^(?:[\W0]*|\W?(?:null|none|nan|nat|n/?a|no?)\W?)$)|\b(?:0001|1753|1899|1900|9999)\b"


class Says(IntEnum):
    """What one cell says of its case."""

    NOTHING = 0
    BOOKED = 1
    DONE = 2
    UNCLEAR = 3
    CANCELLED = 4
    WAS_CANCELLED = 5  # at some time: a rebooking may have left the date, reason or comment behind
    SEEMS_CANCELLED = 6  # unless its status or flag says otherwise
    NO_SHOW = 7


@dataclass(frozen=True)
class Signal:
    """What one column says of each row. A row's code is its place in `names` and in `meanings`."""

    heading: str
    codes: NDArray[np.integer]
    names: list[str]  # by which a user answers for the value, or ""
    meanings: list[Says]


def is_vocabulary(text: str) -> bool:
    """Whether a text is a short code, or made of the usual words alone, and so says nothing of a patient."""
    if re.fullmatch(r"\w?|[A-Z\d]{2,3}", text) or words(text) in YES | NO:
        return True
    known = "|".join([_DONE, _BOOKED, NO_SHOW, _CANCELLED, _WITHDRAWN, _OTHER_WORDS])
    return len(text) <= 60 and bool(re.fullmatch(rf"(?:(?:{known})(?: |$))+", words(text)))


def status_says(text: str) -> Says:
    """What a status says."""
    if re.search(rf"\b({NO_SHOW})\b", text) and not re.search(rf"{_CANCELLED}|{UNDONE}", text):
        return Says.NO_SHOW
    if re.fullmatch(rf"(?:(?:\d+|case|surgery|procedure|patient|on|{_DONE}|{_BOOKED})(?: |$))+", text):
        if re.search(rf"\b({_DONE})\b", text) and not re.search(r"\b(not|pending)\b", text):
            return Says.DONE
        if re.search(rf"\b({_BOOKED})\b", text):  # "Not scheduled" contradicts no cancellation date
            return Says.NOTHING if re.match("(not |un)(scheduled|booked)", text) else Says.BOOKED
    if re.search(UNDONE, text) or re.search(r"\b(not|non|un) (cancel|cx)", text):
        return Says.UNCLEAR
    if re.search(_CANCELLED, text) or re.fullmatch(_CANCELLATION, text):
        return Says.CANCELLED
    return Says.UNCLEAR


def flag_says(text: str) -> Says:
    """What a cell under a heading such as Cancelled says."""
    if text in YES:
        return Says.CANCELLED
    return Says.NOTHING if text in NO else status_says(text)


def cancel_reason_says(text: str) -> Says:
    """What a reason for cancelling says."""
    return Says.NOTHING if text in NO or text in ("not applicable", "not cancelled") else Says.WAS_CANCELLED


def removal_reason_says(text: str) -> Says:
    """What a reason for leaving a waiting list says. A case also leaves one by being admitted."""
    return Says.CANCELLED if re.search(_WITHDRAWN, text) else status_says(text)


def in_words(status: str) -> str:
    """A status as a page shows it. Any entry in a column of cancellations goes by one name in answers."""
    heading = status.removesuffix(" filled in")
    return status if heading == status else f"An entry under {heading}"
