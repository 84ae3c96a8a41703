"""Learning real lengths from the stored cases, reading only the few columns that this needs."""

from datetime import date

import sqlalchemy as sa

from sdssp.common import limits
from sdssp.forecast.lengths.model import Booking, Lengths
from sdssp.hospital.case import minutes_in_room
from sdssp.store.tables import cases


def learned_lengths(connection: sa.Connection, before: date = date.max) -> Lengths:
    """The lengths that the cases with a booked length and times in and out show, up to a date."""
    is_timed = sa.and_(cases.c.time_in.is_not(None), cases.c.time_out.is_not(None))
    is_no_guide = sa.or_(cases.c.cancelled, cases.c.minutes_assumed, cases.c.is_second_booking)
    names = "surgery_date", "time_in", "time_out", *Booking._fields
    query = (
        sa.select(*(cases.c[name] for name in names))
        .where(is_timed, ~is_no_guide, cases.c.surgery_date < before)
        .order_by(cases.c.surgery_date.desc())
        .limit(limits.MAX_TIMED_CASES)
    )
    rows = connection.execute(query).all()
    if len(rows) < limits.MIN_TIMED_CASES:
        return Lengths()
    from sdssp.forecast.lengths.learning import Timed, learn_lengths  # it loads SciPy

    timed = []
    for day, time_in, time_out, *facts in rows:
        booking = Booking(*facts)
        timed.append(Timed(day, booking, minutes_in_room(time_in, time_out, booking.minutes) or 0))
    return learn_lengths(timed)
