"""When a silence is one."""

from datetime import date, datetime, timedelta

import pytest

from sdssp.common.calendar import Calendar
from sdssp.intake.feed import Arrival, Feed

MONDAY = datetime(2026, 2, 2)
HOLIDAY = date(2026, 2, 11)
CALENDAR = Calendar(holidays=frozenset({HOLIDAY}))
STEP = timedelta(minutes=5)


def is_working(moment):
    return moment.weekday() < 5 and moment.date() != HOLIDAY


RHYTHMS = {
    "every five minutes": (lambda moment: True, 45),
    "hourly": (lambda moment: moment.minute == 0, 125),
    "office hours": (lambda moment: is_working(moment) and 7 <= moment.hour < 18, 45),
    "each morning": (lambda moment: (moment.hour, moment.minute) == (5, 30), 26 * 60 + 5),
    "working mornings": (lambda moment: is_working(moment) and (moment.hour, moment.minute) == (5, 30), 1565),
}


@pytest.mark.parametrize("name", RHYTHMS)
def test_usual_pauses_raise_no_alarm_and_a_stop_soon_does(name):
    comes, noticed_within = RHYTHMS[name]
    feed, moment, stops = Feed(), MONDAY, MONDAY + timedelta(days=15, hours=10)
    while moment < stops:
        now = moment.astimezone()
        if comes(moment):
            feed = feed.with_export(Arrival("cases.csv", "", now), now)
        elif moment - MONDAY > timedelta(1.5) and moment.minute == 25:  # the first night is news
            assert feed.silent_since(now, CALENDAR) is None, moment
        moment += STEP
    later = feed.arrived_at + timedelta(minutes=noticed_within)
    assert feed.silent_since(later, CALENDAR) == feed.arrived_at
    assert len(feed.rhythm) < 800
