"""How one case has changed, in words, whether by an export or by hand."""

from datetime import date
from typing import Any

from sdssp.common.clock import clock, long_date
from sdssp.hospital.case import FACTS, Case
from sdssp.hospital.events import BY_HAND, Event
from sdssp.reports.shared.words import listed

_LABELS = {"surgery_date": "date", "booked_on": "booking date"}


def differences(old: Case, new: Case) -> str:
    """How a case has changed, in a few words."""
    if old.not_keyed_in and not new.not_keyed_in and new.room and not new.decision.overruled_on:
        return f"keyed in, in {new.room}"
    old, new = old.as_asked(), new.as_asked()
    parts = [
        f"{_label(name)} {_shown(name, getattr(old, name))} to {_shown(name, getattr(new, name))}"
        for name in FACTS
        if name not in ("cancelled", "follows") and getattr(old, name) != getattr(new, name)
    ]
    if old.cancelled != new.cancelled:
        parts.insert(0, "cancelled" if new.cancelled else "no longer cancelled")
    if old.not_keyed_in and not new.not_keyed_in:
        parts.append(f"replaces the accepted {old.decision.room}")
    return "; ".join(parts) or "in the export again"


def _label(fact: str) -> str:
    return _LABELS.get(fact, fact.replace("_", " "))


def _shown(name: str, value: Any) -> str:
    if value in (None, "", ()):
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(_shown(name, item) for item in value)
    if name in ("start", "time_in", "time_out"):
        return clock(value)
    return long_date(value) if isinstance(value, date) else str(value)


def story(events: list[Event]) -> str:
    """What happened to a case, and when."""

    def told(event: Event) -> str:
        if event.kind == "moved":
            return f"Moved from {long_date(event.before['surgery_date'])}"
        names = listed(list(map(_label, event.before)))
        return f"Change of {names}" if event.kind == "changed" else event.kind.capitalize()

    return " ".join(f"{told(event)} on {long_date(event.on)}{_by(event)}." for event in events)


def _by(event: Event) -> str:
    return ", by hand" if event.source == BY_HAND else ""
