"""How a made-up date really ran."""

from collections.abc import Iterable, Mapping
from random import Random

from sdssp.common.clock import DAY_MINUTES
from sdssp.demo.habits import Habit
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital

SPREAD = 0.16  # of the logarithm of a case's actual minutes
MEAN_DELAY = 4  # minutes after the planned start, when nothing else holds a case up
EARLIEST = 30  # minutes before the planned start, when the same surgeon's last case has ended early


def as_operated(hospital: Hospital, habits: Mapping[str, Habit], cases: Iterable[Case]) -> list[Case]:
    """One date's procedures with times in and out. A case that runs late delays its room and its surgeons."""
    timed = [case for case in cases if case.where and case.procedure and case.start is not None]
    timed.sort(key=lambda case: (case.start, case.room))
    random = Random(timed[0].surgery_date.toordinal() if timed else 0)
    room_ready: dict[str, int] = {}
    surgeon_ready: dict[str, int] = {}
    last_surgeon: dict[str, str] = {}  # by room
    operated = []
    for case in timed:
        planned = case.start or 0
        if last_surgeon.get(case.room) == case.surgeon:
            time_in = planned - EARLIEST
        else:
            time_in = planned + int(random.expovariate(1 / MEAN_DELAY))
        time_in = max(time_in, room_ready.get(case.room, 0))
        for surgeon in case.surgeons:
            time_in = max(time_in, surgeon_ready.get(surgeon, 0))

        pace = habits[case.surgeon].pace if case.surgeon in habits else 1
        time_out = time_in + max(5, round(case.minutes * pace * random.lognormvariate(0, SPREAD)))
        room_ready[case.room] = time_out + hospital.turnover_in(case.room) + random.randint(-4, 4)
        last_surgeon[case.room] = case.surgeon
        for surgeon in case.surgeons:
            surgeon_ready[surgeon] = time_out - hospital.overlap_of(surgeon)
        operated.append(case._replace(time_in=time_in % DAY_MINUTES, time_out=time_out % DAY_MINUTES))
    return operated
