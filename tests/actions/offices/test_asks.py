"""An ask is advised, then sent, then answered or lapsed. So is a reminder."""

from dataclasses import replace
from datetime import timedelta

import pytest

from sdssp.actions.cases import add_case
from sdssp.actions.context import Outdated
from sdssp.actions.decisions import accept
from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning, read_reminders
from sdssp.actions.offices.answers import Ended, answer, withdraw
from sdssp.actions.offices.sending import ask_for_option, send_ask, send_reminders
from sdssp.actions.setup import read_setup
from sdssp.actions.upkeep import make_backup, purge, restore
from sdssp.advice.make_room import make_room, with_advice_taken
from sdssp.hospital.correspondence.ask import Asking
from sdssp.intake.export.export import Export
from sdssp.reports.offices.mails import ask_mail
from sdssp.scheduling.holds import ask_for
from tests.hospitals import FRIDAY, MONDAY, OPENS, advice, block, case, demand, everything, hospital_of
from tests.offices import (
    CARDIAC,
    FULL,
    GUEST,
    SURGERY,
    advice_for,
    ask_for_guest,
    later,
    links_in,
    office,
    offices_hospital,
    send_mail,
)
from tests.support import sdssp

LONG = case("LONG", minutes=420, day=SURGERY)  # it fits OR 2 only if nothing else is there


def test_a_sent_ask_holds_its_time_and_is_not_advised_again(database_url):
    manager = offices_hospital()
    seen = advice_for(manager)
    ask = send_ask(manager, seen, seen.offer, by_mail=False)
    add_case(manager, LONG._replace(booked_on=MONDAY - timedelta(99)))  # ahead of the guest in the queue
    printed = sdssp("worklist", "--json").json
    guest = next(row for row in printed["cases"] if row["case_id"] == GUEST.case_id)
    assert (guest["action"], guest["ask"], guest["asked"]) == ("hold", None, "Cardiac")
    assert [(row["case_id"], row["state"]) for row in printed["asks"]] == [(GUEST.case_id, "sent")]
    assert not advice_for(manager, "LONG").room and not printed["conflicts"]
    found = find_time(manager, TimeWanted(420, service="Cardiac", first=SURGERY, last=SURGERY)).found
    assert not found.options
    for stale in (lambda: send_ask(manager, seen, seen.offer, False), lambda: accept(manager, [seen])):
        with pytest.raises(Outdated):
            stale()

    _, placed = answer(office(CARDIAC), ask.key, True)
    assert (placed.where, placed.when) == ("OR 2", seen.offer.start)
    assert read_morning(manager).worklist.to_key_in == [placed]
    before = everything()
    with pytest.raises(Ended):
        answer(manager, ask.key, False)
    assert everything() == before
    assert not before["outbox"]  # mail is off


def test_make_room_never_takes_or_moves_held_time():
    manager = offices_hospital()
    ask_for_guest(manager, by_mail=False)
    offers = with_advice_taken(read_morning(manager).schedule, SURGERY)
    assert offers.surgery_day.assignments_in("OR 2")
    assert make_room(offers, LONG) is None


def test_a_no_keeps_the_block():
    manager = offices_hospital()
    answer(office(CARDIAC), ask_for_guest(manager, by_mail=False).key, False)
    assert advice_for(manager).action == "hold" and not advice_for(manager).asked
    assert [ask.state for ask in read_morning(manager).correspondence.ended] == ["no"]


@pytest.mark.parametrize(
    ("sent", "release_day", "last_day", "kind", "lapses"),
    [
        (-7, 0, 0, "ask", -5),
        (-3, 0, 0, "ask", 1),  # Friday and Monday
        (-2, 0, 0, "ask", 2),  # from a Saturday
        (0, 3, 0, "ask", 1),
        (0, 3, 0, "request", 2),
        (2, 0, 1, "request", 3),
        (4, 0, 0, "request", 5),  # for the same day, so it is open on that day
    ],
)
def test_it_lapses_after_two_working_days_or_by_the_release_or_last_day(
    sent, release_day, last_day, kind, lapses
):
    usual = block(release_day=release_day)
    offer = replace(advice([usual], [case()], [demand([0])])["W1"].offer, date=FRIDAY)
    hospital = hospital_of([usual], last_decision_day=last_day)
    assert ask_for(offer, hospital, MONDAY + timedelta(sent), kind).lapses_on == MONDAY + timedelta(lapses)


def test_the_wait_can_be_set():
    offer = advice([block(release_day=0)], [case()], [demand([0])])["W1"].offer
    hospital = hospital_of([block()], asking=Asking(lapse_days=3))
    assert ask_for(offer, hospital, MONDAY).lapses_on == MONDAY + timedelta(3)


def test_a_lapsed_ask_frees_its_time_and_is_not_mailed_again(mail_server):
    manager = offices_hospital()
    ask = ask_for_guest(manager)
    send_mail()
    assert advice_for(later(manager, 1)).asked
    assert advice_for(later(manager, 2)).ask == "Cardiac"
    with pytest.raises(Ended):
        answer(office(CARDIAC, 2), ask.key, True)
    with pytest.raises(Outdated, match="had this ask"):
        ask_for_guest(later(manager, 2))
    assert len(mail_server.messages) == 1


