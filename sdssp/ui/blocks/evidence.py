"""What the recommendation rests on: the trade-off, and whether the chances were true."""

import streamlit as st

from sdssp.reports.blocks import committee as words
from sdssp.reports.blocks.charts import calibration_chart
from sdssp.reports.blocks.review import calibration_summary, goal_in_words, policy_rows
from sdssp.reports.shared.words import count, readable
from sdssp.review.calibration import ENOUGH
from sdssp.review.review import Review
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import show_chart, show_table

AFTER_THE_REPLAY = "This appears when the replay has ended."


def show_trade_off(review: Review | None) -> None:
    if not review:
        st.caption(AFTER_THE_REPLAY)
        return
    st.markdown(
        f"**Lower and further left is better.** Each point is a replay of {count(review.cases, 'case')}, "
        f"from {review.period}. The recommended policy was chosen for each owner on earlier dates, "
        f"to displace {goal_in_words(review.goal)}. Change that above, and it moves."
    )
    show_chart(words.trade_off_figure(review))
    show_table(readable(policy_rows(review)))
    st.caption(f"{words.RISK} Utilisation is by scheduled minutes. Do not expect a policy to raise it.")
    with st.expander("The chart as a table"):
        show_table(words.trade_off_rows(review))


def show_chances(review: Review | None) -> None:
    if not review:
        st.caption(AFTER_THE_REPLAY)
        return
    st.write(calibration_summary(review.calibration))
    left, right = beside("chances", [4, 5])
    with left:
        show_chart(calibration_chart(words.chances(review.calibration)))
        st.caption(
            "These are the chances that the worklist and the reminders would have given under the stored "
            f"policies, from {review.period}, knowing only earlier dates. They are grouped by size, and a "
            f"group needs {ENOUGH} to be judged: the smaller ones are hollow. Brackets hold 95% intervals."
        )
    with right:
        show_table(words.chance_rows(review.calibration))
