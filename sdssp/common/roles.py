"""Who is acting, and what their role allows."""

import getpass
from dataclasses import dataclass
from enum import IntEnum

from sdssp.common.errors import NotAllowed


class Role(IntEnum):
    """What a person may do. Each role includes the ones before it."""

    OFFICE = 0  # a contact address of the surgeons' file. It reaches only what is its own.
    VIEWER = 1
    SCHEDULER = 2
    ADMINISTRATOR = 3


@dataclass(frozen=True)
class Person:
    """Someone who acts, under the name that the audit trail records."""

    name: str
    role: Role
    address: str = ""  # verified by the sign-in, in lower case

    def may(self, role: Role) -> bool:
        """Whether their role includes this one."""
        return self.role >= role

    def require(self, role: Role, doing: str) -> None:
        """Raise NotAllowed unless they have this role. `doing` completes the message."""
        if not self.may(role):
            raise NotAllowed(
                f"You need the {role.name.lower()} role to {doing}. Ask whoever runs this dashboard for it."
            )


def local_person(unnamed: str) -> Person:
    """Whoever runs the program, who may do anything. `unnamed` serves where the system gives no name."""
    try:
        return Person(getpass.getuser(), Role.ADMINISTRATOR)
    except (KeyError, OSError):
        return Person(unnamed, Role.ADMINISTRATOR)
