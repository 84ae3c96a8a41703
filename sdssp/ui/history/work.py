"""The history in view, from the upload or the stored cases, and the visitor's choices about it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from sdssp.common import limits
from sdssp.common.calendar import WEEKDAYS, Calendar
from sdssp.forecast.estimate.estimate import Estimate, estimate_demand
from sdssp.forecast.history.loading import read_history
from sdssp.forecast.history.records import History
from sdssp.forecast.history.settings import Settings, parse_days
from sdssp.ui.shared.inputs import bound
from sdssp.ui.shared.memory import lasting
from sdssp.ui.shared.steps import Result, Steps
from sdssp.ui.shared.upload.state import Upload, current_upload, upload_to_import

_AS_CHOSEN = ("country", "as_of", "start", "end", "exclude_unusual", "every_week")
_OF_THE_HOSPITAL = ("horizon", "working_days", "country", "holidays", "ratio")  # these outlast a file


@dataclass
class HistoryState:
    """The history that a visitor has open, their choices about it, and the results so far."""

    upload: Upload | None = None
    stored: History | None = None
    stored_as: Any = None  # the state of the database when `stored` was fetched
    is_demo: bool = False
    choices: dict[str, Any] = field(default_factory=dict)
    number: int = 0  # part of widgets' keys, so that they start again with each history
    changed: bool = False  # by the user, since a page last took note
    steps: Steps = field(default_factory=Steps)

    def once(self, step: str, inputs: Any, compute: Callable[[], Result]) -> Result:
        """The step's result, computed again only when its inputs change."""
        return self.steps.once(step, inputs, compute)

    @property
    def is_open(self) -> bool:
        """Whether there is a history to show."""
        return bool(self.upload or self.stored)

    @property
    def name(self) -> str:
        """What the history is called on the page."""
        return self.upload.name if self.upload else "Demo hospital" if self.is_demo else "Stored cases"

    @property
    def synthetic(self) -> bool:
        """Whether the history is made up, and must be labelled so."""
        return self.upload.synthetic if self.upload else self.is_demo

    def key(self, name: str) -> str:
        """A widget's key for this history."""
        return f"history/{self.number}/{name}"

    def history(self) -> History:
        """The upload's history, or else that of the stored cases."""
        upload = self.upload
        if not upload:
            assert self.stored
            return self.stored
        file, by = upload.file(), upload.split_by
        return self.once("history", (file, by), lambda: read_history(file, by, upload.log))

    def settings(self) -> Settings:
        """The visitor's choices, as the estimator takes them."""
        history, chosen = self.history(), self.choices
        known = ("weekday", *history.labels)
        calendar = Calendar(
            frozenset(map(WEEKDAYS.index, chosen.get("working_days", WEEKDAYS[:5]))),
            parse_days([chosen.get("holidays", "")], "Your own holidays"),
        )
        prefix = closed_on(chosen.get("country"))
        ticks = {name.removeprefix(prefix): chosen[name] for name in chosen if name.startswith(prefix)}
        return Settings(
            chosen.get("horizon", limits.DEFAULT_HORIZON),
            tuple(name for name in chosen.get("by", usual_grouping(history)) if name in known),
            calendar,
            closed_on=tuple(name for name in ticks if ticks[name]),
            open_on=tuple(name for name in ticks if not ticks[name]),
            excluded=parse_days([chosen.get("excluded", "")], "Surgery dates to leave out"),
            exclude_urgent=chosen.get("exclude_urgent", False) and "urgent" in history.rows,
            **{name: chosen[name] for name in _AS_CHOSEN if name in chosen},
        )

    def estimate(self, settings: Settings | None = None) -> Estimate:
        """The demand in the history, under these settings or the visitor's."""
        history, settings = self.history(), settings or self.settings()
        return self.once("estimate", (history, settings), lambda: estimate_demand(history, settings))


def closed_on(country: str | None) -> str:
    """How the name of the choice about each of a country's holidays begins."""
    return f"closed on {country}: "


def usual_grouping(history: History) -> list[str]:
    """What a history is split by at first: its owner and weekday, if it names owners."""
    owner = next((key for key in ("service", "room") if key in history.labels), None)
    return [owner, "weekday"] if owner else []


def work() -> HistoryState:
    """The visitor's state. A new upload starts a new one, and closing the upload ends it."""
    state: HistoryState = st.session_state.setdefault(lasting("history"), HistoryState())
    if state.upload is not current_upload():
        return start_work(upload=current_upload(), changed=not upload_to_import())
    return state


def start_work(**source: Any) -> HistoryState:
    """Start on a new history, with only the choices that are about the hospital."""
    last: HistoryState = st.session_state.get("history", HistoryState())
    remembered = {name: value for name, value in last.choices.items() if name in _OF_THE_HOSPITAL}
    state = HistoryState(**source, choices=remembered, number=last.number + 1)
    st.session_state["history"] = state
    return state


def choice(widget: Callable[..., Any], label: str, name: str, default: Any, **options: Any) -> Any:
    """A widget whose value is kept in the work, where every page finds it."""
    state = work()
    value = state.choices.get(name, default)
    if isinstance(value, list):
        value = [one for one in value if one in options["options"]]
    elif "options" in options and value not in options["options"]:
        value = default

    def keep(new: Any) -> None:
        if new is not None or widget is not st.number_input:  # a number that is cleared comes back
            state.choices[name], state.changed = new, True

    bound(widget, label, value, keep, key=state.key(name), **options)
    return value
