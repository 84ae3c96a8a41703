"""From an opened file to a History, whichever of the three layouts it has."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from sdssp.common.errors import InputError
from sdssp.forecast.history.case_log import history_of_log
from sdssp.forecast.history.counts import read_counts
from sdssp.forecast.history.curve import curve_columns, read_curve
from sdssp.forecast.history.curve_days import CURVE_DAY
from sdssp.forecast.history.records import History, Layout
from sdssp.hospital.answers import NO_ANSWERS, Answers
from sdssp.intake.export import blanks, fields
from sdssp.intake.export.file import FIELDS as CASE_FIELDS
from sdssp.intake.export.file import CaseFile, open_case_file
from sdssp.intake.export.log import CaseLog, read_case_log
from sdssp.intake.export.privacy.patients import holds_notes, identifies_patient, may_identify_patient
from sdssp.tables.columns import Field, Mismatch, find_heading, some_headings, squeezed
from sdssp.tables.rows import Written

_GROUPS = (fields.SERVICE, fields.ROOM)
FIELDS: dict[Layout, tuple[Field, ...]] = {
    Layout.CASE_LOG: CASE_FIELDS,
    Layout.CURVE: (fields.SURGERY_DATE, fields.FINAL, *_GROUPS),
    Layout.COUNTS: (fields.SURGERY_DATE, fields.DAYS_BEFORE, fields.PRIMARY, fields.SECONDARY, *_GROUPS),
}
_OF_FIGURES = (fields.FINAL, fields.DAYS_BEFORE, fields.PRIMARY, fields.SECONDARY)
_LABELS = {"service": "service", "room": "room", "urgency": "priority"}  # name to group by -> field
_NEEDED = {Layout.CASE_LOG: ["booked_on"], Layout.CURVE: [], Layout.COUNTS: ["days_before", "primary"]}


def open_history(
    data: bytes, given: Answers = NO_ANSWERS, remembered: Answers = NO_ANSWERS, features: Iterable[str] = ()
) -> CaseFile:
    """Find the table in a file of any of the three layouts."""
    return open_case_file(data, given, remembered, features, (*_OF_FIGURES, CURVE_DAY))


def layout_of(file: CaseFile) -> tuple[Layout, dict[str, str]]:
    """The file's layout, with the heading that is matched to each of its fields."""
    is_told = file.given.columns.get("days_before")
    if "booked_on" in file.columns and not is_told:
        return Layout.CASE_LOG, file.columns
    curve, counts = file.match(FIELDS[Layout.CURVE]), file.match(FIELDS[Layout.COUNTS])
    days = {key: name for key, name in curve_columns(file.headings).items() if name not in curve.values()}
    if len(days) + ("final" in curve) > 1 and not is_told:
        return Layout.CURVE, curve | days
    if is_told or ("days_before" in counts and ("primary" in counts or "case_id" not in file.columns)):
        return Layout.COUNTS, counts
    return Layout.CASE_LOG, file.columns


def read_history(file: CaseFile, by: Sequence[str] = (), log: Callable[[], CaseLog] | None = None) -> History:
    """Read the file as a history.

    `by` has the headings of further columns to group by. `log` spares a page a second reading.
    """
    layout, columns = layout_of(file)
    require_columns(file)
    more = group_columns(by)
    if layout is Layout.CASE_LOG:
        return history_of_log(file, log() if log else read_case_log(file, more), by)
    rows = file.table.read(columns | more, Written.BY_HAND)
    if not rows.count:
        raise InputError(
            "The file has column headings but no cases. Export it again, for a period with surgery."
        )
    labels = [*(key for key in ("service", "room") if key in columns), *more]
    blanks.fill_dates(file, rows, labels)
    _, questions = blanks.read_surgery_dates(file, rows)
    if questions:
        raise questions[0]
    history = (read_curve if layout is Layout.CURVE else read_counts)(rows, labels)
    notes = (*file.encoding_notes(rows), *history.notes)
    return replace(history, labels=history.labels.rename(columns=more), columns=columns, notes=notes)


def group_columns(headings: Sequence[str]) -> dict[str, str]:
    """The columns to group by, under keys of their own, since one may be a field as well."""
    return {f"by {heading}": heading for heading in headings}


def groupable(file: CaseFile) -> list[str]:
    """The headings that may split a history, whose values then appear as the names of groups."""
    of_one_case = [file.columns.get("case_id")]
    others = [name for name in file.headings if name not in of_one_case]
    return [name for name in others if not (may_identify_patient(name) or holds_notes(name))]


def grouping(file: CaseFile, by: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """`by` as Settings takes it, and the columns that must be read for it beside the matched ones."""
    columns = layout_of(file)[1]
    known = {"weekday", *(name for name, key in _LABELS.items() if key in columns)}
    chosen = [squeezed(name) if squeezed(name) in known else _group_heading(file, name) for name in by]
    names = tuple(dict.fromkeys(chosen))
    return names, tuple(name for name in names if name not in known)


def _group_heading(file: CaseFile, name: str) -> str:
    heading = find_heading(file.table.headings, name)
    if heading and (identifies_patient(heading) or may_identify_patient(heading) or holds_notes(heading)):
        raise InputError(
            f'"{heading[:40]}" may identify patients, so nothing is split by it. Group by another column.'
        )
    if heading is None or heading not in groupable(file):
        raise InputError(
            f'The file has no column "{name[:40]}" to group by. Group by weekday, or by one of its columns: '
            f"{some_headings(groupable(file))}."
        )
    return heading


def require_columns(file: CaseFile) -> None:
    """Refuse a file that lacks a column which its layout needs."""
    layout, columns = layout_of(file)
    missing = [key for key in ("surgery_date", *_NEEDED[layout]) if key not in columns]
    found = " ".join([f"The columns found are: {some_headings(file.headings)}.", *file.encoding_notes()])
    if missing == ["booked_on"]:
        raise Mismatch(
            "The booking date is missing: no column says on which day each case was booked. Ask the IT "
            "department to add the date on which the case was created in the scheduling system (not the time "
            f"or length of surgery), or match the column if it is there under another name.\n{found}"
        )
    if missing:
        labels = " or the ".join(field.label for field in FIELDS[layout] if field.key in missing)
        raise Mismatch(
            f"No column is recognised as the {labels}. Match the columns yourself, or name them as in a "
            f"template.\n{found}"
        )
    if columns["surgery_date"] == columns.get("booked_on"):
        raise Mismatch("The booking date and the surgery date are matched to one column. Change one of them.")
