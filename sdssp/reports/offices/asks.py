"""Asks, reminders and requests in sentences. None names a case or a procedure, so an owner may read any."""

from datetime import date

from sdssp.common.clock import clock, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask, AskState
from sdssp.hospital.correspondence.mail import Mail
from sdssp.reports.shared.words import duration


def wanted_hours(start: int | None, minutes: int, block_end: int) -> str:
    """13:00 to 15:30, or 2 h without a start. A turnover past the block's end is not asked for."""
    return (
        duration(minutes) if start is None else f"{clock(start)} to {clock(min(block_end, start + minutes))}"
    )


def hours(ask: Ask) -> str:
    """The time that is wanted, which for a reminder is the whole block."""
    if not ask.wanted_minutes:
        return f"{clock(ask.start)} to {clock(ask.end)}"
    return wanted_hours(ask.wanted_start, ask.wanted_minutes, ask.end)


def time_of(ask: Ask) -> str:
    """The time, the room and the date."""
    return f"{hours(ask)} in {ask.room} on {short_date(ask.date)}"


def whose(case: Case) -> str:
    """A case's surgeon, or else its service."""
    return case.surgeon or case.service


def question(ask: Ask) -> str:
    """What the owner is asked."""
    return f"Can you {'give up' if ask.kind == 'reminder' else 'release'} {time_of(ask)}?"


def consequences(ask: Ask) -> str:
    """What each answer does, for the owner."""
    if ask.kind == "reminder":
        return "Others could then plan. Booked cases stay. If you keep it, it is yours until its release day."
    return "A waiting case fits there. If you say no, the block is yours until its release day."


def answer_labels(ask: Ask) -> tuple[str, str]:
    """The owner's two buttons."""
    return ("Give it up" if ask.kind == "reminder" else "Yes, release it"), "No, keep it"


def lapsing(ask: Ask) -> str:
    """When an open one lapses."""
    return f"Lapses on {short_date(ask.lapses_on or ask.date)}."


def thanks(ask: Ask) -> str:
    """What the owner reads after answering."""
    if ask.state == "gone":
        return "Thank you, but that time is no longer needed, or no longer free. Nothing was released."
    if ask.state == "no":
        return f"Thank you. You keep {ask.room} on {short_date(ask.date)} until its release day."
    return f"Thank you. You have {'given up' if ask.kind == 'reminder' else 'released'} {time_of(ask)}."


def ended(state: AskState) -> str:
    """For someone who answers too late. It tells nothing of the time or the owner."""
    why = {
        "yes": "This has already been answered: the time was released.",
        "no": "This has already been answered: the time is kept.",
        "lapsed": "The time for an answer has passed.",
    }
    return f"{why.get(state, 'An answer is no longer needed.')} Nothing more is to be done."


def outcome(ask: Ask, today: date) -> str:
    """What came back, for a scheduler."""
    state, time = ask.state_on(today), time_of(ask)
    if ask.kind == "request":
        case = ask.case_to_make
        ending = "was withdrawn" if state == "withdrawn" else "lapsed"
        return f"The request of {whose(case) if case else ask.requester} for {time} {ending}."
    if state == "yes":
        return f"{ask.owner} {'gave up' if ask.kind == 'reminder' else 'released'} {time}."
    if state == "no":
        return f"{ask.owner} keeps {ask.room} on {short_date(ask.date)} until its release day."
    if state == "gone":
        return f"The ask of {ask.owner} for {time} ended, since the time or the case had gone."
    return f"{ask.owner} did not answer about {time}."


def asked_before(ask: Ask) -> str:
    """For advice to ask an owner who has had this ask once."""
    result = {"yes": "and said yes", "no": "and said no", "gone": "for time that has gone"}
    day = short_date(ask.sent_on or ask.date)
    return f"{ask.owner} was asked on {day}, {result.get(ask.state, 'with no answer')}."


def request_state(ask: Ask, today: date, is_taken_back: bool = False) -> str:
    """Where a request stands, for its office."""
    if is_taken_back:
        return "It was accepted, but has since been cancelled."
    waits_for = "the scheduling office" if ask.kind == "request" else "the block's owner"
    return {
        "sent": f"Held for you, and waiting for {waits_for}. {lapsing(ask)}",
        "yes": "Accepted. Give the scheduling office the case's details as usual.",
        "no": "The block's owner is keeping the time.",
        "declined": "Declined by the scheduling office.",
        "lapsed": "It lapsed without an answer, and the time is no longer held.",
        "withdrawn": "Withdrawn.",
        "gone": "The time has gone meanwhile.",
    }[ask.state_on(today)]


def opening(case: Case, day: date) -> str:
    """That time has opened for an office's case."""
    return f"Time has opened on {short_date(day)} for a case of {whose(case)} that had no room."


def mail_trouble(mail: Mail | None) -> str:
    """Why a mail has not reached its owner, if something is wrong."""
    if mail is None or mail.state == "sent" or not (mail.fault or mail.state == "dropped"):
        return ""
    if mail.state == "waiting":
        return f"The mail has not gone yet, and is tried again. {mail.fault}"
    return f"The mail may not have gone, so phone them. {mail.fault}".strip()
