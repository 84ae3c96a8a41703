"""What the stored cases suggest about surgeons. The manager confirms it, since a habit is not a clinic."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from sdssp.common.clock import DAY_MINUTES, NOON
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.surgeons import Surgeon, WeeklyTime

FEWEST_DATES = 20  # with a case of the surgeon's
_PRACTICALLY_NEVER = 0.02  # of their dates
_FEWEST_EXPECTED = 8  # dates on which a half day would be used, if it were like the surgeon's others
_LATE_MORNING, _EARLY_AFTERNOON = NOON - 30, NOON + 60  # a case across noon need not use both halves


def surgeons_in(cases: Iterable[Case], hospital: Hospital, today: date) -> list[Surgeon]:
    """The cases' surgeons, with their commonest service and group, and when they seem not to operate."""
    by_surgeon = defaultdict(list)
    for case in cases:
        if case.surgeon:
            by_surgeon[name_key(case.surgeon)].append(case)
    owned = defaultdict(list)
    for block in hospital.blocks:
        if (block.last_date or today) >= today:
            owned[name_key(block.owner)].append(WeeklyTime(block.weekday, block.start, block.end))
    surgeons = [
        Surgeon(
            _commonest(case.surgeon for case in own),
            # An export without services gives each case its surgeon for one.
            _commonest(case.service for case in own if case.service != case.surgeon),
            _commonest(case.group for case in own),
            tuple(time for time in _unused(own, hospital) if not _meets(time, owned[key])),
        )
        for key, own in by_surgeon.items()
    ]
    return sorted(surgeons, key=lambda surgeon: in_natural_order(surgeon.code))


def _unused(cases: Sequence[Case], hospital: Hospital) -> Iterator[WeeklyTime]:
    """The weekdays and half days on which one surgeon practically never operates."""
    booked = [case for case in cases if case.room and not case.cancelled]
    dates = _dates_by_weekday(booked)
    if dates.total() < FEWEST_DATES:
        return
    timed = [case for case in booked if case.start is not None]
    timed_dates = _dates_by_weekday(timed)
    halves = {
        (0, NOON): _dates_by_weekday(case for case in timed if (case.start or 0) < _LATE_MORNING),
        (NOON, DAY_MINUTES): _dates_by_weekday(
            case for case in timed if (case.start or 0) + case.minutes > _EARLY_AFTERNOON
        ),
    }
    for weekday in sorted({block.weekday for block in hospital.blocks}):
        if dates[weekday] <= _PRACTICALLY_NEVER * dates.total():
            yield WeeklyTime(weekday)
            continue
        here, elsewhere = timed_dates[weekday], timed_dates.total() - timed_dates[weekday]
        for half, used in halves.items():
            expected = here * (used.total() - used[weekday]) / max(elsewhere, 1)
            if expected >= _FEWEST_EXPECTED and used[weekday] <= _PRACTICALLY_NEVER * here:
                yield WeeklyTime(weekday, *half)


def _dates_by_weekday(cases: Iterable[Case]) -> Counter[int]:
    return Counter(day.weekday() for day in {case.surgery_date for case in cases})


def _meets(time: WeeklyTime, blocks: Iterable[WeeklyTime]) -> bool:
    """Whether a block takes over an hour of the time. One that ends at 12:30 leaves the afternoon free."""
    return any(
        block.weekday == time.weekday and min(block.end, time.end) - max(block.start, time.start) > 60
        for block in blocks
    )


def _commonest(names: Iterable[str]) -> str:
    return next((name for name, _ in Counter(filter(None, names)).most_common(1)), "")
