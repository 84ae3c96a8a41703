"""A file of cases, opened: its table is found and its columns are matched, but its rows are not read yet."""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

from sdssp.common.errors import InputError, Question
from sdssp.common.names import name_key, words
from sdssp.hospital.answers import CHOICES, NO_ANSWERS, Answers
from sdssp.intake.export import fields
from sdssp.intake.export.patients import identifies_patient
from sdssp.intake.export.statuses import are_statuses
from sdssp.tables.columns import Field, squeezed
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
    fields.CANCELLED,
    fields.CANCELLED_ON,
    fields.CANCEL_REASON,
    fields.MOVED_ON,
    fields.ORIGINAL_DATE,
    fields.OTHER_DATES,
    fields.PROCEDURE,
    fields.GROUP,
    fields.NEEDS,
    fields.TIME_IN,
    fields.TIME_OUT,
    fields.KIND,
)
NEEDS = "needs "  # starts the key of a yes/no column that is named after a room's feature
_ANOTHER_THINGS_STATUS = (
    r"auth|consent|insur|bill|order|lab|bed|anae?s|pre ?op|implant|prev|prior|orig|old|last"
)
_USUAL_FEATURES = ("robot", "laminar", "hybrid", "pump", "laser", "microscope", "fluoroscopy", "c-arm")
_AROUND_A_FEATURE = (
    r"\b(needs?|needed|requires?|required|req|uses?|is|has|case|assisted|room|flow|yn|y n|ind|flag)\b"
)


@dataclass(frozen=True, eq=False)
class CaseFile:
    """An answer that is `given` for this file binds. One `remembered` from others is used where it fits."""

    data: bytes
    table: Table
    given: Answers
    remembered: Answers
    features: tuple[str, ...]

    @cached_property
    def answers(self) -> Answers:
        return self.remembered.updated(self.given)

    @cached_property
    def columns(self) -> dict[str, str]:
        """{field: heading}, if the file is a case log."""
        match = self.match(FIELDS)
        features = {name_key(feature): feature for feature in (*_USUAL_FEATURES, *self.features)}
        for heading in self.headings:
            key = name_key(re.sub(_AROUND_A_FEATURE, "", words(heading)))
            feature = (
                features.get(name_key(heading)) or features.get(key) or features.get(key.removesuffix("ic"))
            )
            if feature and heading not in match.values():
                match[NEEDS + feature] = heading
        if "status" not in match and "status" not in self.answers.columns:
            free = [name for name in self.headings if name not in match.values()]
            free = [name for name in free if not re.search(_ANOTHER_THINGS_STATUS, words(name))]
            if heading := next((name for name in free if are_statuses(self.table.sample(name) or ())), ""):
                match["status"] = heading
        return match

    @cached_property
    def headings(self) -> list[str]:
        """Those that may be offered: a column that identifies patients is never read."""
        return [heading for heading in self.table.headings if not identifies_patient(heading)]

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:16]

    def match(self, wanted: Sequence[Field]) -> dict[str, str]:
        keys = {field.key for field in wanted}
        chosen = {
            key: heading or None
            for key, heading in self.answers.columns.items()
            if key in keys and (key in self.given.columns or not heading or heading in self.headings)
        }
        if "status" in keys and chosen.get("status", "") is None:  # then nothing else cancels a case unasked
            chosen = dict.fromkeys(("cancelled", "cancelled_on", "cancel_reason")) | chosen
        return self.table.match(wanted, chosen)

    def is_chosen(self, key: str) -> bool:
        """Whether this field's column was named by a user, or was accepted in an earlier import."""
        return squeezed(self.answers.columns.get(key, "")) == squeezed(self.columns[key])

    def settled(self, setting: str, read: Callable[[str | None], Result]) -> Result:
        return _settled(setting, read, self.given, self.remembered)


def open_case_file(
    data: bytes,
    given: Answers = NO_ANSWERS,
    remembered: Answers = NO_ANSWERS,
    features: Iterable[str] = (),
    other_fields: Sequence[Field] = (),
) -> CaseFile:
    """`features` are those of the hospital's rooms. `other_fields` belong to files that are no case log."""
    known = [*FIELDS, *other_fields]
    _check(given, [field.key for field in known if field.key])
    names = remembered.updated(given).columns.values()
    encoding = given.encoding or (remembered.encoding if remembered.encoding and _is_narrow(data) else None)
    opened = partial(open_table, data, known, names=names, encoding=encoding)
    return CaseFile(data, _settled("sheet", opened, given, remembered), given, remembered, tuple(features))


def _settled(
    setting: str, read: Callable[[str | None], Result], given: Answers, remembered: Answers
) -> Result:
    """The file speaks for itself if it can. The remembered answer only spares a question."""
    answer = getattr(given, setting) or None
    try:
        return read(answer)
    except Question as question:
        if answer or getattr(remembered, setting) not in question.choices:
            raise
        return read(getattr(remembered, setting))


def _is_narrow(data: bytes) -> bool:
    """Whether the text is in an older encoding, which alone can be mistaken for another."""
    return b"\0" not in data[:100] and "\ufffd" in data.decode(errors="replace")


def _check(given: Answers, keys: Sequence[str]) -> None:
    for key in given.columns:
        if key not in keys:
            raise InputError(f'"{key}" is not a field. Choose from {", ".join(dict.fromkeys(keys))}.')
    for setting, choices in CHOICES.items():
        if (answer := getattr(given, setting)) and answer not in choices:
            raise InputError(f'"{answer[:40]}" does not answer "{setting}". Choose {" or ".join(choices)}.')
    if given.zone:
        find_zone(given.zone)
    if both := set(map(name_key, given.cancelled_values)) & set(map(name_key, given.booked_values)):
        value = next(value for value in given.booked_values if name_key(value) in both)
        raise InputError(f'"{value[:40]}" cannot mean both cancelled and booked. Name it once.')
