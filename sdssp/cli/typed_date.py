"""A date given with a flag."""

from datetime import date

from sdssp.common import limits


def typed_date(text: str, flag: str) -> date:
    """The usual form is read without loading pandas, which takes longer than a whole worklist."""
    try:
        if limits.FIRST_YEAR <= (day := date.fromisoformat(text)).year <= limits.LAST_YEAR:
            return day
    except ValueError:
        pass
    from sdssp.tables.dates import parse_day

    return parse_day(text, flag)


def typed_period(first: str | None, last: str | None) -> tuple[date | None, date | None]:
    return (
        None if first is None else typed_date(first, "--from"),
        None if last is None else typed_date(last, "--to"),
    )
