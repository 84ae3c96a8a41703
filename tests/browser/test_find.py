"""A caller's question, two schedulers after one option, and making room, in a real browser."""

from datetime import date, timedelta

from harness.driving import enter, go, press, reload, settle, visit, words
from sdssp.actions.morning import read_morning
from sdssp.common.clock import short_date
from sdssp.hospital.blocks import NOBODY
from tests.hospitals import OPENS, block, case, context, stored

PHONE = {"width": 390, "height": 844}
TODAY = date.today()
SURGERY = TODAY + timedelta(3)


def to_key_in():
    return [(other.where, other.when) for other in read_morning(context(today=TODAY)).worklist.to_key_in]


def test_two_inputs_answer_the_caller_and_only_one_scheduler_gets_the_option(server, new_page):
    week_later = SURGERY + timedelta(7)
    cases = [
        case("OWN", minutes=240, day=SURGERY, room="OR 1", start=OPENS, surgeon="S1"),
        *(case(f"B{n}", day=week_later, room=f"OR {n}", start=OPENS + 150 * (n - 1)) for n in (1, 2)),
        case("LONG", minutes=420, day=week_later),
    ]
    stored([block(room, NOBODY, SURGERY.weekday()) for room in ("OR 1", "OR 2")], cases, TODAY)
    first = visit(new_page(), f"{server.url}/find")
    first.get_by_role("combobox", name="Surgeon or service").click()
    first.get_by_role("option", name="S1").click()
    answer = f"Earliest: {short_date(SURGERY)}, OR 1 at 12:00, after their own case."
    assert answer in words(enter(settle(first), "Minutes", 180))

    assert answer in words(reload(first))

    second = visit(new_page(PHONE), first.url)
    assert answer in words(second)
    assert second.get_by_test_id("stMain").evaluate("it => it.scrollWidth <= it.clientWidth")
    assert "Took OR 1 at 12:00" in words(press(first, "Take"))
    assert "has been given away" in words(press(second, "Take"))
    assert to_key_in() == [("OR 1", 720)]

    proposal = press(go(first, "Today"), "Make room").get_by_role("dialog").inner_text()
    assert "Move case B1 (Urology, 90 min) from OR 1 at 07:30 to OR 2" in proposal
    assert "Accepted case LONG and 1 move" in words(press(first, "Take it all"))
    assert len(to_key_in()) == 3
