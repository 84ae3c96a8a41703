"""Sending asks, reminders and requests. Without `by_mail`, the person has sent the message themselves."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import date, timedelta

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.decisions import still_on_offer
from sdssp.actions.finding import checked_option, read_usual_cases
from sdssp.actions.offices.answers import end, held_request
from sdssp.actions.offices.news import tell
from sdssp.advice.reminders import Outlook, reminders
from sdssp.advice.worklist import Advice
from sdssp.common import limits
from sdssp.common.clock import short_date
from sdssp.common.errors import InputError, NotAllowed
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.ask import Ask, as_new_case
from sdssp.hospital.correspondence.mail import Mail
from sdssp.hospital.hospital import Hospital
from sdssp.reports.offices import asks as words
from sdssp.reports.offices.mails import ask_mail, reminder_key, reminder_mail
from sdssp.scheduling.holds import ask_for, earlier_asks, has_reached
from sdssp.scheduling.offers import Offer
from sdssp.store import outbox
from sdssp.store.records import Records

# An ask's record goes this long after its date. The audit trail stays.
_REMEMBERED = timedelta(limits.ANSWER_NEWS_DAYS)


def send_ask(context: Context, seen: Advice, offer: Offer, by_mail: bool) -> Ask:
    """Ask an owner for the time that the worklist advises for a case, on its own date or another."""
    with context.writing(Role.SCHEDULER, "send an ask") as records:
        case, now = still_on_offer(context, records, seen, offer)
        hospital = scheduled_hospital(records)
        earlier = earlier_asks(hospital, case.key, now)
        if by_mail and has_reached(earlier, outbox.keyed(records, (ask.key for ask in earlier))):
            raise Outdated(f"{now.ask} has had this ask already, so it was not sent again. Phone them.")
        for old in hospital.open_asks(context.today):
            if old.case_key == case.key:  # its time has gone, or the case would not have been advised
                end(context, records, old, "gone")
        ask = replace(ask_for(now, hospital, context.today), case_key=case.key)
        return _send(context, records, ask, now, by_mail, case)


def ask_for_option(context: Context, wanted: Case, seen: Offer, by_mail: bool) -> Ask:
    """Ask an owner for an option of Find time. A yes makes the case."""
    with context.writing(Role.SCHEDULER, "send an ask") as records:
        now = checked_option(context, records, wanted, seen)
        ask = replace(ask_for(now, scheduled_hospital(records), context.today), new_case=as_new_case(wanted))
        return _send(context, records, ask, now, by_mail)


def pass_request_on(context: Context, key: str, by_mail: bool) -> Ask:
    """Ask the owner for the time that an office has requested. The owner's answer is then the office's."""
    with context.writing(Role.SCHEDULER, "send an ask") as records:
        request, _, offer = held_request(context, records, key)
        ask = ask_for(offer, scheduled_hospital(records), context.today)
        ask = replace(ask, key=key, new_case=request.new_case, requester=request.requester)
        return _send(context, records, ask, offer, by_mail)


def request_option(context: Context, wanted: Case, seen: Offer) -> Ask:
    """Hold an option of Find time for the person's office, until a scheduler answers."""
    usual = [usual_case.procedure for usual_case in read_usual_cases(context, wanted.surgeon, wanted.service)]
    with context.writing(Role.OFFICE, "request time") as records:
        hospital = scheduled_hospital(records)
        # A search's address can hold any text, and none of it may be stored.
        known = set(map(name_key, hospital.features))
        wanted = wanted._replace(
            procedure=wanted.procedure if wanted.procedure in usual else "",
            needs=tuple(need for need in wanted.needs if name_key(need) in known),
        )
        if not context.office(hospital).books_for(wanted.surgeon, wanted.service):
            raise NotAllowed("Only a surgeon's own office can request time.")
        open_cases = [ask.case_to_make for ask in hospital.open_asks(context.today) if ask.requester]
        whose = words.whose(wanted)
        if sum(words.whose(case) == whose for case in open_cases if case) >= limits.MAX_OPEN_REQUESTS:
            raise InputError(
                f"{whose} has {limits.MAX_OPEN_REQUESTS} requests open, which is the limit. "
                "Withdraw one in My time, or wait for an answer."
            )
        request = replace(
            ask_for(checked_option(context, records, wanted, seen), hospital, context.today, "request"),
            new_case=as_new_case(wanted),
            requester=context.person.address,
        )
        _store(context, records, [request])
        detail = f"{whose}: {words.hours(request)}"
        records.note(context.entry("requested time", detail, surgery_date=request.date, room=request.room))
        return request


