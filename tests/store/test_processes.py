"""Processes that are killed, and processes that race."""

import itertools
import multiprocessing
import signal
from collections import Counter

import pytest

from sdssp.actions.morning import look_back, read_morning
from sdssp.actions.upkeep import make_backup
from sdssp.hospital.blocks import NOBODY
from tests.hospitals import block, case, everything, stored
from tests.store import workers

pytestmark = pytest.mark.slow

PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["tests.store.workers", "sdssp.forecast.fitting"])


@pytest.mark.parametrize(
    ("work", "cases", "to_key_in"), [(workers.large_import, 6_002, 0), (workers.accept_all, 2, 2)]
)
def test_a_killed_process_leaves_the_old_state_or_the_new(database_url, work, cases, to_key_in):
    manager = stored([block(owner=NOBODY), block("OR 2", weekday=0)], [case("W1"), case("W2")])
    old = everything()
    for writes in itertools.count(1):
        process = PROCESSES.Process(target=workers.killed, args=(database_url, work, writes))
        process.start()
        process.join()
        if process.exitcode != -signal.SIGKILL:
            break
        assert everything() == old, f"killed after {writes} writes"
    assert (process.exitcode, writes > 2) == (0, True)
    new = everything()
    assert (len(new["cases"]), len(read_morning(manager).worklist.to_key_in)) == (cases, to_key_in)
    assert len(new["audit"]) > len(old["audit"])
    assert make_backup(manager)  # which searches the whole file for damage


def test_twenty_schedulers_in_two_processes_lose_no_decision_and_overbook_no_room(database_url):
    blocks = [block(f"OR {number}", NOBODY) for number in range(1, 7)]
    manager = stored(blocks, [case(f"W{number}", minutes=30 + 15 * (number % 8)) for number in range(60)])
    barrier, results = PROCESSES.Barrier(20), PROCESSES.Queue()
    teams = [[f"Scheduler {team}{number}" for number in range(10)] for team in "AB"]
    processes = [
        PROCESSES.Process(target=workers.schedulers, args=(database_url, team, barrier, results), daemon=True)
        for team in teams
    ]
    for process in processes:
        process.start()
    reports = [report for _ in processes for report in results.get(timeout=240)]
    for process in processes:
        process.join()

    assert len(reports) == 20
    told = sorted(decision for placed, _ in reports for decision in placed)
    trail = [
        (entry.case_id, entry.room, entry.person) for entry in look_back(manager, 0).trail if entry.case_id
    ]
    worklist = read_morning(manager).worklist
    assert sorted(trail) == told
    assert sorted((other.case_id, other.decision.room) for other in worklist.to_key_in) == [
        it[:2] for it in told
    ]
    assert len(worklist.advice) + len(told) == 60
    used = Counter()
    for other in worklist.to_key_in:
        used[other.decision.room] += other.minutes + 30
    assert len(used) == 6
    assert max(used.values()) <= 480
    assert sum(conflicts for _, conflicts in reports) > 0
