"""Work in another process."""

import os
import time

import pytest

from sdssp.actions.committee.worker import Abandoned, Job
from sdssp.common import limits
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
