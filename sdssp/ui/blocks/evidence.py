"""What the recommendation rests on: the trade-off, and whether the chances were true."""

import streamlit as st

from sdssp.reports.blocks import evidence as words
from sdssp.reports.blocks.charts import calibration_chart
from sdssp.reports.blocks.phrases import RISK, goal_in_words
from sdssp.reports.blocks.verdict import policy_rows
from sdssp.reports.shared.words import count, readable
from sdssp.review.calibration import ENOUGH
from sdssp.review.review import Review
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import show_chart, show_table


def show_trade_off(review: Review) -> None:
    """The chart of days waited against cases displaced, and one click away every policy's figures."""
    show_chart(words.trade_off_figure(review))
    with st.expander("Lower and further left is better. See the figures", type="compact"):
        st.markdown(
            f"Each point is a replay of {count(review.cases, 'case')}, from {review.period}. The recommended "
            f"policy was chosen for each owner on earlier dates, to displace {goal_in_words(review.goal)}."
        )
        show_table(readable(policy_rows(review)))
        st.caption(f"{RISK} Utilisation is by scheduled minutes. Do not expect a policy to raise it.")
        show_table(words.trade_off_rows(review))


def show_chances(review: Review) -> None:
    """The chances that were given, beside what happened."""
    st.write(words.calibration_summary(review.calibration))
    left, right = beside("chances", [4, 5])
    with left:
        show_chart(calibration_chart(words.chances(review.calibration)))
        st.caption(
            "These are the chances that the worklist and the reminders would have given under the stored "
            f"policies, from {review.period}, knowing only earlier dates. They are put in bands by size. A "
            f"band needs {ENOUGH} to be judged: the smaller ones are hollow. Brackets hold 95% intervals."
        )
    with right:
        show_table(words.chance_rows(review.calibration))
