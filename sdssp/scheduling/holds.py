"""The time that is held for an ask or a request while it awaits its answer."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import NamedTuple

from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask, AskKind
from sdssp.hospital.correspondence.mail import Mail
from sdssp.hospital.hospital import Hospital
from sdssp.scheduling.feasible import candidates
from sdssp.scheduling.offers import Offer, Offers


class Hold(NamedTuple):
    """An open ask or request, its waiting case, and the place that a yes would give it."""

    ask: Ask
    case: Case
    offer: Offer

    def as_placed(self, today: date) -> Case:
        """The case in the held place. It has no day of acceptance, so Make room never moves it."""
        return self.offer.given_to(self.case, today).with_wait(until=None)


def take_hold(offers: Offers, ask: Ask, cases: Mapping[str, Case], today: date) -> Hold | None:
    """Take the ask's time out of the offers. None if the time has gone, or its case no longer wants it.

    So a hold never causes a conflict: a booking in the scheduling system wins over it.
    """
    case = ask.case_to_make or cases.get(ask.case_key)
    if not (case and _still_wants(case, ask)):
        return None
    surgery_day, start = offers.surgery_day, ask.wanted_start
    open_block = surgery_day.block_at(ask.room, ask.start if start is None else start)
    if not open_block or open_block.block.owner_key not in (None, name_key(ask.owner)):
        return None
    if surgery_day.minutes_for(case, ask.room) > ask.wanted_minutes:
        return None  # it has grown past what the owner was asked for
    for candidate in candidates(surgery_day, case, [open_block]):
        if candidate.allows(start) and surgery_day.gives_times(open_block) == (start is not None):
            hold = Hold(ask, case, offers.describe(candidate, case, start))
            surgery_day.place(hold.as_placed(today), open_block.number, start)
            return hold
    return None


def _still_wants(case: Case, ask: Ask) -> bool:
    is_in_doubt = case.unclear_status or case.origin.missing
    return case.is_waiting and not is_in_doubt and ask.date in (case.surgery_date, *case.other_dates)


def ask_for(offer: Offer, hospital: Hospital, today: date, kind: AskKind = "ask") -> Ask:
    """An ask or a request for this place, sent today. It ends by the last decision or release day."""
    block = offer.block
    last_day = max(hospital.last_decision_day, block.release_day if kind == "ask" else 0)
    waited = hospital.calendar.working_days_from(today, hospital.asking.lapse_days + 1)[-1]
    lapses_on = max(today + timedelta(1), min(waited, hospital.date_of(last_day, offer.date)))
    return Ask(
        *(offer.date, block.room, block.start, block.end, block.owner, "sent", kind),
        wanted_start=offer.start,
        wanted_minutes=offer.minutes,
        sent_on=today,
        lapses_on=lapses_on,
    )


def earlier_asks(hospital: Hospital, case_key: str, offer: Offer) -> list[Ask]:
    """The asks for this case and date that were sent to the place's owner, and were not withdrawn."""
    return [
        ask
        for ask in hospital.asks
        if ask.case_key == case_key
        and ask.state != "withdrawn"
        and (ask.date, name_key(ask.owner)) == (offer.date, offer.block.owner_key)
    ]


def has_reached(asks: Iterable[Ask], mails: Mapping[str, Mail]) -> bool:
    """Whether any of these reached its owner. One whose mail never went did not, and may be sent again."""
    return any(ask.key not in mails or mails[ask.key].state == "sent" for ask in asks)
