"""The kinds of value that a scenario holds, each with its bounds."""

import re
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag

from sdssp.common import limits
from sdssp.common.errors import InputError


class Checked(BaseModel):
    """A part of a scenario, which checks its own keys and never changes."""

    model_config = ConfigDict(frozen=True, extra="forbid")


def _whole(value: Any) -> Any:
    # Spreadsheets and forms write 4 as 4.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _shape(value: Any) -> str:
    return "each day" if isinstance(value, list | tuple) else "all days"


Amount = Annotated[float, Field(strict=True, ge=0, allow_inf_nan=False)]
Rate = Annotated[Amount, Field(le=limits.MAX_RATE)]
Cost = Annotated[Amount, Field(le=limits.MAX_COST)]
Chance = Annotated[Amount, Field(le=1)]
Name = Annotated[str, Field(strict=True, min_length=1, max_length=limits.MAX_NAME_LENGTH)]
Day = Annotated[int, Field(strict=True, ge=0, le=limits.MAX_DAYS), BeforeValidator(_whole)]
Capacity = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_CAPACITY), BeforeValidator(_whole)]
Minutes = Annotated[Amount, Field(le=limits.MAX_CASE_MINUTES)]
CaseMinutes = Annotated[Minutes, Field(ge=1)]
SlotMinutes = Annotated[
    int, Field(strict=True, ge=limits.MIN_SLOT_MINUTES, le=limits.MAX_SLOT_MINUTES), BeforeValidator(_whole)
]

# A per-day figure is one number, or a list that matches `days_before`.
Rates = Annotated[
    Annotated[Rate, Tag("all days")] | Annotated[tuple[Rate, ...], Tag("each day")], Discriminator(_shape)
]
Costs = Annotated[
    Annotated[Cost, Tag("all days")] | Annotated[tuple[Cost, ...], Tag("each day")], Discriminator(_shape)
]
Variances = Annotated[
    Annotated[Amount, Tag("all days")] | Annotated[tuple[Amount, ...], Tag("each day")], Discriminator(_shape)
]
Distributions = tuple[Annotated[tuple[Chance, ...], Field(max_length=2 * limits.MAX_RATE)], ...]


def each_day(figure: float | tuple[float, ...], days: int) -> tuple[float, ...]:
    """A per-day figure written out, from the earliest day to day 1."""
    return figure if isinstance(figure, tuple) else (figure,) * days


def parse_numbers(text: str, what: str) -> list[float]:
    """The numbers of a typed list such as "90, 150". Whole ones come back as integers."""
    words = re.findall(r"[^,;\s]+", text)
    if re.search(r"(^|[,;])\s*[,;]", text):
        raise InputError(f"{what} has a gap in its list. Put one number between commas.")
    thousands = re.search(r"(?<![\d.])([1-9]\d{0,2},0\d\d|1,\d{3}|[1-9]\.\d{3})(?!\d)", text)
    if thousands:
        first, last = re.split("[,.]", thousands[0])
        other = f"{first}, {int(last)} for two" if "," in thousands[0] else "at most two decimals"
        raise InputError(
            f'{what}: "{thousands[0]}" can be read in two ways. Write {first}{last} for one number of '
            f"thousands, or {other}."
        )
    for word in words:
        if not re.fullmatch(r"-?\d{1,15}(\.\d*)?", word):
            raise InputError(
                f'{what}: "{word[:40]}" is not a number. List plain numbers, with commas between.'
            )
    return [_whole(float(word)) for word in words]
