"""The errors a caller can expect. Each message names the cause and what to do about it."""

from typing import Any


class ReliefRoutingError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(ReliefRoutingError, ValueError):
    """A file, a value or an option can't be used as given."""


class NoPlanFoundError(InputError):
    """The search found no plan that fits the fleet. One may still exist."""


class ServiceError(ReliefRoutingError):
    """An outside service, such as Overpass or Nominatim, failed."""


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `best` is what the call would have returned, had it ended then."""

    def __init__(self, best: Any) -> None:
        super().__init__(best)
        self.best = best
