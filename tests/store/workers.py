"""Work for other processes, on the database that SDSSP_DATABASE_URL names."""

import os
import random
import signal
from concurrent.futures import ThreadPoolExecutor

import sqlalchemy as sa

from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept, place_in
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.common.roles import Role
from sdssp.intake.export.export import Export
from tests.hospitals import case, context


def large_import():
    """More than SQLite's cache holds, so that it writes to the file before the commit."""
    past = [case(f"{number:0180}", room="OR 2") for number in range(6_000)]
    import_export(context(), Export([case("W1", minutes=45), *past]))


def accept_all():
    accept(context(), read_morning(context()).worklist.having("place"))


def killed(url, work, writes):
    """The process kills itself after that many writing statements, or else just after the commit."""
    os.environ["SDSSP_DATABASE_URL"] = url
    left = [writes]

    def count(statement):
        left[0] -= statement.startswith(("INSERT", "DELETE", "UPDATE", "COMMIT"))
        if not left[0]:
            os.kill(os.getpid(), signal.SIGKILL)

    engine = context().database.engine
    sa.event.listen(engine, "after_cursor_execute", lambda _, __, statement, *rest: count(statement))
    # Reading commits too, so only the commit that follows a write counts.
    sa.event.listen(engine, "commit", lambda _: left[0] < writes and count("COMMIT"))
    work()
    os._exit(0)


def schedulers(url, names, barrier, results):
    os.environ["SDSSP_DATABASE_URL"] = url
    reports = []
    try:
        with ThreadPoolExecutor(len(names)) as threads:
            reports = list(threads.map(lambda name: _schedule(name, barrier), names))
    finally:
        results.put(reports)  # even after a fault, so that the test does not wait for it


def _schedule(name, barrier):
    """Places cases until none fits. Returns what it was told is placed, and how often it came second."""
    me, chance, placed, conflicts = context(Role.SCHEDULER, name=name), random.Random(name), [], 0
    morning = read_morning(me)
    barrier.wait(120)  # everyone starts from the same list
    while advice := morning.worklist.having("place"):
        chosen = chance.choice(advice)
        try:
            if chance.random() < 0.5:
                (done,) = accept(me, [chosen])
            else:
                rooms = morning.schedule.on(chosen.case.surgery_date).every(chosen.case)
                done = place_in(me, chosen, chance.choice(list(rooms)))
            placed.append((done.case_id, done.decision.room, name))
        except Outdated:
            conflicts += 1
        morning = read_morning(me)
    return placed, conflicts
