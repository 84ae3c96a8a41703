"""Would thresholds have worked on this history?"""

from dataclasses import replace

import streamlit as st

from sdssp.common import limits
from sdssp.forecast.estimate.group import Group
from sdssp.reports.history import backtest as report
from sdssp.reports.history.backtest_chart import backtest_chart
from sdssp.review.backtest import Assumptions, Backtest, backtest
from sdssp.ui.history.block_form import poisson_input, release_day
from sdssp.ui.history.work import choice, work
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.show import (
    errors_shown,
    plain,
    progress_shown,
    show_chart,
    show_long_table,
    show_table,
    show_warnings,
)


def backtest_tab(group: Group, assumptions: Assumptions) -> None:
    """The Back-test tab."""
    answer = st.container()
    left, right = beside("backtest", [3, 2])
    tables = st.container()
    with right:
        ratio = choice(
            st.number_input,
            "One displaced case is as bad as this many days of waiting",
            "ratio",
            assumptions.ratio,
            min_value=0.0,
            max_value=float(limits.MAX_COST),
            step=1.0,
            format="%g",
        )
        assumptions = replace(assumptions, ratio=ratio, poisson=poisson_input(group))
    with answer, errors_shown():
        result = _result(group, assumptions)
        headline, *rest = report.verdict(result.total)
        st.markdown(f"**{plain(headline)}** {plain(' '.join(rest))}")
        with left:
            show_chart(backtest_chart(result.total))
        with right:
            days = len(result.total.policies) - 2
            own = release_day(group)
            day = choice(
                st.selectbox,
                "Your release date now",
                f"release_day/{group.name}",
                own,
                index=None,
                placeholder="Choose it to compare",
                options=range(max(days, own or 0) + 1),
                format_func=lambda day: f"Day {day}",
            )
            if day is not None:
                st.markdown(report.own_date_sentence(result.total, day))
            st.caption(
                f"{report.method_sentence(result.total)} Nothing from the later dates reached the rates, "
                "or the choice of release date."
            )
            show_warnings(result.cautions)
        with tables:
            show_table(report.contrast_rows(result.total))
            st.caption(report.cost_sentence(assumptions.ratio))
            with st.expander("Every policy, as means for a surgery date"):
                show_long_table(report.policy_rows(result.total), height="content")


def _result(group: Group, assumptions: Assumptions) -> Backtest:
    history, settings = work().history(), work().settings()

    def run() -> Backtest:
        with progress_shown("Replaying the later dates"):
            return backtest(history, settings, assumptions, [group.name])

    return work().once("backtest", (history, settings, assumptions, group.name), run)
