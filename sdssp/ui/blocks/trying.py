"""Trying a change of one's own."""

from typing import Any

import streamlit as st

from sdssp.common.clock import clock
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.reports.allocation import proposals as words
from sdssp.reports.allocation.changes import time_in_words, weeks_in_words
from sdssp.review.allocation.options import Fitness, parts_of
from sdssp.review.allocation.proposals import Allocation, judged
from sdssp.ui.blocks.choices import choices
from sdssp.ui.shared.context import fresh_key
from sdssp.ui.shared.layout import beside
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.reassigning import show_effect
from sdssp.ui.shared.show import plain

_OPEN, _CLOSED = "Nobody: make it open time", "Nobody: close it"


def try_a_change(offered: Allocation) -> None:
    """Ask for a block, a part of it and who gets it, and show the effect."""
    study, hospital = offered.study, offered.study.hospital
    rooms = hospital.rooms_at(offered.site)
    usable = [block for block in study.blocks if block.room in rooms and block.owner != URGENT]
    usable.sort(key=lambda block: (in_natural_order(block.room), block.weekday, block.start))
    blocks = {f"{time_in_words(block)}: {block.owner or 'Open'}": block for block in usable}
    with st.container(horizontal=True):
        name = _choose("Block", list(blocks), index=None)
        block = blocks.get(name)
        parts = {_part_in_words(part, block): part for part in parts_of(block)} if block else {}
        part = parts.get(_choose("Part", list(parts), since=name))
        needs = study.needs.at(hospital.site_of(block.room)) if block else []
        others = [need.name for need in needs if block and name_key(need.name) != block.owner_key]
        to = _choose(
            "Give it to", [*others, *([_OPEN] if block and block.owner else []), _CLOSED], index=None
        )
    if not (part and to):
        return
    change = Reassignment.of(part, {_OPEN: NOBODY, _CLOSED: None}.get(to, to))
    proposal, fitness = judged(study, change), Fitness(study)
    left, right = beside("trying", [1, 1])
    with left:
        show_effect(proposal.effect, study)
    with right:
        st.markdown(f"**{plain(words.title(proposal, study))}** {plain(words.reason(proposal, study))}")
        st.caption(plain(f"Gain: {words.gain(proposal)}\nRisk: {words.risk(proposal)}"))
        obstacle = fitness.obstacle(change.to, part, study.blocks) if change.to else ""
        if obstacle:
            st.warning(plain(words.OBSTACLES[obstacle].format(change.to)))
        if fitness.is_paired(part, study.blocks):
            st.warning(plain(f"{part.owner} runs this room together with another."))
        is_listed = change in offered.changes and change not in choices().unticked
        st.button("Add it to the changes above", disabled=is_listed, on_click=_add, args=(offered, change))


def _add(offered: Allocation, change: Reassignment) -> None:
    """Tick the change, and untick any that takes the same time."""
    chosen = choices()
    rivals = {other for other in offered.changes if other.clashes_with(change)}
    chosen.own = tuple(dict.fromkeys([*chosen.own, change]))
    chosen.unticked = (chosen.unticked | rivals) - {change}


def _choose(label: str, options: list[str], since: str = "", **more: Any) -> Any:
    """A choice that outlasts the page, and starts again when `since` changes."""
    key = lasting(fresh_key(f"today/blocks/try/{label}{since}"))
    return st.selectbox(label, options, key=key, persist_state="session", **more)


def _part_in_words(part: WeeklyBlock, block: WeeklyBlock) -> str:
    if part.weeks != block.weeks:
        return f"The {weeks_in_words(part.weeks)} of the month"
    return "All of it" if part == block else f"{clock(part.start)}–{clock(part.end)}"
