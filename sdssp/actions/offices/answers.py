"""Ending an ask, a reminder or a request. Each is checked again under the writers' lock, and ends once."""

from dataclasses import replace

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.finding import store_taken_option
from sdssp.actions.offices.news import tell
from sdssp.common.errors import NotAllowed
from sdssp.common.names import name_key
from sdssp.common.roles import Person, Role
from sdssp.hospital.case import Case
from sdssp.hospital.changes.block_change import BlockChange, share_time
from sdssp.hospital.correspondence.ask import Ask, AskState
from sdssp.hospital.hospital import Hospital
from sdssp.reports.offices import asks as words
from sdssp.reports.offices.mails import answer_mail
from sdssp.scheduling.holds import Hold
from sdssp.store import outbox
from sdssp.store.database import Database
from sdssp.store.records import Records


class Ended(Outdated):
    """It was answered, withdrawn or has lapsed. Nothing was changed."""


def answer(context: Context, key: str, says_yes: bool) -> tuple[Ask, Case | None]:
    """An owner's answer, from its office or through a scheduler. Returns the ask, and any case placed."""
    with context.writing(Role.OFFICE, "answer an ask") as records:
        hospital = scheduled_hospital(records)
        ask = _put_to_an_owner(hospital, key)
        is_own = ask is not None and context.office(hospital).owns(ask.owner)
        if not (is_own or context.person.may(Role.SCHEDULER)):
            raise NotAllowed("That ask is not for your office.")
        return _answer(context, records, _still_open(context, ask), says_yes)


def read_linked(database: Database, key: str) -> Ask:
    """The open ask of a link whose signature has been checked."""
    context = Context(Person("A link", Role.OFFICE), database)
    with context.reading(Role.OFFICE, "open a link") as records:
        return _still_open(context, _put_to_an_owner(records.get(Hospital), key))


def answer_linked(database: Database, key: str, says_yes: bool) -> Ask:
    """Answer the ask of a link whose signature has been checked."""
    owner = read_linked(database, key).owner
    context = Context(Person(f"{owner}, by a link", Role.OFFICE), database)
    with context.writing(Role.OFFICE, "answer an ask") as records:
        ask = _still_open(context, _put_to_an_owner(records.get(Hospital), key))
        return _answer(context, records, ask, says_yes)[0]


def accept_request(context: Context, key: str, owner_agreed: bool = False) -> Case:
    """Make an office's request an accepted case."""
    with context.writing(Role.SCHEDULER, "answer a request") as records:
        hold = held_request(context, records, key)
        if hold.offer.ask and not owner_agreed:
            raise Outdated(f"{hold.offer.ask} must now be asked first. Nothing was changed.")
        return _place(context, records, hold)[1]


def held_request(context: Context, records: Records, key: str) -> Hold:
    """An open request that no owner has been asked about, with its time."""
    found = scheduled_hospital(records).ask_keyed(key)
    request = _still_open(context, found if found and found.kind == "request" else None)
    hold = context.schedule(records, [request.date]).hold_for(request)
    if not hold:
        raise Outdated(f"{words.time_of(request)} has gone since it was requested. Nothing was changed.")
    return hold


def withdraw(context: Context, key: str) -> None:
    """Free the held time. A scheduler withdraws an ask or declines a request; an office withdraws its own."""
    with context.writing(Role.OFFICE, "withdraw a request") as records:
        hospital = scheduled_hospital(records)
        ask = hospital.ask_keyed(key)
        is_own = ask is not None and is_request_of(context, hospital, ask)
        if not (is_own or context.person.may(Role.SCHEDULER)):
            raise NotAllowed("That request is not your office's.")
        ask = _still_open(context, ask)
        is_declined = ask.requester not in ("", context.person.address) and context.person.may(Role.SCHEDULER)
        state: AskState = "declined" if is_declined else "withdrawn"
        if is_declined and not context.schedule(records, [ask.date]).hold_for(ask):
            state = "gone"
        end(context, records, ask, state)
        action = f"{'declined' if is_declined else 'withdrew'} {'a request' if ask.requester else 'an ask'}"
        _note(context, records, action, ask)


def is_request_of(context: Context, hospital: Hospital, ask: Ask) -> bool:
    """Whether it is a request for a surgeon or service of the person's office."""
    case = ask.case_to_make
    return bool(ask.requester and case and context.office(hospital).books_for(case.surgeon, case.service))


