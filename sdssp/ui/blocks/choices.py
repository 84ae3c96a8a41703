"""What a visitor has chosen on the Blocks page's tabs. The pack, which is offered on each, needs it all."""

from dataclasses import dataclass
from datetime import date

import streamlit as st

from sdssp.common import limits
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.hospital.policy import Goal
from sdssp.ui.shared.memory import lasting


@dataclass
class Choices:
    """The ticks, the visitor's own changes, and the settings of the scores and the replay."""

    unticked: frozenset[Reassignment] = frozenset()
    own: tuple[Reassignment, ...] = ()
    first: date | None = None
    last: date | None = None
    stretch: int = limits.DEFAULT_RECLAIMABLE_MINUTES
    goal: Goal | None = None  # None until the release rules are opened


def choices() -> Choices:
    """This visitor's, which outlast the page and a reload."""
    found: Choices = st.session_state.setdefault(lasting("today/blocks/choices"), Choices())
    return found
