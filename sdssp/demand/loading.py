"""From a file's bytes to a History, whichever of the three layouts it has."""

from dataclasses import dataclass, replace

from sdssp.cases import fields
from sdssp.demand.case_log import read_case_log
from sdssp.demand.counts import read_counts
from sdssp.demand.curve import curve_columns, read_curve
from sdssp.demand.curve_days import CURVE_DAY
from sdssp.demand.records import History, Layout, ReadOptions
from sdssp.demand.statuses import unread_cancellations
from sdssp.demand.undated import read_history_dates
from sdssp.model.errors import InputError
from sdssp.tables.columns import (
    Field,
    Mismatch,
    find_heading,
    some_headings,
    squeezed,
)
from sdssp.tables.table import Table, open_table

_URGENCY = replace(
    fields.PRIORITY, key="urgency", label="urgency", names=f"priority, {fields.PRIORITY.names}"
)
_GROUPS = (fields.SERVICE, fields.ROOM)
FIELDS: dict[Layout, tuple[Field, ...]] = {
    Layout.CASE_LOG: (
        fields.SURGERY_DATE,
        fields.BOOKED_ON,
        fields.CASE_ID,
        *_GROUPS,
        fields.MINUTES,
        fields.STATUS,
        _URGENCY,
        fields.KIND,
    ),
    Layout.CURVE: (fields.SURGERY_DATE, fields.FINAL, *_GROUPS),
    Layout.COUNTS: (fields.SURGERY_DATE, fields.DAYS_BEFORE, fields.PRIMARY, fields.SECONDARY, *_GROUPS),
}
ALL_FIELDS = tuple(dict.fromkeys(field for own in FIELDS.values() for field in own))
_LABELS = ("service", "room", "urgency")
_NEEDED = {Layout.CASE_LOG: ["booked_on"], Layout.CURVE: [], Layout.COUNTS: ["days_before", "primary"]}


@dataclass(frozen=True)
class Matched:
    """A table whose layout and columns are known. Its rows are not read yet."""

    table: Table
    layout: Layout
    columns: dict[str, str]


def match_history(data: bytes, options: ReadOptions) -> Matched:
    table = open_table(
        data, (*ALL_FIELDS, CURVE_DAY), options.sheet, options.columns.values(), options.encoding
    )
    layout = _layout(table, options)
    keys = {field.key for field in FIELDS[layout]}
    chosen = {key: name for key, name in options.columns.items() if name or key in keys}
    columns = table.match(FIELDS[layout], chosen)
    if layout is Layout.CURVE:
        columns |= {
            key: name for key, name in curve_columns(table.headings).items() if name not in columns.values()
        }
    return Matched(table, layout, columns)


def _layout(table: Table, options: ReadOptions) -> Layout:
    found = table.match(ALL_FIELDS, options.columns)
    counts = table.match(FIELDS[Layout.COUNTS])
    if options.columns.get("days_before"):
        return Layout.COUNTS
    if "booked_on" in found:
        return Layout.CASE_LOG
    if len(curve_columns(table.headings)) + ("final" in found) > 1:
        return Layout.CURVE
    is_counts = "days_before" in counts and ("primary" in counts or "case_id" not in found)
    return Layout.COUNTS if is_counts else Layout.CASE_LOG


def read_matched(matched: Matched, options: ReadOptions) -> History:
    columns, layout = matched.columns, matched.layout
    _require_columns(matched)
    extra = {name: _group_heading(matched, name) for name in options.group_columns}
    # Under keys of their own, since a column may be picked for grouping and be a field as well.
    keys = {key: key for key in _LABELS if key in columns} | {f"by {name}": name for name in extra}
    rows = matched.table.read(columns | {f"by {name}": heading for name, heading in extra.items()})
    if not rows.count:
        raise InputError(
            "The file has column headings but no cases. Export it again, for a period with surgery."
        )
    read_history_dates(rows, [key for key in keys if key != "urgency"], options)
    if layout is Layout.CASE_LOG:
        history = read_case_log(rows, list(keys), options)
        if "status" not in columns and "status" not in options.columns:
            history = replace(history, notes=(*history.notes, *unread_cancellations(matched.table.headings)))
    else:
        history = (read_curve if layout is Layout.CURVE else read_counts)(rows, list(keys))
    used = {key: heading for key, heading in columns.items() if key in rows.headings}
    return replace(history, labels=history.labels.rename(columns=keys), columns=used)


def grouping(matched: Matched, by: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """`by` as Settings takes it, and the columns that must be read for it beside the matched ones."""
    known = {"weekday", *(key for key in _LABELS if key in matched.columns)}
    names = tuple(
        dict.fromkeys(squeezed(n) if squeezed(n) in known else _group_heading(matched, n) for n in by)
    )
    return names, tuple(name for name in names if name not in known)


def _group_heading(matched: Matched, name: str) -> str:
    heading = find_heading(matched.table.headings, name)
    if heading is None:
        raise InputError(
            f'The file has no column "{name[:40]}" to group by. Group by weekday, or by one of its columns: '
            f"{some_headings(matched.table.headings)}."
        )
    return heading


def _require_columns(matched: Matched) -> None:
    missing = [key for key in ("surgery_date", *_NEEDED[matched.layout]) if key not in matched.columns]
    found = f"The columns found are: {some_headings(matched.table.headings)}."
    if missing == ["booked_on"]:
        raise Mismatch(
            "The booking date is missing: no column says on which day each case was booked. Ask the IT "
            "department to add the date on which the case was created in the scheduling system (not the time "
            f"or length of surgery), or match the column if it is there under another name.\n{found}"
        )
    if missing:
        labels = " or the ".join(field.label for field in ALL_FIELDS if field.key in missing)
        raise Mismatch(
            f"No column is recognised as the {labels}. Match the columns yourself, or name them as in a "
            f"template.\n{found}"
        )
    if matched.columns["surgery_date"] == matched.columns.get("booked_on"):
        raise Mismatch("The booking date and the surgery date are matched to one column. Change one of them.")
