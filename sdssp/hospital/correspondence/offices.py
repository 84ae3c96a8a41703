"""Surgeons' offices: whose address is whose, and what each office answers for."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import Case
from sdssp.hospital.surgeons import Surgeon

ContactKind = Literal["surgeon", "group", "service"]


@dataclass(frozen=True)
class Contact:
    """The addresses of the office of one surgeon, group or service, in lower case."""

    kind: ContactKind
    name: str
    addresses: tuple[str, ...]


class Want(NamedTuple):
    """A waiting case that has had no room on its date, and the day on which time opened for it."""

    case_key: str
    date: datetime.date
    opened_on: datetime.date | None = None


@dataclass(frozen=True)
class Office:
    """What one address answers for."""

    address: str
    owners: tuple[str, ...] = ()  # whose blocks it may give up
    surgeons: tuple[str, ...] = ()  # for whom it may find and request time
    services: tuple[str, ...] = ()  # the same, for a case that names no surgeon

    @property
    def names(self) -> list[str]:
        """All whom it answers for."""
        return list(dict.fromkeys([*self.owners, *self.services, *self.surgeons]))

    def owns(self, owner: str) -> bool:
        """Whether it answers for this owner's blocks."""
        return name_key(owner) in map(name_key, self.owners)

    def books_for(self, surgeon: str, service: str) -> bool:
        """Whether a case of this surgeon is its own, or of this service if no surgeon is named."""
        return name_key(surgeon or service) in map(name_key, self.surgeons if surgeon else self.services)


class Directory:
    """The contacts, looked up by name or by address."""

    def __init__(self, contacts: Iterable[Contact], surgeons: Iterable[Surgeon], owners: list[str]) -> None:
        self._contacts = list(contacts)
        self._given = {name_key(contact.name): contact.addresses for contact in self._contacts}
        self._surgeons = {name_key(surgeon.code): surgeon for surgeon in surgeons}
        self._owners = owners

    @property
    def addresses(self) -> list[str]:
        """Every contact address, in order."""
        return sorted({address for contact in self._contacts for address in contact.addresses})

    def addresses_of(self, name: str) -> tuple[str, ...]:
        """Who answers for a surgeon, a group or a service.

        A surgeon without a contact has the group's, or else the service's. A group or service without one
        has the addresses that all its surgeons share.
        """
        key = name_key(name)
        if key in self._surgeons:
            return next(filter(None, self._levels(self._surgeons[key])), ())
        if key in self._given or not name:
            return self._given.get(key, ())
        shared = [
            set(self.addresses_of(surgeon.code))
            for surgeon in self._surgeons.values()
            if key in (name_key(surgeon.group), name_key(surgeon.service))
        ]
        return tuple(sorted(set.intersection(*shared))) if shared else ()

    def addresses_for(self, case: Case) -> tuple[str, ...]:
        """Who hears about a case: its surgeon's office, or its service's if it names no surgeon."""
        return self.addresses_of(case.surgeon or case.service)

    def office(self, address: str) -> Office:
        """What this address answers for, which is nothing unless it is a contact."""
        if address not in self.addresses:
            return Office(address)
        surgeons = [
            surgeon.code
            for surgeon in self._surgeons.values()
            if any(address in addresses for addresses in self._levels(surgeon))
        ]
        services = [contact.name for contact in self._contacts if contact.kind == "service"]
        return Office(
            address,
            tuple(owner for owner in self._owners if address in self.addresses_of(owner)),
            tuple(sorted(surgeons, key=in_natural_order)),
            tuple(service for service in services if address in self.addresses_of(service)),
        )

    def _levels(self, surgeon: Surgeon) -> list[tuple[str, ...]]:
        """The contacts of the surgeon, the group and the service."""
        return [
            self._given.get(name_key(name), ()) for name in (surgeon.code, surgeon.group, surgeon.service)
        ]
