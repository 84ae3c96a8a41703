"""A case: what the scheduling system says of it, and what was decided here."""

from datetime import date
from typing import NamedTuple

from sdssp.model import limits
from sdssp.model.errors import InputError
from sdssp.model.names import check_name


class Case(NamedTuple):
    """A tuple, because an import handles a hundred thousand of them."""

    case_id: str
    surgery_date: date
    service: str
    minutes: int
    room: str = ""  # in the scheduling system; empty while the case waits there
    start: int | None = None
    surgeon: str = ""
    priority: str = ""
    cancelled: bool = False
    booked_on: date | None = None
    first_seen: date | None = None  # stands in for a booking date that the export lacks
    minutes_assumed: bool = False
    by_hand: bool = False
    missing: bool = False  # from the last export that spanned its date

    placed_room: str = ""  # accepted here, and not yet keyed in
    placed_block: int | None = None  # the start of that block
    placed_start: int | None = None
    held_on: date | None = None
    hold_reason: str = ""
    overruled_room: str = ""  # an accepted room that the export contradicted
    overruled_on: date | None = None

    queued_on: date | None = None
    left_queue_on: date | None = None
    was_blocked: bool = False

    @property
    def where(self) -> str:
        """The room in which it takes time, if any."""
        return "" if self.cancelled else self.room or self.placed_room

    @property
    def is_waiting(self) -> bool:
        return not (self.cancelled or self.room or self.placed_room)

    @property
    def not_keyed_in(self) -> bool:
        return bool(self.placed_room)

    @property
    def requested_on(self) -> date:
        return self.booked_on or self.first_seen or self.queued_on or self.surgery_date

    def unplaced(self) -> "Case":
        return self._replace(placed_room="", placed_block=None, placed_start=None, left_queue_on=None)

    def not_held(self) -> "Case":
        return self._replace(held_on=None, hold_reason="")


def check_case(case: Case) -> None:
    check_name(case.case_id, "case id")
    check_name(case.service, "service")
    for what in ("room", "surgeon", "priority"):
        if getattr(case, what):
            check_name(getattr(case, what), what)
    if not 1 <= case.minutes <= limits.MAX_CASE_MINUTES:
        raise InputError(
            f"The case's length is out of range. Enter 1 to {limits.MAX_CASE_MINUTES:,} minutes."
        )
