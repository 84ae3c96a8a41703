"""All that the Rooms page knows, for the command and its JSON."""

from dataclasses import dataclass

from sdssp.hospital.hospital import Hospital
from sdssp.reports.rooms.two_weeks import age_notes, left_out_notes
from sdssp.reports.rooms.week import week_notes
from sdssp.review.staffing.closures import Closures
from sdssp.review.staffing.figures import RoomUse
from sdssp.review.staffing.spare_rooms import TwoWeeks


@dataclass(frozen=True)
class RoomsReport:
    """The rooms' figures, the spare rooms of the coming dates, and the closures."""

    hospital: Hospital
    use: RoomUse
    two_weeks: TwoWeeks
    closures: Closures | None
    why_no_closures: str = ""

    @property
    def notes(self) -> list[str]:
        """What the records cannot tell, and what is left out."""
        closures = [self.why_no_closures] if self.why_no_closures else []
        return [*week_notes(self.use), *closures, *age_notes(self.two_weeks), *left_out_notes(self.two_weeks)]
