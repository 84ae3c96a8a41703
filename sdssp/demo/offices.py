"""Example addresses for the demo's offices, in a domain that can never receive mail."""

import re

from sdssp.common.names import name_key
from sdssp.hospital.correspondence.offices import Contact, ContactKind
from sdssp.hospital.hospital import Hospital


def example_contacts(hospital: Hospital) -> tuple[Contact, ...]:
    """One for each surgeon, and for each group or service that owns a block."""
    groups = {name_key(surgeon.group) for surgeon in hospital.surgeons}
    contacts = [_contact("surgeon", surgeon.code) for surgeon in hospital.surgeons]
    for owner in hospital.owners:
        if not hospital.surgeon(owner):
            contacts.append(_contact("group" if name_key(owner) in groups else "service", owner))
    return tuple(contacts)


def _contact(kind: ContactKind, name: str) -> Contact:
    return Contact(kind, name, (f"{re.sub('[^a-z0-9]+', '-', name.lower())}@offices.example",))
