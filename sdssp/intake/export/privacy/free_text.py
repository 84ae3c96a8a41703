"""Rules for one text: what in it may identify a patient, and what is the vocabulary of surgery."""

import re
import unicodedata
from collections.abc import Collection, Container
from functools import cache, lru_cache
from pathlib import Path

from sdssp.hospital.left_out import LEFT_OUT

_WORD = re.compile(r"[^\W\d_]+|\d+")
# A record number, a phone number, a date or an e-mail address. Procedure codes have five digits at most.
_NUMBER = re.compile(
    r"[^\W\d_]{0,3}\d{6,}\w*|\+?\(?\d{2,5}\)?(?:[ .-]\d{2,4}){2,}\b|\b\d{3}[ .-]\d{4}\b"
    r"|\b\d{1,4}/\d\d?/\d{2,4}\b|\S+@\S+\.\w+"
)
_LABEL = re.compile(r"(?i)\b(?:mrn|nhs|urn|ssn|dob|tel|phone|(?:pt|patient) ?(?:name|id|no\b|:))(?![^\W\d])")
_TITLED_NAME = re.compile(
    r"\b(?:Mrs?|Ms|Miss|Mx|Herr|Frau|Mme|Mlle|Sra?|MRS|MISS|mrs?|miss)\b\.? +"
    r"[^\W\d_][\w'-]*(?: [A-Z][\w'-]+)?"
)
_CATALOGUE_NUMBER = re.compile(r" ?\[\d+\]")  # as some systems write it after a name
_SURGICAL_ENDING = re.compile(
    r"\w{2,}(?:[eo][ck]?tom|ostom|plast|oscop|opex|rr?haph|ograph|ografi|otrips|otherap)(?:y|ies?|ia|ic|e)"
    r"|\w{3,}(?:odesis|olysis|centesis|ogram|oscope|itis|vascular|cutaneous|urethral|ectoma|ocele|surgery)"
    r"|\w{5,}(?:ular|geal|neal|rsal|rpal|ical|osis|esis|ation|ction|ature|ectal)"
)


def word_key(word: str) -> str:
    """A word without case and accents, or a number without leading zeros."""
    if word.isascii():
        return word.lower().lstrip("0")
    letters = unicodedata.normalize("NFKD", word.lower())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def word_keys(text: str) -> set[str]:
    """The word_key of each word and number in a text."""
    return set(map(word_key, _WORD.findall(text)))


def has_label(text: str) -> bool:
    """Whether the text announces a patient's details, with a word such as MRN."""
    return bool(_LABEL.search(text))


def has_number(text: str) -> bool:
    """Whether the text has what looks like a record number, a phone number, a date or an e-mail address."""
    return bool(_NUMBER.search(_CATALOGUE_NUMBER.sub("", text)))


def has_title(text: str) -> bool:
    """Whether the text names someone as Mr, Mrs or the like."""
    return bool(_TITLED_NAME.search(text))


def is_marked(text: str) -> bool:
    """Whether the text alone shows that it is about a person."""
    return has_label(text) or has_number(text) or has_title(text)


@lru_cache(maxsize=20_000)
def is_surgical(key: str) -> bool:
    """Whether a word_key is safe in any hospital: a surgical term, a single letter or a short number."""
    if key.isdecimal():
        return len(key) <= 5
    known = _surgical_words()
    is_letter = len(key) <= 1 and key.isascii()
    return (
        is_letter or key in known or key.removesuffix("s") in known or bool(_SURGICAL_ENDING.fullmatch(key))
    )


def only_vocabulary(text: str, vocabulary: Container[str], patient: Collection[str] = ()) -> str:
    """The text with LEFT_OUT for all but surgical terms and the `vocabulary`, or "" if nothing is left.

    `patient` has the words that the text shares with its row's patient columns.
    """
    is_personal = bool(patient) or is_marked(text)

    def is_safe(key: str) -> bool:
        if key in patient or (is_personal and (key.isdecimal() or len(key) <= 1)):
            return False
        return is_surgical(key) or key in vocabulary

    text = _without_marks(_CATALOGUE_NUMBER.sub("", text) if _NUMBER.search(text) else text)
    return _joined(_WORD.sub(lambda word: word[0] if is_safe(word_key(word[0])) else "\0", text))


def without_patient(text: str, patient: Collection[str]) -> str:
    """The text with LEFT_OUT for the `patient`'s words, numbers and titled names. All other words stay."""
    text = _WORD.sub(lambda word: "\0" if word_key(word[0]) in patient else word[0], _without_marks(text))
    return _joined(text)


def _without_marks(text: str) -> str:
    for pattern in (_NUMBER, _TITLED_NAME, _LABEL):
        text = pattern.sub("\0", text)
    return text


def _joined(text: str) -> str:
    """The text with one LEFT_OUT for each run of gaps, which are null characters, and their punctuation."""
    if "\0" not in text:
        return text
    if not _WORD.search(text):
        return ""
    return re.sub(r"[\W_]*\0[\W_]*", f" {LEFT_OUT} ", text).strip()


@cache
def _surgical_words() -> frozenset[str]:
    return frozenset(Path(__file__).with_name("surgical_words.txt").read_text().split())
