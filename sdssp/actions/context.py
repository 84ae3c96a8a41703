"""Who is acting, on which database, on which day. Every action takes one."""

import os
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any

from sdssp.actions.offices.news import tell_of_changes
from sdssp.common.errors import InputError
from sdssp.common.roles import Person, Role, local_person
from sdssp.forecast.demand import Demand
from sdssp.forecast.lengths.model import Lengths
from sdssp.hospital.case import Case
from sdssp.hospital.correspondence.offices import Office
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Entry
from sdssp.scheduling.schedule import Schedule
from sdssp.store.database import Database, configured_database
from sdssp.store.errors import URL_SETTING
from sdssp.store.records import Records


class Outdated(InputError):
    """Someone else acted first. Nothing was changed."""


@dataclass(frozen=True)
class Context:
    """The person, the database and the day of an action."""

    person: Person
    database: Database = field(default_factory=configured_database)
    today: date = field(default_factory=date.today)
    is_demo: bool = False
    needs_database: bool = False  # one that does not exist is then refused, and not taken as empty

    @property
    def has_mail(self) -> bool:
        """Whether mail is set up. The demo behaves as if it were, and sends none."""
        return self.is_demo or bool(os.environ.get("SDSSP_SMTP_URL", "").strip())

    def office(self, hospital: Hospital) -> Office:
        """What the person answers for as a surgeon's office, which may be nothing."""
        return hospital.directory.office(self.person.address)

    def reading(self, role: Role, doing: str, check: bool = False) -> AbstractContextManager[Records]:
        """A transaction that reads, if the person has the role. `doing` goes into the refusal."""
        self._admit(role, doing)
        return self._dated(self.database.reading(check))

    def writing(self, role: Role, doing: str, check: bool | date = False) -> AbstractContextManager[Records]:
        """A transaction that writes, if the person has the role. `check` is as for Database.writing."""
        self._admit(role, doing)
        return self._followed_up(self._dated(self.database.writing(check)))

    @contextmanager
    def _followed_up(self, transaction: AbstractContextManager[Records]) -> Iterator[Records]:
        """Any change may open time for an office's case, so none has to remember to tell it."""
        with transaction as records:
            since = records.last_entry_number()
            yield records
            tell_of_changes(self, records, since)

    @contextmanager
    def _dated(self, transaction: AbstractContextManager[Records]) -> Iterator[Records]:
        with transaction as records:
            records.today = self.today
            yield records

    def _admit(self, role: Role, doing: str) -> None:
        self.person.require(role, doing)
        if self.needs_database and not self.database.exists:
            raise InputError(
                f"{self.database.name} does not exist, so there is no block schedule yet. "
                f"Check {URL_SETTING}.",
                in_command="Or start with: sdssp setup FILE",
            )

    def entry(self, action: str, detail: str = "", case: Case | None = None, **about: Any) -> Entry:
        """A line for the audit trail, about `case` if one is given."""
        if case:
            about = {"case_key": case.key, "case_id": case.case_id, "surgery_date": case.surgery_date} | about
        return Entry(datetime.now(UTC).replace(tzinfo=None), self.person.name, action, detail, **about)

    def schedule(self, records: Records, dates: Iterable[date] | None = None) -> Schedule:
        """The stored schedule, with the cases of all coming dates, or only of `dates`."""
        hospital = scheduled_hospital(records)
        days = {self.today} if dates is None else _with_asked_dates(set(dates), hospital, records)
        cases = records.cases_between(self.today) if dates is None else records.cases_on(days)
        cases += [case for case in records.cases_into(days) if case.surgery_date not in days]
        return Schedule(
            hospital,
            records.get(Demand),
            cases,
            self.today,
            records.doubts_since(self.today),
            records.get(Lengths),
        )


def _with_asked_dates(days: set[date], hospital: Hospital, records: Records) -> set[date]:
    """An ask may hold time on one date for a case that waits on another, and neither is whole alone."""
    asks = [ask for ask in hospital.open_asks(records.today) if ask.case_key]
    waits_on = {case.key: case.surgery_date for case in records.cases_keyed(ask.case_key for ask in asks)}
    for ask in asks:
        both = {ask.date, waits_on.get(ask.case_key, ask.date)}
        if len(both) > 1:
            days |= both
    return days


def local_context(today: date | None = None, creates: bool = False) -> Context:
    """The command line's context: whoever can open the database directly can do anything to it."""
    return Context(local_person("command line"), today=today or date.today(), needs_database=not creates)


def scheduled_hospital(records: Records) -> Hospital:
    """The stored hospital, which must have a block schedule."""
    hospital = records.get(Hospital)
    if not hospital.blocks:
        raise InputError(
            "There is no block schedule yet.",
            on_page="Load one on the Set-up page.",
            in_command="Load one on the Set-up page, or with: sdssp setup FILE",
        )
    return hospital
