"""The surgeons, from a file or from the rows of a form."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from sdssp.common.clock import plain_date
from sdssp.common.errors import InputError, Question
from sdssp.common.names import NO, check_name, name_key, words
from sdssp.hospital.correspondence.offices import Contact, ContactKind
from sdssp.hospital.surgeons import Surgeon
from sdssp.intake.export import fields
from sdssp.intake.setup.absences import (
    Period,
    merged,
    parse_periods,
    parse_weekly,
    periods_as_text,
    weekly_as_text,
)
from sdssp.intake.setup.contacts import add_contact, contact_texts, is_contact_row
from sdssp.intake.setup.typed_rows import (
    Spellings,
    TypedRows,
    faults_at,
    filled_cells,
    listed_rows,
    unread_columns,
)
from sdssp.tables.columns import Field
from sdssp.tables.date_forms import ORDERS
from sdssp.tables.decoding import encoding_notes
from sdssp.tables.lengths import parse_minutes
from sdssp.tables.matching import match_columns
from sdssp.tables.table import open_table

_AWAY = "away|leave|vacation|absence|absent|holiday|off"
FIELDS = [
    replace(fields.SURGEON, vague=f"{fields.SURGEON.vague}, surgeons, code, name, id"),
    fields.SERVICE,
    replace(fields.GROUP, names=f"{fields.GROUP.names}, practice"),
    Field("away_from", "first day away", "from, first day", rf"({_AWAY}) (from|start)( date)?"),
    Field("away_to", "last day away", "to, until, last day", rf"({_AWAY}) (to|until|end)( date)?"),
    Field(
        "away",
        "away",
        "time off, pto, unavailable dates, dates unavailable, out of office",
        r".*\b(away|leave|vacations?|absences?|absent|holidays?)\b.*",
    ),
    Field(
        "unavailable",
        "unavailable",
        "not available",
        r".*\b(unavailab\w+|clinics?|office) ?(days?|hours|times?|on)?",
    ),
    Field("overlap", "overlap", "overlap minutes", r".*\boverlap\b.*"),
    Field("contact", "contact", "email, e mail, mail", r"(contact|office|secretary)? ?(e ?)?mail( address)?"),
]


class SurgeonList(NamedTuple):
    """What a file or a form gives."""

    surgeons: tuple[Surgeon, ...]
    notes: list[str]  # on what was assumed
    contacts: tuple[Contact, ...] = ()


def read_surgeons(
    data: bytes,
    sheet: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    usual_encoding: str | None = None,
) -> SurgeonList:
    """The surgeons and contacts of a file."""
    table = open_table(data, FIELDS, sheet, (), encoding, usual_encoding)
    match = match_columns(table.headings, FIELDS)  # by headings alone, since cells hold both words and times
    surgeons, notes, contacts = surgeons_from_rows(listed_rows(table, match, "surgeon"), date_order)
    notes += unread_columns(table, match, "surgeon, service, group, unavailable, away, overlap and contact")
    names = [surgeon.code for surgeon in surgeons] + [surgeon.service for surgeon in surgeons]
    return SurgeonList(surgeons, notes + encoding_notes(table.is_encoding_guessed, names), contacts)


def surgeons_from_rows(rows: TypedRows, date_order: str | None = None) -> SurgeonList:
    """The surgeons of these rows, and notes. One's rows add up, and a name has its first spelling."""
    filled = {}
    for place, row in rows.items():
        with faults_at(place):
            filled[place] = filled_cells(row, lists=("unavailable", "away", "contact"))
    away = _times_away(filled, date_order)
    surgeons: dict[str, Surgeon] = {}
    contacts: dict[str, Contact] = {}
    codes, names, notes, unmailable = Spellings(), Spellings(), [], []
    for place, cells in filled.items():
        if not cells:
            continue
        with faults_at(place):
            if "contact" in cells and "@" not in cells["contact"]:  # such as a secretary's name or number
                del cells["contact"]
                unmailable.append(place)
            if is_contact_row(cells):
                kind: ContactKind = "group" if "group" in cells else "service"
                add_contact(contacts, kind, _name(cells, kind, names), cells["contact"])
                continue
            if "surgeon" not in cells:
                raise InputError("The surgeon is empty. Fill it in, or remove the row.")
            code = codes.of(cells["surgeon"])
            if "contact" in cells:
                add_contact(contacts, "surgeon", code, cells["contact"])
            old = surgeons.get(code) or Surgeon(code)
            times, in_doubt = parse_weekly(cells["unavailable"]) if "unavailable" in cells else ([], False)
            surgeons[code] = Surgeon(
                code,
                _same(old, "service", _name(cells, "service", names)),
                _same(old, "group", _name(cells, "group", names)),
                merged([*old.unavailable, *times]),
                tuple(sorted({*old.away, *away[place]})),
                _same(old, "overlap", _overlap(cells.get("overlap", "0"))),
            )
        if in_doubt:
            notes.append(
                f'{place}: "{cells["unavailable"][:50]}" was read as "{weekly_as_text(merged(times))}". '
                "If that is wrong, give each day its own time, with semicolons between."
            )
    if unmailable:
        more = f", as were {len(unmailable) - 1:,} more" if unmailable[1:] else ""
        notes.append(f"{unmailable[0]}: the contact is no mail address, so it was left out{more}.")
    return SurgeonList(tuple(surgeons.values()), notes, tuple(contacts.values()))


