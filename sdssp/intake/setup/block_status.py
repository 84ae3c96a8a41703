"""Whether a block of a schedule runs, is released to everyone, or is closed."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from enum import StrEnum

from sdssp.common.errors import InputError, Question
from sdssp.common.names import NO, YES, words
from sdssp.hospital.blocks import NOBODY, WeeklyBlock
from sdssp.tables.columns import Field, Holds

REMARK = "remark "  # starts the key of a column that is no field, but may say that a block is cancelled
_OF_BLOCK = r"((is|was|flag|block|session|sess|list|slot|theatre|room|date|reason|for) )*"
_DETAIL = r"( (yn|y n|ind|indicator|flag|flg|date|time|on|at|by|reason|code|session|block|list))*"
STATUS_FIELDS = [
    Field(
        "status",
        "status",
        "session status, block status, list status, state",
        r"((block|session|list|slot|theatre|room|allocation|current|release|usage|utili[sz]ation) )+"
        r"(status|state)( \w+)*",
        often_blank=True,
    ),
    Field(
        "cancelled",
        "cancelled",
        "closed, storniert, abgesagt, annule, cancelado",
        rf"{_OF_BLOCK}(cancelled|closed|deleted|inactive){_DETAIL}",
        prefer=r"^(?!.*\b(date|time|on|at|by|reason|code)\b)",
        often_blank=True,
    ),
    Field(
        "released",
        "released",
        "given up, release flag, release yn, release ind",
        rf"{_OF_BLOCK}released{_DETAIL}",
        holds=Holds.FLAG,
        often_blank=True,
    ),
    Field(
        "cancelled_on",
        "cancellation date",
        "",
        rf"{_OF_BLOCK}cancelled{_DETAIL}",
        holds=Holds.DATE,
        often_blank=True,
    ),
    Field(
        "released_on",
        "date released",
        "",
        rf"{_OF_BLOCK}released{_DETAIL}",
        holds=Holds.DATE,
        often_blank=True,
    ),
    Field(
        "active",
        "active",
        "in use, staffed, running, going ahead",
        rf"{_OF_BLOCK}active{_DETAIL}",
        holds=Holds.FLAG,
    ),
]

_CLOSED = (
    r"closed|cancell?ed|cxl?d?|canx|deleted|inactive|suspended|stood down|no (list|session|block)"
    r"|not (staffed|available|in use|running|active)|unstaffed|fallow|maintenance|abgesagt|storniert|annulee?"
    r"|cancelad[oa]"
)
_RELEASED = r"((auto|manually|fully) ?)?released|given (up|back)|relinquished|handed back|freigegeben"
_HELD = (
    r"active|open|scheduled|confirmed|planned|booked|allocated|assigned|approved|held|live|current|running"
    r"|staffed|in use|normal|ok|complete\w*|done|used|full|reinstated|(not|un) ?(cancell?ed|released)"
)
_NOUN = r"((block|session|list|theatre|room) )?"
_IN_DOUBT = (
    r"\b(if|unless|may|not|part\w*|reinstat\w*|pending|request\w*|error|before|prior|until|from|after)\b"
)


class Status(StrEnum):
    """What a schedule says of a block."""

    HELD = "held"
    RELEASED = "released"
    CLOSED = "closed"


_CHOICES = {
    Status.HELD.value: "They run, and are their owners'",
    Status.RELEASED.value: "They run, as open time",
    Status.CLOSED.value: "They do not run",
}


def read_statuses(rows: list[dict[str, str]], answer: str | None) -> list[Status]:
    """Each row's status. A mark such as "(cancelled)" is taken out of the row's owner.

    `answer` says what the statuses that are not understood mean. Without it they raise a Question.
    """
    if answer and answer not in _CHOICES:
        raise InputError(f'"{answer[:40]}" is not a status. Choose {" or ".join(_CHOICES)}.')
    statuses, unknown = [], set()
    for row in rows:
        said = {_take_mark(row, "owner"), _take_mark(row, "surgeon"), *_flags(row), *_remarks(row)}
        if "status" in row:
            status = status_named(row["status"])
            if not status:
                unknown.add(f'"{row["status"][:40]}"')
            said.add(status or Status(answer or Status.HELD))
        if Status.CLOSED in said:
            statuses.append(Status.CLOSED)
        else:
            statuses.append(Status.RELEASED if Status.RELEASED in said else Status.HELD)
    if unknown and not answer:
        raise Question(
            f"Some blocks have the status {', '.join(sorted(unknown)[:6])}. What does that mean? If not the "
            "same for all, write Active, Released or Cancelled in the file.",
            "other_status",
            _CHOICES,
        )
    return statuses


def has_unread_remark(row: Mapping[str, str]) -> bool:
    """Whether a remark speaks of cancelling or releasing, but not so plainly that it is acted on."""
    remarks = " ".join(words(text) for key, text in row.items() if key.startswith(REMARK))
    return bool(re.search(rf"\b({_CLOSED}|{_RELEASED})\b", remarks)) and not any(_remarks(row))


def blocks_that_run(
    held: list[WeeklyBlock], released: list[WeeklyBlock], closed: list[WeeklyBlock]
) -> list[WeeklyBlock]:
    """The schedule, in which released blocks are open time.

    A dated session that is closed or released is also taken out of its owner's usual block. Released time
    that another row gives to someone else is theirs.
    """
    for gap in (*closed, *released):
        held = _cut_out(held, gap, gap.owner)
    open_time = [replace(block, owner=NOBODY) for block in released]
    for gap in (*held, *closed) if released else ():
        open_time = _cut_out(open_time, gap, NOBODY)
    return held + open_time


def status_named(text: str) -> Status | None:
    """What a text such as "Cancelled - no anaesthetist" plainly says."""
    plain = words(text)
    if re.fullmatch(rf"{_NOUN}({_HELD})", plain):
        return Status.HELD
    for status, pattern in ((Status.CLOSED, _CLOSED), (Status.RELEASED, _RELEASED)):
        found = re.match(rf"{_NOUN}({pattern})\b", plain)
        if found and not re.search(_IN_DOUBT, plain[found.end() :]):
            # Time that is released to a named owner is not open time.
            return None if re.match(r" to (?!open|pool|all)", plain[found.end() :]) else status
    return None


def _take_mark(row: dict[str, str], key: str) -> Status | None:
    """The status in an owner's cell, such as "Closed" or "Ortho (released)", which then holds the owner."""
    text = row.get(key, "")
    starts = [0, *(gap.end() for gap in re.finditer(r"[\s(\[*:–-]+", text))]
    for start in starts:
        status = status_named(text[start:])
        owner = text[:start].strip(" ([*:–-")
        if status in (Status.CLOSED, Status.RELEASED) and not re.search(_IN_DOUBT, words(owner)):
            row[key] = owner
            return status
    return None


