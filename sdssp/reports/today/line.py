"""One line of a list that is read at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass

from sdssp.reports.shared.printable import render


@dataclass(frozen=True)
class Line:
    """A few words for each column, and the sentences that they open to."""

    who: str
    what: str
    lead: str = ""
    where: str = ""
    why: str = ""
    details: str = ""
    who_aside: str = ""
    what_aside: str = ""
    where_aside: str = ""
    cautions: Sequence[str] = ()  # these and the notes are never folded away
    notes: Sequence[str] = ()

    def html(self) -> str:
        """The line for a page, whose style lays it out."""
        return render("line.html", line=self).decode()
