"""The columns of a block schedule, and the headings that name them."""

from collections.abc import Mapping
from dataclasses import replace

from sdssp.common.names import NO, YES, words
from sdssp.intake.export import fields
from sdssp.intake.setup.block_status import STATUS_FIELDS
from sdssp.intake.setup.block_words import names_a_day
from sdssp.tables.columns import Field, Holds
from sdssp.tables.dates import looks_like_date
from sdssp.tables.table import Table

_OF_BLOCK = r"((block|session|list|slot|planned|scheduled) )*"
FIELDS = [
    replace(fields.ROOM, vague=f"{fields.ROOM.vague}, resource, resource name"),
    fields.SITE,
    Field(
        "weekday",
        "weekday",
        "day of week, day of the week, dow, day, days, weekdays, wochentag, tag, jour",
        r"((block|session|list|slot|theatre|or|operating|surgery) )*(week ?)?days?( of (the )?week)?( name)?",
    ),
    Field(
        "date",
        "date",
        "session date, block date, list date, theatre date, datum, fecha",
        r"((block|session|list|slot|theatre|or|surgery|operating|scheduled|planned) )+(start )?date( time)?"
        r"|date of (block|session|list|surgery)",
        vague="day, start, start time, session start, block start, start date time",
        holds=Holds.DATE,
    ),
    Field(
        "weeks",
        "weeks",
        """weeks of month, week of month, weeks of the month, week of the month, rota week, cycle week, week,
        wk, week number, week type, week a b, odd even, woche, semaine, rota, rotation, cycle, frequency,
        recurrence, repeats""",
        r"(rota|rotation|cycle|timetable|template) weeks?( number)?|weeks? (of|in) (the )?(rota\w*|cycle)"
        r"|weeks? (pattern|cycle|rota\w*)",
    ),
    Field(
        "owner",
        "owner",
        f"block owner, block name, service, {fields.SERVICE.names}, block",
        r"(block|session|list) (holder|owner)( name)?|(assigned|allocated) to",
        vague="group, team, holder",
    ),
    fields.SURGEON,
    Field(
        "start",
        "start",
        """start time, block start, block start time, begins, begin, from, time from, from time, von, beginn,
        debut""",
        rf"{_OF_BLOCK}start( date)?( time)?",
        holds=Holds.TIME,
        date_key="date",
    ),
    Field(
        "end",
        "end",
        """end time, block end, block end time, ends, finish, stop, to, time to, to time, until, bis, ende,
        fin""",
        rf"{_OF_BLOCK}end( date)?( time)?",
        holds=Holds.TIME,
    ),
    Field("session", "session", "am pm, time, times, hours, session time, session type, period, slot, shift"),
    Field(
        "release_day",
        "release day",
        "release days, release, release date, release time",
        r".*\brelease\b.*",
        never=r"\b(status|flag|yn|ind|reason|type|method|mode)\b",
    ),
    Field(
        "first_date",
        "first date",
        "start date, effective from, effective date, valid from, from date, date from, gultig ab",
        r"(effective|valid|template|recurrence|series) (start|from)( date)?",
        vague="from, since",
        holds=Holds.DATE,
    ),
    Field(
        "last_date",
        "last date",
        "end date, effective to, valid to, valid until, to date, date to, date ended, gultig bis",
        r"(\w+ )*((end|last|final|expiry|expiration|termination) date|until|through|thru|expires|end on)"
        r"( date)?|(effective|valid|active|template|recurrence|series) (end|till|to)( date)?"
        r"|(date )?(discontinued|ended|retired)( on| date)?",
        vague="to, end, expiry",
        holds=Holds.DATE,
    ),
    Field(
        "rota_start",
        "start of the rota",
        "anchor date, reference date",
        r"(rota|rotation|cycle|week (1|a|one)) (start|commencing|date)( date| on)?",
        holds=Holds.DATE,
    ),
    *STATUS_FIELDS,
]


def match_block_columns(table: Table, chosen: Mapping[str, str | None]) -> dict[str, str]:
    """{field: heading}. The user's `chosen` columns go first."""
    match = table.match(FIELDS, chosen)
    if "weekday" not in match and "weekday" not in chosen:
        for heading in table.headings:
            cells = table.sample(heading)
            if heading not in match.values() and cells and all(map(names_a_day, cells)):
                match.setdefault("weekday", heading)
    released = table.sample(match["released"]) if "released" in match else None
    if released and not all(words(cell) in {*YES, *NO, "released"} for cell in released):
        # The column says when: on which date, or how many days before surgery.
        key = "released_on" if all(map(looks_like_date, released)) else "release_day"
        match.setdefault(key, match.pop("released"))
    if "first_date" in match and not {"weekday", "date"} & set(match):
        match["date"] = match.pop("first_date")
    if "start" in match and "end" in match and "session" not in chosen:
        match.pop("session", None)
    if "end" in match and "date" in match and "last_date" not in match and "last_date" not in chosen:
        ends = table.sample(match["end"])
        if ends and all(len(end) > len("12:00:00 AM") and looks_like_date(end) for end in ends):
            match["last_date"] = match["end"]
    return match
