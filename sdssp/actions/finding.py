"""Finding time over a range of dates, and taking one of the options."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.actions.morning import stored_freshness
from sdssp.advice.find_time import DateSearch, Found, search
from sdssp.common import limits
from sdssp.common.clock import long_date, short_date
from sdssp.common.errors import InputError, NotAllowed
from sdssp.common.names import in_natural_order, name_key, one_line
from sdssp.common.roles import Role
from sdssp.forecast.lengths.model import Lengths
from sdssp.forecast.usual_cases import UsualCase, usual_cases
from sdssp.hospital.case import NO_SERVICE, Case, check_case
from sdssp.hospital.events import BY_HAND
from sdssp.hospital.hospital import Hospital
from sdssp.intake.apply import apply_change
from sdssp.reports.find import options as words
from sdssp.reports.today.alerts import unseen_rooms
from sdssp.reports.today.cautions import missing_cases
from sdssp.reports.today.worklist import agreed, offer_place
from sdssp.scheduling.cautions import are_known
from sdssp.scheduling.offers import Offer
from sdssp.store.records import Records

A_YEAR, A_QUARTER = timedelta(365), timedelta(91)
FEWEST_FOR_A_VIEWER = 3  # a suggestion from fewer cases would show a viewer a case


@dataclass(frozen=True)
class TimeWanted:
    """A question for a surgeon or a service. Without dates, it runs from tomorrow to the horizon."""

    minutes: int
    surgeon: str = ""
    service: str = ""
    needs: tuple[str, ...] = ()
    first: date | None = None
    last: date | None = None
    priority: str = ""
    procedure: str = ""
    site: str = ""  # without one, it is where the surgeon has done the procedure, or else has operated


@dataclass(frozen=True)
class Answer:
    """What was found, and what must be said beside it."""

    found: Found
    hospital: Hospital
    today: date
    warnings: list[str]
    small_print: list[str]


class _Caller(NamedTuple):
    surgeon: str
    service: str
    group: str


def find_time(context: Context, question: TimeWanted) -> Answer:
    """Search the stored hospital. Nothing is stored."""
    with context.reading(Role.OFFICE, "find time") as records:
        hospital, freshness = scheduled_hospital(records), stored_freshness(records).without_files()
        _require_own(context, hospital, question.surgeon, question.service)
        is_office = not context.person.may(Role.VIEWER)
        if is_office and question.surgeon:  # another service would make that service's blocks its own
            question = replace(question, service="")
        first, last = _dates(question, hospital, context.today)
        wanted, is_known = _wanted(question, hospital, records, context.today)
        reach = min(last, hospital.date_of(-hospital.horizon - 1, context.today))
        schedule = context.schedule(records, [first + timedelta(n) for n in range((reach - first).days + 1)])
        missing = [] if is_office else records.missing_since(context.today)
    warnings = [*freshness.warnings, *missing_cases(missing), *unseen_rooms(hospital)]
    if not is_known:
        warnings.append(words.unknown(wanted))
    found = search(schedule, wanted, first, last)
    return Answer(found, hospital, context.today, warnings, words.unchecked(found, hospital))


def read_search_setup(context: Context) -> Hospital:
    """The set-up from which a search's inputs are drawn, without what others have asked or answered."""
    with context.reading(Role.OFFICE, "find time") as records:
        return replace(records.get(Hospital), asks=())


def read_callers(context: Context) -> tuple[list[str], list[str]]:
    """The surgeons and the services that the set-up or recent cases name."""
    with context.reading(Role.OFFICE, "find time") as records:
        hospital, seen = scheduled_hospital(records), records.surgeons_since(context.today - A_QUARTER)
    if not context.person.may(Role.VIEWER):
        office = context.office(hospital)
        return list(office.surgeons), list(office.services)
    listed = [(surgeon.code, surgeon.service, surgeon.group) for surgeon in hospital.surgeons]
    surgeons, services, groups = dict[str, str](), dict[str, str](), set[str]()
    for code, service, group in [*listed, *seen]:  # the set-up's spelling comes first
        surgeons.setdefault(name_key(code), code)
        services.setdefault(name_key(service), service)
        groups.add(name_key(group))
    for owner in hospital.owners:
        if name_key(owner) not in surgeons and name_key(owner) not in groups:
            services[name_key(owner)] = owner
    return _sorted(surgeons), _sorted(services)


def read_usual_cases(context: Context, surgeon: str = "", service: str = "") -> list[UsualCase]:
    """The usual procedures of the surgeon's past year, or of the service's if no surgeon is named."""
    with context.reading(Role.OFFICE, "find time") as records:
        _require_own(context, records.get(Hospital), surgeon, service)
        recent = _recent_callers(records, context.today, surgeon, service)
        if surgeon:
            fact, spellings = "surgeon", [surgeon, *(caller.surgeon for caller in recent)]
        else:
            fact, spellings = "service", [service, *(caller.service for caller in recent)]
        yesterday = context.today - timedelta(1)
        past = records.cases_of(fact, map(one_line, spellings), context.today - A_YEAR, yesterday)
        usual = usual_cases(past, records.get(Hospital), records.get(Lengths))
    fewest = 1 if context.person.may(Role.SCHEDULER) else FEWEST_FOR_A_VIEWER
    return [usual_case for usual_case in usual if usual_case.cases >= fewest]


