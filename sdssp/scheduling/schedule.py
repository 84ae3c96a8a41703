"""The schedule as it stands on one morning."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cached_property

from sdssp.forecast.demand import Demand
from sdssp.hospital.case import Case
from sdssp.hospital.doubt import Doubt, doubts_about
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.cautions import DateDoubts
from sdssp.scheduling.offers import Offers
from sdssp.scheduling.release import Releases
from sdssp.scheduling.surgery_date import SurgeryDate


class Schedule:
    """The hospital's coming cases and doubts on one morning, and the time that they leave on each date."""

    def __init__(
        self,
        hospital: Hospital,
        demand: Demand,
        cases: Iterable[Case],
        today: date,
        doubts: Iterable[Doubt] = (),
    ) -> None:
        """`cases` include any that run on from the night before. `doubts` are those that no case carries."""
        self.hospital, self.demand, self.today = hospital, demand, today
        self.releases = Releases(hospital, demand)
        self.cases: dict[date, list[Case]] = defaultdict(list)
        self._eves: dict[date, list[Case]] = defaultdict(list)  # by the date into which they run
        for case in cases:
            if case.passes_midnight:
                self._eves[case.surgery_date + timedelta(1)].append(case)
            if case.surgery_date >= today:
                self.cases[case.surgery_date].append(case)
        self._dates: dict[date, Offers] = {}
        self._given_doubts = list(doubts)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """Every doubt about the coming cases and dates."""
        return [*doubts_about(self.all_cases()), *self._given_doubts]

    def doubts_on(self, surgery: date) -> list[Doubt]:
        """The doubts about one date and its cases."""
        return [doubt for doubt in self.doubts if doubt.covers(surgery)]

    def on(self, surgery: date) -> Offers:
        """The date's time before any advice is taken. Copy it before placing a case."""
        if surgery not in self._dates:
            surgery_day = SurgeryDate(
                self.hospital, surgery, self.cases.get(surgery, ()), self._eves.get(surgery, ())
            )
            days_left = self.hospital.days_before(self.today, surgery)
            doubts = DateDoubts(self.hospital, self.doubts_on(surgery))
            self._dates[surgery] = Offers(surgery_day, self.releases, days_left, doubts)
        return self._dates[surgery]

    def open_dates(self, site: str = "") -> list[date]:
        """The dates within the horizon that have a block: anywhere, or at that site."""
        rooms = set(self.hospital.rooms_at(site))
        dates, day = [], self.today
        while self.hospital.days_before(self.today, day) <= self.hospital.horizon:
            if any(block.room in rooms for block in self.hospital.blocks_on(day)):
                dates.append(day)
            day += timedelta(1)
        return dates

    def all_cases(self) -> list[Case]:
        """The coming cases by date, cancelled ones too."""
        return [case for day in sorted(self.cases) for case in self.cases[day]]
