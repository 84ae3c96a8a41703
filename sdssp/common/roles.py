"""Who is acting, and what their role allows."""

import getpass
from dataclasses import dataclass
from enum import IntEnum

from sdssp.common.errors import NotAllowed


class Role(IntEnum):
    """Each role may do all that the ones before it may."""

    VIEWER = 1
    SCHEDULER = 2
    ADMINISTRATOR = 3


@dataclass(frozen=True)
class Person:
    name: str
    role: Role

    def may(self, role: Role) -> bool:
        return self.role >= role

    def require(self, role: Role, doing: str) -> None:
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
