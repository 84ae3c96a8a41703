"""A hospital with offices, dated from today since links go by the real date, and a mail server."""

import re
from dataclasses import replace
from datetime import date, timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from harness.servers import COOKIE_SECRET, address_of, free_port
from sdssp.actions.context import Context
from sdssp.actions.morning import read_morning
from sdssp.actions.offices.sending import send_ask
from sdssp.actions.setup import change_setup
from sdssp.common.roles import Person, Role
from sdssp.forecast.demand import Demand
from sdssp.hospital.correspondence.offices import Contact
from sdssp.hospital.surgeons import Surgeon
from sdssp.server.mail.sending import send_due_mail
from sdssp.server.mail.settings import mail_settings
from sdssp.store.database import configured_database
from sdssp.store.tables import outbox
from tests.hospitals import OPENS, block, case, coming_blocks, demand, stored

TODAY = date.today()
SURGERY = TODAY + timedelta(14)
CARDIAC, EYES, UROLOGY = map(address_of, ("cardiac", "eyes", "urology"))
FULL = case("PRIVATE-FULL", minutes=450, day=SURGERY, room="OR 1", start=OPENS)
GUEST = case("PRIVATE-1", day=SURGERY, surgeon="U1", procedure="Stone")


def offices_hospital(cases=(FULL, GUEST), owner="Cardiac"):
    """Open time in OR 1, the owner's idle block in OR 2, and Eyes' in OR 3. The guest needs an ask."""
    blocks = [replace(usual, owner=usual.owner and owner) for usual in coming_blocks()]
    blocks += [block("OR 3", "Eyes", weekday, release_day=0) for weekday in range(7)]
    manager = stored(blocks, cases, TODAY)
    contacts = (
        Contact("service", owner, (CARDIAC,)),
        Contact("service", "Eyes", (EYES,)),
        Contact("surgeon", "U1", (UROLOGY,)),
    )
    with manager.database.writing() as records:
        records.put(Demand(TODAY, tuple(demand([0], owner, day) for day in range(7))))
    surgeons = Surgeon("U1", "Urology"), Surgeon("U2", "Urology")
    change_setup(manager, surgeons=surgeons, contacts=contacts, working_days=tuple(range(7)))
    return manager


def office(address, days_later=0):
    return Context(Person(address, Role.OFFICE, address), today=TODAY + timedelta(days_later))


def later(context, days):
    return replace(context, today=TODAY + timedelta(days))


def advice_for(manager, case_id=GUEST.case_id):
    return next(advice for advice in read_morning(manager).worklist.advice if advice.case.case_id == case_id)


def ask_for_guest(manager, by_mail=True):
    advice = advice_for(manager)
    return send_ask(manager, advice, advice.offer, by_mail)


def send_mail():
    return send_due_mail(configured_database(), mail_settings())


def make_all_mail_due():
    """As when the wait before another try has passed."""
    with configured_database().writing() as records:
        records.connection.execute(outbox.update().values(due_at=outbox.c.written_at))


def links_in(message):
    return re.findall(r"https?://\S+", message.get_content())


class MailServer:
    def __init__(self):
        self.port, self.messages, self.recipients, self.running = free_port(), [], [], None

    def start(self, **options):
        self.running = Controller(self, "127.0.0.1", self.port, **options)
        self.running.start()

    def stop(self):
        if self.running:
            self.running.stop()
        self.running = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.recipients.append(envelope.rcpt_tos)
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def mail_server(monkeypatch):
    """A running server, which the environment names."""
    server = MailServer()
    server.start()
    monkeypatch.setenv("SDSSP_SMTP_URL", f"smtp://127.0.0.1:{server.port}")
    monkeypatch.setenv("SDSSP_MAIL_FROM", "Theatres <theatres@hospital.example>")
    yield server
    server.stop()


@pytest.fixture
def with_links(monkeypatch):
    monkeypatch.setenv("SDSSP_PUBLIC_URL", "https://sdssp.hospital.example")
    monkeypatch.setenv("SDSSP_COOKIE_SECRET", COOKIE_SECRET)
