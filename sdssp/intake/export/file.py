"""A file of cases, opened: its table is found and its columns are matched, but its rows are not read yet."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

from sdssp.common.errors import InputError, Question
from sdssp.common.names import name_key, words
from sdssp.hospital.answers import CHOICES, NO_ANSWERS, Answers
from sdssp.intake.export import fields
from sdssp.intake.export.privacy.patients import identifies_patient
from sdssp.intake.export.status import marks
from sdssp.intake.export.status.statuses import KEYS as STATUS_KEYS
from sdssp.intake.export.status.statuses import are_statuses
from sdssp.tables.columns import Field, spelt_out, squeezed
from sdssp.tables.decoding import encoding_notes
from sdssp.tables.lengths import split_unit
from sdssp.tables.rows import Rows
from sdssp.tables.table import Table, open_table
from sdssp.tables.zones import find_zone

Result = TypeVar("Result")
# A column serves one field, and earlier fields have the first pick.
FIELDS = (
    fields.SURGERY_DATE,
    fields.BOOKED_ON,
    fields.CASE_ID,
    fields.SERVICE,
    fields.ROOM,
    fields.MINUTES,
    fields.STATUS,
    fields.PRIORITY,
    fields.START_TIME,
    fields.END_TIME,
    fields.SURGEON,
    fields.SITE,
    fields.OTHER_SURGEONS,
    fields.THIRD_SURGEON,
    fields.CANCELLED,
    fields.CANCELLED_ON,
    fields.CANCEL_REASON,
    fields.MOVED_ON,
    fields.ORIGINAL_DATE,
    fields.OTHER_DATES,
    fields.PROCEDURE,
    fields.GROUP,
    fields.NEEDS,
    fields.HOURS,
    fields.ACTUAL_ROOM,
    fields.TIME_IN,
    fields.TIME_OUT,
    fields.KIND,
)
NEEDS = "needs "  # starts the key of a yes/no column that is named after a room's feature
_OF_A_LENGTH = {"duration", "length", "time", "in", "case", "planned", "scheduled", "booked", "estimated"}
_USUAL_FEATURES = ("robot", "laminar", "hybrid", "pump", "laser", "microscope", "fluoroscopy", "c-arm")
_AROUND_A_FEATURE = (
    r"\b(needs?|needed|requires?|required|req|uses?|is|has|case|assisted|room|flow|yn|y n|ind|flag)\b"
)


@dataclass(frozen=True, eq=False)
class CaseFile:
    """An opened file, with the answers about it.

    An answer that is `given` for this file binds. One `remembered` from others is used where it fits.
    """

    data: bytes
    table: Table
    given: Answers
    remembered: Answers
    features: tuple[str, ...]

    @cached_property
    def answers(self) -> Answers:
        """The remembered answers, with the given ones over them."""
        return self.remembered.updated(self.given)

    @cached_property
    def columns(self) -> dict[str, str]:
        """The heading that is matched to each field, if the file is a case log."""
        match = self.match(FIELDS)
        match |= self._hours_and_minutes(match)
        match |= self._feature_columns(match)
        match |= self._unnamed_status(match)
        if "actual_room" in match and not self._is_actual_room(match):
            del match["actual_room"]
        return match

    @cached_property
    def mark_columns(self) -> dict[str, str]:
        """{key: heading} for the unmatched columns that are searched for cancellations."""
        if not self.reads_marks:
            return {}
        is_unmatched = any(self.answers.columns.get(key) == "" for key in STATUS_KEYS)
        return marks.mark_columns(self.table, self._free(self.columns), with_flags=not is_unmatched)

    @property
    def reads_marks(self) -> bool:
        """False if the user matched no column to the status, since then nothing cancels a case unasked."""
        return "status" not in self.answers.columns or bool(self.answers.columns["status"])

    @cached_property
    def headings(self) -> list[str]:
        """The headings that may be offered. A column that identifies patients is not among them."""
        return [heading for heading in self.table.headings if not identifies_patient(heading)]

    @property
    def digest(self) -> str:
        """A short fingerprint of the file's bytes."""
        return hashlib.sha256(self.data).hexdigest()[:16]

    def match(self, wanted: Sequence[Field]) -> dict[str, str]:
        """Match these fields, as {key: heading}. The answers about columns go first."""
        keys = {field.key for field in wanted}
        chosen: dict[str, str | None] = {}
        if "status" in keys and not self.reads_marks:
            chosen = dict.fromkeys(STATUS_KEYS)
        for key, heading in self.answers.columns.items():
            is_usable = key in self.given.columns or not heading or heading in self.headings
            if key in keys and is_usable:
                chosen[key] = heading or None
        return self.table.match(wanted, chosen)

    def is_chosen(self, key: str) -> bool:
        """Whether this field's column was named by a user, or was accepted in an earlier import."""
        return squeezed(self.answers.columns.get(key, "")) == squeezed(self.columns[key])

    def settled(self, setting: str, read: Callable[[str | None], Result]) -> Result:
        """What `read` gives with the answer for this setting. A remembered one only spares a question."""
        return _settled(setting, read, self.given, self.remembered)

    def encoding_notes(self, rows: Rows | None = None) -> list[str]:
        """A note by which to check a guessed encoding, with names from the headings and from `rows`.

        The rows of a case log must have been screened for patients' details.
        """
        names = []
        if rows is not None and self.table.is_encoding_guessed:
            for key in ("service", "room", "surgeon", "group"):
                if key in rows.cells:
                    names += rows.cells[key].value_counts().index.tolist()
        return encoding_notes(self.table.is_encoding_guessed, [*names, *self.headings])

    def _free(self, match: Mapping[str, str]) -> list[str]:
        return [heading for heading in self.headings if heading not in match.values()]

    def _hours_and_minutes(self, match: Mapping[str, str]) -> dict[str, str]:
        """Both columns of a length that is given as, say, Planned Hours and Planned Minutes."""
        if "minutes" not in match or "hours" in match or self.answers.columns.get("hours") == "":
            return {}
        unit, own_words = split_unit(spelt_out(match["minutes"]))
        for heading in self._free(match):
            other_unit, other_words = split_unit(spelt_out(heading))
            if {unit, other_unit} == {"hours", "minutes"} and own_words ^ other_words <= _OF_A_LENGTH:
                return {str(unit): match["minutes"], str(other_unit): heading}
        return {}

    def _feature_columns(self, match: Mapping[str, str]) -> dict[str, str]:
        """The yes/no columns that are named after a room's feature."""
        features = {name_key(feature): feature for feature in (*_USUAL_FEATURES, *self.features)}
        found = {}
        for heading in self._free(match):
            key = name_key(re.sub(_AROUND_A_FEATURE, "", words(heading)))
            for spelling in (name_key(heading), key, key.removesuffix("ic")):
                if spelling in features:
                    found[NEEDS + features[spelling]] = heading
                    break
        return found

    def _unnamed_status(self, match: Mapping[str, str]) -> dict[str, str]:
        """A column of plain statuses under a heading that does not say so."""
        if "status" in match or "status" in self.answers.columns:
            return {}
        for heading in self._free(match):
            is_about_the_case = not re.search(marks.ANOTHER_THING, words(heading))
            cells = self.table.sample(heading) or ()
            if is_about_the_case and not marks.is_comments(heading) and are_statuses(cells):
                return {"status": heading}
        return {}

    def _is_actual_room(self, match: Mapping[str, str]) -> bool:
        """Whether the column names rooms as the planned one does. "Room ID" beside it may hold codes."""
        if "room" not in match:
            return False
        if self.answers.columns.get("actual_room") or fields.is_actual(match["actual_room"]):
            return True
        planned, actual = (self.table.sampled_values(match[key]) for key in ("room", "actual_room"))
        return not set(map(name_key, planned)).isdisjoint(map(name_key, actual))


