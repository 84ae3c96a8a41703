"""What really happened to the cases of a replay, to judge it by."""

from dataclasses import dataclass

from sdssp.common.intervals import Measured, share
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.outcomes import Replay
from sdssp.review.period import Past, Period, week_of


@dataclass(frozen=True)
class Actual:
    """The real figures, counted as a replay's are."""

    minutes: int
    unplaced: int
    as_guests: int
    utilisation: Measured
    days_waited: int | None  # known only if SDSSP watched the queue throughout the period


def what_happened(past: Past, replay: Replay, period: Period) -> Actual:
    """Count the replay's cases where they were really booked."""
    hospital = replay.hospital
    minutes_by_week = dict.fromkeys(replay.block_minutes, 0)
    unplaced = guests = guests_seen_waiting = days_waited = 0
    for bookings in replay.dates:
        blocks = hospital.blocks_on(bookings.date)
        for case in bookings.counted.values():
            if case.wait.since:
                days_waited += max(0, hospital.days_before(case.wait.since, case.wait.until or bookings.date))
            if not case.where:
                unplaced += 1
                continue
            minutes_by_week[week_of(bookings.date)] += case.minutes
            if was_guest(hospital, blocks, case):
                guests += 1
                guests_seen_waiting += bool(case.wait.since)
    first_import = past.imports.first_as_of
    was_watched = first_import is not None and first_import <= hospital.date_of(
        hospital.horizon, period.first
    )
    # Exports that come seldom, or that leave out waiting cases, hide the waiting.
    is_known = was_watched and 2 * guests_seen_waiting >= guests
    return Actual(
        sum(minutes_by_week.values()),
        unplaced,
        guests,
        share(list(minutes_by_week.values()), list(replay.block_minutes.values())),
        days_waited if is_known else None,
    )


def was_guest(hospital: Hospital, blocks: list[WeeklyBlock], case: Case) -> bool:
    """Whether the case really had a room outside its own blocks, among those of its date."""
    room, owners = hospital.room_named(case.where), hospital.owners_of(case)
    for block in blocks:
        is_there = block.room == room and (case.when is None or block.start <= case.when < block.end)
        if is_there and block.owner_key in owners:
            return False
    return bool(room)
