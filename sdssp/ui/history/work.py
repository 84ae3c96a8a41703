"""A visitor's history and their choices about it, which follow them from page to page.

Each step keeps its last result, so that a change of setting never reads the file again.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from sdssp.demand.estimate import Estimate, estimate_demand
from sdssp.demand.loading import Matched, match_history, read_matched
from sdssp.demand.records import History, ReadOptions
from sdssp.demand.settings import Settings, parse_days
from sdssp.model import limits
from sdssp.model.calendar import WEEKDAYS, Calendar
from sdssp.model.errors import InputError
from sdssp.ui.inputs import bound

Result = TypeVar("Result")
_AS_CHOSEN = ("country", "as_of", "start", "end", "exclude_unusual", "every_week")
_OF_THE_HOSPITAL = ("horizon", "working_days", "country", "holidays", "ratio")  # these outlast a file


@dataclass
class Work:
    name: str = ""
    data: bytes | None = None
    stored: History | None = None
    synthetic: bool = False
    options: ReadOptions = field(default_factory=ReadOptions)
    choices: dict[str, Any] = field(default_factory=dict)
    number: int = 0  # part of widgets' keys, so that they start again with each file
    changed: bool = False  # by the user, since a page last took note
    _results: dict[str, tuple[Any, Any]] = field(default_factory=dict)

    @property
    def is_open(self) -> bool:
        return self.data is not None or self.stored is not None

    def key(self, name: str) -> str:
        return f"history/{self.number}/{name}"

    def once(self, step: str, inputs: Any, compute: Callable[[], Result]) -> Result:
        if step not in self._results or self._results[step][0] != inputs:
            try:
                self._results[step] = inputs, compute()
            except InputError as error:
                self._results[step] = inputs, error
        result = self._results[step][1]
        if isinstance(result, InputError):
            raise result.with_traceback(None)
        return result

    def read_as(self, **options: Any) -> None:
        self.options, self.changed = replace(self.options, **options), True

    def matched(self) -> Matched:
        inputs = (self.options.sheet, self.options.encoding, self.options.columns)
        return self.once("matched", inputs, lambda: match_history(self.data or b"", self.options))

    def history(self) -> History:
        return self.stored or self.once("history", self.options, self._read)

    def _read(self) -> History:
        with st.spinner("Reading the file…"):
            return read_matched(self.matched(), self.options)

    def settings(self) -> Settings:
        history, chosen = self.history(), self.choices
        known = ("weekday", *history.labels)
        calendar = Calendar(
            frozenset(map(WEEKDAYS.index, chosen.get("working_days", WEEKDAYS[:5]))),
            parse_days([chosen.get("holidays", "")], "Your own holidays"),
        )
        return Settings(
            chosen.get("horizon", limits.DEFAULT_HORIZON),
            tuple(name for name in chosen.get("by", usual_grouping(history)) if name in known),
            calendar,
            excluded=parse_days([chosen.get("excluded", "")], "Surgery dates to leave out"),
            exclude_urgent=chosen.get("exclude_urgent", False) and "urgent" in history.rows,
            **{name: chosen[name] for name in _AS_CHOSEN if name in chosen},
        )

    def estimate(self, settings: Settings | None = None) -> Estimate:
        history, settings = self.history(), settings or self.settings()
        return self.once("estimate", (history, settings), lambda: estimate_demand(history, settings))


def usual_grouping(history: History) -> list[str]:
    owner = next((key for key in ("service", "room") if key in history.labels), None)
    return [owner, "weekday"] if owner else []


def work() -> Work:
    return st.session_state.setdefault("history", Work())


def start_work(**source: Any) -> None:
    """Forget the last file, and all that was read from it."""
    last = work()
    kept = {name: value for name, value in last.choices.items() if name in _OF_THE_HOSPITAL}
    st.session_state["history"] = Work(**source, choices=kept, number=last.number + 1, changed=True)


def choice(widget: Callable[..., Any], label: str, name: str, default: Any, **options: Any) -> Any:
    """A widget whose value is kept in the work, where every page finds it."""
    own = work()
    value = own.choices.get(name, default)
    if isinstance(value, list):
        value = [one for one in value if one in options["options"]]
    elif "options" in options and value not in options["options"]:
        value = default

    def keep(new: Any) -> None:
        if new is not None or widget is not st.number_input:  # a number that is cleared comes back
            own.choices[name], own.changed = new, True

    bound(widget, label, value, keep, key=own.key(name), **options)
    return value