def _flags(row: Mapping[str, str]) -> Iterator[Status]:
    """What the yes/no columns say, and those with the date or the reason of a cancellation."""
    if _says_yes(row.get("cancelled", "")) or _says_yes(row.get("cancelled_on", "")):
        yield Status.CLOSED
    if words(row.get("released", "")) in {*YES, "released"} or _says_yes(row.get("released_on", "")):
        yield Status.RELEASED
    active = row.get("active", "yes")
    if words(active) not in YES and status_named(active) is not Status.HELD:
        yield Status.CLOSED


def _says_yes(cell: str) -> bool:
    is_no_date = re.search(r"\b(0000|0001|1753|1899|1900|9999)\b", cell)
    return bool(cell) and words(cell) not in NO and not is_no_date and status_named(cell) is not Status.HELD


def _remarks(row: Mapping[str, str]) -> Iterator[Status]:
    """What the other columns say. Beside a weekly block, "Closed in August" is not about every week."""
    for key, text in row.items():
        if key.startswith(REMARK):
            is_bare = re.fullmatch(rf"{_NOUN}({_CLOSED}|{_RELEASED})", words(text))
            status = status_named(text) if is_bare or "date" in row else None
            if status in (Status.CLOSED, Status.RELEASED):
                yield status


def _cut_out(blocks: Iterable[WeeklyBlock], gap: WeeklyBlock, owner: str) -> list[WeeklyBlock]:
    """The blocks without the time of `gap`, if that is a dated session. Only those of `owner`, if any."""
    day = gap.first_date
    if not day or day != gap.last_date:
        return list(blocks)
    remaining: list[WeeklyBlock] = []
    for block in blocks:
        is_covered = block.room == gap.room and block.start < gap.end and gap.start < block.end
        if is_covered and owner in (NOBODY, block.owner) and block.runs_on(day):
            remaining += _around(block, day, gap.start, gap.end)
        else:
            remaining.append(block)
    return remaining


def _around(block: WeeklyBlock, day: date, start: int, end: int) -> Iterator[WeeklyBlock]:
    """What is left of a block without some hours of one date."""
    week = timedelta(7)
    if not block.first_date or block.first_date <= day - week:
        yield replace(block, last_date=day - week)
    if block.start < start:
        yield replace(block, first_date=day, last_date=day, end=start)
    if end < block.end:
        yield replace(block, first_date=day, last_date=day, start=end)
    if not block.last_date or block.last_date >= day + week:
        yield replace(block, first_date=day + week)