def send_reminders(context: Context, owners: Collection[str], by_mail: bool) -> list[str]:
    """Remind those of these owners who have had no reminder this week, and return them."""
    with context.writing(Role.SCHEDULER, "remind owners") as records:
        schedule = context.schedule(records)
        hospital, by_owner = schedule.hospital, defaultdict(list)
        for outlook in reminders(schedule):
            if outlook.owner in owners:
                by_owner[outlook.owner].append(outlook)
        lately = _reminded_lately(records, hospital, context.today)
        due = {owner: outlooks for owner, outlooks in by_owner.items() if owner not in lately}
        if not due:
            raise Outdated("Nobody was reminded: they have had this week's reminder, or need none any more.")
        sent = []
        for owner, outlooks in due.items():
            asks = _reminders_of(outlooks, hospital, context.today)
            if by_mail:
                _require_mail(context, hospital, owner)
                tell(context, records, reminder_mail(outlooks, asks, hospital, context.today))
            sent += asks
        _store(context, records, sent)
        records.note(
            context.entry("sent reminders" if by_mail else "marked reminders as sent", ", ".join(due))
        )
        return list(due)


def read_reminded(context: Context) -> tuple[Hospital, dict[str, date], dict[str, Mail]]:
    """The hospital, the day of this week's reminder for each owner who has had one, and its mail."""
    with context.reading(Role.SCHEDULER, "remind owners") as records:
        hospital = scheduled_hospital(records)
        lately = _reminded_lately(records, hospital, context.today)
        owners = {reminder_key(owner, day): owner for owner, day in lately.items()}
        return hospital, lately, {owners[key]: mail for key, mail in outbox.keyed(records, owners).items()}


def _reminded_lately(records: Records, hospital: Hospital, today: date) -> dict[str, date]:
    """The owners who have had this week's reminder, and when. The outbox knows even after a restore."""
    days = [today - timedelta(back) for back in range(limits.REMINDER_DAYS)]
    keys = {reminder_key(owner, day): (owner, day) for owner in hospital.owners for day in days}
    lately = dict(keys[key] for key in outbox.keyed(records, keys))
    names = {name_key(owner): owner for owner in hospital.owners}
    for ask in hospital.asks:
        if ask.kind == "reminder" and ask.sent_on and ask.sent_on in days:
            lately[names.get(name_key(ask.owner), ask.owner)] = ask.sent_on
    return lately


def _send(
    context: Context, records: Records, ask: Ask, offer: Offer, by_mail: bool, case: Case | None = None
) -> Ask:
    hospital = records.get(Hospital)
    if not offer.ask:
        raise Outdated(
            f"{offer.block.room} on {short_date(offer.date)} needs no asking any more. Look again."
        )
    if by_mail:
        _require_mail(context, hospital, ask.owner)
        tell(context, records, ask_mail(ask, offer, hospital))
    _store(context, records, [ask])
    action = "sent an ask" if by_mail else "marked an ask as sent"
    detail = f"{ask.owner}: {words.hours(ask)}"
    records.note(context.entry(action, detail, case, surgery_date=ask.date, room=ask.room))
    return ask


def _require_mail(context: Context, hospital: Hospital, owner: str) -> None:
    if not (context.has_mail and hospital.directory.addresses_of(owner)):
        raise Outdated(f"{owner} cannot be mailed from here, so nothing was sent. Look at the list again.")


def _store(context: Context, records: Records, new: list[Ask]) -> None:
    """Add these, and forget those that are long over, since every page reads them all."""
    hospital, long_ago = records.get(Hospital), context.today - _REMEMBERED
    replaced = {ask.key for ask in new}
    asks = []
    for ask in hospital.asks:
        is_idle_reminder = ask.kind == "reminder" and ask.state != "no"
        last_day = (ask.ended_on or ask.date) if is_idle_reminder else ask.date
        if ask.key not in replaced and (last_day >= long_ago or not ask.sent_on):
            asks.append(ask)
    records.put_dated(replace(hospital, asks=(*asks, *new)))


def _reminders_of(outlooks: list[Outlook], hospital: Hospital, today: date) -> list[Ask]:
    """One for each block, which lasts until its release day or for a week."""
    asks = []
    for outlook in outlooks:
        for block in outlook.blocks:
            released = hospital.date_of(block.release_day, outlook.date)
            lapses_on = min(released, today + timedelta(limits.REMINDER_DAYS))
            place = outlook.date, block.room, block.start, block.end, block.owner
            asks.append(Ask(*place, "sent", "reminder", sent_on=today, lapses_on=lapses_on))
    return asks
