"""Requests and asks as a scheduler reads them. Unlike an owner's words, these may name a case."""

from sdssp.advice.correspondence import Correspondence
from sdssp.hospital.correspondence.ask import Ask
from sdssp.reports.offices.asks import lapsing, time_of, whose
from sdssp.reports.shared.words import count, duration
from sdssp.reports.today.worklist import ground
from sdssp.scheduling.holds import Hold
from sdssp.scheduling.release import Why

GONE = "That time has gone, or its case no longer waits for it."


def request_headline(request: Ask) -> str:
    """Who requests what."""
    case = request.case_to_make
    assert case is not None
    about = ", ".join(filter(None, [case.procedure, duration(case.minutes), *case.needs]))
    return f"{whose(case)} requests {time_of(request)} ({about})."


def request_reason(request: Ask, hold: Hold | None) -> str:
    """Whose time it is, and how long it is held."""
    if not hold:
        return "That time has gone since."
    must_ask = hold.offer.ask and hold.offer.why != Why.REFUSED
    consent = f"{hold.offer.ask} must agree first." if must_ask else ""
    return " ".join(filter(None, [ground(hold.offer), consent, lapsing(request)]))


def awaited_headline(ask: Ask, hold: Hold | None) -> str:
    """Who was asked for what, and for whom."""
    case = ask.case_to_make
    wanted_for = f", for {whose(case)}" if case else f", for case {hold.case.case_id}" if hold else ""
    return f"Asked {ask.owner} to release {time_of(ask)}{wanted_for}."


def asks_summary(asks: Correspondence) -> str:
    """How many await an answer, and how many came back."""
    parts = [f"{count(len(asks.awaited), 'ask awaits', 'asks await')} an answer"] if asks.awaited else []
    if asks.ended:
        parts.append(f"{count(len(asks.ended), 'ask')} came back or lapsed in the last week")
    return ", and ".join(parts)


def waiting_requests(asks: Correspondence) -> list[str]:
    """For the printouts and the command, which have no buttons."""
    return [f"{request_headline(request)} Answer on the Today page." for request in asks.requests]
