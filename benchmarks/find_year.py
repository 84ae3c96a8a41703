"""A year of the synthetic demo hospital: with neither feature, with other dates, and with making room too.

python -m benchmarks.find_year [SEED]

Each morning is played in memory through the worklist's own functions, and decisions are keyed in at once.
The three runs have the same requests, thresholds and answers, so they differ only in the two features.
The assumptions are ours, and no hospital's:

- 40% of requests have two other acceptable dates, in the three weeks after the date asked for.
- An office takes the other date that is offered in 9 cases of 10. One that declines is not asked again.
- An owner grants 4 in 5 asks, and a no closes that block until its release day.
- The surgeons who would be moved agree to 4 in 5 proposals. Room is sought when a case first has none and has
  no other date, and again 10, 5, 2 and 1 working days before surgery.
- A case with no room on the morning of surgery is turned away, and does not come back.

The cases counted are those asked for a date of the year and never cancelled. A day waited is a morning on the
queue. Utilisation is the cases' minutes, with turnovers, over those of all blocks but urgent ones.
"""

import sys
import time
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from random import Random

from benchmarks.timing import report
from sdssp.advice.make_room import make_room
from sdssp.advice.worklist import Advice, advise_date, with_other_dates
from sdssp.demo import SchedulingSystem, demo_habits, demo_hospital, requests
from sdssp.forecast.demand import Demand
from sdssp.forecast.fitting import fit_demand
from sdssp.hospital.blocks import URGENT
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.schedule import Schedule

FIRST, LAST = date(2026, 1, 5), date(2027, 1, 3)
START, END = FIRST - timedelta(weeks=6), LAST + timedelta(weeks=3)  # of the mornings that are played
HISTORY = START - timedelta(weeks=40)
OFFICE_TAKES, OWNER_GRANTS, SURGEONS_AGREE = 0.9, 0.8, 0.8
SOUGHT_AGAIN = (10, 5, 2, 1)


def says_yes(share: float, *about: object) -> bool:
    """The same question gets the same answer in every run."""
    return Random(repr(about)).random() < share


