"""Choosing changes, the best first, on the study's year of drawn requests.

Every round ranks the possible changes by a quick guess, which plays only the surgeons who give and take. The
few best are then played with the whole hospital, whose queue shows what the change does to everyone else.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.common.progress import steps
from sdssp.hospital.blocks import NOBODY, URGENT, WeeklyBlock
from sdssp.hospital.changes.reassignment import Reassignment, reassigned, weekly_minutes
from sdssp.review.allocation.need import STEADY_OVERFLOW, Flag, Need
from sdssp.review.allocation.options import Fitness, parts_of
from sdssp.review.allocation.rebooking import Outcome, rebook
from sdssp.review.allocation.requests import Kind, Request
from sdssp.review.allocation.study import Study

_RECEIVERS, _OWNED_BLOCKS, _OPEN_BLOCKS = 12, 16, 10  # those that are looked at in a round
_SHORTLIST, _FINALISTS = 20, 3  # options whose guess is refined, and that are played in full
# A gain is counted in requests that find a block of their own. The other figures count by their share:
_WAIT_WEIGHT = 0.7  # 1% fewer days waited is worth this many percent fewer such requests
_LATE_WEIGHT = 1.5  # and 1% more days late costs this many
_MOST_LATER = 0.015  # all the changes together may add this share to the days late
_LEAST_GAIN = 0.4  # a week. A smaller one is not worth a committee's time.
_MOST_ALIKE, _MOST_FOR_ONE = 2, 5  # on the shortlist: options that are alike, and that have one receiver
_QUICK_REQUESTS, _LEAST_SHARE = 500, 0.3  # that a guess plays, and the least share of the year
_FULLEST_GIVER, _HARDLY_USED = 0.9, 0.3  # shares of a giver's time
_TREND_WEIGHT = 1.25  # a change that follows a trend will be worth more than it is now


class _Option(NamedTuple):
    change: Reassignment
    guess: float
    weight: float
    minutes: float
    rough_gain: float = 0  # the part of the guess that is still to be refined
    receiver: Need | None = None
    part: WeeklyBlock | None = None

    @property
    def source(self) -> tuple[str, int, bool, bool]:
        """Options of one source do much the same to the queue."""
        change = self.change
        return change.room, change.weekday, change.giver == NOBODY, change.to == NOBODY


def choose_changes(study: Study, most: int, site: str = "") -> list[Reassignment]:
    """Up to so many changes, each of which is worth making after those before it."""
    search = _Search(study, site)
    for _ in steps(range(most), [2, *[1] * (most - 1)][:most]):
        if not search.add_best():
            break
    return search.chosen


class _Search:
    def __init__(self, study: Study, site: str) -> None:
        self.rooms = set(study.hospital.rooms_at(site)) - study.hospital.unseen_rooms
        self.study, self.hospital, self.trial = study, study.hospital, study.choosing
        self.fitness = Fitness(study)
        self.chosen: list[Reassignment] = []
        self.blocks, self.outcome = study.blocks, self.trial.now
        self.requests = defaultdict[Kind, list[Request]](list)
        for request in self.trial.plays[0]:
            self.requests[request.claim.kind].append(request)
        self.families: dict[tuple[str, str], tuple[tuple[Kind, ...], tuple[WeeklyBlock, ...]]] = {}
        self.whole_gains: dict[tuple[str, str, int, tuple[bool, ...]], float] = {}
        self.costs: dict[tuple[object, ...], float] = {}
        self.misses: dict[tuple[object, ...], float] = {}  # of the guess, by source, for each weekly minute
        self.settled = set()  # times that an applied change has only just given to someone
        for record in self.hospital.reassignments:
            if record.starts > study.recent_period.first:
                self.settled.add((record.change.room, record.change.weekday, record.change.to))

    def add_best(self) -> bool:
        """Make the best change, if any is worth making."""
        self.families = {}
        options, least = self._shortlist(), _LEAST_GAIN * self.outcome.weeks
        best: tuple[float, Reassignment, Outcome] | None = None
        for played in steps(range(2 * _FINALISTS)):  # the second half only while none is worth making
            option = max(options, key=self._promise, default=None)
            if option is None or self._promise(option) < least / 2 or (best and played >= _FINALISTS):
                break
            outcome = self.trial.outcome([*self.chosen, option.change])
            gain = self._cost(self.outcome) - self._cost(outcome)
            miss = (gain - option.guess) / option.minutes
            self.misses[option.source] = (self.misses.get(option.source, miss / 2) + miss) / 2
            options = [other for other in options if not _are_alike(other.change, option.change)]
            is_in_time = outcome.days_late <= (1 + _MOST_LATER) * self.trial.now.days_late
            if is_in_time and gain >= least and (best is None or gain * option.weight > best[0]):
                best = gain * option.weight, option.change, outcome
        if best:
            _, change, self.outcome = best
            self.chosen.append(change)
            self.blocks = reassigned(self.blocks, [change])
            self.settled.add((change.room, change.weekday, change.to))
            self._forget_gains(change)
        return best is not None

    def _forget_gains(self, change: Reassignment) -> None:
        """Drop the rough gains of those whose own cases the change has given time to."""
        site = self.hospital.site_of(change.room)
        served = set(self.fitness.kinds_of(change.to or "", site))
        for key in list(self.whole_gains):
            if not served.isdisjoint(self.fitness.kinds_of(key[0], key[1])):
                del self.whole_gains[key]

    def _shortlist(self) -> list[_Option]:
        """The most promising options with their guesses refined, and only a few that are alike."""
        shortlist: list[_Option] = []
        for option in sorted(self._options(), key=self._promise, reverse=True):
            if len(shortlist) == _SHORTLIST:
                break
            alike = sum(_are_alike(option.change, other.change) for other in shortlist)
            for_one = sum(option.change.to == other.change.to for other in shortlist)
            if alike < _MOST_ALIKE and for_one < _MOST_FOR_ONE:
                if option.receiver and option.part:
                    refined = self._gain(option.receiver, option.part) - option.rough_gain
                    option = option._replace(guess=option.guess + refined)
                shortlist.append(option)
        return shortlist

    def _promise(self, option: _Option) -> float:
        return option.weight * (option.guess + option.minutes * self.misses.get(option.source, 0))

    def _cost(self, outcome: Outcome, own_only: bool = False) -> float:
        """An outcome's badness, in requests. Where nobody served the queue, waits go with its length."""
        now = self.trial.now
        waited = outcome.queued if own_only else outcome.days_waited * now.queued / (now.days_waited or 1)
        late = outcome.days_late * now.queued / (now.days_late or 1)
        return (outcome.queued + _WAIT_WEIGHT * waited + _LATE_WEIGHT * late) / (1 + _WAIT_WEIGHT)

    def _options(self) -> Iterator[_Option]:
        receivers = self._receivers()
        for block in self._givers():
            site = self.hospital.site_of(block.room)
            giver = self.study.needs.of(block.owner, site)
            weight = _TREND_WEIGHT if giver and Flag.WINDING_DOWN in giver.flags else 1
            for part in parts_of(block):
                minutes = weekly_minutes(part)
                if giver and not self._can_spare(giver, minutes):
                    continue
                loss = self._loss(block, part)
                if giver and Flag.LOW_USE in giver.flags:
                    yield _Option(
                        Reassignment.of(part, NOBODY), self._gain_if_open(part) - loss, weight, minutes
                    )
                for need in receivers:
                    is_other = need.site == site and name_key(need.name) != block.owner_key
                    if is_other and not self.fitness.obstacle(need.name, part, self.blocks):
                        is_rising = Flag.GROWING in need.flags or Flag.NEW in need.flags
                        both = weight * (_TREND_WEIGHT if is_rising else 1)
                        gain, change = self._rough_gain(need, part), Reassignment.of(part, need.name)
                        yield _Option(change, gain - loss, both, minutes, gain, need, part)

    def _can_spare(self, giver: Need, minutes: float) -> bool:
        """Whether the time is a clear surplus: its work fits what is left, or it hardly uses its blocks."""
        own = [block for block in self.blocks if block.owner_key == name_key(giver.name)]
        held = sum(weekly_minutes(block) for block in own if self.hospital.site_of(block.room) == giver.site)
        work = giver.recent.inside
        return work <= max(_FULLEST_GIVER * (held - minutes), _HARDLY_USED * held)

    def _receivers(self) -> list[Need]:
        """Those with most requests that find no own block, among those who really work outside theirs."""
        queued = []
        for need in self.study.needs.parties:
            overflow = min(need.recent.outside, (need.recent.outside + need.before.outside) / 2)
            is_short = overflow >= STEADY_OVERFLOW / 2 or Flag.NEEDS_MORE in need.flags
            if is_short and Flag.WINDING_DOWN not in need.flags:
                kinds = self.fitness.kinds_of(need.name, need.site)
                queued.append((sum(self.outcome.queued_by_kind[kind] for kind in kinds), need))
        queued.sort(key=lambda pair: -pair[0])
        return [
            need for requests, need in queued[:_RECEIVERS] if requests >= _LEAST_GAIN * self.outcome.weeks
        ]

    def _givers(self) -> list[WeeklyBlock]:
        """The least used blocks and open time, where anyone could use them."""
        booked = defaultdict[tuple[str, int, str], float](float)
        held = defaultdict[tuple[str, int, str], float](float)
        for block, minutes in self.outcome.block_minutes.items():
            booked[block.room, block.weekday, block.owner] += minutes
        free = []
        for block in self.blocks:
            held[block.room, block.weekday, block.owner] += weekly_minutes(block)
            is_kept = block.owner == URGENT or (block.room, block.weekday, block.owner) in self.settled
            if block.room in self.rooms and not is_kept:
                free.append(block)

        def use(block: WeeklyBlock) -> float:
            if block.has_owner and block in self.study.needs.block_use:
                need = self.study.needs.of(block.owner, self.hospital.site_of(block.room))
                if need and Flag.WINDING_DOWN in need.flags:
                    return 0
            place = block.room, block.weekday, block.owner
            return booked[place] / held[place]

        free.sort(key=use)
        owned = [
            block for block in free if block.has_owner and not self.fitness.is_paired(block, self.blocks)
        ]
        return owned[:_OWNED_BLOCKS] + [block for block in free if not block.has_owner][:_OPEN_BLOCKS]

    def _loss(self, block: WeeklyBlock, part: WeeklyBlock) -> float:
        """A guess at what the giver loses. Cases that got open time at once would wait for a release."""
        if not block.has_owner:
            share = weekly_minutes(part) / weekly_minutes(block)
            return share * self.outcome.guest_cases[block] / 4
        kinds, blocks = self._family(block.owner, self.hospital.site_of(block.room))
        rest = reassigned(blocks, [Reassignment.of(part, None)]) if block in blocks else blocks
        return self._own_cost(kinds, rest) - self._own_cost(kinds, blocks)

    def _rough_gain(self, need: Need, part: WeeklyBlock) -> float:
        """A share of what a whole day in every week would gain. The first hours are worth the most."""
        suits = tuple(part.room in kind.turnovers for kind in self.fitness.kinds_of(need.name, need.site))
        key = need.name, need.site, part.weekday, suits
        day = [block for block in self.blocks if (block.room, block.weekday) == (part.room, part.weekday)]
        start, end = min(block.start for block in day), max(block.end for block in day)
        if key not in self.whole_gains:
            self.whole_gains[key] = self._gain(need, WeeklyBlock(part.room, part.weekday, NOBODY, start, end))
        return self.whole_gains[key] * math.sqrt(weekly_minutes(part) / (end - start))

    def _gain(self, need: Need, part: WeeklyBlock) -> float:
        """A guess at what the receiver gains."""
        kinds, blocks = self._family(need.name, need.site)
        suited = [kind for kind in kinds if part.room in kind.turnovers]
        # Rooms that suit the same cases give the same gain, so the first of them stands for all.
        alike = (
            room
            for room in self.hospital.rooms
            if suited == [kind for kind in kinds if room in kind.turnovers]
        )
        more = replace(part, room=next(alike), owner=need.name, release_day=0)
        return self._own_cost(kinds, blocks) - self._own_cost(kinds, (*blocks, more))

    def _gain_if_open(self, part: WeeklyBlock) -> float:
        """A guess at the waiting that open time would end: for a whole block, a third of that weekday's."""
        waited = self.outcome.waited_on[self.hospital.site_of(part.room), part.weekday]
        queued, site = self.outcome.queued_by_kind, self.hospital.site_of(part.room)
        here = [kind for kind in queued if kind.site == site]
        suited = sum(queued[kind] for kind in here if part.room in kind.turnovers)
        share = suited / (sum(queued[kind] for kind in here) or 1) * min(1, weekly_minutes(part) / 480)
        return self._cost(Outcome(days_waited=waited * share / 3))

    def _family(self, owner: str, site: str) -> tuple[tuple[Kind, ...], tuple[WeeklyBlock, ...]]:
        """An owner's kinds of case, with those that share a block with them, and the blocks of them all."""
        if (owner, site) in self.families:
            return self.families[owner, site]
        here = [
            block for block in self.blocks if block.has_owner and self.hospital.site_of(block.room) == site
        ]
        kinds = dict.fromkeys(self.fitness.kinds_of(owner, site))
        owners = {key for kind in kinds for key in kind.owners}
        for other in dict.fromkeys(block.owner for block in here if block.owner_key in owners):
            kinds |= dict.fromkeys(self.fitness.kinds_of(other, site))
        owners = {key for kind in kinds for key in kind.owners}
        self.families[owner, site] = tuple(kinds), tuple(block for block in here if block.owner_key in owners)
        return self.families[owner, site]

    def _own_cost(self, kinds: tuple[Kind, ...], blocks: tuple[WeeklyBlock, ...]) -> float:
        key = frozenset(kinds), blocks
        if key not in self.costs:
            requests = [request for kind in kinds for request in self.requests[kind]]
            share = min(1, max(_LEAST_SHARE, _QUICK_REQUESTS / (len(requests) or 1)))
            counted = self.trial.setting.counted
            end = counted.start + share * len(counted)
            if share < 1:  # a large family's first months are enough for a guess
                requests = [request for request in requests if request.wanted < end]
            outcome = rebook(self.trial.setting, blocks, requests, own_only=True)
            self.costs[key] = self._cost(outcome, own_only=True) / share
        return self.costs[key]


def _are_alike(one: Reassignment, other: Reassignment) -> bool:
    """Whether playing one in full says enough about the other."""
    return (one.to, one.weekday, one.giver == NOBODY) == (other.to, other.weekday, other.giver == NOBODY)
