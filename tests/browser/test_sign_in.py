"""Roles and sessions, against a local OpenID Connect provider."""

import re
import time
from contextlib import ExitStack
from datetime import date, timedelta

import pytest
from playwright.sync_api import TimeoutError, expect

from harness import servers
from harness.driving import (
    PAGES,
    asleep,
    download,
    enter,
    go,
    open_tab,
    press,
    settle,
    sign_in,
    sign_out,
    tabs,
    upload,
    visit,
    words,
)
from harness.servers import address_of
from sdssp.actions.context import local_context
from sdssp.actions.morning import look_back
from sdssp.store import sign_outs
from tests.browser.hospital import MARK, assert_clean, store_hospital, waiting, write_export
from tests.support import ROOT, sdssp


@pytest.fixture(autouse=True)
def hospital(own_database, tmp_path):
    store_hospital(tmp_path)


def listen(page):
    """Everything that the server sends to this page, whether or not it is shown."""
    sent = bytearray()
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sent.extend(frame)))
    return sent


def buttons(page):
    return (
        page.get_by_test_id("stMain")
        .locator("[data-testid^=stBaseButton-]:visible:enabled")
        .all_inner_texts()
    )


def who_did_what():
    return [(entry.person, entry.action) for entry in look_back(local_context(), 1).trail]


@pytest.mark.parametrize("name", PAGES)
def test_a_link_into_a_fresh_server_gives_only_the_sign_in(provider, page, name):
    sent = listen(page)
    with servers.shared_dashboard(provider) as fresh:
        visit(page, f"{fresh.url}/{name}")
        assert buttons(page) == ["Sign in"]
        assert_clean(fresh.log)
    assert b"Sign in with" in sent
    assert not re.search(rb"PRIVATE|OR 1|General|Worked example", sent)


@pytest.mark.parametrize("account", ["stranger", "unverified"])
def test_someone_without_a_role_sees_nothing(shared, page, account):
    sent = listen(page)
    sign_in(page, shared.url, account)
    for name in PAGES:
        assert "has no role here" in words(visit(page, f"{shared.url}/{name}"))
        assert buttons(page) == ["Sign in as someone else"]
    assert not re.search(rb"PRIVATE|OR 1|General|Worked example", sent)


def test_a_viewer_sees_the_board_and_policies_but_no_case(shared, page):
    sent = listen(page)
    assert sign_in(page, shared.url, "viewer").url == f"{shared.url}/today"
    assert "free to give" in words(page)
    assert page.locator("input[type=file]").count() == 0
    offered = set()
    for title in ("Today", "Set-up", "History"):
        offered |= set(buttons(go(page, title)))
        for _ in tabs(page):
            offered |= set(buttons(page))
    assert not [label for label in offered if re.match("Accept|Import|Save|Make|Purge|Learn|Use ", label)]
    press(go(page, "Today"), "Open in Planner")
    assert page.url == f"{shared.url}/planner"
    assert b"General" in sent
    assert MARK.encode() not in sent


@pytest.mark.parametrize("account", ["scheduler", "deputy"])  # by address, and by group
def test_a_scheduler_imports_and_decides_but_does_not_set_up(shared, page, tmp_path, account):
    sent = listen(page)
    sign_in(page, f"{shared.url}/today", account)
    assert MARK.encode() in sent
    press(upload(page, write_export(tmp_path / "later.csv", 4)), re.compile("^Import$"))
    press(page, re.compile("^Accept$"))
    assert waiting() == [f"{MARK}-{number}" for number in (2, 3, 4)]
    assert len([action for person, action in who_did_what() if person == address_of(account)]) == 2
    for _ in tabs(go(page, "Set-up")):
        assert not [label for label in buttons(page) if re.match("Save|Make|Purge|Learn|Mark", label)]
        assert page.locator("input[type=file]:enabled").count() == 0


