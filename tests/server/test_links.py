"""A mail's link serves one ask, and changes nothing until a button is pressed."""

import pytest
from starlette.applications import Starlette
from starlette.routing import Route
from starlette.testclient import TestClient

from sdssp.actions.finding import TimeWanted, find_time
from sdssp.actions.imports import import_export
from sdssp.actions.morning import read_morning
from sdssp.actions.offices.sending import request_option
from sdssp.intake.export.export import Export
from sdssp.server.mail.answering import answer_link
from sdssp.server.mail.links import LINK_PATH, Links, configured_links
from tests.hospitals import OPENS, case, everything
from tests.offices import FULL, GUEST, SURGERY, UROLOGY, ask_for_guest, later, office, offices_hospital

pytestmark = pytest.mark.usefixtures("with_links")
phone = TestClient(Starlette(routes=[Route(LINK_PATH, answer_link, methods=["GET", "POST"])]))


def link_to_ask(manager):
    return configured_links().url(ask_for_guest(manager, by_mail=False).key)


def does_nothing(link):
    before = everything()
    pages = [phone.get(link), *(phone.post(link, data={"answer": word}) for word in ("yes", "no"))]
    are_bare = not any(word in page.text for page in pages for word in ("<button", "OR 2", "Cardiac"))
    return are_bare and everything() == before and {page.status_code for page in pages} <= {404, 410}


def test_opening_a_link_changes_nothing_and_it_serves_once():
    manager = offices_hospital(owner="Cardiac <b>")
    link, before = link_to_ask(manager), everything()
    page = phone.get(link)
    for _ in (
        phone.head(link),
        phone.get(f"{link}&answer=yes"),
        phone.post(link),
        phone.post(link, content=b"x" * 9),
    ):
        assert everything() == before
    assert page.text.count("<button") == 2 and page.headers["cache-control"] == "no-store"
    assert not any(word in page.text for word in ("PRIVATE", "Stone", "U1", "<b>", "<a "))
    assert link.partition(".example/")[2].rpartition(".")[2] not in repr(before)  # the signature
    assert "You have released" in phone.post(link, data={"answer": "yes"}).text
    assert [placed.case_id for placed in read_morning(manager).worklist.to_key_in] == [GUEST.case_id]
    assert does_nothing(link)


def test_a_lapsed_link_does_nothing():
    assert does_nothing(link_to_ask(later(offices_hospital(), -2)))


def test_an_altered_link_does_nothing():
    links = configured_links()
    link = link_to_ask(offices_hospital())
    start, token = link.split("=")
    key = links.ask_key(token)
    for position, letter in enumerate(token):
        for other in {"A", "B", "C", "D", chr(ord(letter) + 1)} - {letter}:
            assert links.ask_key(token[:position] + other + token[position + 1 :]) is None
    forged = Links(links.public_url, "another secret").url(key)
    for altered in (forged, start, f"{start}={key}", link[:-1], f"{link}A", f"{start}=é.%00"):
        assert does_nothing(altered), altered


def test_no_link_answers_a_request():
    offices_hospital()
    found = find_time(office(UROLOGY), TimeWanted(60, "U1")).found
    request = request_option(office(UROLOGY), found.wanted, found.options[0])
    assert does_nothing(configured_links().url(request.key))


def test_a_yes_for_time_that_has_gone_is_refused_kindly():
    manager = offices_hospital()
    link = link_to_ask(manager)
    import_export(
        manager, Export([FULL, GUEST, case("OWN", "Cardiac", 450, SURGERY, room="OR 2", start=OPENS)])
    )
    page = phone.post(link, data={"answer": "yes"})
    assert page.status_code == 200 and "Thank you, but" in page.text
    assert not read_morning(manager).worklist.to_key_in
