"""The pack's first pages: the changes to vote on, and the need behind them."""

from typing import Any

from sdssp.reports.allocation import proposals as words
from sdssp.reports.allocation.changes import basis_sentence, effect_rows
from sdssp.reports.allocation.need import need_legend, need_rows, trend_sentence
from sdssp.reports.allocation.pictures import need_picture, week_picture
from sdssp.reports.blocks.phrases import Rows
from sdssp.review.allocation.proposals import Allocation


def vote_pages(allocation: Allocation) -> dict[str, Any]:
    """The values that pack.html needs for them."""
    study, needs = allocation.study, allocation.study.needs.at(allocation.site)
    return {
        "headline": words.headline(len(allocation.proposals), allocation.effect),
        "trend": trend_sentence(needs),
        "motions": motion_rows(allocation),
        "effect": effect_rows(allocation.effect),
        "basis": basis_sentence(study),
        "week": week_picture(study, dict(enumerate(allocation.changes, 1)), allocation.site),
        "need": need_picture(needs),
        "legend": need_legend(study),
    }


def vote_sheets(allocation: Allocation) -> dict[str, Rows]:
    """The same as a spreadsheet's tables."""
    return {
        "Changes": motion_rows(allocation),
        "Their effect": effect_rows(allocation.effect),
        "Need, hours a week": need_rows(allocation.study.needs.at(allocation.site)),
    }


def motion_rows(allocation: Allocation) -> Rows:
    """Each change in words."""
    return [
        {
            "Change": words.title(proposal, allocation.study),
            "Why": words.reason(proposal, allocation.study),
            "Gain": words.gain(proposal),
            "Risk": words.risk(proposal),
        }
        for proposal in allocation.proposals
    ]
