"""One past surgery date, played morning by morning through the worklist's own function."""

from collections.abc import Iterator
from typing import NamedTuple

from sdssp.advice.worklist import Advice, advise, in_order
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.review.bookings import Bookings, Change, by_day
from sdssp.scheduling.assignment import Seating
from sdssp.scheduling.feasible import book_first, places
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.release import Releases
from sdssp.scheduling.surgery_date import SurgeryDate


class Queued(NamedTuple):
    """A case that found no place in its own blocks when it arrived. Days are before surgery."""

    case: Case
    came: int
    placed: int | None = None
    offer: Offer | None = None

    @property
    def waited(self) -> int:
        return self.came - (self.placed or 0)


class Seat(NamedTuple):
    case: Case
    number: int  # of its block
    start: int | None


class Playing:
    """A surgery date's rooms and queue, as they stand between two mornings."""

    def __init__(self, rooms: SurgeryDate) -> None:
        self.rooms = rooms
        self.seats: dict[str, Seat] = {}
        self.waiting: dict[str, Case] = {}
        self.queued: dict[str, Queued] = {}  # all that ever waited
        # The blocks that each waiting case may still fit. Only a departure can add to them.
        self._fitting: dict[str, list[int]] = {}

    def fork(self) -> "Playing":
        """The same rooms, with no queue."""
        twin = Playing(self.rooms.copy())
        twin.seats = self.seats.copy()
        return twin

    def owner_of(self, name: str) -> str | None:
        """Of the block that this case is in."""
        return self.rooms.blocks[self.seats[name].number].block.owner if name in self.seats else None

    def change(self, change: Change) -> None:
        case, name = change.case, change.case.case_id
        if not change.arrives:
            self.leave(name)
            return
        self.queued.pop(name, None)  # it may have had this date before
        for each in self.rooms.own_blocks(case):
            if stay := book_first(self.rooms, case, [each]):
                self.seats[name] = Seat(case, each.number, stay.start)
                return
        self.queued[name], self.waiting[name] = Queued(case, change.day), case

    def leave(self, name: str) -> None:
        self.waiting.pop(name, None)
        self._fitting.pop(name, None)
        if seat := self.seats.pop(name, None):
            self.rooms.unplace(*seat)
            for other, case in self.waiting.items():
                if name_key(case.surgeon) == name_key(seat.case.surgeon):
                    self._fitting.pop(other, None)
                elif other in self._fitting and seat.number not in self._fitting[other]:
                    self._fitting[other].append(seat.number)

    def take(self, case: Case, offer: Offer) -> None:
        self.seats[case.case_id] = seat = self._seat(case, offer)
        self.rooms.place(*seat)

    def quick_morning(self, releases: Releases, day: int) -> None:
        """As `morning`, without working out why the other cases wait."""
        seating = Seating(Offers(self.rooms, releases, day))
        seating.serve(in_order(self.rooms.hospital, filter(self._may_fit, self.waiting.values())))
        self._take_seats(seating, day)

    def morning(self, releases: Releases, day: int) -> list[Advice]:
        """Take all the advice."""
        hospital = self.rooms.hospital
        today = hospital.date_of(day, self.rooms.date)
        cases = [case for case in self.waiting.values() if self._may_fit(case)]
        advice, after = advise(Offers(self.rooms, releases, day), cases, today)
        self.rooms = after.rooms
        for each in advice:
            if each.offer and each.action == "place":
                self._placed(each.case, day, each.offer)
        return advice

    def morning_without_guests(self, releases: Releases, day: int) -> None:
        rooms = self.rooms
        if not any(places(rooms, case, rooms.own_blocks(case)) for case in self.waiting.values()):
            return
        seating = Seating(Offers(rooms, releases, day))
        for case in in_order(self.rooms.hospital, self.waiting.values()):
            seating.admit(case, own_only=True)
        self._take_seats(seating, day)

    def has_an_offer(self, releases: Releases, day: int) -> bool:
        """Whether the morning would place anything. This is far quicker than its advice."""
        rooms, offers = self.rooms, Offers(self.rooms, releases, day)
        for case in self.waiting.values():
            needs, numbers = rooms.needs(case), self._may_fit(case)
            for number in numbers.copy():
                each = rooms.blocks[number]
                if needs > each.longest:
                    numbers.remove(number)
                elif offers.is_offered(each, case, day):
                    if places(rooms, case, [each]):
                        return True
                    numbers.remove(number)
        return False

    def _may_fit(self, case: Case) -> list[int]:
        if case.case_id not in self._fitting:
            self._fitting[case.case_id] = [place.time.number for place in places(self.rooms, case)]
        return self._fitting[case.case_id]

    def _seat(self, case: Case, offer: Offer) -> Seat:
        each = self.rooms.block_at(offer.block.room, offer.block.start)
        assert each is not None
        return Seat(case, each.number, offer.start)

    def _take_seats(self, seating: Seating, day: int) -> None:
        self.rooms = seating.offers.rooms
        for case, offer in seating.seats.values():
            self._placed(case, day, offer)

    def _placed(self, case: Case, day: int, offer: Offer) -> None:
        del self.waiting[case.case_id]
        self.seats[case.case_id] = self._seat(case, offer)
        self.queued[case.case_id] = self.queued[case.case_id]._replace(placed=day, offer=offer)


def mornings(playing: Playing, bookings: Bookings) -> Iterator[int]:
    """Each day within the horizon. That day's changes follow its morning."""
    changes, horizon = by_day(bookings.changes), playing.rooms.hospital.horizon
    for day in range(max([horizon, *changes]), -1, -1):
        if day <= horizon:
            yield day
        for change in changes.get(day, ()):
            playing.change(change)


def replay_date(bookings: Bookings, hospital: Hospital, releases: Releases) -> Playing:
    """Under the hospital's policies, with all advice taken and every ask granted."""
    playing = Playing(SurgeryDate(hospital, bookings.date))
    for day in mornings(playing, bookings):
        if playing.waiting and playing.has_an_offer(releases, day):
            playing.quick_morning(releases, day)
    return playing


def homes_without_guests(bookings: Bookings, hospital: Hospital, releases: Releases) -> dict[str, str | None]:
    """By case id, the owner in whose block it fits on arrival if no guest is ever placed."""
    playing = Playing(SurgeryDate(hospital, bookings.date))
    for day in mornings(playing, bookings):
        playing.morning_without_guests(releases, day)
    return {name: playing.owner_of(name) for name in playing.seats if name not in playing.queued}
