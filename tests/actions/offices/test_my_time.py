"""What an office may see and do, and what it is told."""

import pytest

from sdssp.actions.context import Outdated
from sdssp.actions.decisions import undo
from sdssp.actions.finding import TimeWanted, find_time, read_callers, read_usual_cases
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.offices import answers, my_time, sending
from sdssp.actions.offices.answers import accept_request, answer, withdraw
from sdssp.actions.offices.my_time import give_up, read_my_time
from sdssp.actions.offices.sending import pass_request_on, request_option
from sdssp.actions.setup import read_setup
from sdssp.common import limits
from sdssp.common.errors import InputError, NotAllowed
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.export import Export
from sdssp.intake.setup.surgeon_file import read_surgeons, surgeon_rows
from sdssp.reports.shared.spreadsheet import csv_file
from tests.hospitals import CLOSES, OPENS, block, case, everything
from tests.offices import (
    CARDIAC,
    EYES,
    FULL,
    GUEST,
    SURGERY,
    UROLOGY,
    advice_for,
    ask_for_guest,
    office,
    offices_hospital,
    send_mail,
)

SURGEONS = b"""surgeon,service,group,contact
O1,Ortho,Joints,"Pat Lee <O1@H.example>; two@h.example"
O2,Ortho,Joints,
O3,Ortho,,ext. 4411
E1,Eyes,,mailto:eyes@h.example
E2,Eyes,,eyes@h.example
G1,General,,g1@h.example
G2,General,,
,,Joints,joints@h.example
,Ortho,,ortho@h.example
"""


def request(context=None, minutes=60, **more):
    context = context or office(UROLOGY)
    found = find_time(context, TimeWanted(minutes, "U1", first=SURGERY, last=SURGERY, **more)).found
    return request_option(context, found.wanted, found.options[0])


def test_contacts_of_surgeons_groups_and_services():
    surgeons, notes, contacts = read_surgeons(SURGEONS)
    owners = ("O1", "O2", "O3", "Joints", "Eyes", "General")
    blocks = tuple(block(f"OR {owner}", owner) for owner in owners)
    directory = Hospital(blocks, surgeons, contacts=contacts).directory
    assert [" ".join(directory.addresses_of(owner)).replace("@h.example", "") for owner in owners] == [
        *("o1 two", "joints", "ortho", "joints", "eyes", "")
    ]
    joints = directory.office("joints@h.example")
    assert (joints.owners, joints.surgeons) == (("Joints", "O2"), ("O1", "O2"))
    assert not directory.office("").names
    assert len(notes) == 1 and "Line 4" in notes[0]
    assert read_surgeons(csv_file(surgeon_rows(surgeons, contacts))) == (surgeons, [], contacts)
    with pytest.raises(InputError, match=r"Line 2.*not a mail address"):
        read_surgeons(b'surgeon,contact\nS1,"a@h.example\nBcc: b@h.example"')


def test_a_request_holds_its_time_until_it_is_accepted(mail_server, database_url):
    manager = offices_hospital([FULL._replace(minutes=360)])
    sent = request(procedure="Jane Doe", needs=())
    assert (sent.room, "Jane" in repr(everything())) == ("OR 1", False)
    assert read_morning(manager).correspondence.requests == [sent]
    assert find_time(manager, TimeWanted(60, "U2", first=SURGERY, last=SURGERY)).found.options[0].ask
    placed = accept_request(manager, sent.key)
    assert read_morning(manager).worklist.to_key_in == [placed]
    assert (placed.surgeon, placed.where, placed.when) == ("U1", "OR 1", sent.wanted_start)
    with pytest.raises(Outdated):
        accept_request(manager, sent.key)
    send_mail()
    undo(manager, [placed])
    send_mail()
    assert mail_server.recipients == [[UROLOGY]] * 2
    assert "Accepted" in mail_server.messages[0].get_content()
    assert "cancelled" in mail_server.messages[1].get_content()
    assert read_my_time(office(UROLOGY)).taken_back == {sent.key}


def test_a_declined_request_is_no_refusal_by_the_owner(mail_server):
    manager = offices_hospital([FULL])
    withdraw(manager, request().key)
    send_mail()
    assert "Declined" in mail_server.messages[0].get_content()
    assert request().owner == "Cardiac"


def test_an_office_hears_that_its_request_has_lapsed(mail_server):
    offices_hospital([FULL])
    request(office(UROLOGY, days_later=-2))
    assert (send_mail().sent, send_mail().sent) == (1, 0)
    assert "lapsed" in mail_server.messages[0].get_content()


