"""How the rooms ran, in sentences and tables."""

from collections.abc import Callable
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import WEEKDAY_NAMES, clock, plain_date
from sdssp.reports.shared.lengths import bookings_rows
from sdssp.reports.shared.words import count, number, percent, some
from sdssp.review.staffing.figures import Figures, RoomUse, overran

UNKNOWN = "–"
METHOD = (
    "A room is running while it has a patient, or a turnover between two. Other staffed time is idle. "
    "Time kept for urgent cases and holidays are left out."
)


class Measure(NamedTuple):
    """One sign of how well the days run, beside the period before."""

    label: str
    now: str
    earlier: str
    meaning: str


def day_in_words(site: str, weekday: int) -> str:
    """Such as "Fridays at Main"."""
    return f"{WEEKDAY_NAMES[weekday]}s{f' at {site}' if site else ''}"


def week_answer(use: RoomUse) -> list[str]:
    """The idle time and overtime of a week. Then the idlest day, and each that is short of rooms."""
    now = use.now
    if not now.days:
        return [f"No room was staffed there for elective cases from {use.period}."]
    idle, over = (minutes / 60 / now.weeks for minutes in (now.idle, now.total("over")))
    staffed = count(now.staffed / 60 / now.weeks, "staffed hour")
    sentences = [f"Of {staffed} a week, {number(idle)} were idle. Lists ran {count(over, 'hour')} over."]
    if len(now.by_day) > 1:
        key, day = max(now.by_day.items(), key=lambda pair: pair[1].idle / pair[1].dates)
        sentences.append(
            f"{day_in_words(*key)} are idlest, with {number(_hours(day, day.idle))} of "
            f"{count(_hours(day, day.staffed), 'hour')}."
        )
    return sentences + short_sentences(use)


def short_sentences(use: RoomUse) -> list[str]:
    """A sentence for each day that is short of rooms."""
    sentences = []
    for key in use.short_days:
        day = use.now.by_day[key]
        beyond = _hours(day, day.total("over") + day.total("unstaffed"))
        sentences.append(
            f"{day_in_words(*key)} are short of rooms: {percent(1 - day.idle / day.staffed)} full, "
            f"with {count(beyond, 'hour')} of work past the staffed time."
        )
    return sentences


def periods_sentence(use: RoomUse) -> str:
    """Which dates the figures are of."""
    before = f", beside {use.earlier_period}" if use.earlier_period else ""
    return f"{count(use.now.total('cases'), 'case')} of {use.period}{before}."


def measures(use: RoomUse) -> list[Measure]:
    """The signs of how well the days run, as far as the records give them."""
    now, earlier, bookings = use.now, use.earlier, use.bookings
    found = []

    def add(
        label: str, values: tuple[float | None, float | None], show: Callable[[float], str], meaning: str
    ) -> None:
        if values[0] is not None:
            found.append(
                Measure(label, show(values[0]), "" if values[1] is None else show(values[1]), meaning)
            )

    add(
        "Time with a patient",
        (now.utilisation, earlier.utilisation),
        percent,
        "Of the staffed hours. Turnovers are not counted.",
    )
    add(
        "First cases on time",
        (now.first_cases_on_time, earlier.first_cases_on_time),
        percent,
        f"In the room within {limits.ON_TIME_MINUTES} minutes of the planned start, "
        f"of {count(now.first_cases, 'first case')}.",
    )
    add(
        "Turnover",
        (now.turnover, earlier.turnover),
        _minutes,
        f"From one patient out to the next in: the mean of {count(len(now.turnovers), 'gap')} "
        f"under {limits.LONGEST_TURNOVER_MINUTES} minutes.",
    )
    add(
        "Late cancellations",
        (_late(now), _late(earlier)),
        _fine_percent,
        f"On the day or the working day before: {count(now.total('late_cancellations'), 'case')}.",
    )
    add(
        f"Cases over by {limits.LATE_MINUTES} min",
        (overran(bookings.now), overran(bookings.earlier)),
        percent,
        f"Cases that took over {limits.LATE_MINUTES} minutes more than was booked.",
    )
    return found


def measure_rows(use: RoomUse) -> list[dict[str, object]]:
    """The same as a table."""
    return [
        {"": measure.label, "Now": measure.now, "Before": measure.earlier or UNKNOWN}
        for measure in measures(use)
    ]


