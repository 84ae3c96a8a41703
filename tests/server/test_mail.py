"""Mail reaches a real SMTP server on loopback, whatever fails on the way."""

import os
import shutil
import signal
import smtplib
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import pytest
import sqlalchemy as sa
from aiosmtpd.smtp import AuthResult

from harness.skipping import unavailable
from sdssp.actions.context import Outdated
from sdssp.actions.morning import read_morning
from sdssp.actions.offices.answers import answer_linked
from sdssp.actions.offices.outbox import post
from sdssp.actions.offices.sending import send_ask
from sdssp.actions.setup import read_setup
from sdssp.common.errors import InputError
from sdssp.hospital.correspondence.mail import Mail
from sdssp.reports.offices.asks import mail_trouble
from sdssp.server.mail.settings import mail_settings
from sdssp.store.database import configured_database
from tests.hospitals import everything
from tests.offices import (
    CARDIAC,
    advice_for,
    ask_for_guest,
    links_in,
    make_all_mail_due,
    offices_hospital,
    send_mail,
)


def posted(*mails):
    with configured_database().writing() as records:
        for mail in mails:
            post(records, mail)


def test_mail_is_off_unless_it_is_set_up():
    assert mail_settings({}) is None
    url = "smtp+starttls://me%40h:p%2Fw@mail.example"
    settings = mail_settings({"SDSSP_SMTP_URL": url, "SDSSP_MAIL_FROM": "a@h.example"})
    assert (settings.host, settings.port, settings.user, settings.password) == (
        "mail.example",
        587,
        "me@h",
        "p/w",
    )
    assert "p/w" not in repr(settings)


@pytest.mark.parametrize(
    ("url", "sender", "cause"),
    [
        ("smtp://me:hunter2@mail.example", "a@h.example", "unencrypted"),
        ("smtps://me:hunter2/@mail.example", "a@h.example", "not understood"),
        ("mail.example:25", "a@h.example", "not understood"),
        ("smtp://mail.example", "", "partly"),
        ("", "a@h.example", "partly"),
        ("smtp://mail.example", "Theatres", "one address"),
    ],
)
def test_settings_that_are_unsafe_or_unclear_are_refused(url, sender, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        mail_settings({"SDSSP_SMTP_URL": url, "SDSSP_MAIL_FROM": sender})
    assert "hunter2" not in str(refusal.value)


def test_an_ask_names_no_case_and_has_no_link_without_a_public_url(mail_server):
    ask_for_guest(offices_hospital())
    send_mail()
    (message,) = mail_server.messages
    assert mail_server.recipients == [[CARDIAC]]
    assert "OR 2" in message["Subject"] and not links_in(message)
    assert not any(word in str(message) for word in ("PRIVATE", "Stone", "U1"))


@pytest.mark.parametrize("break_", ["\r\n", "\n", "\u2028", "\x85", " =?utf-8?q?=0D=0A?="])
def test_a_name_with_a_line_break_stays_text_in_a_header(mail_server, break_):
    posted(Mail((CARDIAC,), f"Müller{break_}Bcc: x@other.example", "Müller\n.\nQUIT"))
    send_mail()
    (message,) = mail_server.messages
    assert mail_server.recipients == [[CARDIAC]] and "Bcc" not in message
    assert message["Subject"].startswith("Müller ") and message["Subject"].endswith("Bcc: x@other.example")
    assert "QUIT" in message.get_content()


def test_with_the_server_down_the_ask_stands_and_its_mail_goes_later(mail_server):
    manager = offices_hospital()
    mail_server.stop()
    ask = ask_for_guest(manager)
    assert send_mail() == (0, ["The mail server did not answer."])
    assert "not gone yet" in mail_trouble(read_morning(manager).mails[ask.key])
    mail_server.start()
    assert send_mail().sent == 0  # not yet due
    make_all_mail_due()
    assert (send_mail().sent, send_mail().sent, len(mail_server.messages)) == (1, 0, 1)
    assert not mail_trouble(read_morning(manager).mails[ask.key])


def test_a_refused_address_holds_up_no_other_mail_and_is_not_tried_again(mail_server):
    posted(Mail(("nobody@h.example",), "One", "", "a"), Mail((CARDIAC,), "Two", "", "b"))
    assert send_mail() == (1, ["The mail server refused the address."])
    make_all_mail_due()
    assert send_mail() == (0, [])


def test_several_senders_send_each_mail_once(mail_server, database_url):
    posted(*(Mail((CARDIAC,), f"Number {number}", "") for number in range(8)))
    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(lambda _: send_mail().sent, range(3))) == 8
    assert len({message["Subject"] for message in mail_server.messages}) == len(mail_server.messages) == 8


