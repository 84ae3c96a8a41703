"""The mail that offices get. It names no case and no procedure."""

from collections.abc import Sequence
from datetime import date, timedelta
from hashlib import sha256
from urllib.parse import quote, urlencode

from sdssp.advice.reminders import Outlook
from sdssp.common.clock import short_date
from sdssp.common.names import name_key, one_line
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.correspondence.mail import Link, Mail
from sdssp.hospital.hospital import Hospital
from sdssp.reports.offices import asks as words
from sdssp.reports.today.reminders import reminder_message
from sdssp.reports.today.worklist import ask_message
from sdssp.scheduling.offers import Offer


def ask_mail(ask: Ask, offer: Offer, hospital: Hospital) -> Mail:
    """The ask, to the block's owner."""
    lapses_on = ask.lapses_on or ask.date
    deadline = f"Please tell the scheduling office before {short_date(lapses_on)}."
    return Mail(
        hospital.directory.addresses_of(ask.owner),
        words.question(ask),
        f"{ask_message(offer, hospital)}\n\n{deadline}",
        ask.key,
        (Link("Or answer here:", ask.key),),
        lapses_on - timedelta(1),
    )


def reminder_key(owner: str, day: date) -> str:
    """The key of that day's reminder to the owner."""
    return f"reminder/{name_key(owner)}/{day}"


def reminder_mail(outlooks: list[Outlook], asks: Sequence[Ask], hospital: Hospital, today: date) -> Mail:
    """One owner's reminders, with a link for each block."""
    owner = outlooks[0].owner
    return Mail(
        hospital.directory.addresses_of(owner),
        f"{owner}: can you give up operating time that you will not fill?",
        f"{reminder_message(outlooks)}\n\nPlease tell the scheduling office.",
        reminder_key(owner, today),
        tuple(Link(f"Give up or keep {words.time_of(ask)}:", ask.key) for ask in asks),
        max((ask.lapses_on or ask.date for ask in asks), default=today) - timedelta(1),
    )


def answer_mail(request: Ask, case: Case, today: date, is_taken_back: bool = False) -> Mail:
    """What became of a request, to the office that made it."""
    subject = f"Your request for {words.time_of(request)}"
    return Mail(
        (request.requester,),
        subject,
        f"{subject}, for {words.whose(case)}:\n\n{words.request_state(request, today, is_taken_back)}",
        f"{'taken back' if is_taken_back else 'answer'}/{request.key}",
        last_day=request.date,
    )


def opening_mail(case: Case, hospital: Hospital) -> Mail:
    """That time has opened, to the office of a case that had no room."""
    day = case.surgery_date
    return Mail(
        hospital.directory.addresses_for(case),
        f"Time has opened on {short_date(day)}",
        f"{words.opening(case, day)} The scheduling office has it on its list. Call them to confirm it.",
        f"opening/{sha256(f'{case.key} {day}'.encode()).hexdigest()[:32]}",
        last_day=day,
    )


def mailto(mail: Mail) -> str:
    """A link that opens the mail in the reader's own program."""
    parts = {"subject": one_line(mail.subject), "body": "\r\n".join(mail.body.splitlines())}
    addresses = ",".join(quote(address, safe="@") for address in mail.to)
    return f"mailto:{addresses}?{urlencode(parts, quote_via=quote)}"


def as_text(mail: Mail) -> str:
    """The mail as the demo shows it."""
    links = [f"{link.label}\n(a signed link)" for link in mail.links]
    return "\n\n".join([f"To: {', '.join(mail.to)}\nSubject: {one_line(mail.subject)}", mail.body, *links])
