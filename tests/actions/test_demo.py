"""The demo hospital is synthetic, dated from today, and apart from real data."""

from datetime import timedelta

import pytest

from sdssp.actions.context import Context
from sdssp.actions.decisions import accept
from sdssp.actions.demo import demo_database, later_export
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.upkeep import make_backup
from sdssp.common.errors import InputError
from sdssp.intake.export.export_file import read_export
from sdssp.scheduling.release import Why
from tests.hospitals import MONDAY, context


def shows_every_kind_of_advice(worklist):
    sure = worklist.to_accept
    assert {each.why for each in sure} > {Why.OWN_BLOCK, Why.UNOWNED}  # and released time
    assert any(each.offer.next_to for each in worklist.having("place"))
    assert any(each.ask for each in worklist.advice)
    assert any(each.offer for each in worklist.having("hold"))
    assert len({each.cause.obstacle for each in worklist.having("no_room")}) >= 3
    assert sorted(conflict.fault.obstacle.value for conflict in worklist.conflicts) == [
        "equipment",
        "surgeon_away",
    ]


@pytest.mark.parametrize("today", [MONDAY, MONDAY + timedelta(397), MONDAY + timedelta(668)])
def test_a_morning_in_the_demo(today):
    """A Monday, a Saturday and a New Year's Eve."""
    visitor = Context(context().person, demo_database(today), today, is_demo=True)
    morning = read_morning(visitor)
    assert len(morning.schedule.hospital.rooms) == 12
    shows_every_kind_of_advice(morning.worklist)
    assert morning.warnings[:1] == ["Demo hospital: every case is synthetic."]
    assert b"synthetic" in morning.huddle_sheet()

    placed = accept(visitor, morning.worklist.having("place"))
    merge = import_export(visitor, read_export(later_export(visitor), read_rules(visitor))).merge
    assert (len(merge.changed), merge.missing, merge.overruled) == (len(placed), [], [])
    assert merge.added
    with pytest.raises(InputError, match="never mixes"):
        make_backup(visitor)
    assert not context().database.exists
