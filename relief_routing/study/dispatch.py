"""Read the scenarios' files, and hand the work out so that none of it is done twice."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from relief_routing.errors import ServiceError, StoppedError
from relief_routing.ingest.roads.load import InMemory
from relief_routing.ingest.roads.network import RoadNetwork, taken_apart
from relief_routing.ingest.tables.options import closure_options
from relief_routing.options.declared import PlaceOptions, RoadOptions
from relief_routing.pipeline.fleet import build_fleet
from relief_routing.pipeline.locations import extract_of, find_roads, positions, read_places
from relief_routing.pipeline.solving import PLANNING
from relief_routing.progress import raise_if_stopped, report
from relief_routing.study.engines.protocol import Engine, EngineLostError, Handle, Pending
from relief_routing.study.fingerprints import Fingerprints
from relief_routing.study.folders import FINGERPRINT
from relief_routing.study.jobs import PlanFiles, PlanJob, TableJob
from relief_routing.study.requests import Request

Outcome = tuple[Request, PlanFiles | Exception]
_Value = TypeVar("_Value")


class Dispatcher:
    """Sends jobs to an engine. Scenarios share their inputs, networks and travel times."""

    def __init__(
        self, engine: Engine, fingerprints: Fingerprints, formats: tuple[str, ...]
    ) -> None:
        self._engine, self._fingerprints, self._formats = engine, fingerprints, formats
        self._places: dict[str, Any] = {}
        self._prepared: InMemory = {}
        self._shared: dict[int, Handle] = {}
        self._downloads: dict[str, ServiceError | None] = {}
        self._finished: SimpleQueue[tuple[Request, Pending]] = SimpleQueue()
        self._outstanding = 0

    def outcomes(self, requests: list[Request]) -> Iterator[Outcome]:
        """Each request's files or its error, as they come."""
        by_table: dict[str, list[tuple[Request, PlanJob]]] = defaultdict(list)
        for request in requests:
            job = _attempt(partial(self._plan_job, request))
            if isinstance(job, Exception):
                yield request, job
            else:
                places = positions(job.depots), positions(job.sites)
                roads = (
                    request.settings.values_of(RoadOptions),
                    repr(closure_options(request.settings)),
                )
                table = self._fingerprints.of([places, job.sizes, roads])
                by_table[table].append((request, job))
        for group in by_table.values():
            if error := _attempt(partial(self._submit, group)):
                yield from ((request, error) for request, _ in group)
            yield from self._collected(wait=False)
        report(PLANNING)
        yield from self._collected(wait=True)

    def _plan_job(self, request: Request) -> PlanJob:
        settings = request.settings
        sources = request.sites, request.depots
        key = self._fingerprints.of(
            [sources, settings.values_of(PlaceOptions), settings.start, extract_of(settings)]
        )
        if key not in self._places:
            self._places[key] = _attempt(partial(read_places, *sources, settings))
        if isinstance(self._places[key], Exception):
            raise self._places[key]
        sites, depots = self._places[key]
        sent = settings.without_sources()
        sent.record = settings.record | {FINGERPRINT: request.fingerprint}
        return PlanJob(sites, depots, build_fleet(sites, depots, settings), sent, self._formats)

    def _submit(self, group: list[tuple[Request, PlanJob]]) -> None:
        """Send the scenarios that have the same travel times, after the job that makes those."""
        first, job = group[0]
        prepared, overlay = taken_apart(self._network(first, job))
        if id(prepared) not in self._shared:
            self._shared[id(prepared)] = self._engine.share(prepared)
        limit = first.settings.max_road_distance
        table_job = TableJob(overlay, positions(job.depots), positions(job.sites), limit, job.sizes)
        table = self._engine.derive(table_job, self._shared[id(prepared)])
        for request, job in group:
            self._engine.submit(job, table).add_done_callback(partial(self._note, request))
            self._outstanding += 1

    def _network(self, request: Request, job: PlanJob) -> RoadNetwork:
        """A server is asked once for the same roads, whether it answers or not."""
        settings = request.settings
        if settings.roads is not None:
            return find_roads(job.sites, job.depots, settings, job.sizes, self._prepared)
        wish = [positions(job.depots), positions(job.sites), settings.place, settings.overpass_url]
        key = self._fingerprints.of([*wish, request.wants_new_roads])
        if failure := self._downloads.get(key):
            raise failure
        if key in self._downloads:
            settings = settings.replace(refresh=False)
        try:
            network = find_roads(job.sites, job.depots, settings, job.sizes, self._prepared)
        except ServiceError as error:
            self._downloads[key] = error
            raise
        self._downloads[key] = None
        return network

    def _note(self, request: Request, pending: Pending) -> None:
        self._finished.put((request, pending))

    def _collected(self, *, wait: bool) -> Iterator[Outcome]:
        while self._outstanding and (wait or not self._finished.empty()):
            raise_if_stopped()
            try:
                # Waking up lets a stop through, and Ctrl-C on Windows too.
                request, pending = self._finished.get(timeout=0.25)
            except Empty:
                continue
            self._outstanding -= 1
            yield request, _attempt(partial(self._engine.collect, pending))


def _attempt(step: Callable[[], _Value]) -> _Value | Exception:
    """The step's result, or its error if that is no reason to stop the study."""
    try:
        return step()
    except (EngineLostError, StoppedError):
        raise
    except Exception as error:
        return error
