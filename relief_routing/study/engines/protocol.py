"""What a study asks of its workers, be they processes here or a cluster."""

from collections.abc import Callable
from typing import Any, Protocol

from relief_routing.errors import ServiceError

Job = Callable[[Any], Any]
Handle = Any
"""Stands for a value that the workers hold. They drop it once nothing refers to the handle."""


class EngineLostError(ServiceError):
    """No further job can be run."""


class Pending(Protocol):
    """A job that was submitted, such as a future."""

    def add_done_callback(self, callback: Callable[[Any], object], /) -> None: ...


class Engine(Protocol):
    """Jobs start in the order given. One whose worker dies is run again."""

    def share(self, value: object) -> Handle:
        """Hand a value to the workers."""

    def derive(self, job: Job, source: Handle) -> Handle:
        """Run a job whose result stays with the workers. If it fails, so do all that need it."""

    def submit(self, job: Job, source: Handle) -> Pending:
        """Run a job whose result is to be collected."""

    def collect(self, pending: Any, /) -> Any:
        """The result of a job that is done, or its error."""

    def close(self) -> None:
        """Abandon whatever is not done."""
