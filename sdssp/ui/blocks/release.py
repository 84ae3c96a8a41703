"""The replay's answer: how much sooner rooms would be confirmed, or why the replay cannot say."""

import streamlit as st

from sdssp.reports.blocks import verdict as words
from sdssp.reports.blocks.fidelity import NOT_FAITHFUL, furthest_off, why_not_faithful
from sdssp.review.review import Review
from sdssp.ui.shared.show import plain, show_figures


def show_release_answer(review: Review) -> None:
    """One sentence and the choices' figures, with the rest folded away."""
    if not review.is_faithful:
        st.subheader(NOT_FAITHFUL, anchor=False)
        owners = "".join(f"\n- {plain(line)}" for line in furthest_off(review.fidelity))
        st.warning(f"{plain(why_not_faithful(review))} Furthest off:\n{owners}")
        return
    st.subheader(plain(words.short_answer(review)), anchor=False)
    if review.has_recommendation:
        show_figures("release", words.choice_figures(review))
    with st.expander("Who gains, who loses, and how far to trust it", type="compact"):
        for paragraph in words.answer(review):
            st.markdown(plain(paragraph))
        st.caption(plain(" ".join(words.limits_of(review))))
