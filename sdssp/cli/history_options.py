"""The options of every command that reads an export."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sdssp.common import limits
from sdssp.common.errors import InputError, Question
from sdssp.common.files import is_same_file, write_file

if TYPE_CHECKING:
    from sdssp.forecast.estimate.estimate import Estimate


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar or None, help=text)


Texts = list[str] | None
HistoryFile = Annotated[
    Path, typer.Argument(metavar="HISTORY", help="A case log, booking curve or counts, as CSV or xlsx.")
]
ColumnFlag = Annotated[
    Texts, _flag("--column", "FIELD=HEADING", "Match a column yourself. Nothing after = matches none.")
]
DateOrderFlag = Annotated[str | None, _flag("--date-order", "ORDER", "day-first, month-first or year-first.")]
SheetFlag = Annotated[str | None, _flag("--sheet", "NAME", "The sheet of a workbook, or * for all together.")]
EncodingFlag = Annotated[str | None, _flag("--encoding", "NAME", "Of a CSV file, if names look wrong.")]
ZoneFlag = Annotated[str | None, _flag("--zone", "NAME", "The hospital's time zone, such as Europe/London.")]
CancelledFlag = Annotated[Texts, _flag("--cancelled-value", "TEXT", "Another status that means cancelled.")]
BookedFlag = Annotated[Texts, _flag("--booked-value", "TEXT", "Another status that means not cancelled.")]
UndatedFlag = Annotated[
    str | None, _flag("--undated", "WAY", "Rows without a surgery date: leave-out or as-above.")
]
BlankServiceFlag = Annotated[
    str | None, _flag("--blank-service", "WAY", "Rows without a service: as-above or none.")
]
BlankRoomFlag = Annotated[str | None, _flag("--blank-room", "WAY", "Rows without a room: as-above or none.")]
LengthUnitFlag = Annotated[
    str | None, _flag("--length-unit", "UNIT", "minutes, hours, seconds, days or hhmm.")
]
GroupFlag = Annotated[Texts, _flag("--group", "NAME", "Use only this group, or all with this label.")]
PoissonFlag = Annotated[bool, _flag("--poisson", "", "Use Poisson demand even where the data reject it.")]
SecondaryRateFlag = Annotated[
    float | None, _flag("--secondary-rate", "X", "Assume that this many cases join the queue each day.")
]
LeftOutFlag = Annotated[
    Path | None, _flag("--left-out", "FILE", "Write the rows not used, with reasons, as CSV.")
]


def _history_flags(
    horizon: Annotated[
        int, _flag("--horizon", "DAYS", "Days before surgery to estimate.")
    ] = limits.DEFAULT_HORIZON,
    by: Annotated[Texts, _flag("--by", "COLUMN", "service, room, weekday or a column's heading.")] = None,
    calendar_days: Annotated[
        bool, _flag("--calendar-days", "", "Count every day, not working days.")
    ] = False,
    working_days: Annotated[str | None, _flag("--working-days", "DAYS", "Mon-Fri unless given.")] = None,
    country: Annotated[
        str | None, _flag("--country", "PLACE", "Holidays of, say, US or Scotland, unless rooms were busy.")
    ] = None,
    closed_on: Annotated[
        Texts, _flag("--closed-on", "NAME", "A holiday of the country that is a day off.")
    ] = None,
    open_on: Annotated[Texts, _flag("--open-on", "NAME", "A holiday of the country that is worked.")] = None,
    holidays: Annotated[Texts, _flag("--holiday", "DATE", "A day off of your own.")] = None,
    as_of: Annotated[str | None, _flag("--as-of", "DATE", "The last day that the export covers.")] = None,
    start: Annotated[str | None, _flag("--start", "DATE", "The first surgery date to use.")] = None,
    end: Annotated[str | None, _flag("--end", "DATE", "The last surgery date to use.")] = None,
    exclude: Annotated[Texts, _flag("--exclude", "DATE", "A surgery date to leave out.")] = None,
    exclude_unusual: Annotated[
        bool, _flag("--exclude-unusual", "", "Leave out dates of very low volume.")
    ] = False,
    exclude_urgent: Annotated[
        bool, _flag("--exclude-urgent", "", "Leave out urgent and add-on cases.")
    ] = False,
    every_week: Annotated[
        bool, _flag("--every-week", "", "Count weeks with no case in the file too.")
    ] = False,
    columns: ColumnFlag = None,
    date_order: DateOrderFlag = None,
    sheet: SheetFlag = None,
    encoding: EncodingFlag = None,
    zone: ZoneFlag = None,
    length_unit: LengthUnitFlag = None,
    secondary_value: Annotated[Texts, _flag("--secondary-value", "TEXT", "What marks a queue case.")] = None,
    cancelled_value: CancelledFlag = None,
    booked_value: BookedFlag = None,
    undated: UndatedFlag = None,
    blank_service: BlankServiceFlag = None,
    blank_room: BlankRoomFlag = None,
) -> None:
    """Only the signature is used. The names are those of sdssp.forecast.estimate.fit_file.load_history."""


def with_history_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared flags. They reach it together, in its first parameter."""
    shared = inspect.signature(_history_flags).parameters

    @wraps(command)
    def run(**arguments: Any) -> None:
        options = {name: value for name in shared if (value := arguments.pop(name)) is not None}
        options["columns"] = chosen_columns(options.get("columns"))
        with questions_as_flags("booked_on"):
            command(options, **arguments)

    parameters = [*list(inspect.signature(command).parameters.values())[1:], *shared.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def chosen_columns(flags: Iterable[str] | None) -> dict[str, str]:
    """The `--column` flags as {field: heading}."""
    chosen = {}
    for flag in flags or ():
        key, equals, heading = flag.partition("=")
        if not equals:
            raise InputError(
                f'--column "{flag}" lacks its heading. Write it like --column "booked_on=Date Entered".'
            )
        chosen[key.strip().lower().replace("-", "_").replace(" ", "_")] = heading.strip()
    return chosen


@contextmanager
def questions_as_flags(example: str = "room") -> Iterator[None]:
    """A page would ask. A command says which flag answers. `example` is a field to match."""
    from sdssp.tables.columns import Mismatch

    try:
        yield
    except Mismatch as fault:
        if fault.in_command:
            raise
        raise InputError(
            f'{fault}\nTo match a column, add a flag like --column "{example}=HEADING".'
        ) from None
    except Question as question:
        flag = "--" + question.setting.replace("_", "-")
        lines = [
            (f"  {flag} {value}" if value.replace("-", "").isalnum() else f'  {flag} "{value}"')
            + ("" if label == value else f"   ({label})")
            for value, label in question.choices.items()
        ]
        raise InputError("\n".join([f"{question} Add one of:", *lines])) from None


def write_left_out(estimate: "Estimate", path: Path | None, history: Path) -> None:
    """Write the rows that the fit left out, if a path is given."""
    from sdssp.reports.history.estimate import left_out_file

    if path:
        write_beside(path, left_out_file(estimate.ledger), history)


def write_beside(path: Path, data: bytes, history: Path) -> None:
    """Write a file, unless it is the history that was read."""
    if is_same_file(path, history):
        raise InputError(f"{path} is the history itself, and would be lost. Choose another name.")
    write_file(path, data)
