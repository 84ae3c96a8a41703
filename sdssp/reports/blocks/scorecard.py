"""The scorecard as sentences and tables."""

from sdssp.common.clock import WEEKDAY_NAMES
from sdssp.reports.blocks.phrases import Rows, hours, with_interval
from sdssp.reports.shared.words import count, duration, listed, percent
from sdssp.review.scorecard import LOW_USE, OwnerScore, Scorecard


def scorecard_answer(card: Scorecard) -> tuple[str, str]:
    """Two sentences: how much of their time the owners used, and whose use is low."""
    used = (
        f"From {card.period}, owners used {percent(card.total.utilisation.value)} of their "
        f"{hours(card.total.allocated)}, or {percent(card.total.with_turnovers.value)} with turnovers."
    )
    low = [owner.name for owner in card.owners if owner.use.is_low]
    if low:
        return (
            used,
            f"Clearly under {percent(LOW_USE)}, even with turnovers and hours outside: {listed(low)}.",
        )
    return used, f"No owner is clearly under {percent(LOW_USE)} with turnovers and hours outside."


def scorecard_summary(card: Scorecard) -> str:
    """The answer as one paragraph."""
    return " ".join(scorecard_answer(card))


def scorecard_notes(card: Scorecard) -> list[str]:
    """What the scores rest on, and what they leave out."""
    if card.basis == "actual":
        notes = ["Used time is by the times in and out of the room."]
    elif card.basis == "scheduled":
        notes = ["Used time is as scheduled, since the export has no times in and out of the room."]
    else:
        others = count(card.scheduled_times + card.untimed, "case")
        notes = [
            f"Used time is by the times in and out of the room, but as scheduled for the {others} "
            "without them."
        ]
    if card.site:
        notes.insert(0, f"Only the blocks and cases at {card.site} are scored.")
    if card.untimed:
        notes.append(
            f"Without a start time: {count(card.untimed, 'case')}. Each is laid in its own block first, so "
            "reclaimable time is an upper limit."
        )
    not_counted = []
    if card.no_shows:
        not_counted.append(count(card.no_shows, "no-show"))
    if card.vanished:
        not_counted.append(f"{count(card.vanished, 'booking')} that vanished from the exports")
    if card.strays:
        not_counted.append(f"{count(card.strays, 'case')} dated far from all the others")
    if not_counted:
        notes.append(f"Not counted: {listed(not_counted)}.")
    if card.unrecorded_days:
        notes.append(f"No records cover {count(card.unrecorded_days, 'day')} of the period, left unscored.")
    if not card.has_booking_dates:
        notes.append("Lead times need the date on which each case was booked, and the export has none.")
    return notes


def scorecard_rows(card: Scorecard) -> Rows:
    """A row of scores for each owner."""
    return [
        {
            "Owner": owner.name,
            "Allocated h": round(owner.use.allocated / 60),
            "Used h": round(owner.use.used / 60),
            "Utilisation": with_interval(owner.use.utilisation),
            "With turnovers": with_interval(owner.use.with_turnovers),
            "Lent h": round(owner.use.lent / 60),
            "Outside h": round(owner.use.outside / 60),
            "Empty dates": f"{owner.use.empty_dates} of {owner.use.dates}",
            "Reclaimable h": round(owner.use.reclaimable(card.stretch) / 60),
            "Half booked by day": owner.lead_days(0.5),
            "90% by day": owner.lead_days(0.9),
            "Release day": ", ".join(map(str, owner.release_days)),
            "Flag": "low use" if owner.use.is_low else "",
        }
        for owner in card.owners
    ]


def use_sentences(owner: OwnerScore, stretch: int) -> list[str]:
    """How one owner used its time. The first sentence stands alone."""
    use = owner.use
    used = (
        f"{owner.name} used {with_interval(use.utilisation)} of {hours(use.allocated)} on "
        f"{count(use.dates, 'date')}, or {with_interval(use.with_turnovers)} with turnovers."
    )
    unused = (
        f"It left {count(use.empty_dates, 'date')} empty. Guests used {hours(use.lent)} of its time, "
        f"and it operated for {hours(use.outside)} outside its blocks. Unused stretches of "
        f"{duration(stretch)} or more came to {hours(use.reclaimable(stretch))}."
    )
    if use.given_up:
        unused += f" It gave up {hours(use.given_up)}, which are not counted against it."
    half, most = owner.lead_days(0.5), owner.lead_days(0.9)
    if half is None or most is None:
        return [used, unused]
    booked = (
        f"Half of its minutes were booked {count(half, 'working day')} ahead, and nine tenths "
        f"{most} ahead. Its release day is {' or '.join(map(str, owner.release_days))}."
    )
    return [used, unused, booked]


def weekday_rows(owner: OwnerScore, stretch: int) -> Rows:
    """One owner's scores on each of its weekdays."""
    return [
        {
            "Weekday": WEEKDAY_NAMES[day],
            "Allocated h": round(use.allocated / 60),
            "Utilisation": with_interval(use.utilisation),
            "With turnovers": with_interval(use.with_turnovers),
            "Empty dates": f"{use.empty_dates} of {use.dates}",
            "Lent h": round(use.lent / 60),
            "Reclaimable h": round(use.reclaimable(stretch) / 60),
        }
        for day, use in owner.by_weekday.items()
    ]


def week_rows(owner: OwnerScore) -> Rows:
    """One owner's hours in each week."""
    return [
        {"Week of": week, "Allocated h": round(use.allocated / 60, 1), "Used h": round(use.used / 60, 1)}
        for week, use in owner.by_week.items()
    ]
