"""The next two weeks: the dates that can probably spare a room."""

import streamlit as st

from sdssp.actions.committee.rooms import read_two_weeks, stand_down
from sdssp.actions.context import Context
from sdssp.actions.setup import remove_dated_decision
from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.common.roles import Role
from sdssp.hospital.changes.block_change import BlockChange
from sdssp.hospital.changes.dated_decisions import coming_decisions
from sdssp.hospital.hospital import Hospital
from sdssp.reports.rooms import two_weeks as words
from sdssp.reports.setup.dated_decisions import decision_line
from sdssp.reports.today.make_room import move_sentence
from sdssp.review.staffing.spare_rooms import SpareRoom
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import errors_shown, plain, progress_shown, show_warnings
from sdssp.ui.today.rows import row


def show_two_weeks(context: Context, hospital: Hospital, site: str) -> None:
    """The spare rooms by date, and then the rooms that are closed already."""
    with errors_shown():
        with progress_shown("Trying recent bookings on the coming dates"):
            found = read_two_weeks(context).among(hospital.rooms_at(site))
        st.subheader(words.two_weeks_answer(found), anchor=False)
        show_warnings(words.age_notes(found))
        with st.container(gap="xsmall"):
            for spare in found.rooms:
                _show_spare(context, spare)
        st.caption(" ".join([*words.left_out_notes(found), words.METHOD]))
    _show_closed(context, hospital, site)


def _show_spare(context: Context, spare: SpareRoom) -> None:
    day = short_date(spare.date)
    lines = [f"**{day}: {plain(words.spare_headline(spare))}** {plain(words.spare_chance(spare))}"]
    lines += [plain(move_sentence(move)) for move in spare.moves]
    key = f"today/rooms/spare/{spare.date}/{spare.room}"
    with row("  \n".join(lines), "spare", key):
        if not spare.cases and context.person.may(Role.ADMINISTRATOR):
            st.button("Close for the day", key, on_click=act, args=(stand_down, spare.date, spare.room))


def _show_closed(context: Context, hospital: Hospital, site: str) -> None:
    last = hospital.calendar.working_days_from(context.today, limits.SPARE_ROOM_DAYS + 1)[-1]
    with st.container(gap="xsmall"):
        for change in coming_decisions(hospital, context.today):
            is_closed = isinstance(change, BlockChange) and change.change == "closed"
            if not is_closed or change.date > last or change.room not in hospital.rooms_at(site):
                continue
            key = f"today/rooms/reopen/{change}"
            with row(plain(decision_line(change, hospital)), "accepted", key):
                if context.person.may(Role.ADMINISTRATOR):
                    st.button("Open it again", key, on_click=act, args=(remove_dated_decision, change))
