"""The columns of a block schedule's table."""

import streamlit as st

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS

_text = st.column_config.TextColumn
COLUMNS = {
    "room": _text("Room"),
    "weekday": st.column_config.SelectboxColumn("Weekday", options=WEEKDAYS, default="Mon"),
    "weeks": _text(
        "Weeks",
        help='Empty for every week. Weeks of the month, such as "1, 3" or "last". Or a rota, such as '
        '"every 2 weeks, as on 2026-03-24" or "odd weeks of the year".',
    ),
    "owner": _text("Owner", help='A service or a surgeon, as the export names it. Or "Open", or "Urgent".'),
    "start": _text("Start", default="07:30"),
    "end": _text("End", default="15:30"),
    "release_day": st.column_config.NumberColumn(
        "Release day",
        help="In working days before surgery.",
        min_value=0,
        step=1,
        default=limits.DEFAULT_RELEASE_DAY,
    ),
    "first_date": _text(
        "First date", help="Only for a block that began or will begin on a date, such as 2026-03-25."
    ),
    "last_date": _text("Last date"),
}
