"""The moves that would let a case in, before and after, to take all or none."""

from dataclasses import replace

import streamlit as st

from sdssp.actions.decisions import take_room_made
from sdssp.advice.day_view import day_view
from sdssp.advice.make_room import make_room, with_advice_taken, with_room_made
from sdssp.advice.moves import RoomMade
from sdssp.advice.worklist import Advice
from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.common.errors import InputError
from sdssp.reports.shared.words import count
from sdssp.reports.today import make_room as words
from sdssp.reports.today.day_view import day_html
from sdssp.reports.today.worklist import ask_message
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.shared.steps import Steps
from sdssp.ui.today.deciding import LAST, undo


def no_moves_help(schedule: Schedule, advice: Advice) -> bool:
    """Whether a quick search shows that no moves help, so that the row needs no button."""
    case = advice.case

    def search() -> RoomMade | None:
        return make_room(
            with_advice_taken(schedule, case.surgery_date), case, limits.QUICK_MOVE_SEARCH_EFFORT
        )

    steps: Steps = st.session_state.setdefault("today/moves", Steps())
    inputs = schedule.cases[case.surgery_date], schedule.hospital, schedule.demand, schedule.today
    try:
        return steps.once(case.key, inputs, search) is None
    except InputError:  # it ran out of effort
        return False


def propose_moves(schedule: Schedule, advice: Advice) -> None:
    """Open the dialog. The moves are worked out once, so that what is taken is what was shown."""
    case = advice.case
    before = with_advice_taken(schedule, case.surgery_date)
    waiting = {other.key: "advised" for other in schedule.cases[case.surgery_date] if other.is_waiting}
    with errors_shown():
        _proposal(advice, before, make_room(before, case), waiting)


@st.dialog("Make room", width="large")
def _proposal(advice: Advice, before: Offers, made: RoomMade | None, kinds: dict[str, str]) -> None:
    case, day = advice.case, short_date(advice.case.surgery_date)
    if made is None:
        st.write(
            plain(
                f"Moving one or two booked or accepted cases would not let case {case.case_id} in on {day}."
            )
        )
        st.caption("An owner's case moves only within its own blocks. Under Options you can change the date.")
        return
    st.markdown(f"**{plain(words.room_made(made))}**")
    st.markdown("\n".join(f"- {plain(words.move_sentence(move))}" for move in made.moves))
    for caution in words.move_cautions(made):
        st.warning(plain(caution), icon=":material/warning:")
    if made.asks:
        st.warning(plain(f"Ask {words.owners_to_ask(made)} first. Take the moves only if they agree."))
        for offer in made.asks:
            st.code(ask_message(offer, before.surgery_day.hospital), language=None, wrap_lines=True)
    rooms = {move.assignment.room for move in made.moves} | {offer.block.room for _, offer in made.assigned}
    for title, offers, kind in (
        ("Before", before, "to move"),
        ("After", with_room_made(before, made), "moved"),
    ):
        view = day_view(offers, kinds | {move.assignment.case.key: kind for move in made.moves})
        st.markdown(f"**{title}**, {day}")
        st.html(day_html(replace(view, rooms=[room for room in view.rooms if room.room in rooms])))
    st.caption(
        "All or none is taken. Tell the moved cases' surgeons. To key in then lists the steps in order."
    )
    take = "They agree: take it all" if made.asks else "Take it all"
    if st.button(take, type="primary"):
        with errors_shown():
            cases = take_room_made(current_context(), advice, made)
            done = f'Accepted case {case.case_id} and {count(len(made.moves), "move")}. See "To key in".'
            st.session_state[LAST] = done, undo, cases
            st.rerun()
