"""The errors a caller can expect. Each message names the cause and what to do about it."""

from typing import Any

from relief_routing.messages import Message, uncoded


class ReliefRoutingError(Exception):
    """The base of every error that this package raises on purpose.

    Attributes
    ----------
    message
        The error as data: its code, its values, and the option that settles it.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*(str(each) if isinstance(each, Message) else each for each in args))
        coded = args[0] if args and isinstance(args[0], Message) else None
        self.message = coded or uncoded(Exception.__str__(self))


class InputError(ReliefRoutingError, ValueError):
    """A file, a value or an option can't be used as given."""


class NoPlanFoundError(InputError):
    """The search found no plan that fits the fleet. One may still exist."""


class ServiceError(ReliefRoutingError):
    """An outside service, such as Overpass or Nominatim, failed."""


class StoppedError(ReliefRoutingError):
    """The ``stop`` signal was set before there was a result to return."""


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `best` is what the call would have returned, had it ended then."""

    def __init__(self, best: Any) -> None:
        super().__init__(best)
        self.best = best
