"""An ask and a request from end to end: a real SMTP server, and two copies on PostgreSQL behind nginx."""

import time
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from harness import servers
from harness.driving import go, open_tab, press, sign_in, visit, words
from tests.browser.hospital import assert_clean
from tests.browser.test_proxy import nginx_by_cookie
from tests.offices import CARDIAC, FULL, GUEST, SURGERY, UROLOGY, links_in, offices_hospital

PHONE = {"width": 375, "height": 667}


@pytest.fixture
def site(browser, provider, postgres_url, mail_server, tmp_path):
    """The public address. A visitor with the cookie copy=second reaches the second copy."""
    port = servers.free_port()
    url = f"https://localhost:{port}"
    settings = servers.sign_in_environment(url, provider.url)
    with ExitStack() as stack:
        first, second = (stack.enter_context(servers.dashboard(settings)) for _ in range(2))
        stack.enter_context(nginx_by_cookie(tmp_path, port, first, second))
        yield url
        logs = first.log + second.log + (tmp_path / "sdssp.log").read_text()
    assert_clean(logs)
    for message in mail_server.messages:
        assert not any(link.partition("=")[2] in logs for link in links_in(message))


def on_second_copy(page, url):
    page.context.add_cookies([{"name": "copy", "value": "second", "url": url}])
    return page


def first_mail(mail_server):
    deadline = time.monotonic() + 60
    while not mail_server.messages:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return mail_server.messages[0]


def test_an_ask_is_answered_on_a_phone_and_its_case_is_placed(site, new_page, mail_server):
    offices_hospital()
    desk = press(sign_in(new_page(ignore_https_errors=True), f"{site}/today", "scheduler"), "Send ask")
    assert "1 ask awaits an answer" in words(desk)

    (link,) = links_in(first_mail(mail_server))
    phone = on_second_copy(new_page(PHONE, ignore_https_errors=True, is_mobile=True, has_touch=True), site)
    phone.goto(link)
    yes = phone.get_by_role("button", name="Yes")
    expect(yes).to_be_in_viewport(ratio=1)
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert GUEST.case_id not in phone.content()
    yes.tap()
    expect(phone.get_by_role("heading")).to_contain_text("You have released")
    assert phone.goto(link).status == 410
    expect(phone.goto(f"{site}/today") and phone.get_by_role("button", name="Sign in")).to_be_visible()

    assert "1 ask came back" in words(visit(desk, f"{site}/today"))
    expect(open_tab(desk, "To key in (1)").locator(".line", has_text=GUEST.case_id)).to_contain_text(
        "OR 2 at"
    )
    assert mail_server.recipients == [[CARDIAC]]


def test_an_offices_request_reaches_to_key_in(site, new_page, mail_server):
    offices_hospital([FULL._replace(minutes=300)])
    office = sign_in(on_second_copy(new_page(ignore_https_errors=True), site), site, "urology")
    for page in ("today", "setup", "blocks"):
        shown = words(visit(office, f"{site}/{page}"))
        assert "You have no coming block" in shown and "PRIVATE" not in shown
    press(visit(office, f"{site}/find?from={SURGERY}&to={SURGERY}"), "Request")
    assert "Held for you" in words(go(office, "My time"))

    desk = sign_in(new_page(ignore_https_errors=True), f"{site}/today", "scheduler")
    assert "U1 requests" in words(desk)
    open_tab(press(desk, "Accept request"), "To key in (1)")
    expect(desk.locator(".line", has_text="U1")).to_contain_text("OR 1 at 13:00")
    assert "Accepted" in first_mail(mail_server).get_content()
    assert "Accepted" in words(visit(office, f"{site}/my_time"))
    assert mail_server.recipients == [[UROLOGY]]
