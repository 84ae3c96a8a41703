"""A notice for each owner of the time that is reserved for them."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.morning import read_reserved_time
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.policies import coming_changes, policy_in_words
from sdssp.reports.today.notices import notice
from sdssp.reports.today.sheets import SYNTHETIC
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.site import choose_site


def show_notices(context: Context, hospital: Hospital) -> None:
    """The notice of the owner that is chosen, and all of them to download."""

    def text_for(owner: str) -> str:
        text = notice(owner, read_reserved_time(context, owner), context.today)
        text = "\n".join([text, *coming_changes(hospital, owner)])
        return f"{SYNTHETIC}\n{text}" if context.is_demo else text

    owners = hospital.owners_at(choose_site(hospital))
    if not owners:
        st.write("No block has an owner, so no time is reserved.")
        return
    st.subheader("Tell each owner what is reserved for them.", anchor=False)
    left, right = beside("notices", [1, 2])
    with left:
        owner = st.selectbox("Owner", owners, key="setup/notice_for")
        st.caption(plain(f"Policy: {policy_in_words(hospital.policy_of(owner))}."))
        st.write(
            "Copy the notice with the button in its top right corner. "
            "It holds until the blocks or the policy change, the owner lends more time, "
            "or booking habits are learned again."
        )
        st.download_button(
            "Every owner's notice",
            lambda: "\n\n\n".join(map(text_for, owners)),
            f"notices-{context.today}.txt",
            on_click="ignore",
            icon=":material/download:",
        )
    right.code(text_for(owner), language=None, wrap_lines=True)
