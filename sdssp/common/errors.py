"""The errors that a user is meant to read."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class Question(InputError):
    """Input that can be read in more than one way.

    `setting` names the option that settles it, and `choices` maps each of its values to a label.
    """

    def __init__(self, message: str, setting: str, choices: dict[str, str]) -> None:
        super().__init__(message)
        self.setting = setting
        self.choices = choices

    def as_warning(self) -> str:
        """For a command that goes on without the answer."""
        flag = (
            '--column "case_id=HEADING"'
            if self.setting == "case_id"
            else f"--{self.setting.replace('_', '-')}"
        )
        return f"{self} Answer on the page, or with {flag}."


class NotAllowed(InputError):
    """The person's role does not cover what they asked for."""
