"""The advice in a few words, against its sentences."""

import re

from sdssp.actions.context import Context
from sdssp.actions.demo import demo_database
from sdssp.actions.morning import read_morning
from sdssp.common.roles import Person, Role
from sdssp.reports.shared.words import decimals_needed
from sdssp.reports.today.brief import advice_line
from tests.hospitals import MONDAY


def test_every_figure_and_owner_in_a_short_reason_is_in_the_whole_one():
    morning = read_morning(Context(Person("Demo", Role.SCHEDULER), demo_database(MONDAY), MONDAY, True))
    lines = [advice_line(advice, morning.schedule) for advice in morning.worklist.advice]
    assert {"Place", "Ask first", "Hold", "No room"} <= {line.lead for line in lines}
    for line in lines:
        assert len(line.why) < 70
        whole = line.details.replace("less than a 1%", "under 1%")
        for fact in re.findall(r"[A-Z]+-\d|\d+%", f"{line.why} {line.who}"):
            assert fact in whole or (line.lead != "Hold" and "last day to decide" in whole), line
        assert line.where.partition(" at ")[0] in whole


def test_a_column_has_the_decimals_that_its_finest_figure_needs():
    assert [decimals_needed(column) for column in ([1, 2.0], [1, 0.5], [0.5, 0.25], [1 / 3], [])] == [
        0,
        1,
        2,
        2,
        0,
    ]
