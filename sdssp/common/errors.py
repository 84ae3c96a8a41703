"""The errors and warnings that a user is meant to read."""

from collections.abc import Iterable
from typing import Self


class Note(str):
    """A warning that suits a page as it stands, with a remedy that only a command or script adds."""

    in_command: str

    def __new__(cls, text: str, in_command: str = "") -> Self:
        note = super().__new__(cls, text)
        note.in_command = in_command
        return note


def for_command(warnings: Iterable[str]) -> list[str]:
    """The warnings, each with its remedy for a command if it has one."""
    return [f"{text} {text.in_command}" if isinstance(text, Note) else text for text in warnings]


class InputError(ValueError):
    """Input that cannot be used.

    `cause` says what is wrong, with any remedy that is the same everywhere. It names no flag, key or command.
    `on_page` and `in_command` are the remedies that suit only a page, or only a command or script.
    A page shows `for_page`. `str(error)` is for commands and scripts.
    """

    def __init__(self, cause: str, *, on_page: str = "", in_command: str = "") -> None:
        super().__init__(cause)
        self.on_page = on_page
        self.in_command = in_command

    @property
    def cause(self) -> str:
        """What is wrong, without a remedy for a page or a command."""
        return str(self.args[0])

    @property
    def for_page(self) -> str:
        """The cause, with the remedy for someone on a page."""
        return f"{self.cause} {self.on_page}".strip()

    def __str__(self) -> str:
        return f"{self.cause} {self.in_command}".strip()

    def locate(self, place: str) -> None:
        """Say where the fault is, such as "Line 14", before its cause."""
        self.args = (f"{place}: {self.cause}",)


class Question(InputError):
    """Input that can be read in more than one way.

    `setting` names the option that settles it, and `choices` maps each of its values to a label.
    """

    def __init__(self, message: str, setting: str, choices: dict[str, str]) -> None:
        super().__init__(message)
        self.setting = setting
        self.choices = choices

    @property
    def flag(self) -> str:
        """The flag by which a command answers."""
        if self.setting == "case_id":
            return '--column "case_id=HEADING"'
        return f"--{self.setting.replace('_', '-')}"

    def as_warning(self) -> Note:
        """The question as a warning, where the work goes on without the answer."""
        return Note(self.cause, in_command=f"Answer with {self.flag}.")


class NotAllowed(InputError):
    """The person's role does not cover what they asked for."""
