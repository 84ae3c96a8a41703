"""A search of 30 dates, and making room for a case, in a hospital of 60 rooms.

python -m benchmarks.find_speed

The hospital is five copies of the synthetic demo hospital, with 200 surgeons and 16 weeks of history, in a
SQLite file. Times are the processor's, so other work on the machine matters little. A search includes reading
the database and writing the calendar. "Cold" empties every cache first, so each owner's thresholds are worked
out again, as in a command. Room is made for the cases on the worklist that moves might help, and for
added requests that are only just too long, with and without a surgeon and equipment. The hardest dates are
those on which any case may go anywhere, so it is also made in 60 crowded rooms of open time.
"""

import statistics
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from random import Random

from benchmarks.timing import forget, report
from sdssp.actions.context import Context
from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.simulate import set_up
from sdssp.advice.make_room import make_room, with_advice_taken
from sdssp.common.roles import Person, Role
from sdssp.demo import SchedulingSystem, demo_habits, demo_hospital, requests
from sdssp.forecast.demand import Demand
from sdssp.hospital.blocks import NOBODY, WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.intake.export.export import Export
from sdssp.reports.find.calendar import calendar_cells
from sdssp.scheduling.feasible import book_first, candidates
from sdssp.scheduling.schedule import Schedule
from sdssp.scheduling.surgery_date import SurgeryDate
from sdssp.store.database import open_database

TODAY, WINGS = date(2026, 3, 3), 5


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def stored_hospital(url: str) -> Context:
    hospital, context = (
        demo_hospital(TODAY, WINGS),
        Context(Person("Benchmark", Role.ADMINISTRATOR), open_database(url), TODAY),
    )
    asked = requests(
        hospital, demo_habits(WINGS), TODAY - timedelta(weeks=16), TODAY + timedelta(weeks=7), seed=0
    )
    set_up(context, hospital)
    import_export(context, Export(SchedulingSystem(hospital, asked, TODAY).export(TODAY)))
    return context


def searches(context: Context, schedule: Schedule) -> None:
    def answer(question: TimeWanted) -> None:
        calendar_cells(find_time(context, question).found)

    surgeons, lengths = schedule.hospital.surgeons[::17], (45, 90, 180, 300)
    questions = [TimeWanted(lengths[number % 4], surgeon.code) for number, surgeon in enumerate(surgeons)]
    for question in questions:
        answer(question)
    warm, cold = [processor_seconds(partial(answer, question)) for question in questions], []
    for question in questions[:4]:
        forget()
        cold.append(processor_seconds(partial(answer, question)))
    for name, times in (("warm", warm), ("cold", cold)):
        report(f"{len(times)} searches of 30 dates, {name}", _spread(times), "0.3 s", max(times) < 0.3)


def making_room(schedule: Schedule, listed: list[Case]) -> None:
    moves, times = Counter[int](), []

    def propose(case: Case) -> None:
        made = make_room(with_advice_taken(schedule, case.surgery_date), case)
        moves[len(made.moves) if made else 0] += 1

    added = []
    for number, day in enumerate(schedule.open_dates()[:10]):
        surgery_day = with_advice_taken(schedule, day).surgery_day
        for each in schedule.hospital.surgeons[number::101]:
            for code, needs in (
                (each.code, ()),
                ("", ()),
                ("", schedule.hospital.features[number % 2 :][:1]),
            ):
                case = Case("W", day, each.service, 0, surgeon=code, needs=needs)
                longer = (case._replace(minutes=minutes) for minutes in range(60, 720, 30))
                added += [case for case in longer if not candidates(surgery_day, case)][:1]
    for case in [*listed[:: max(1, len(listed) // 60)], *added]:
        times.append(processor_seconds(partial(propose, case)))
    found = f"one move for {moves[1]}, two for {moves[2]}, no way for {moves[0]}"
    report(f"Making room for {len(times)} cases ({found})", _spread(times), "1 s", max(times) < 1)


def crowded_dates() -> None:
    """Every case may go to any room, and each room is left with little."""
    blocks = tuple(WeeklyBlock(f"OR {number}", TODAY.weekday(), NOBODY, 450, 930) for number in range(60))
    hospital, times, found = Hospital(blocks, vocabulary=Vocabulary(has_start_times=True)), [], 0
    for seed, tries in enumerate((130, 160, 200, 400)):
        random, surgery_day = Random(seed), SurgeryDate(hospital, TODAY)
        for number in range(tries):
            case = Case(f"B{number}", TODAY, "Any", 5 * random.randint(6, 48), surgeon=f"S{number % 110}")
            book_first(surgery_day, case, random.sample(surgery_day.blocks, 60))
        cases = [case._replace(room=room, start=start) for case, room, start in surgery_day.assignments()]
        offers = Schedule(hospital, Demand(), cases, TODAY).on(TODAY)
        longest = max(open_block.longest for open_block in surgery_day.blocks)
        for minutes in (longest, (longest + 450) // 2, 450):
            start = time.process_time()
            found += bool(make_room(offers, Case("W", TODAY, "Any", minutes, surgeon="S200")))
            times.append(time.process_time() - start)
    report(
        f"Making room in 60 rooms of open time ({found} of {len(times)} found)",
        _spread(times),
        "1 s",
        max(times) < 1,
    )


def _spread(times: list[float]) -> str:
    return f"median {statistics.median(times):.2f} s, longest {max(times):.2f} s"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        context = stored_hospital(f"sqlite:///{folder}/hospital.db")
        morning = read_morning(context)
        making_room(
            morning.schedule, [advice.case for advice in morning.worklist.advice if advice.moves_may_help]
        )
        searches(context, morning.schedule)
    crowded_dates()


if __name__ == "__main__":
    main()