def test_an_administrator_sets_up_backs_up_restores_and_purges(shared, page, tmp_path):
    long_ago = date.today() - timedelta(date.today().weekday() + 3 * 364)
    old = tmp_path / "old.csv"
    old.write_text(
        f"case_id,surgery_date,booked_on,service,room,minutes\nOLD,{long_ago},{long_ago},General,OR 1,60"
    )
    assert sdssp("import", old, "--json").json["added"] == 1

    assert sign_in(page, f"{shared.url}/setup", "administrator").url == f"{shared.url}/setup"
    press(open_tab(page, "Backup"), "Make a backup")
    (tmp_path / "saved.backup").write_bytes(download(page, "Download the backup"))
    press(go(page, "Today"), "Accept all")
    assert waiting() == []
    open_tab(go(page, "Set-up"), "Backup")
    press(upload(page, tmp_path / "saved.backup"), "Replace everything with it")
    assert len(waiting()) == 3

    open_tab(page, "Backup").get_by_text("Yes, delete 1 case").click()
    assert "Purged 1 case" in words(press(settle(page), "Purge"))
    open_tab(page, "Blocks")
    (tmp_path / "blocks.csv").write_text(
        "room,weekday,owner,start,end,release_day\nOR 9,Mon,Eyes,08:00,12:00,2"
    )
    page.get_by_text("Replace it from a file").click()
    press(upload(page, tmp_path / "blocks.csv"), "Use this schedule")
    assert len([action for person, action in who_did_what() if person == address_of("administrator")]) == 3


def test_a_download_is_only_for_the_person_it_was_made_for(shared, new_page):
    page = sign_in(new_page(), f"{shared.url}/today", "scheduler")
    with page.expect_download() as started:
        page.get_by_role("button", name="Huddle sheet").click()
    address = started.value.url
    assert MARK in page.request.get(address).text()
    others = [new_page(), *(sign_in(new_page(), shared.url, account) for account in ("stranger", "viewer"))]
    assert [other.request.get(address).status for other in others] == [403, 403, 403]


def test_one_visitor_never_sees_the_upload_of_another(shared, new_page, tmp_path):
    history = tmp_path / "confidential.csv"
    history.write_bytes((ROOT / "data/histories/example_case_log.csv").read_bytes())
    first = upload(sign_in(new_page(), f"{shared.url}/history", "scheduler"), history)
    assert history.name in words(first)
    upload(go(first, "Today"), write_export(tmp_path / "unconfirmed.csv", 5))
    assert "unconfirmed.csv" in words(first)

    second = new_page()
    sent = listen(second)
    sign_in(second, shared.url, "deputy")
    for title in PAGES.values():
        go(second, title)
    assert not re.search(rb"confidential|unconfirmed|PRIVATE\\?-5", sent)
    assert "unconfirmed.csv" in words(go(go(first, "Planner"), "Today"))


def test_an_ended_session_clears_the_page_and_gets_no_data(page):
    with servers.provider(token_seconds=20) as provider, servers.shared_dashboard(provider) as server:
        sign_in(page, f"{server.url}/today", "scheduler")
        assert MARK in words(page)
        expect(page.get_by_text("Your session has ended")).to_be_visible(timeout=90_000)
        assert MARK not in words(settle(page))
        sent = listen(page)
        for name in PAGES:
            assert buttons(visit(page, f"{server.url}/{name}")) == ["Sign in"]
        assert not re.search(rb"PRIVATE|OR 1|General", sent)
        assert page.request.get(f"{server.url}/_stcore/metrics").status == 403


def test_a_click_after_the_session_has_ended_decides_nothing(page):
    with servers.provider(token_seconds=20) as provider, servers.shared_dashboard(provider) as server:
        sign_in(asleep(page), f"{server.url}/today", "scheduler")
        time.sleep(20)
        assert "Your session has ended" in words(press(page, "Accept all"))
    assert len(waiting()) == 3


def test_signing_out_reaches_dialogs_and_downloads_in_tabs_that_sleep(shared, page):
    assert address_of("joiner") in words(go(sign_in(page, shared.url, "joiner"), "Account"))
    dialog, sheet = (visit(asleep(page.context.new_page()), f"{shared.url}/today") for _ in range(2))
    assert MARK.encode() in download(sheet, "Huddle sheet")
    press(dialog, "Options")
    sign_out(page)
    assert buttons(visit(page, f"{shared.url}/today")) == ["Sign in"]

    assert "You have been signed out" in press(dialog, "Place it there").get_by_role("dialog").inner_text()
    assert len(waiting()) == 3
    with pytest.raises(TimeoutError), sheet.expect_download(timeout=2000):
        sheet.get_by_role("button", name="Huddle sheet").click()


