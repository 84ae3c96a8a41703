"""What holds between a hospital's sites, and where its surgeons work. Each room has its own site."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sdssp.common import limits
from sdssp.common.errors import InputError
from sdssp.common.names import name_key

ANY_PROCEDURE = ""
UNKNOWN_SITE = "an unknown site"  # in place of a rare value that names none of the hospital's


class Work(NamedTuple):
    """That a surgeon has done a procedure at a site, or is only booked to."""

    surgeon: str
    procedure: str
    site: str
    is_done: bool


@dataclass(frozen=True)
class SiteRules:
    """The rules of a hospital of several sites. Stored as JSON, so keep the names."""

    travel: int = limits.DEFAULT_TRAVEL_MINUTES  # that a surgeon needs between cases at two sites
    aliases: dict[str, str] = field(default_factory=dict)  # name_key of a site's other name -> the site
    # By name_key: surgeon -> procedure -> sites. A procedure is listed only if it narrows ANY_PROCEDURE.
    worked_at: dict[str, dict[str, tuple[str, ...]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 <= self.travel <= limits.MAX_CASE_MINUTES:
            raise InputError(
                f"The time between sites is out of range. Enter 0 to {limits.MAX_CASE_MINUTES:,} minutes."
            )

    def usual_sites(self, surgeon: str, procedure: str) -> tuple[str, ...]:
        """Where the surgeon has done the procedure, or else has operated. Empty for a new surgeon."""
        procedures = self.worked_at.get(name_key(surgeon))
        if not procedures:
            return ()
        return procedures.get(name_key(procedure)) or procedures[ANY_PROCEDURE]

    def learned_from(self, history: Iterable[Work]) -> "SiteRules":
        """The rules with where each surgeon works. Bookings count only for one who has not yet operated."""
        known = [work for work in history if work.surgeon and work.site]
        have_operated = {name_key(work.surgeon) for work in known if work.is_done}
        sites: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for work in known:
            surgeon = name_key(work.surgeon)
            if work.is_done or surgeon not in have_operated:
                sites[surgeon][ANY_PROCEDURE].add(work.site)
                sites[surgeon][name_key(work.procedure)].add(work.site)
        worked_at = {}
        for surgeon, procedures in sorted(sites.items()):
            worked_at[surgeon] = {
                procedure: tuple(sorted(where))
                for procedure, where in sorted(procedures.items())
                if procedure == ANY_PROCEDURE or where != procedures[ANY_PROCEDURE]
            }
        return replace(self, worked_at=worked_at)
