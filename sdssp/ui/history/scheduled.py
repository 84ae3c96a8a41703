"""What the stored block schedule says about a group, so that the manager is not asked again."""

from collections.abc import Sequence
from typing import Any

from sdssp.actions.setup import read_setup
from sdssp.advice.scenario import as_scheduled, blocks_in_a_year, scheduled_keys
from sdssp.common.calendar import WEEKDAYS
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.group import Group
from sdssp.hospital.hospital import Hospital
from sdssp.planner.model.scenario import Scenario
from sdssp.ui.history.work import work
from sdssp.ui.shared.context import current_context


def scheduled_room(group: Group) -> dict[str, Any]:
    """The keys of the group's room that the schedule gives, if any."""
    hospital = work().once("hospital", None, _hospital)
    return scheduled_keys(hospital, group) if hospital else {}


def stored_block(group: Group) -> tuple[str, int] | None:
    """The owner and weekday, if the group is one of the stored hospital's blocks."""
    hospital = work().once("hospital", None, _hospital)
    if not (work().stored and hospital and group.labels.keys() == {"service", "weekday"}):
        return None
    block = group.labels["service"], WEEKDAYS.index(group.labels["weekday"])
    return block if blocks_in_a_year(hospital, *block, current_context().today) else None


def with_scheduled_rooms(scenario: Scenario, groups: Sequence[Group]) -> Scenario:
    """The scenario with what the stored block schedule says of these groups' rooms."""
    return as_scheduled(scenario, work().once("hospital", None, _hospital), groups)


def _hospital() -> Hospital | None:
    try:
        context = current_context()
        # Made-up cases and a real schedule have nothing to do with each other, nor the reverse.
        return read_setup(context) if work().stored or not (work().synthetic or context.is_demo) else None
    except InputError:
        return None
