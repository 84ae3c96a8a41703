"""Numbers as people say them."""

from collections.abc import Iterable, Mapping, Sequence

MOST_NAMED = 10


def number(value: float) -> str:
    """Rounded for reading: 0.16, 1.3, 12, 1,200."""
    size = abs(value)
    if 0 < size < 0.005:
        return "0" if size < 1e-9 else "under 0.01"
    text = f"{value:,.{0 if size >= 10 else 1 if size >= 1 else 2}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def in_full(value: float) -> str:
    """An input, never rounded: 1.25, 1000000."""
    return f"{value:.12g}"


def count(value: float, noun: str, plural: str = "") -> str:
    """1 case, 2.5 cases."""
    shown = number(value)
    return f"1 {noun}" if shown == "1" else f"{shown} {plural or noun + 's'}"


def agreeing(value: float, word: str, plural: str = "") -> str:
    """The word that agrees with a number: case or cases, stays or stay."""
    return word if abs(value) == 1 else plural or f"{word}s"


def percent(share: float) -> str:
    """Never rounds a possibility to 0% or a doubt to 100%."""
    if 1e-9 < share < 0.005:
        return "under 1%"
    if 0.995 <= share < 1 - 1e-9:
        return "over 99%"
    return f"{round(share * 100)}%"


def chance(share: float) -> str:
    """a 7% chance, an 80% chance, less than a 1% chance."""
    if share < 0.005:
        return "less than a 1% chance"
    if share >= 0.995:
        return "more than a 99% chance"
    shown = percent(share)
    return f"{'an' if shown.startswith(('8', '11%', '18%')) else 'a'} {shown} chance"


def duration(minutes: float) -> str:
    """45 min, 2 h, 2 h 30 min."""
    hours, rest = divmod(round(minutes), 60)
    return " ".join(
        filter(None, [f"{hours:,} h" if hours else "", f"{rest} min" if rest or not hours else ""])
    )


def listed(items: Sequence[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def some(names: Sequence[str], most: int = MOST_NAMED) -> str:
    """A, B and 3 more."""
    return listed([*names[:most], f"{len(names) - most:,} more"] if names[most:] else names)


class Share(float):
    """A figure that people read as a percentage, and a spreadsheet keeps as a number."""


def decimals_needed(figures: Iterable[float]) -> int:
    """The fewest decimals, up to two, that show all of these figures."""
    rounded = {round(figure, 2) for figure in figures}
    return next(
        (places for places in (0, 1) if all(round(figure, places) == figure for figure in rounded)), 2
    )


def readable(rows: Sequence[Mapping[str, object]]) -> list[dict[str, object]]:
    """A table's figures rounded for people, with one number of decimals down each column."""
    decimals = {}
    for heading in rows[0] if rows else ():
        largest = max((abs(cell) for row in rows if isinstance(cell := row[heading], float)), default=0)
        decimals[heading] = 0 if largest >= 1000 else 1 if largest >= 20 else 2
    return [{heading: _rounded(cell, decimals[heading]) for heading, cell in row.items()} for row in rows]


def _rounded(cell: object, decimals: int) -> object:
    if isinstance(cell, Share):
        return percent(cell)
    return f"{cell:z,.{decimals}f}" if isinstance(cell, float) else cell