def test_an_ask_whose_mail_never_went_may_be_sent_again(mail_server):
    manager = offices_hospital()
    ask_for_guest(manager)
    assert ask_for_guest(later(manager, 2)).state == "sent"


@pytest.mark.parametrize(
    "export",
    [
        [FULL, GUEST, case("OWN", "Cardiac", 450, SURGERY, room="OR 2", start=OPENS)],
        [FULL, GUEST._replace(cancelled=True)],
        [FULL, GUEST._replace(minutes=200)],
        [FULL, GUEST._replace(surgery_date=SURGERY + timedelta(1))],
        [FULL, GUEST._replace(room="OR 3", start=OPENS)],
    ],
)
def test_a_yes_places_nothing_once_the_time_or_the_case_has_gone(export):
    manager = offices_hospital()
    ask = ask_for_guest(manager, by_mail=False)
    import_export(manager, Export(export))
    assert not read_morning(manager).worklist.conflicts
    answered, placed = answer(office(CARDIAC), ask.key, True)
    assert (answered.state, placed, read_morning(manager).worklist.to_key_in) == ("gone", None, [])


def test_an_ask_for_another_date_holds_the_time_there():
    other = SURGERY + timedelta(1)
    taken = [case(f"B{room}", "Eyes", 450, SURGERY, room=f"OR {room}", start=OPENS) for room in (2, 3)]
    also_full = FULL._replace(case_id="F2", surgery_date=other)
    manager = offices_hospital([FULL, *taken, also_full, GUEST._replace(other_dates=(other,))])
    seen = advice_for(manager)
    ask = send_ask(manager, seen, seen.other_dates[0], by_mail=False)
    assert advice_for(manager).asked
    assert not find_time(manager, TimeWanted(420, service="Cardiac", first=other, last=other)).found.options
    assert answer(manager, ask.key, True)[1].surgery_date == other


def test_an_ask_from_find_time_makes_its_case_only_on_a_yes():
    manager = offices_hospital([FULL])
    found = find_time(manager, TimeWanted(60, "U1", first=SURGERY, last=SURGERY)).found
    ask = ask_for_option(manager, found.wanted, found.options[0], by_mail=False)
    assert len(everything()["cases"]) == 1
    placed = answer(office(CARDIAC), ask.key, True)[1]
    assert (placed.surgeon, placed.minutes, placed.where) == ("U1", 60, "OR 2")


def test_an_ask_that_is_withdrawn_before_its_mail_goes_sends_none(mail_server):
    manager = offices_hospital()
    withdraw(manager, ask_for_guest(manager).key)
    assert send_mail().sent == 0
    assert advice_for(manager).ask == "Cardiac"


def test_reminders_go_once_a_week_with_a_link_for_each_block(mail_server, with_links):
    manager = offices_hospital()
    assert send_reminders(manager, ["Cardiac"], True) == ["Cardiac"]
    with pytest.raises(Outdated):
        send_reminders(later(manager, 6), ["Cardiac"], True)
    send_mail()
    (message,) = mail_server.messages
    assert len(links_in(message)) == len(read_reminders(manager)) > 20
    first, *_, last = read_setup(manager).asks
    assert (first.lapses_on, last.lapses_on) == (first.date, manager.today + timedelta(7))
    answer(office(CARDIAC), last.key, True)
    assert [usual.owner for usual in read_setup(manager).blocks_on(last.date)] == ["", "", "Eyes"]
    assert send_reminders(later(manager, 7), ["Cardiac"], True) == ["Cardiac"]


def test_a_restore_brings_asks_back_and_sends_nothing_again(mail_server, database_url):
    manager = offices_hospital()
    ask = ask_for_guest(manager)
    backup = make_backup(manager)  # the mail still waits in it
    send_reminders(manager, ["Cardiac"], True)
    assert send_mail().sent == 2
    restore(manager, backup, "The backup")
    assert send_mail().sent == 0
    assert advice_for(manager).asked.ask == ask
    with pytest.raises(Outdated):
        send_reminders(manager, ["Cardiac"], True)


def test_a_restore_to_a_new_database_sends_nothing_and_a_purge_leaves_no_case(
    mail_server, monkeypatch, tmp_path
):
    manager = offices_hospital([FULL, GUEST, LONG._replace(case_id="PRIVATE-2", minutes=600, surgeon="U1")])
    ask_for_guest(manager)
    backup = make_backup(manager)
    assert everything()["wants"]
    monkeypatch.setenv("SDSSP_DATABASE_URL", f"sqlite:///{tmp_path}/new.sqlite")
    manager = type(manager)(manager.person)
    restore(manager, backup, "The backup")
    assert send_mail().sent == 0
    purge(later(manager, 30), SURGERY + timedelta(1))
    assert "PRIVATE" not in repr(everything()) and not everything()["outbox"]


def test_an_owner_is_not_asked_for_a_turnover_past_its_block():
    hospital = hospital_of([block(release_day=0)])
    offer = replace(advice(hospital.blocks, [case()], [demand([0])])["W1"].offer, start=14 * 60)
    mail = ask_mail(ask_for(offer, hospital, MONDAY), offer, hospital)
    assert "14:00 to 15:30" in mail.subject and "14:00 to 15:30" in mail.body
