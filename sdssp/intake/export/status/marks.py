"""Cancellations that are marked outside the status: in a comment, in another cell, or by strike-through.

Comments are free text and may name a patient. They are only searched here, and never stored or quoted.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sdssp.common.names import NO, YES, words
from sdssp.intake.export.status.status_words import NO_DATE, NO_SHOW, UNDONE, Says, Signal
from sdssp.tables.columns import spelt_out
from sdssp.tables.table import Table
from sdssp.tables.values import is_blank, tidy

MARK = "mark "  # starts the key of a column that is read for its marks alone
ANOTHER_THING = r"auth|consent|insur|bill|order|lab|bed|anae?s|pre ?op|implant|prev|prior|orig|old|last"
# In these a mark replaces the booking's own detail, so it is plain evidence. Elsewhere it may be left over.
_BOOKING_CELLS = ("room", "start_time", "end_time", "minutes")
_OTHER_CELLS = ("procedure", "surgeon", "service", "priority", "needs")

_COMMENTS = r"comment|\bnotes?\b|remark|memo|free text|bemerk|kommentar|notiz|observa|opmerk|remarque|備考"
_FLAG_WORDS = (
    r"cancelled|by|on|at|the|of|due|to|for|day|dos|same|late|short|notice|minute|hospital|patient|pt|surgeon"
    r"|provider|consultant|clinician|theatre|ward|trust|clinical|medical|non|case|surgery|operation|is|was"
    r"|flag|ind|indicator|yn|y|n|reasons?|date|time"
)
_NOT_THIS_BOOKING = rf"{ANOTHER_THING}|\b(list|count|times|risk|rate|fee|policy|accepts?|willing|available)\b"

# Stricter than for a status: among other words, cx is the cervix, and a void is no cancellation.
_WORD = r"cancell?ed|cancelad[oa]|cxld|canx|annulee?|annullat[oa]|anulad[oa]|storniert|abgesagt|geannuleerd"
_ALONE = r"cancel|cancell?ation|canc|cncl|cxl|cx d|cxd|storno"
_WHO = (
    r"(?:case|surgery|operation|op|procedure|booking|patient|pt|hospital|surgeon|family|was|has|is|been|\d+) "
)
_PLAIN = rf"(?:{_WHO})*(?:(?:{_WORD})\b.*|(?:{_ALONE})(?: (?:by|due|per|on|\d+)\b.*)?|cx (?:by|due|per)\b.*)"
_TITLE = rf"(?:{_WHO}|cases |operations )*(?:{_WORD}|cancell?ations?)(?!.*\b(?:excl|incl|not\b|omit)).*"
_QUICK_SEARCH = r"(?i)canc|cncl|canx|cx|ann?ul|storn|abgesagt|show|dna|attend"


def is_comments(heading: str) -> bool:
    """Whether the heading is that of a column of free remarks."""
    return bool(re.search(_COMMENTS, words(heading)))


def mark_columns(table: Table, free: Sequence[str], with_flags: bool) -> dict[str, str]:
    """{key: heading} for those of the `free` headings whose columns may mark a cancellation or a no-show.

    `with_flags` is for further columns that are about cancelling, such as "Cancelled by hospital".
    """
    found = {}
    for heading in free:
        spelt = spelt_out(heading)
        if re.search(_NOT_THIS_BOOKING, spelt):
            continue
        if "cancelled" in spelt.split():
            is_wanted = with_flags
        else:
            is_wanted = is_comments(heading) or _is_no_show_flag(heading) or _has_marks(table, heading)
        if is_wanted:
            found[MARK + heading] = heading
    return found


def written_marks(cells: pd.DataFrame, headings: Mapping[str, str]) -> list[Signal]:
    """What the columns of marks say of each row, and the cells of its booking. Silent ones are left out."""
    signals = []
    for key, heading in headings.items():
        if key.startswith(MARK) and "cancelled" in spelt_out(heading).split():
            signals.append(_under_cancelled(cells[key], heading))
        elif key.startswith(MARK) and _is_no_show_flag(heading):
            codes, texts = cells[key].factorize()
            says = [Says.NO_SHOW if words(text) in YES else Says.NOTHING for text in texts.tolist()]
            signals.append(Signal(heading, codes, [""] * len(says), says))
        elif key.startswith(MARK) or key in (*_BOOKING_CELLS, *_OTHER_CELLS):
            signals += _among_text(cells[key], heading, replaces_detail=key in _BOOKING_CELLS)
    return [signal for signal in signals if any(signal.meanings)]


def without_marks(rooms: pd.Series) -> pd.Series:
    """The rooms of cancelled cases: "" for CANCELLED, and "OR 1" for "OR 1 (cancelled)"."""
    names = {}
    for text in rooms.unique():
        if _mark(text, replaces_detail=True) is Says.CANCELLED:
            start = re.search(rf"(?i)\b(?:{_WORD})\b", text)
            is_all_mark = not start or re.fullmatch(_PLAIN, words(text))
            names[text] = text[: start.start()].rstrip(" -–:,/([*") if start and not is_all_mark else ""
    return rooms.replace(names)


def struck_rows(lines: pd.Index, struck: Mapping[int, bool]) -> list[Signal]:
    """What strike-through says of each of the lines. `struck` is as `Table.struck_lines` gives it."""
    if not struck:
        return []
    codes = np.zeros(len(lines), np.int8)
    codes[lines.isin(list(struck))] = 1
    codes[lines.isin([line for line, is_whole in struck.items() if is_whole])] = 2
    # Where most rows are struck through, someone may be ticking off what is done.
    whole = Says.UNCLEAR if (codes == 2).mean() > 0.5 else Says.SEEMS_CANCELLED
    names = ["", "Partly struck through", "Struck through"]
    return [Signal("the strike-through", codes, names, [Says.NOTHING, Says.UNCLEAR, whole])]


def rows_under_titles(lines: pd.Index, titles: Mapping[int, str]) -> list[Signal]:
    """Which lines lie under a title such as "Cancelled by hospital". Nothing says where its rows end."""
    are_cancelled = [bool(re.fullmatch(_TITLE, words(title))) for title in titles.values()]
    if not any(are_cancelled):
        return []
    order = np.argsort(list(titles))
    title_above = np.searchsorted(np.array(list(titles))[order], lines)  # 0 where there is none
    codes = np.append(False, np.array(are_cancelled)[order])[title_above].astype(np.int8)
    names = ["", "Listed under a title about cancelling"]
    return [Signal("a title", codes, names, [Says.NOTHING, Says.UNCLEAR])]


def _has_marks(table: Table, heading: str) -> bool:
    pattern = rf"{_PLAIN}|(?:{_WHO})*(?:{NO_SHOW})" if _is_outcome(heading) else _PLAIN
    return any(re.fullmatch(pattern, words(text)) for text in table.sampled_values(heading))


def _is_outcome(heading: str) -> bool:
    return bool(re.search(r"\b(outcome|attend\w*|disposition|result|status)\b", spelt_out(heading)))


def _is_no_show_flag(heading: str) -> bool:
    return bool(re.fullmatch(rf"((is|was|patient|flag) )*({NO_SHOW})( (flag|ind|yn|y n))*", words(heading)))


def _under_cancelled(cells: pd.Series, heading: str) -> Signal:
    """A column such as "Cancelled by hospital", which may hold a yes, a date or a reason."""
    is_plain = set(spelt_out(heading).split()) <= set(_FLAG_WORDS.split("|"))
    codes, texts = cells.factorize()
    meanings = []
    for text in map(tidy, texts.tolist()):
        if is_blank(text) or words(text) in {*NO, "not cancelled", "not applicable"}:
            meanings.append(Says.NOTHING)
        elif text in "✓✔" or words(text) in YES or re.fullmatch(_PLAIN, words(text)):
            meanings.append(Says.CANCELLED if is_plain else Says.UNCLEAR)
        elif re.search(NO_DATE, text):
            meanings.append(Says.NOTHING)
        else:
            meanings.append(Says.WAS_CANCELLED if is_plain else Says.UNCLEAR)
    names = [f"{heading} filled in" if says else "" for says in meanings]
    return Signal(heading, codes, names, meanings)


def _among_text(cells: pd.Series, heading: str, replaces_detail: bool) -> list[Signal]:
    distinct = pd.Series(cells.unique(), dtype="str")
    suspects = distinct[distinct.str.contains(_QUICK_SEARCH)].tolist()
    if not suspects:
        return []
    codes = np.zeros(len(cells), np.int8)
    marks = {text: _mark(text, replaces_detail) for text in suspects}
    meanings = [Says.NOTHING, *sorted(set(marks.values()) - {Says.NOTHING})]
    for code, says in enumerate(meanings[1:], 1):
        codes[cells.isin([text for text in suspects if marks[text] is says])] = code
    names = {Says.UNCLEAR: f"{heading} mentions cancelling", Says.WAS_CANCELLED: f"{heading} says cancelled"}
    return [Signal(heading, codes, [names.get(says, "") for says in meanings], meanings)]


def _mark(text: str, replaces_detail: bool) -> Says:
    """What one cell says. "Cancelled by patient" is plain, and "MRI cancelled" is not."""
    said = words(text)
    if re.fullmatch(rf"(?:{_WHO})*(?:{NO_SHOW})", said):
        return Says.NO_SHOW
    is_plain = re.fullmatch(_PLAIN, said) or (replaces_detail and said == "cx")
    if not is_plain and not re.search(rf"\b({_WORD})\b", said):
        return Says.NOTHING
    if re.search(r"\b(not|never|if|unless|previously) (be |been |is |was )?(cancel|cx)", said):
        return Says.NOTHING
    if re.search(UNDONE, said) or "?" in text:
        return Says.UNCLEAR
    if replaces_detail:
        return Says.CANCELLED
    is_set_apart = re.search(rf"(?i)[-–(\[*.;:,] ?(?:{_WORD})\b", text)  # as in "Hip (cancelled)"
    return Says.WAS_CANCELLED if is_plain or is_set_apart else Says.UNCLEAR
