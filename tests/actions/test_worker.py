"""Work in another process."""

import os
import time

import pytest

from sdssp.actions.committee.worker import Abandoned, Job
from sdssp.common import limits
from sdssp.common.cores import Cores
from sdssp.common.errors import InputError
from sdssp.common.progress import steps


def dawdler():
    """A function of this module could not be imported by the worker, so it is sent by value."""

    def dawdle(seconds):
        for _ in steps(range(int(20 * seconds))):
            time.sleep(0.05)
        return "finished"

    return dawdle


def test_work_goes_on_while_someone_waits_and_is_cancelled_once_nobody_does(monkeypatch):
    monkeypatch.setattr(limits, "ABANDONED_SECONDS", 1)
    abandoned = Job(dawdler(), 600)
    while not abandoned.progress():
        time.sleep(0.05)
    assert Job(dawdler(), 1.5).result() == "finished"
    with pytest.raises(Abandoned):
        abandoned.result()


def test_a_worker_that_refuses_or_dies_gives_a_message_and_the_next_job_runs():
    def refuse():
        raise InputError("That is out of range.")

    with pytest.raises(InputError, match="out of range"):
        Job(refuse).result()
    with pytest.raises(InputError, match="stopped before its end"):
        Job(os._exit, 1).result()
    assert Job(abs, -1).result() == 1


def test_a_fault_in_the_worker_does_not_quote_its_data():
    with pytest.raises(RuntimeError, match="ValueError") as caught:
        Job(int, "Exampleton").result()
    assert "Exampleton" not in f"{caught.value} {caught.value.__cause__}"


class SlowToPack:
    def __reduce__(self):
        time.sleep(0.2)
        return int, ()


def test_another_process_gets_its_input_as_it_was_handed_over(monkeypatch):
    """The caller goes on at once, and fills the caches of what it has handed over."""
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    for_job, for_core = [SlowToPack(), 1], [SlowToPack(), 1]
    job = Job(len, for_job)
    for_job.append(2)
    with Cores(2) as cores:
        shared = cores.share([[], for_core])
        for_core.append(2)
        assert (job.result(), shared.call(len)) == (2, [0, 2])