def take_option(context: Context, wanted: Case, seen: Offer) -> Case:
    """Make the option an accepted case, at the time that the person saw. For an ask, this is the yes."""
    with context.writing(Role.SCHEDULER, "take an option") as records:
        now = checked_option(context, records, wanted, seen)
        case = store_taken_option(context, records, wanted, now)
        held = words.option_details(now) if now.is_held_by_choice else ""
        detail = " ".join(filter(None, [agreed(now), held, words.advice_lost(now)]))
        records.note(context.entry("took an option", detail, case=case, room=case.where))
        return case


def checked_option(context: Context, records: Records, wanted: Case, seen: Offer) -> Offer:
    """The option as it stands now, which must be as good as it was when it was shown."""
    case = wanted.bare()._replace(surgery_date=seen.date, booked_on=context.today)
    now = DateSearch(context.schedule(records, [seen.date]), case).again(seen)
    place = f"{offer_place(seen)} on {short_date(seen.date)}"
    again = "since it was shown. Nothing was saved. Choose from the options as they are now."
    if now is None or seen.date < context.today or not _is_as_seen(now, seen):
        raise Outdated(f"{place} has been given away or has changed {again}")
    if now.takes_advised > seen.takes_advised:
        raise Outdated(f"{place} has been advised for a waiting case {again}")
    return now


def store_taken_option(context: Context, records: Records, wanted: Case, offer: Offer) -> Case:
    """Store a new case that is accepted in this place."""
    number = records.last_entry_number() + 1
    while records.cases_named([f"NEW-{number}"], duplicates=True):
        number += 1
    case = wanted.bare()._replace(case_id=f"NEW-{number}", surgery_date=offer.date, booked_on=context.today)
    case = apply_change(None, case, context.today, BY_HAND).with_origin(from_search=True)
    case = offer.given_to(case, context.today)
    records.add_cases([case], BY_HAND)
    return case


def _require_own(context: Context, hospital: Hospital, surgeon: str, service: str) -> None:
    """An office searches only for its own surgeons."""
    if not (context.person.may(Role.VIEWER) or context.office(hospital).books_for(surgeon, service)):
        raise NotAllowed("Your office can search only for its own surgeons. Choose one of them.")


def _is_as_seen(now: Offer, seen: Offer) -> bool:
    has_less_open = now.open_minutes < seen.open_minutes
    if now.is_held_by_choice and seen.is_held_by_choice:
        # With less open, the owner's chance of needing it is higher than the one that was weighed.
        return not has_less_open and are_known(now.cautions, seen.cautions)
    # Without a start time, only the minutes that are left tell that someone took the same option.
    return now.is_as_good_as(seen) and not (now.start is None and has_less_open)


def _dates(question: TimeWanted, hospital: Hospital, today: date) -> tuple[date, date]:
    """The first and last dates to search. A saved search starts today once its first date has passed."""
    if question.last and question.last < today:
        raise InputError(f"{long_date(question.last)} has passed. Choose today or a later date.")
    tomorrow = today + timedelta(1)
    first = max(question.first, today) if question.first else min(tomorrow, question.last or tomorrow)
    last = question.last or max(first, hospital.date_of(-hospital.horizon, today))
    if last < first:
        raise InputError("The last date is before the first. Correct one of them.")
    if (last - first).days >= limits.MAX_SEARCH_DAYS:
        raise InputError(f"The range of dates is too long. Search at most {limits.MAX_SEARCH_DAYS} days.")
    return first, last


def _wanted(question: TimeWanted, hospital: Hospital, records: Records, today: date) -> tuple[Case, bool]:
    """The case to find time for, and whether its surgeon or service is known here."""
    code, service, group = one_line(question.surgeon), one_line(question.service), ""
    if not (code or service):
        raise InputError("Say whose case it is. Give a surgeon or a service.")
    priority, known = one_line(question.priority), hospital.vocabulary.priorities
    if priority and hospital.vocabulary.rank(priority) == len(known):
        remedy = f"Choose one of {', '.join(known)}" if known else "No export has priorities, so leave it out"
        raise InputError(f'The priority "{priority[:40]}" is not known. {remedy}.')
    surgeon = hospital.surgeon(code)
    if surgeon:
        code, service = surgeon.code, service or surgeon.service
    recent = [] if surgeon and service else _recent_callers(records, today, code, service)
    if recent and code:
        code, service, group = recent[0].surgeon, service or recent[0].service, recent[0].group
    elif recent:
        service = recent[0].service
    is_known = bool(surgeon or recent) or name_key(code or service) in map(name_key, hospital.owners)
    case = Case(
        "search",
        today,
        service or NO_SERVICE,
        question.minutes,
        surgeon=code,
        priority=priority,
        procedure=one_line(question.procedure),
        group="" if surgeon and surgeon.group else group,
        needs=tuple(filter(None, map(one_line, question.needs))),
        site=hospital.chosen_site(one_line(question.site)),
    )
    check_case(case)
    return case._replace(case_id="").with_origin(by_hand=True), is_known


def _recent_callers(records: Records, today: date, surgeon: str, service: str) -> list[_Caller]:
    """How recent cases write this surgeon, or this service if no surgeon is named. The commonest first."""
    seen = Counter(records.surgeons_since(today - A_QUARTER))
    callers = [_Caller(*names) for names, _ in seen.most_common()]
    if surgeon:
        return [caller for caller in callers if name_key(caller.surgeon) == name_key(surgeon)]
    return [caller for caller in callers if name_key(caller.service) == name_key(service)]


def _sorted(names: dict[str, str]) -> list[str]:
    return sorted(set(names.values()) - {"", NO_SERVICE}, key=in_natural_order)
