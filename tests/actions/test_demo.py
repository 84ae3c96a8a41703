"""The demo hospital is synthetic, dated from today, and apart from real data."""

from datetime import timedelta

import pytest

from sdssp.actions.decisions import accept
from sdssp.actions.demo import demo_database, later_export
from sdssp.actions.desk import Desk
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning
from sdssp.actions.upkeep import make_backup
from sdssp.model.errors import InputError
from sdssp.schedule.export_file import read_export
from tests.hospitals import MONDAY, desk


@pytest.mark.parametrize("today", [MONDAY, MONDAY + timedelta(397)])
def test_a_morning_in_the_demo(today):
    visitor = Desk(desk().person, demo_database(today), today, is_demo=True)
    morning = read_morning(visitor)
    assert len(morning.schedule.hospital.rooms) == 12
    assert morning.worklist.having("place")
    assert morning.warnings[:1] == ["Demo hospital: every case is synthetic."]
    assert b"synthetic" in morning.huddle_sheet()

    placed = accept(visitor, morning.worklist.having("place"))
    merge = import_export(visitor, read_export(later_export(visitor), read_rules(visitor))).merge
    assert (len(merge.changed), merge.missing, merge.overruled) == (len(placed), [], [])
    assert merge.added
    with pytest.raises(InputError, match="never mixes"):
        make_backup(visitor)
    assert not desk().database.exists
