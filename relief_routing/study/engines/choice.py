"""Choose between this machine and a cluster."""

from collections.abc import Callable
from typing import Any

from relief_routing.algorithms.budget import cores
from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef
from relief_routing.study.engines.local import LocalEngine
from relief_routing.study.engines.protocol import Engine
from relief_routing.study.requests import Request
from relief_routing.support.checks import whole_number


def engine_for(scheduler: Any, workers: int | None) -> Callable[[list[Request]], Engine]:
    """Check the choice now, and return what starts the workers, should there be work for them."""
    if scheduler is None:
        count = None if workers is None else whole_number(workers, OptionRef("workers"), least=1)
        return lambda requests: LocalEngine(min(len(requests), count or _side_by_side(requests)))
    if workers is not None:
        raise InputError(
            Message(
                "workers_with_scheduler",
                "{@workers} is for this machine. With {@scheduler}, leave it out.",
            )
        )
    try:
        from distributed import Client

        from relief_routing.study.engines.cluster import ClusterEngine
    except ImportError as error:
        raise InputError(
            Message(
                "dask_missing",
                "{@scheduler} needs Dask. Install the extra `cluster`: "
                "in a clone of relief-routing, "
                'pip install ".[cluster]".',
            )
        ) from error
    if not (isinstance(scheduler, Client) or (isinstance(scheduler, str) and scheduler.strip())):
        raise InputError(
            Message(
                "bad_scheduler",
                "{@scheduler} is {value}. Give an address such as tcp://host:8786.",
                value=repr(scheduler),
            )
        )
    return lambda _: ClusterEngine(scheduler)


def _side_by_side(requests: list[Request]) -> int:
    """How many scenarios can run at once, if each search is to have a core of its own."""
    return max(1, cores() // max(request.settings.workers or 1 for request in requests))