def test_an_outdated_tab_does_not_sign_in_over_the_others(shared, page):
    other = visit(page.context.new_page(), f"{shared.url}/planner")
    sign_in(page, f"{shared.url}/today", "scheduler")
    other.get_by_role("button", name="Sign in").click()
    expect(other.get_by_text(f"signed in as {address_of('scheduler')}")).to_be_visible()
    other.get_by_role("link", name="Sign out").click()
    other.get_by_role("button", name="End session").wait_for()
    assert "You have been signed out" in words(press(page, "Accept all"))
    assert len(waiting()) == 3


def test_with_the_provider_down_sign_in_says_so_and_leads_back(page):
    with ExitStack() as provider_is_up:
        provider = provider_is_up.enter_context(servers.provider())
        with servers.shared_dashboard(provider) as server:
            sign_in(page, f"{server.url}/account", "scheduler")
            provider_is_up.close()
            page.get_by_role("button", name="Sign out").click()
            expect(page.get_by_role("button", name="Sign in")).to_be_visible()

            visit(page, f"{server.url}/history").get_by_role("button", name="Sign in").click()
            expect(page.get_by_text("cannot reach your hospital's sign-in service")).to_be_visible()
            page.get_by_role("link", name="Back to SDSSP").click()
            expect(page.get_by_role("button", name="Sign in")).to_be_visible()
            assert page.url == f"{server.url}/history"


def test_the_next_person_at_a_tab_does_not_get_its_scenario(shared, page):
    enter(go(sign_in(page, shared.url, "viewer"), "Planner"), "Ratio of blocking to waiting", 7)
    page.context.clear_cookies()
    go(sign_in(page, shared.url, "scheduler"), "Planner")
    assert page.evaluate("Object.keys(sessionStorage).some(name => name.startsWith('sdssp/'))")
    assert "Keep 2, 3, 1 and 1 slots" in words(settle(page, 1500))


def test_a_refused_sign_in_is_explained_in_the_log_without_secrets(page):
    with servers.provider() as provider, servers.shared_dashboard(provider) as server:
        page.goto(server.url)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="Deny").click()
        expect(page.get_by_text("Sign-in did not go through")).to_be_visible()
        page.get_by_role("link", name="Back to SDSSP").click()
        expect(page.get_by_role("button", name="Sign in")).to_be_visible()
        assert "access_denied" in server.log
        assert servers.CLIENT_SECRET not in server.log


def test_the_next_person_cannot_click_back_in_as_the_last(shared, page):
    sign_in(page, f"{shared.url}/today", "scheduler")
    page.context.clear_cookies(name=re.compile("streamlit"))  # the provider still knows them
    visit(page, f"{shared.url}/today").get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("button", name="Deny")).to_be_visible()


def test_someone_else_can_sign_in_after_a_person_without_a_role(shared, page):
    assert "too many groups" in words(sign_in(page, shared.url, "overage"))
    page.get_by_role("button", name="Sign in as someone else").click()
    page.get_by_role("button", name="End session").click()
    page.get_by_role("button", name="Sign in", exact=True).wait_for()
    assert address_of("adfs") in words(go(sign_in(page, shared.url, "adfs"), "Account"))


def test_a_backdated_token_signs_in_after_a_restore_and_lasts_its_time(provider, new_page):
    with servers.shared_dashboard(provider, {"SDSSP_SESSION_MINUTES": "4"}) as server:
        earlier = sign_in(new_page(), f"{server.url}/account", "scheduler")
        assert "ends in 4 min" in words(earlier)
        with local_context().database.writing() as records:
            sign_outs.end_all(records)  # as a restore into a new database does
        assert "must sign in again" in words(visit(earlier, f"{server.url}/today"))
        assert MARK in words(sign_in(new_page(), f"{server.url}/today", "scheduler"))
