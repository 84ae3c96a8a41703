"""What is reserved for each owner, and what learning their habits again would change."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.demand import Refit, accept_refit, propose_refit, read_demand
from sdssp.actions.morning import read_reserved_time
from sdssp.common import limits
from sdssp.common.clock import long_date
from sdssp.common.roles import Role
from sdssp.reports.setup.reserved_time import refit_rows, reserved_rows
from sdssp.reports.shared.words import count
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import show_table

REFIT = "setup/refit"
UNITS = "Hours and minutes of open time that stay reserved, 20 working days before surgery down to 1."


def show_demand(context: Context) -> None:
    """The time that is reserved in each block, and learning the habits again."""
    refit = st.session_state.get(REFIT)
    if refit:
        _show_refit(refit)
        return
    fitted_on = read_demand(context).fitted_on
    st.write(
        f"The owners' booking habits were learned on {long_date(fitted_on)}. "
        "If you learn them again, you see what would change before you accept it."
        if fitted_on
        else (
            f"Release days apply until an import gives an owner {limits.MIN_OWNER_DATES} past dates on "
            "one weekday."
        )
    )
    if context.person.may(Role.ADMINISTRATOR) and st.button("Learn from the stored cases"):
        with st.spinner("Learning the booking habits…"):
            st.session_state[REFIT] = propose_refit(context)
        st.rerun()
    st.caption(UNITS)
    with st.spinner("Working out the reserved time…"):
        show_table(reserved_rows(read_reserved_time(context)))


def _show_refit(refit: Refit) -> None:
    changes = count(len(refit.changes), "block") if refit.changes else "no block"
    st.subheader(f"The new habits change the time reserved in {changes}.", anchor=False)
    with st.container(horizontal=True):
        st.button("Accept the new habits", type="primary", on_click=act, args=(_accept, refit))
        st.button("Keep it as it is", on_click=st.session_state.pop, args=(REFIT, None))
    if refit.changes:
        st.caption(f"{UNITS} An arrow leads from the old figure to the new.")
    show_table(refit_rows(refit.changes))


def _accept(context: Context, refit: Refit) -> str:
    st.session_state.pop(REFIT, None)
    accept_refit(context, refit)
    return "The new booking habits are in force. Send the owners new notices."