def store_lapses(database: Database) -> None:
    """Tell offices of their requests that have lapsed. Asks need nothing: they lapse by the calendar."""
    context = Context(Person("SDSSP", Role.SCHEDULER), database)

    def lapsed(records: Records) -> list[Ask]:
        sent = [ask for ask in records.get(Hospital).asks if ask.requester and ask.state == "sent"]
        return [ask for ask in sent if not ask.is_open(context.today)]

    with database.reading() as records:
        if not lapsed(records):
            return
    with context.writing(Role.SCHEDULER, "end a request") as records:
        for request in lapsed(records):
            end(context, records, request, "lapsed")
            _note(context, records, "let a request lapse", request)


def end(context: Context, records: Records, ask: Ask, state: AskState) -> Ask:
    """Store its last state, stop its mail if that has not gone, and tell the office that requested it."""
    ask = replace(ask, state=state, answered_on=None if state == "lapsed" else context.today)
    records.put_dated(records.get(Hospital).with_ask(ask))
    outbox.drop(records, ask.key)
    case = ask.case_to_make
    if ask.requester and case and state != "withdrawn":
        tell(context, records, answer_mail(ask, case, context.today))
    return ask


def give_time_up(context: Context, records: Records, reminder: Ask) -> Ask:
    """Open the reminder's time to all, as far as it is still its owner's. An ask for it has its yes."""
    hospital = records.get(Hospital)
    own = [
        BlockChange(
            reminder.date,
            block.room,
            "given up",
            max(block.start, reminder.start),
            min(block.end, reminder.end),
        )
        for block in hospital.blocks_on(reminder.date)
        if block.owner_key == name_key(reminder.owner) and share_time(block, reminder)
    ]
    if not own:
        return end(context, records, reminder, "gone")
    for hold in context.schedule(records, [reminder.date]).holds_on(reminder.date):
        if hold.ask.kind == "ask" and any(_lies_within(hold.ask, change) for change in own):
            _place(context, records, hold)
    records.put_dated(records.get(Hospital).with_changes(own))
    _note(context, records, "gave time up", reminder)
    return end(context, records, reminder, "yes")


def _answer(context: Context, records: Records, ask: Ask, says_yes: bool) -> tuple[Ask, Case | None]:
    if not says_yes:
        _note(context, records, "noted an owner's no", ask)
        return end(context, records, ask, "no"), None
    if ask.kind == "reminder":
        return give_time_up(context, records, ask), None
    hold = context.schedule(records, [ask.date]).hold_for(ask)
    if hold:
        return _place(context, records, hold)
    _note(context, records, "noted a yes for time that had gone", ask)
    return end(context, records, ask, "gone"), None


def _place(context: Context, records: Records, hold: Hold) -> tuple[Ask, Case]:
    ask, case, offer = hold
    if ask.new_case:
        placed = store_taken_option(context, records, case._replace(own_key=""), offer)
    else:
        placed = offer.given_to(case, context.today)
        records.save_cases([placed])
    detail = [
        f"Requested by {ask.requester}." if ask.requester else "",
        f"{offer.ask} agreed." if offer.ask else "",
    ]
    records.note(
        context.entry(
            "accepted a request" if ask.requester else "accepted",
            " ".join(filter(None, detail)),
            case=placed,
            room=placed.where,
            start=placed.when,
            followed=None if ask.new_case else True,
        )
    )
    return end(context, records, replace(ask, case_key=placed.key), "yes"), placed


def _lies_within(ask: Ask, change: BlockChange) -> bool:
    start, end = ask.start, ask.end
    if ask.wanted_start is not None:
        start, end = ask.wanted_start, min(end, ask.wanted_start + ask.wanted_minutes)
    return ask.room == change.room and change.start <= start and end <= change.end


def _put_to_an_owner(hospital: Hospital, key: str) -> Ask | None:
    ask = hospital.ask_keyed(key)
    return ask if ask and ask.kind != "request" else None


def _still_open(context: Context, ask: Ask | None) -> Ask:
    if ask is None or not ask.is_open(context.today):
        raise Ended(words.ended(ask.state_on(context.today) if ask else "withdrawn"))
    return ask


def _note(context: Context, records: Records, action: str, ask: Ask) -> None:
    detail = f"{ask.owner or 'Open time'}: {words.hours(ask)}"
    records.note(context.entry(action, detail, surgery_date=ask.date, room=ask.room))