def surgeon_rows(surgeons: Iterable[Surgeon], contacts: Collection[Contact] = ()) -> list[dict[str, Any]]:
    """A row of text for each surgeon and each other contact, which surgeons_from_rows reads back."""
    texts = contact_texts(contacts)
    rows: list[dict[str, Any]] = [
        {
            "surgeon": surgeon.code,
            "service": surgeon.service,
            "group": surgeon.group,
            "unavailable": weekly_as_text(surgeon.unavailable),
            "away": periods_as_text(surgeon.away),
            "overlap": surgeon.overlap,
            "contact": texts.get(name_key(surgeon.code), ""),
        }
        for surgeon in surgeons
    ]
    blank = dict.fromkeys(("surgeon", "service", "group", "unavailable", "away"), "") | {"overlap": 0}
    for contact in contacts:
        if contact.kind != "surgeon":
            rows.append(blank | {contact.kind: contact.name, "contact": texts[name_key(contact.name)]})
    return rows


def _name(cells: Mapping[str, str], key: str, names: Spellings) -> str:
    if key not in cells:
        return ""
    check_name(cells[key], key)
    return names.of(cells[key])


def _same(old: Surgeon, key: str, value: Any) -> Any:
    """The value that a surgeon's rows agree on."""
    earlier = getattr(old, key)
    if earlier and value and earlier != value:
        raise InputError(
            f'{old.code} has the {key} "{value}" here, but "{earlier}" in an earlier row. Keep one.'
        )
    return earlier or value


def _overlap(text: str) -> int:
    minutes = 0 if words(text) in NO else parse_minutes(text)
    if math.isnan(minutes):
        raise InputError(f'The overlap "{text[:40]}" is not a number of minutes, such as 30.')
    return round(minutes)


def _times_away(rows: Mapping[str, Mapping[str, str]], order: str | None) -> dict[str, list[Period]]:
    """Each row's time away. Dates are read in the order given, or else in the only one that fits all."""
    if order is not None and order not in ORDERS:
        raise InputError(f'"{order}" is not a date order. Choose {", ".join(ORDERS)}.')
    texts = {place: _away_text(cells) for place, cells in rows.items()}
    fitting, faults = {}, []
    for tried in [order] if order else ORDERS[:2]:
        read: dict[str, list[Period]] = {}
        try:
            for place, text in texts.items():
                with faults_at(place):
                    read[place] = parse_periods(text, tried)
            fitting[tried] = read
        except InputError as fault:
            faults.append((len(read), fault))
    if not fitting:
        raise max(faults, key=lambda fault: fault[0])[1]  # of the order that got furthest
    for place in texts:
        for periods in zip(*(read[place] for read in fitting.values()), strict=True):
            if len(set(periods)) > 1:
                raise Question(
                    f'{place}: "{texts[place][:50]}" does not show whether the day or the month comes first. '
                    "When is the surgeon away?",
                    "date_order",
                    {
                        tried: " to ".join(dict.fromkeys(map(plain_date, period)))
                        for tried, period in zip(fitting, periods, strict=True)
                    },
                )
    return next(iter(fitting.values()))


def _away_text(cells: Mapping[str, str]) -> str:
    in_two_columns = " to ".join(cells[key] for key in ("away_from", "away_to") if key in cells)
    return "; ".join(filter(None, [cells.get("away"), in_two_columns]))
