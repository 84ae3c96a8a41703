"""The schedule as it stands on one morning."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cached_property

from sdssp.forecast.demand import Demand
from sdssp.forecast.lengths.model import Lengths
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.doubt import Doubt, doubts_about
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.cautions import DateDoubts
from sdssp.scheduling.holds import Hold, take_hold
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
        lengths: Lengths | None = None,
    ) -> None:
        """`cases` include any that run on from the night before. `doubts` are those that no case carries."""
        self.hospital, self.demand, self.today = hospital, demand, today
        self.lengths = lengths
        self.releases = Releases(hospital, demand)
        self.cases: dict[date, list[Case]] = defaultdict(list)
        self._eves: dict[date, list[Case]] = defaultdict(list)  # by the date into which they run
        for case in cases:
            if case.passes_midnight:
                self._eves[case.surgery_date + timedelta(1)].append(case)
            if case.surgery_date >= today:
                self.cases[case.surgery_date].append(case)
        self._dates: dict[date, Offers] = {}
        self._open_asks = hospital.open_asks(today)
        self._holds: dict[date, list[Hold]] = defaultdict(list)
        self._given_doubts = list(doubts)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """Every doubt about the coming cases and dates."""
        return [*doubts_about(self.all_cases()), *self._given_doubts]

    def doubts_on(self, surgery: date) -> list[Doubt]:
        """The doubts about one date and its cases."""
        return [doubt for doubt in self.doubts if doubt.covers(surgery)]

    def on(self, surgery: date) -> Offers:
        """The date's time less what is held, before any advice is taken. Copy it before placing a case."""
        if surgery not in self._dates:
            surgery_day = SurgeryDate(
                self.hospital, surgery, self.cases.get(surgery, ()), self._eves.get(surgery, ())
            )
            days_left = self.hospital.days_before(self.today, surgery)
            doubts = DateDoubts(self.hospital, self.doubts_on(surgery))
            self._dates[surgery] = Offers(surgery_day, self.releases, days_left, doubts, self.lengths)
            self._take_holds(surgery)
        return self._dates[surgery]

    def holds_on(self, surgery: date) -> list[Hold]:
        """The date's asks and requests that await an answer, and still have their time."""
        self.on(surgery)
        return self._holds[surgery]

    def hold_for(self, ask: Ask) -> Hold | None:
        """What an ask or a request holds, if it is open and its time has not gone."""
        return next((hold for hold in self.holds_on(ask.date) if hold.ask.key == ask.key), None)

    def hold_of(self, case: Case) -> Hold | None:
        """The time that is held for a waiting case, on its own date or another."""
        holds = (self.hold_for(ask) for ask in self._open_asks if ask.case_key == case.key)
        return next(filter(None, holds), None)

    def _take_holds(self, surgery: date) -> None:
        asks = [ask for ask in self._open_asks if ask.date == surgery]
        cases = {case.key: case for case in self.all_cases()} if asks else {}
        for ask in asks:
            hold = take_hold(self._dates[surgery], ask, cases, self.today)
            if hold:
                self._holds[surgery].append(hold)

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
