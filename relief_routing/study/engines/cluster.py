"""Workers on a Dask cluster.

What is shared goes into the scheduler's graph and is not scattered, so that Dask can make it again
for another worker when one dies.
"""

import itertools
import pickle
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from distributed import Client, KilledWorker
from distributed.comm.core import CommClosedError

from relief_routing import __version__
from relief_routing.errors import ServiceError
from relief_routing.messages import Message
from relief_routing.progress import report
from relief_routing.study.engines.connection import connected
from relief_routing.study.engines.protocol import EngineLostError, Handle, Job


class ClusterEngine:
    """An `Engine` on a Dask scheduler. A client that the caller made is left open at the end."""

    def __init__(self, scheduler: str | Client) -> None:
        self._is_ours = isinstance(scheduler, str)
        self._client: Any = connected(scheduler) if isinstance(scheduler, str) else scheduler
        self._order = itertools.count()
        self._unfinished: set[Any] = set()
        try:
            self._check_releases()
        except BaseException:
            self.close()
            raise

    def share(self, value: object) -> Handle:
        return self._task("roads", value)

    def derive(self, job: Job, source: Handle) -> Handle:
        return self._task("table", job, source)

    def submit(self, job: Job, source: Handle) -> Any:
        future = self._task("plan", job, source)
        self._unfinished.add(future)
        return future

    def collect(self, future: Any) -> Any:
        self._unfinished.remove(future)
        try:
            with self._while_connected():
                return future.result()
        except KilledWorker:
            raise ServiceError(
                Message(
                    "workers_died",
                    "Every worker that took it died, perhaps for lack of memory. "
                    "See the workers' logs.",
                )
            ) from None
        finally:
            future.release()

    def close(self) -> None:
        for future in self._unfinished:
            future.release()
        if self._is_ours:
            self._client.close()

    def _task(self, kind: str, payload: object, *sources: Handle) -> Handle:
        with self._while_connected(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(
                _run,
                __version__,
                pickle.dumps(payload, pickle.HIGHEST_PROTOCOL),
                *sources,
                key=f"{kind}-{uuid.uuid4().hex}",
                priority=-next(self._order),
            )

    @contextmanager
    def _while_connected(self) -> Iterator[None]:
        """Tell the loss of the scheduler from the error of one job."""
        try:
            yield
        except Exception as error:
            if (
                isinstance(error, CancelledError | CommClosedError)
                or self._client.status != "running"
            ):
                raise EngineLostError(
                    Message(
                        "scheduler_lost",
                        "The scheduler was lost, or dropped the study. The plans so far are saved: "
                        "run the same command again to go on.",
                    )
                ) from error
            raise

    def _check_releases(self) -> None:
        with self._while_connected():
            found = self._client.get_versions(packages=["relief_routing"])
        machines = {"the scheduler": found["scheduler"], **found["workers"]}
        others = [
            Message(
                "machine_has_release",
                "{machine} has {release}",
                machine=name,
                release=release or "none",
            )
            for name, versions in machines.items()
            if (release := versions["packages"].get("relief_routing")) != __version__
        ]
        if others:
            raise ServiceError(
                Message(
                    "cluster_release_differs",
                    "Install relief-routing {release}, as here, on the scheduler and every "
                    "worker. Now {others:list}.",
                    release=__version__,
                    others=others,
                )
            )
        if not found["workers"]:
            report(
                Message(
                    "waiting_for_workers",
                    "The scheduler has no workers yet. Waiting for `dask worker` to be started",
                )
            )


def _run(release: str, payload: bytes, *sources: object) -> Any:
    """Run a job on a worker. It may have joined after the releases were compared."""
    if release != __version__:
        raise ServiceError(
            Message(
                "worker_release_differs",
                "A worker has relief-routing {own} and the study was sent by {release}. "
                "Install the same release everywhere.",
                own=__version__,
                release=release,
            )
        )
    value = pickle.loads(payload)
    return value(*sources) if sources else value
