"""Finding time over a range of dates, and taking one of the options."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.advice.find_time import Found, search, time_open_to
from sdssp.common import limits
from sdssp.common.clock import long_date, short_date
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key, one_line
from sdssp.common.roles import Role
from sdssp.forecast.usual_cases import UsualCase, usual_cases
from sdssp.hospital.case import NO_SERVICE, Case, check_case
from sdssp.hospital.events import BY_HAND
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.reports.find import options as words
from sdssp.reports.today.alerts import staleness, unseen_rooms
from sdssp.reports.today.cautions import missing_cases
from sdssp.reports.today.worklist import agreed, offer_place
from sdssp.scheduling.offers import Offer
from sdssp.store.records import Records

A_YEAR, A_QUARTER = timedelta(365), timedelta(91)
FEWEST_FOR_A_VIEWER = 3  # a suggestion from fewer cases would show a viewer a case


@dataclass(frozen=True)
class TimeWanted:
    """For a surgeon or a service. Without dates, it runs from tomorrow to the horizon."""

    minutes: int
    surgeon: str = ""
    service: str = ""
    needs: tuple[str, ...] = ()
    first: date | None = None
    last: date | None = None
    priority: str = ""
    procedure: str = ""


@dataclass(frozen=True)
class Answer:
    found: Found
    hospital: Hospital
    today: date
    warnings: list[str]
    small_print: list[str]


def find_time(context: Context, question: TimeWanted) -> Answer:
    with context.reading(Role.VIEWER, "find time") as records:
        hospital, imports = scheduled_hospital(records), records.get(Imports)
        first, last = _dates(question, hospital, context.today)
        wanted, is_known = _wanted(question, hospital, records, context.today)
        reach = min(last, hospital.date_of(-hospital.horizon - 1, context.today))
        schedule = context.schedule(records, [first + timedelta(n) for n in range((reach - first).days + 1)])
        missing = records.missing_since(context.today)
    warnings = [*staleness(imports, context.today), *missing_cases(missing), *unseen_rooms(hospital)]
    warnings += [] if is_known else [words.unknown(wanted)]
    found = search(schedule, wanted, first, last)
    return Answer(found, hospital, context.today, warnings, words.unchecked(found, hospital, imports))


def read_callers(context: Context) -> tuple[list[str], list[str]]:
    """The surgeons and the services that the set-up or recent cases name."""
    with context.reading(Role.VIEWER, "find time") as records:
        hospital, seen = scheduled_hospital(records), records.surgeons_since(context.today - A_QUARTER)
    known = [*((surgeon.code, surgeon.service, surgeon.group) for surgeon in hospital.surgeons), *seen]
    surgeons, services, groups = ({name_key(it[at]): it[at] for it in reversed(known)} for at in range(3))
    services |= {
        name_key(owner): owner for owner in hospital.owners if name_key(owner) not in surgeons | groups
    }
    return _sorted(surgeons), _sorted(services)


def read_usual_cases(context: Context, surgeon: str = "", service: str = "") -> list[UsualCase]:
    """From the surgeon's cases of the past year, or else from the service's."""
    with context.reading(Role.VIEWER, "find time") as records:
        at, key = (0, name_key(surgeon)) if surgeon else (1, name_key(service))
        spellings = [
            it[at] for it in records.surgeons_since(context.today - A_QUARTER) if name_key(it[at]) == key
        ]
        fact, names = ("surgeon", "service")[at], [surgeon or service, *spellings]
        past = records.cases_of(
            fact, map(one_line, names), context.today - A_YEAR, context.today - timedelta(1)
        )
    fewest = 1 if context.person.may(Role.SCHEDULER) else FEWEST_FOR_A_VIEWER
    return [usual_case for usual_case in usual_cases(past) if usual_case.cases >= fewest]


def take_option(context: Context, wanted: Case, seen: Offer) -> Case:
    """It becomes an accepted case, at the time that the person saw. For an ask, this is the yes."""
    with context.writing(Role.SCHEDULER, "take an option") as records:
        number = records.last_entry_number() + 1
        while records.cases_named([f"NEW-{number}"], duplicates=True):
            number += 1
        case = wanted.bare()._replace(
            case_id=f"NEW-{number}", surgery_date=seen.date, booked_on=context.today
        )
        now = time_open_to(context.schedule(records, [seen.date]), case).again(case, seen)
        # Without a start time, only the minutes that are left tell that someone took the same option.
        if not (now and now.is_as_good_as(seen) and seen.date >= context.today) or (
            now.start is None and now.open_minutes < seen.open_minutes
        ):
            raise Outdated(
                f"{offer_place(seen)} on {short_date(seen.date)} has been given away or has changed since it "
                "was shown. Nothing was saved. Choose from the options as they are now."
            )
        case = now.given_to(case.with_origin(by_hand=True), context.today)
        records.add_cases([case], BY_HAND)
        records.note(context.entry("took an option", agreed(now), case=case, room=case.where))
        return case


def _dates(question: TimeWanted, hospital: Hospital, today: date) -> tuple[date, date]:
    """A saved search starts today once its first date has passed."""
    if question.last and question.last < today:
        raise InputError(f"{long_date(question.last)} has passed. Choose today or a later date.")
    first = (
        max(question.first, today) if question.first else min(today + timedelta(1), question.last or date.max)
    )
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
    priority, known = one_line(question.priority), hospital.export.priorities
    if priority and hospital.export.rank(priority) == len(known):
        remedy = f"Choose one of {', '.join(known)}" if known else "No export has priorities, so leave it out"
        raise InputError(f'The priority "{priority[:40]}" is not known. {remedy}.')
    if is_known := bool(surgeon := hospital.surgeon(code)):
        assert surgeon is not None
        code, service = surgeon.code, service or surgeon.service
    if not (is_known and service):
        at, key = (0, name_key(code)) if code else (1, name_key(service))
        seen = records.surgeons_since(today - A_QUARTER)
        for who, _ in Counter({it: n for it, n in seen.items() if name_key(it[at]) == key}).most_common(1):
            code, service, group = (who[0], service or who[1], who[2]) if code else ("", who[1], "")
            is_known = True
        is_known = is_known or key in map(name_key, hospital.owners)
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
    )
    check_case(case)
    return case._replace(case_id=""), is_known


def _sorted(names: dict[str, str]) -> list[str]:
    return sorted(set(names.values()) - {"", NO_SERVICE}, key=in_natural_order)