@pytest.mark.filterwarnings("ignore:.*(login_data|Requiring AUTH)")
@pytest.mark.parametrize("scheme", ["smtps", "smtp+starttls"])
def test_a_password_goes_only_to_a_server_whose_certificate_is_trusted(
    mail_server, scheme, monkeypatch, tmp_path
):
    if not shutil.which("openssl"):
        unavailable("openssl is not installed")
    command = "openssl req -x509 -newkey ed25519 -nodes -keyout key -out certificate -subj /CN=mail -addext"
    subprocess.run(
        [*command.split(), "subjectAltName=IP:127.0.0.1"], cwd=tmp_path, check=True, capture_output=True
    )
    tls, passwords = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    tls.load_cert_chain(tmp_path / "certificate", tmp_path / "key")

    def log_in(server, session, envelope, mechanism, login):
        passwords.append(login.password)
        return AuthResult(success=True)

    monkeypatch.setenv("SDSSP_SMTP_URL", f"{scheme}://me:hunter2@127.0.0.1:{mail_server.port}")
    posted(Mail((CARDIAC,), "Hello", ""))
    assert "encryption" in send_mail().faults[0]  # the server has none, and there is no falling back
    mail_server.stop()
    encryption = {"ssl_context" if scheme == "smtps" else "tls_context": tls}
    mail_server.start(**encryption, authenticator=log_in, auth_require_tls=False)
    make_all_mail_due()
    assert "not trusted" in send_mail().faults[0] and not passwords
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "certificate"))
    make_all_mail_due()
    assert (send_mail().sent, passwords) == (1, [b"hunter2"])


def is_killed_at(step, work):
    """Do the work in a process that is killed before that write, commit or SMTP command, or just after."""
    child = os.fork()
    if not child:
        steps, reply = count(), smtplib.SMTP.getreply

        def tick(*_):
            if next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sa.event.listen(sa.Engine, "commit", tick)
        sa.event.listen(sa.Engine, "after_execute", lambda _, query, *rest: query.is_dml and tick())
        smtplib.SMTP.getreply = lambda server: (reply(server), tick())[0]
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return code != 0


@pytest.mark.slow
def test_a_process_killed_at_any_step_loses_no_ask_and_stores_no_decision_twice(mail_server):
    manager = offices_hospital()
    seen, path = advice_for(manager), manager.database.path
    start = path.read_bytes()

    def work():
        with suppress(Outdated):
            send_ask(manager, seen, seen.offer, by_mail=True)
        send_mail()
        with suppress(Outdated):
            answer_linked(manager.database, read_setup(manager).asks[0].key, True)

    for step in count():
        path.write_bytes(start)
        mail_server.messages.clear()
        if not is_killed_at(step, work):
            break
        assert len(everything()["asks"]) == len(everything()["outbox"])
        make_all_mail_due()
        work()
        actions = [entry[3] for entry in everything()["audit"]]
        assert (actions.count("sent an ask"), actions.count("accepted")) == (1, 1), step
        assert len({message["Message-ID"] for message in mail_server.messages}) == 1, step
        assert [ask.state for ask in read_setup(manager).asks] == ["yes"]
    assert step > 20