def table_title(use: RoomUse) -> str:
    """What the table of days holds."""
    return f"An average date{', with the period before in brackets' if use.earlier_period else ''}."


def running_rows(use: RoomUse) -> list[dict[str, object]]:
    """The figures behind the picture: a row for each site, weekday and time of day."""
    rows: list[dict[str, object]] = []
    for (site, weekday), figures in use.now.by_day.items():
        for moment in figures.through_the_day:
            row: dict[str, object] = {"Site": site} if site else {}
            row |= {
                "Day": WEEKDAYS[weekday],
                "Time": clock(moment.time),
                "Rooms staffed": moment.staffed,
                "Running on a usual date": moment.median,
                "On the busiest date in ten": moment.busy,
            }
            rows.append(row)
    return rows


def day_rows(use: RoomUse) -> list[dict[str, object]]:
    """An average date of each site and weekday. The period before is in brackets."""
    columns: dict[str, Callable[[Figures], str | None]] = {
        "Staffed, h": lambda day: f"{_hours(day, day.staffed):.0f}",
        "With a patient, h": lambda day: f"{_hours(day, day.total('used')):.0f}",
        "Idle, h": lambda day: f"{_hours(day, day.idle):.0f}",
        "Overtime, h": lambda day: f"{_hours(day, day.total('over')):.1f}",
        "In unstaffed rooms, h": lambda day: _shown(
            _hours(day, day.total("unstaffed")) or None, "{:.1f}".format
        ),
        "First cases on time": lambda day: _shown(day.first_cases_on_time, percent),
        "Turnover": lambda day: _shown(day.turnover, _minutes),
        "Late cancellations": lambda day: _shown(_late(day), _fine_percent),
    }
    known = {heading: cell for heading, cell in columns.items() if cell(use.now)} if use.now.days else {}
    rows: list[dict[str, object]] = []
    for (site, weekday), day in use.now.by_day.items():
        row: dict[str, object] = {"Site": site} if site else {}
        row |= {"Day": WEEKDAYS[weekday], "Rooms": number(round(day.rooms, 1))}
        earlier = use.earlier.by_day.get((site, weekday))
        for heading, cell in known.items():
            before = cell(earlier) if earlier else None
            row[heading] = f"{cell(day) or UNKNOWN}{f' ({before})' if before else ''}"
        rows.append(row)
    return rows


def surgeon_rows(use: RoomUse) -> list[dict[str, object]]:
    """How well each surgeon books, with the period before."""
    before = {row.surgeon: f"{row.ratio.value:.0%}" for row in use.bookings.earlier}
    rows = bookings_rows(use.bookings.now)
    for row in rows if before else ():
        row["Took before"] = before.get(str(row["Surgeon"]), "")
    return rows


def week_notes(use: RoomUse) -> list[str]:
    """What the records cannot tell, and which dates are left out."""
    now, notes = use.now, []
    cases, timed = now.total("cases"), now.total("actual_times")
    if cases and not timed:
        notes.append(
            "The export has no times in and out of the room, so hours go by the booked lengths. First cases "
            "on time, turnovers, real overtime and how well surgeons book cannot be told until it has them."
        )
    elif timed < cases:
        notes.append(f"{count(cases - timed, 'case')} with no times in and out went by the booked length.")
    if timed and not now.first_cases:
        notes.append("Whether first cases start on time cannot be told without their planned starts.")
    if now.total("untimed"):
        notes.append(
            f"{count(now.total('untimed'), 'case')} had no start time. Such cases are laid end to end from "
            "the start of their block, so the rooms running are approximate."
        )
    if now.days and not now.knows_cancellations:
        notes.append(
            "Late cancellations cannot be told without cancelled cases and their dates in the export."
        )
    if use.closed_dates:
        dates = some([plain_date(day) for day in use.closed_dates], 5)
        notes.append(f"Left out as closed, since nearly nothing ran: {dates}.")
    return notes


def _hours(figures: Figures, minutes: int) -> float:
    """The hours of an average date."""
    return minutes / 60 / figures.dates


def _late(figures: Figures) -> float | None:
    return figures.late_share if figures.knows_cancellations else None


def _shown(value: float | None, show: Callable[[float], str]) -> str | None:
    return None if value is None else show(value)


def _minutes(minutes: float) -> str:
    return f"{minutes:.0f} min"


def _fine_percent(share: float) -> str:
    return f"{share:.1%}"
