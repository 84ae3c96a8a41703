"""The table of owners, and one owner in full."""

import streamlit as st

from sdssp.actions.committee.review import read_displaced
from sdssp.actions.context import Context
from sdssp.advice.scenario import blocks_in_a_year
from sdssp.common.clock import WEEKDAY_NAMES
from sdssp.common.roles import Role
from sdssp.reports.blocks import owners as words
from sdssp.reports.blocks.charts import booking_curve_chart, weekly_use_chart
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.evidence import displaced_rows
from sdssp.reports.blocks.scorecard import scorecard_notes, week_rows, weekday_rows
from sdssp.review.scorecard import OwnerScore
from sdssp.ui.shared.context import fresh_key
from sdssp.ui.shared.layout import beside, open_fold
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.open_block import PAGES, open_block
from sdssp.ui.shared.show import plain, show_chart, show_long_table, show_table
from sdssp.ui.shared.steps import Steps

_ROWS_IN_VIEW = 10


def show_owners(context: Context, report: CommitteeReport) -> None:
    """The Owners tab."""
    owners = {owner.name: owner for owner in report.owners}
    if not owners:
        st.write("No block with an owner ran in this period. Check the block schedule in Set-up.")
        return
    names, chosen = list(owners), lasting(fresh_key("today/blocks/owner"))
    table = fresh_key(f"today/blocks/table/{hash(tuple(names))}")

    def choose() -> None:
        for row, _ in st.session_state[table]["selection"]["cells"]:
            st.session_state[chosen] = names[row]

    rows = words.owner_rows(report)
    # The grid keeps the widths of its first drawing, and the replay adds longer flags later.
    flags_width = 30 + 6 * max(len("Look at"), *(len(row["Look at"]) for row in rows))
    show_long_table(
        rows,
        height=35 * (min(len(names), _ROWS_IN_VIEW) + 1) + 3,
        row_height=35,
        column_config={
            "Owner": st.column_config.TextColumn(pinned=True, width=min(30 + 7 * max(map(len, names)), 260)),
            "Look at": st.column_config.TextColumn(width=flags_width),
        },
        key=table,
        on_select=choose,
        selection_mode="single-cell",
    )
    with st.expander("Click an owner to open it below. How to read the table", type="compact"):
        st.caption(" ".join([words.legend(report), *scorecard_notes(report.card)]))
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            owner = owners[st.selectbox("Owner", names, key=chosen, persist_state="session", width=260)]
            _ways_on(report, owner.name)
        _show_owner(report, owner)
        _show_displaced(context, report, owner.name)


def _ways_on(report: CommitteeReport, owner: str) -> None:
    """Offer to open one of the owner's blocks in the Planner or Compare."""
    days = [day for day in range(7) if blocks_in_a_year(report.hospital, owner, day, report.today)]
    if days:
        st.space("stretch")
        weekday = st.selectbox("Its block on", days, format_func=WEEKDAY_NAMES.__getitem__, width=150)
        for page in PAGES:
            if st.button(f"Open in {page}"):
                open_block(owner, weekday, page)


def _show_owner(report: CommitteeReport, owner: OwnerScore) -> None:
    first, *rest = words.owner_sentences(report, owner)
    st.markdown(f"**{plain(first)}**  \n" + plain("\n".join(rest)))
    if not owner.by_week:
        return
    curves = report.curves(owner)
    left, right = beside("owner", [1, 1])
    with left:
        show_chart(weekly_use_chart(owner))
    with right:
        if curves:
            show_chart(booking_curve_chart(curves, owner.release_days))
        else:
            st.caption("A booking curve needs the dates on which its cases were booked.")
    show_table(weekday_rows(owner, report.card.stretch))
    fold = open_fold("The charts as tables", "today/blocks/tables")
    if fold:
        left, right = fold.columns(2)
        with left:
            show_long_table(week_rows(owner))
        if curves:
            with right:
                show_long_table(words.curve_rows(curves))


def _show_displaced(context: Context, report: CommitteeReport, owner: str) -> None:
    review = report.review
    if review and review.recommended.owners[owner].displaced and context.person.may(Role.SCHEDULER):
        st.markdown("**The cases that would have been displaced**")
        # They take a replay to find. They stay with the visitor, since shared results hold no case.
        steps: Steps = st.session_state.setdefault("today/blocks/steps", Steps())
        cases = steps.once("displaced", (owner, review), lambda: read_displaced(context, review, owner=owner))
        show_table(displaced_rows(cases))
