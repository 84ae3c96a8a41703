"""The results of a page's slow steps."""

from collections.abc import Callable
from typing import Any, TypeVar

from sdssp.common.errors import InputError
from sdssp.store.errors import DatabaseAway

Result = TypeVar("Result")


class Steps:
    """Every click runs the page again, so each slow step keeps its last result, or its error."""

    def __init__(self) -> None:
        self._results: dict[str, tuple[Any, Any]] = {}

    def once(self, step: str, inputs: Any, compute: Callable[[], Result]) -> Result:
        """The step's result, computed again only when its inputs change."""
        if step not in self._results or self._results[step][0] != inputs:
            try:
                self._results[step] = inputs, compute()
            except DatabaseAway:  # it may be back at the next try
                raise
            except InputError as error:
                self._results[step] = inputs, error
        result = self._results[step][1]
        if isinstance(result, InputError):
            raise result.with_traceback(None)
        return result
