"""What an office sees of its own time, and giving some of it up."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.offices.answers import end, give_time_up, is_request_of
from sdssp.advice.own_blocks import OwnBlock, own_blocks
from sdssp.common import limits
from sdssp.common.errors import InputError, NotAllowed
from sdssp.common.roles import Role
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.correspondence.mail import Mail
from sdssp.hospital.correspondence.offices import Office
from sdssp.hospital.hospital import Hospital
from sdssp.reports.offices.asks import opening
from sdssp.scheduling.schedule import Schedule
from sdssp.store import outbox, wants
from sdssp.store.database import configured_database
from sdssp.store.records import Records


@dataclass(frozen=True)
class MyTime:
    """All that an office is shown. It holds nothing of another's cases."""

    office: Office
    blocks: list[OwnBlock]
    asks: list[Ask]  # that await its answer, or lately had it
    requests: list[Ask]  # the nearest date first
    taken_back: set[str]  # the keys of requests whose cases were cancelled
    openings: list[str]
    mails: list[Mail]  # only in the demo, the newest first


def is_contact(address: str) -> bool:
    """Whether a sign-in with this verified address is an office's."""
    with configured_database().reading() as records:
        return address in records.get(Hospital).directory.addresses


def read_offices(context: Context) -> list[Office]:
    """Every office, for the demo's visitor to choose from. Those that have an ask to answer come first."""
    with context.reading(Role.VIEWER, "see the offices") as records:
        hospital = records.get(Hospital)
    asked = [ask.owner for ask in hospital.open_asks(context.today) if ask.kind == "ask"]
    offices = map(hospital.directory.office, hospital.directory.addresses)
    return sorted(offices, key=lambda office: (not any(map(office.owns, asked)), not office.owners))


def read_my_time(context: Context) -> MyTime:
    """The blocks, asks and requests of the person's office."""
    today = context.today
    with context.reading(Role.OFFICE, "see an office's time") as records:
        hospital = records.get(Hospital)
        office = context.office(hospital)
        if not (office.names and hospital.blocks):
            return MyTime(office, [], [], [], set(), [], [])
        schedule = context.schedule(records)
        openings = _openings(records, office, today)
        mails = outbox.written_since(records, datetime.min) if context.is_demo else []
    recent = [ask for ask in hospital.asks if ask.date >= today]
    recent.sort(key=lambda ask: (ask.date, ask.wanted_start or ask.start))
    asks = [
        replace(ask, case_key="", new_case="", requester="")
        for ask in recent
        if ask.kind == "ask" and ask.sent_on and office.owns(ask.owner) and _is_news(schedule, ask)
    ]
    requests = [_as_it_stands(schedule, ask) for ask in recent if is_request_of(context, hospital, ask)]
    cancelled = {case.key for case in schedule.all_cases() if case.cancelled}
    taken_back = {request.key for request in requests if request.case_key in cancelled}
    own_mails = [mail for mail in reversed(mails) if office.address in mail.to]
    return MyTime(office, own_blocks(schedule, office), asks, requests, taken_back, openings, own_mails)


def give_up(context: Context, day: date, block: WeeklyBlock, start: int, end_time: int) -> Ask:
    """Open all or part of one of the office's blocks to everyone. Booked cases stay."""
    with context.writing(Role.OFFICE, "give time up") as records:
        hospital = scheduled_hospital(records)
        if not context.office(hospital).owns(block.owner):
            raise NotAllowed("That block is not your office's.")
        if day < context.today or block not in hospital.blocks_on(day):
            raise Outdated("That block has changed since it was shown. Nothing was given up. Look again.")
        if not block.start <= start < end_time <= block.end:
            raise InputError("Choose a start and a later end, both within the block.")
        given = Ask(day, block.room, start, end_time, block.owner, "sent", "reminder")
        for reminder in hospital.asks:
            is_covered = (reminder.date, reminder.room) == (day, block.room)
            is_covered = is_covered and start <= reminder.start and reminder.end <= end_time
            if reminder.kind == "reminder" and reminder.is_open(context.today) and is_covered:
                end(context, records, reminder, "withdrawn")
        return give_time_up(context, records, given)


def _is_news(schedule: Schedule, ask: Ask) -> bool:
    if ask.is_open(schedule.today):
        return schedule.hold_for(ask) is not None
    is_recent = (ask.ended_on or date.min) > schedule.today - timedelta(limits.ANSWER_NEWS_DAYS)
    return is_recent and ask.state in ("yes", "no")


def _as_it_stands(schedule: Schedule, request: Ask) -> Ask:
    has_gone = request.is_open(schedule.today) and not schedule.hold_for(request)
    return replace(request, state="gone") if has_gone else request


def _openings(records: Records, office: Office, today: date) -> list[str]:
    opened = {
        key: want for key, want in wants.stored(records).items() if want.opened_on and want.date >= today
    }
    cases = sorted(records.cases_keyed(opened), key=lambda case: case.surgery_date)
    return [
        opening(case, case.surgery_date)
        for case in cases
        if office.books_for(case.surgeon, case.service) and not (case.room or case.cancelled)
    ]
