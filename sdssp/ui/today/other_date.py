"""Moving a case that has no room to a near date that its office has not named."""

from datetime import date

import streamlit as st

from sdssp.actions import decisions
from sdssp.actions.cases import change_case
from sdssp.advice.make_room import with_advice_taken
from sdssp.advice.worklist import Advice
from sdssp.common.clock import short_date
from sdssp.hospital.hospital import Hospital
from sdssp.reports.today import worklist as words
from sdssp.reports.today.conflicts import case_label
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.schedule import Schedule
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import errors_shown, plain
from sdssp.ui.today.deciding import LAST, remember


def propose_date(schedule: Schedule, advice: Advice, day: date) -> None:
    """Open the dialog. The place is one that leaves that date's own advice as it is."""
    _proposal(advice, day, with_advice_taken(schedule, day).best(advice.case), schedule.hospital)


@st.dialog("Move to another date", width="medium")
def _proposal(advice: Advice, day: date, offer: Offer | None, hospital: Hospital) -> None:
    case, when = advice.case, short_date(day)
    if offer is None:
        st.write(f"The time on {when} has just gone. Close this, and choose another date.")
        return
    place = words.offer_place(offer)
    st.markdown(f"**{plain(f'On {when}, {case_label(case)} fits {place}.')}** {plain(words.ground(offer))}")
    for caution in words.offer_cautions(offer, hospital, case.key):
        st.warning(plain(caution), icon=":material/warning:")
    then = f" After that, {offer.ask} must be asked for the time." if offer.ask else ""
    st.write(plain(f"It was requested for {short_date(case.surgery_date)}, so ask its office first.{then}"))
    if st.button("The office agrees", type="primary"):
        with errors_shown():
            if offer.ask:
                change_case(current_context(), case, case._replace(other_dates=(day, *case.other_dates)))
                st.session_state[LAST] = (f"Case {case.case_id} may go on {when}. Its row now has the ask.",)
            else:
                remember([decisions.move_to_date(current_context(), advice, offer)])
            st.rerun()
