"""The Blocks page before there is a schedule or a case."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.setup import read_imports
from sdssp.common.roles import Role
from sdssp.hospital.hospital import Hospital
from sdssp.ui.setup.draft import draft_panel
from sdssp.ui.shared.upload.state import upload_to_import
from sdssp.ui.today.importing import import_panel
from sdssp.ui.today.welcome import ways_to_start

_NO_CASES = "No cases are stored yet. Import an export that reaches a year back."


def has_cases(context: Context, hospital: Hospital) -> bool:
    """Whether there are cases to score. If not, show the way there."""
    if not hospital.blocks:
        if not draft_panel(context, hospital, "pages/blocks.py"):
            st.subheader("Who should have which block, and when should it be released?", anchor=False)
            st.write(
                "From an export of past cases, this page proposes changes to the blocks, scores each owner, "
                "replays the history under other release policies, and makes a pack for the block committee. "
                "It needs each case's id, date, room and service. The replay also needs its booking date."
            )
            ways_to_start(context, "blocks")
        return False
    is_imported = read_imports(context).as_of is not None
    if context.person.may(Role.SCHEDULER) and (upload_to_import() or not is_imported):
        import_panel(context, hospital, [_NO_CASES])
        return False
    if not is_imported:
        st.info("No cases are stored yet. A scheduler can import them.")
    return is_imported