def test_a_request_for_an_owners_time_goes_on_to_that_owner(mail_server):
    manager = offices_hospital([FULL])
    sent = request()
    with pytest.raises(Outdated, match="asked first"):
        accept_request(manager, sent.key)
    with pytest.raises(NotAllowed):
        answer(office(CARDIAC), sent.key, True)
    pass_request_on(manager, sent.key, by_mail=True)
    send_mail()
    assert "U1" not in repr(read_my_time(office(CARDIAC)))
    assert answer(office(CARDIAC), sent.key, True)[1].surgeon == "U1"
    send_mail()
    assert mail_server.recipients == [[CARDIAC], [UROLOGY]]


def test_an_office_cannot_hold_unlimited_time(monkeypatch):
    offices_hospital([FULL])
    monkeypatch.setattr(limits, "MAX_OPEN_REQUESTS", 1)
    request()
    with pytest.raises(InputError, match="limit"):
        request()


def test_no_office_reaches_what_is_anothers():
    manager = offices_hospital()
    ask, requested, eyes = ask_for_guest(manager, by_mail=False), request(), office(EYES)
    cardiacs = read_my_time(office(CARDIAC)).blocks[1]
    found = find_time(manager, TimeWanted(60, "U1")).found
    before = everything()
    for action, *arguments in [
        (answer, ask.key, True),
        (withdraw, ask.key),
        (withdraw, requested.key),
        (give_up, cardiacs.date, cardiacs.block, OPENS, CLOSES),
        (find_time, TimeWanted(60, "U1")),
        (find_time, TimeWanted(60, "U1", "Eyes")),
        (find_time, TimeWanted(60, service="Cardiac")),
        (read_usual_cases, "U1"),
        (request_option, found.wanted, found.options[0]),
        (answers.accept_request, requested.key, True),
        (my_time.read_offices,),
        (sending.ask_for_option, found.wanted, found.options[0], False),
        (sending.pass_request_on, requested.key, False),
        (sending.read_reminded,),
        (sending.send_ask, None, None, False),
        (sending.send_reminders, ["Cardiac"], False),
    ]:
        with pytest.raises(NotAllowed):
            action(eyes, *arguments)
    with pytest.raises(NotAllowed):
        answer(office(UROLOGY), ask.key, True)  # though its case is this office's
    assert everything() == before
    assert read_callers(eyes) == ([], ["Eyes"])
    assert not any(word in repr(read_my_time(eyes)) for word in ("PRIVATE", "Cardiac", "U1", "OR 2"))
    assert not any(word in repr(read_my_time(office(CARDIAC))) for word in ("PRIVATE", "U1", "Stone"))
    assert find_time(office(UROLOGY), TimeWanted(60, "U1", "Eyes")).found.wanted.service == "Urology"


def test_an_office_sees_how_full_its_block_is_and_gives_up_part():
    manager = offices_hospital([FULL, GUEST, case("OWN", "Cardiac", 90, SURGERY, room="OR 2", start=OPENS)])
    ask_for_guest(manager, by_mail=False)
    (own,) = [own for own in read_my_time(office(CARDIAC)).blocks if own.date == SURGERY]
    assert (own.own, own.lent, own.empty) == (120, 120, 240)
    with pytest.raises(InputError):
        give_up(office(CARDIAC), SURGERY, own.block, 720, 720)
    give_up(office(CARDIAC), SURGERY, own.block, 720, CLOSES)
    parts = [
        (part.owner, part.start) for part in read_setup(manager).blocks_on(SURGERY) if part.room == "OR 2"
    ]
    assert parts == [("Cardiac", OPENS), ("", 720)]
    morning = read_morning(manager)
    assert [placed.case_id for placed in morning.worklist.to_key_in] == [GUEST.case_id]  # its ask had its yes
    assert not morning.worklist.conflicts and len(morning.correspondence.ended) == 2
    with pytest.raises(Outdated):
        give_up(office(CARDIAC), SURGERY, own.block, 720, CLOSES)


def test_an_office_is_told_once_when_time_opens_for_its_case(mail_server):
    taken = [case(f"B{room}", "Eyes", 450, SURGERY, room=f"OR {room}", start=OPENS) for room in (2, 3)]
    manager = offices_hospital([FULL, *taken, GUEST, GUEST._replace(case_id="OTHER", surgeon="U2")])
    assert advice_for(manager).action == "no_room"
    assert send_mail().sent == 0
    for is_cancelled in (True, False, True):
        import_export(manager, Export([FULL._replace(cancelled=is_cancelled), *taken, GUEST]))
        send_mail()
    assert mail_server.recipients == [[UROLOGY]]
    assert not any(word in str(mail_server.messages[0]) for word in ("PRIVATE", "Stone"))
    assert len(read_my_time(office(UROLOGY)).openings) == 1
    assert not read_my_time(office(EYES)).openings
