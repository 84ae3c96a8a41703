"""What the weeks in a block schedule are counted from: the month, the year, or the start of a rota."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sdssp.common.errors import InputError, Question
from sdssp.hospital.blocks import LAST_WEEK, WeeklyBlock
from sdssp.intake.setup.block_words import Turns
from sdssp.tables.date_forms import parse_day

MONTH, YEAR = "month", "year"


@dataclass(frozen=True)
class Rota:
    """What a schedule's weeks are counted from, and how many there are before they repeat."""

    counted_in: str | date = MONTH  # or YEAR, or the Monday of week 1
    length: int = 2

    def weeks_of(self, turns: Turns, weekday: int, first_date: date | None) -> Iterator[dict[str, Any]]:
        """The fields of WeeklyBlock that say in which weeks it runs. A block in several turns is several."""
        if turns.written_as == "interval":
            start = parse_day(turns.counted_in, "The rota's date") if turns.counted_in else first_date
            if not start:
                raise InputError(
                    f"The block runs every {turns.every} weeks, but from when? Give its first date."
                )
            yield {"every": turns.every, "as_on": start + timedelta((weekday - start.weekday()) % 7)}
            return
        counted_in = MONTH if turns.written_as == "ordinals" else turns.counted_in or self.counted_in
        length = turns.every or self.length
        if not turns.numbers:
            yield {}
        elif isinstance(counted_in, date):
            if max(turns.numbers) > length:
                raise InputError(f"A rota of {length} weeks has no week {max(turns.numbers)}.")
            days = [counted_in + timedelta(7 * (number - 1) + weekday) for number in turns.numbers]
            if len(turns.numbers) == length:
                yield {}
            else:
                yield from ({"every": length, "as_on": day} for day in days)
        elif turns.written_as == "parity":
            odd = turns.numbers == (1,)
            yield (
                {"year_weeks": "odd" if odd else "even"}
                if counted_in == YEAR
                else {"weeks": (1, 3, 5) if odd else (2, 4)}
            )
        elif turns.written_as == "letters" or turns.every or max(turns.numbers) > 5 or counted_in == YEAR:
            raise InputError(
                'These are not weeks of the month, such as "1, 3" or "last". For a rota, write it like '
                '"every 2 weeks, as on 2026-03-24".'
            )
        else:
            yield {"weeks": () if len(set(turns.numbers) - {LAST_WEEK}) == 5 else turns.numbers}


def weeks_text(block: WeeklyBlock) -> str:
    """A block's weeks as a file or a form would give them, with nothing left in doubt."""
    if block.as_on:
        return f"every {block.every} weeks, as on {block.as_on}"
    if block.year_weeks:
        return f"{block.year_weeks} weeks of the year"
    return ", ".join("last" if week == LAST_WEEK else str(week) for week in block.weeks)


def settle_rota(
    rows: Sequence[tuple[Turns, date | None]], heading: str, answer: str | None
) -> tuple[Rota, list[str]]:
    """The rota that each row's weeks and first date imply, and notes. A doubt raises a Question.

    `heading` is that of the weeks, in lower-case words. `answer` is MONTH, YEAR or a date in week 1.
    """
    rows = [row for row in rows if row[0].numbers and not row[0].counted_in]
    rows = [row for row in rows if row[0].written_as not in ("ordinals", "interval")]
    if not rows:
        return Rota(), []
    forms = {turns.written_as for turns, _ in rows}
    numbers = set[int]().union(*(turns.numbers for turns, _ in rows))
    length = max(2, *numbers, *(turns.every for turns, _ in rows))
    name = "Week A" if "letters" in forms else "Week 1"
    if forms == {"parity"}:
        name = "An odd week"
    of_rota = "rota" in heading or "cycle" in heading or length > 5 or any(turns.every for turns, _ in rows)
    could_be_month = forms == {"parity"} or (forms == {"numbers"} and not of_rota)
    start = None
    if answer in (MONTH, YEAR):
        return Rota(answer), []
    if answer:
        start = _monday(parse_day(answer, f"The rota, unless {MONTH} or {YEAR}"))
    elif could_be_month and "month" in heading:
        return Rota(), []
    elif could_be_month and forms == {"numbers"} and (heading == "weeks" or length == 5):
        note = (
            "Weeks 1 and 2 are read as weeks of the month, so those blocks never run after the 14th. For a "
            'two-week rota, call the column "rota week".'
        )
        return Rota(), [note] if numbers == {1, 2} else []
    elif not could_be_month or (length == 2 and forms == {"numbers"}):
        start = _start_from_dates(rows, length)
    if not start:
        raise _question(name, length, could_be_month, forms == {"parity"})
    note = f"The blocks repeat every {length} weeks. {name} begins on {start}, and so on before and after."
    return Rota(start, length), [note]


def _start_from_dates(rows: Sequence[tuple[Turns, date | None]], length: int) -> date | None:
    """The rota's first Monday. The rows' first dates may each be the block's own, or all the rota's."""
    dated = [(turns.numbers[0], _monday(first)) for turns, first in rows if first]
    starts = {monday - timedelta(7 * (number - 1)) for number, monday in dated}
    if len({monday for _, monday in dated}) == 1:
        return dated[0][1] if any(number == 1 for number, _ in dated) else None
    return min(starts) if len({start.toordinal() % (7 * length) for start in starts}) == 1 else None


def _question(name: str, length: int, could_be_month: bool, could_be_year: bool) -> Question:
    choices = {MONTH: "They are weeks of the month"} if could_be_month else {}
    choices |= {YEAR: "They are the calendar's week numbers"} if could_be_year else {}
    for week in range(length):
        day = _monday(date.today()) + timedelta(7 * week)
        choices[str(day)] = f"A rota of {length} weeks. {name} begins on {day.day} {day:%B %Y}"
    return Question("Some blocks do not run every week. How are their weeks counted?", "rota", choices)


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())
