"""What a later export changes beside the cases: the demand, the count to key in, and old text."""

from datetime import timedelta

from sdssp.actions.decisions import accept
from sdssp.actions.demand import propose_refit
from sdssp.actions.imports import import_export
from sdssp.actions.morning import count_to_key_in, read_morning
from sdssp.hospital.blocks import NOBODY
from sdssp.intake.export.export import Export
from tests.actions.test_demand import TEN, last_rates, past
from tests.hospitals import FRIDAY, block, case, context, everything, stored


def test_a_booking_that_vanished_is_no_demand():
    history, gone = past(TEN), past(range(1, 6), mark=" gone")
    manager = stored([block()], [*history, *gone, case()])
    import_export(manager, Export([*history, case()]))
    assert last_rates(demand=propose_refit(manager).new) == (0, 0, 1)


def test_the_count_to_key_in_leaves_out_a_case_whose_time_is_gone():
    manager = stored([block(owner=NOBODY)], [case()])
    accept(manager, read_morning(manager).worklist.to_accept)
    assert count_to_key_in(manager) == 1
    import_export(manager, Export([case(), case("A1", minutes=440, room="OR 1")]))
    assert count_to_key_in(manager) == len(read_morning(manager).worklist.key_in.cases) == 0


def test_a_bare_name_from_before_screening_goes_everywhere_with_the_next_export():
    manager = stored([block(owner=NOBODY)], [case(procedure="Hernia Exampleton")])
    accept(manager, read_morning(manager).worklist.to_accept)
    import_export(manager, Export([case(procedure="Hernia [...]")]))
    assert "Exampleton" not in str(everything())


def test_a_waiting_case_whose_date_passes_is_named_until_an_export_settles_it():
    stored([block()], [case()])
    later = context(today=FRIDAY + timedelta(3))
    assert any("date passed" in alert and "W1" in alert for alert in read_morning(later).alerts)
    import_export(later, Export([case(cancelled=True)]))
    assert read_morning(later).date_passed == []
