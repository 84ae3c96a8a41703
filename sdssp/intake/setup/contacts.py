"""The contact column of the surgeons' file. A row without a surgeon gives a group's or a service's."""

import re
from collections.abc import Iterable, Mapping
from email.utils import getaddresses

from sdssp.common.errors import InputError
from sdssp.common.names import name_key
from sdssp.hospital.correspondence.mail import is_address
from sdssp.hospital.correspondence.offices import Contact, ContactKind


def addresses_in(text: str) -> tuple[str, ...]:
    """The addresses of a cell, as mail programs and spreadsheets write them."""
    listed = re.sub(r"(?i)mailto:", "", text).replace(";", ",")
    parts = (
        [address for _, address in getaddresses([listed])]
        if "<" in text
        else listed.replace(",", " ").split()
    )
    addresses = [part for part in parts if part]
    if not addresses or not all(map(is_address, addresses)):
        raise InputError(
            f'The contact "{text[:60]}" is not a mail address. Write it like office@hospital.example, '
            "with semicolons between several, or leave it empty."
        )
    return tuple(dict.fromkeys(address.lower() for address in addresses))


def is_contact_row(cells: Mapping[str, str]) -> bool:
    """Whether the row only gives the contact of a group or a service."""
    is_about_a_person = any(key.startswith(("surgeon", "unavailable", "away")) for key in cells)
    return "contact" in cells and not is_about_a_person and ("group" in cells or "service" in cells)


def add_contact(contacts: dict[str, Contact], kind: ContactKind, name: str, text: str) -> None:
    """Add a row's addresses to those of its earlier rows."""
    old = contacts.get(name_key(name), Contact(kind, name, ()))
    addresses = tuple(dict.fromkeys([*old.addresses, *addresses_in(text)]))
    contacts[name_key(name)] = Contact(old.kind, old.name, addresses)


def contact_texts(contacts: Iterable[Contact]) -> dict[str, str]:
    """Each contact's cell, by the key of its name."""
    return {name_key(contact.name): "; ".join(contact.addresses) for contact in contacts}
