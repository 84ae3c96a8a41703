"""A history as read from any layout."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

import pandas as pd

from sdssp.common.calendar import Calendar
from sdssp.tables.dates import Dates
from sdssp.tables.ledger import Ledger


class Layout(StrEnum):
    """The three kinds of table from which demand can be estimated."""

    CASE_LOG = "case log"
    CURVE = "booking curve"
    COUNTS = "counts"


@dataclass(frozen=True, eq=False)
class History:
    """The usable rows. It holds no case id, and nothing from a column that was not matched or picked.

    `rows` has `surgery_date`, the layout's own figures, and line numbers for an index. `labels` has, for
    the same rows, each column that they can be grouped by.
    """

    layout: Layout
    rows: pd.DataFrame
    labels: pd.DataFrame
    surgery_dates: Dates  # all of the file's, also those whose cases were all cancelled
    rows_read: int
    ledger: Ledger
    columns: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    first_booking: date | None = None
    last_booking: date | None = None
    unread_days: pd.DataFrame | None = None  # of counts: where a figure could not be read
    # The rest is known only for stored cases.
    block_dates: Mapping[str, Dates] | None = None  # by the service's name_key
    watched_from: date | None = None
    calendar: Calendar | None = None

    @property
    def has_queue(self) -> bool:
        """Whether it tells the request queue's cases from the owner's."""
        return "secondary" in self.rows