class Year:
    def __init__(self, hospital: Hospital, demand: Demand, asked: list[Case], features: int) -> None:
        self.hospital, self.demand, self.features = hospital, demand, features
        self.system = SchedulingSystem(hospital, asked, START)
        self.counted = {
            case.case_id for case in asked if FIRST <= case.surgery_date <= LAST and not case.cancelled
        }
        self.figures, self.sought = Counter[str](), set[str]()
        self.seen: set[tuple[str, date]] = set()

    def simulate(self) -> Counter[str]:
        today = START
        while today <= END:
            self.morning(today)
            today = self.hospital.date_of(-1, today)
        cases, turnover = self.system.export(END + timedelta(1), FIRST), self.hospital.turnover_in()
        self.figures["turned away"] = sum(case.is_waiting for case in cases if case.case_id in self.counted)
        self.figures["used"] = sum(
            case.minutes + turnover for case in cases if case.where and case.surgery_date <= LAST
        )
        return self.figures

    def morning(self, today: date) -> None:
        self.today, coming = today, tuple(ask for ask in self.hospital.asks if ask.date >= today)
        if coming != self.hospital.asks:
            self.hospital = replace(self.hospital, asks=coming)
        schedule, advice = self.advised()
        for case_advice in advice:
            self.note(case_advice.case, "days waited", 1)
            self.note(
                case_advice.case,
                "first mornings",
                (case_advice.case.case_id, case_advice.case.surgery_date) not in self.seen,
            )
            self.seen.add((case_advice.case.case_id, case_advice.case.surgery_date))
        while [
            case_advice
            for case_advice in advice
            if case_advice.offer and case_advice.room and not self.take(case_advice.case, case_advice.offer)
        ]:
            schedule, advice = self.advised()  # an owner said no
        left = [case_advice for case_advice in advice if not case_advice.room]
        if self.features >= 1:
            willing = [advice for advice in left if says_yes(OFFICE_TAKES, "office", advice.case.case_id)]
            for case_advice in with_other_dates(willing, {}, self.schedule()):
                if case_advice.other_dates and self.take(
                    case_advice.case, offer := case_advice.other_dates[0]
                ):
                    left = [advice for advice in left if advice.case != case_advice.case]
                    self.note(case_advice.case, "moved", 1)
                    self.note(
                        case_advice.case, "days later", (offer.date - case_advice.case.surgery_date).days
                    )
        for case_advice in left if self.features >= 2 else ():
            day = schedule.on(case_advice.case.surgery_date).day
            if (
                case_advice.moves_may_help
                and day
                and (case_advice.case.case_id not in self.sought or day in SOUGHT_AGAIN)
            ):
                self.seek_room(case_advice.case)

    def schedule(self) -> Schedule:
        return Schedule(self.hospital, self.demand, self.system.export(self.today, self.today), self.today)

    def advised(self) -> tuple[Schedule, list[Advice]]:
        schedule = self.schedule()
        dates = [
            day for day, cases in sorted(schedule.cases.items()) if any(case.is_waiting for case in cases)
        ]
        return schedule, [advice for day in dates for advice in advise_date(schedule, day)[0]]

    def seek_room(self, case: Case) -> None:
        self.sought.add(case.case_id)
        if not says_yes(SURGEONS_AGREE, "surgeons", case.case_id):
            return
        made = make_room(self.schedule().on(case.surgery_date), case)
        if made and all(map(self.is_granted, made.asks)):
            self.system.key_in(offer.given_to(case, self.today) for case, offer in made.assigned)
            self.note(case, "let in", 1)
            self.note(case, "moves", len(made.moves))

    def take(self, case: Case, offer: Offer) -> bool:
        if is_granted := self.is_granted(offer):
            self.system.key_in([offer.given_to(case, self.today)])
        return is_granted

    def is_granted(self, offer: Offer) -> bool:
        block = offer.block
        if not offer.ask or says_yes(OWNER_GRANTS, "owner", offer.date, block.room, block.start):
            return True
        self.hospital = self.hospital.with_ask(
            Ask(offer.date, block.room, block.start, block.end, block.owner, "no")
        )
        return False

    def note(self, case: Case, name: str, amount: int) -> None:
        self.figures[name] += amount * (case.case_id in self.counted)


def main(seed: int) -> None:
    hospital = replace(
        demo_hospital(FIRST), vocabulary=Vocabulary(has_start_times=True, priorities=("1", "2"))
    )
    asked = requests(hospital, demo_habits(), HISTORY, END + timedelta(weeks=4), seed)
    past = SchedulingSystem(hospital, asked, START).export(START)
    demand = fit_demand(hospital, Imports(START, START, spans=((HISTORY, END),)), past)
    days = (FIRST + timedelta(step) for step in range((LAST - FIRST).days + 1))
    staffed = sum(block.minutes for day in days for block in hospital.blocks_on(day) if block.owner != URGENT)
    runs: list[Counter[str]] = []
    for features, name in enumerate(("Neither", "Other dates", "Both")):
        year = Year(hospital, demand, asked, features)
        runs.append(run := year.simulate())
        print(
            f"{name}: of {len(year.counted):,} cases, {run['days waited']:,} days waited "
            f"({run['first mornings']:,} of them a case's first morning, which nothing can save), "
            f"{run['turned away']:,} turned away, utilisation {run['used'] / staffed:.1%}. {run['moved']:,} "
            f"took another date, {run['days later'] / max(1, run['moved']):.1f} days later on average. "
            f"{run['let in']:,} were let in by {run['moves']:,} moves."
        )
        for figure, aim in (("days waited", 0.3), ("turned away", 0.25)) if features else ():
            fewer = 1 - run[figure] / runs[0][figure]
            report(f"  Fewer {figure}", f"{fewer:.0%}", f"{aim:.0%}", fewer >= aim)
    print(f"Processor time: {time.process_time():.0f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 0)