def open_case_file(
    data: bytes,
    given: Answers = NO_ANSWERS,
    remembered: Answers = NO_ANSWERS,
    features: Iterable[str] = (),
    other_fields: Sequence[Field] = (),
) -> CaseFile:
    """Find the table in a file of cases.

    `features` are those of the hospital's rooms. `other_fields` belong to files that are no case log.
    """
    known = [*FIELDS, *other_fields]
    _check(given, [field.key for field in known if field.key])
    names = remembered.updated(given).columns.values()
    usual_encoding = remembered.updated(given).encoding
    opened = partial(
        open_table, data, known, names=names, encoding=given.encoding, usual_encoding=usual_encoding
    )
    return CaseFile(data, _settled("sheet", opened, given, remembered), given, remembered, tuple(features))


def _settled(
    setting: str, read: Callable[[str | None], Result], given: Answers, remembered: Answers
) -> Result:
    """What `read` gives. The file speaks for itself if it can: a remembered answer only spares a question."""
    answer = getattr(given, setting) or None
    try:
        return read(answer)
    except Question as question:
        if answer or getattr(remembered, setting) not in question.choices:
            raise
        return read(getattr(remembered, setting))


def _check(given: Answers, keys: Sequence[str]) -> None:
    for key in given.columns:
        if key not in keys:
            raise InputError(f'"{key}" is not a field. Choose from {", ".join(dict.fromkeys(keys))}.')
    for setting, choices in CHOICES.items():
        answer = getattr(given, setting)
        if answer and answer not in choices:
            raise InputError(f'"{answer[:40]}" does not answer "{setting}". Choose {" or ".join(choices)}.')
    if given.zone:
        find_zone(given.zone)
    cancelled = set(map(name_key, given.cancelled_values))
    for value in given.booked_values:
        if name_key(value) in cancelled:
            raise InputError(f'"{value[:40]}" cannot mean both cancelled and booked. Name it once.')
