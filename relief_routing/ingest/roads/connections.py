"""Join depots and sites to the roads: the times between them, and who can't be reached."""

import logging
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from relief_routing.ingest.arrays import Floats, Mask
from relief_routing.ingest.roads.matrix.advisories import advisories
from relief_routing.ingest.roads.matrix.legs import FERRY, FERRY_ADVICE, Leg, ferry_name, leg_of
from relief_routing.ingest.roads.matrix.reasons import Reasons
from relief_routing.ingest.roads.matrix.snapping import Stops, snap
from relief_routing.ingest.roads.matrix.stop_paths import Drive, StopPaths
from relief_routing.ingest.roads.network import RoadNetwork, checked_positions, roads_of
from relief_routing.ingest.roads.state import Roads
from relief_routing.phrases import format_distance, listed
from relief_routing.support.compiling import announcing_compilation

LONG_CARRY_M = 100.0

_log = logging.getLogger(__name__)


class Connections:
    """Places are numbered depots first, then sites.

    Each site without a reason has a round trip with some depot without one, and all the places
    that have a round trip with one depot have finite times between them.

    Attributes
    ----------
    seconds
        From each place to each other; inf where there is no way.
    reasons
        For each place that can't be used, why, and what to do about it.
    snapped, road_distance_m
        Where the truck stops for each place, and how far from the place that is.
    extent
        The west, south, east and north of the roads.
    """

    def __init__(self, roads: Roads, stops: Stops, depots: int, max_metres: float) -> None:
        self._roads, self._depots = roads, depots
        self._paths = StopPaths(roads, stops)
        self.seconds = self._paths.seconds()
        self.snapped, self.road_distance_m = stops.spots.lonlat, stops.spots.metres
        self.extent = roads.edges.extent
        round_trip = np.isfinite(self.seconds[:depots] + self.seconds[:, :depots].T)
        self._by_way_of = self._join_through_depots(round_trip)
        self.reasons = _reasons(Reasons(roads, stops, max_metres), stops.usable, round_trip)
        self.warnings = (*advisories(roads), *self._distance_warnings())
        self._round_trip = round_trip

    @property
    def network(self) -> RoadNetwork:
        return RoadNetwork(self._roads)

    def legs(self, pairs: Sequence[tuple[int, int]]) -> list[Leg]:
        """The line timed from the first place of each pair to the second. There must be a way."""
        return [
            Leg(self.snapped[[origin, origin]], 0.0, ())
            if origin == destination
            else leg_of(self._roads.edges, self._drive(origin, destination))
            for origin, destination in pairs
        ]

    def _drive(self, origin: int, destination: int) -> Drive:
        if (depot := self._by_way_of.get((origin, destination))) is not None:
            halves = self._drive(origin, depot), self._drive(depot, destination)
            return Drive._make(np.concatenate(pair) for pair in zip(*halves, strict=True))
        drive = self._paths.drive(origin, destination)
        if drive is None:
            raise ValueError(f"there is no way from place {origin} to place {destination}")
        return drive

    def _join_through_depots(self, round_trip: Mask) -> dict[tuple[int, int], int]:
        """Where turn restrictions leave no other way, a truck can turn round at a depot."""
        by_way_of = {}
        parts, firsts = np.unique(round_trip, axis=0, return_index=True)
        for served, depot in zip(parts, firsts.tolist(), strict=True):
            gaps = np.isinf(self.seconds) & served & served[:, None]
            for here, there in np.argwhere(gaps).tolist():
                self.seconds[here, there] = self.seconds[here, depot] + self.seconds[depot, there]
                by_way_of[here, there] = depot
        return by_way_of

    def _distance_warnings(self) -> Iterator[str]:
        metres = np.delete(self.road_distance_m, list(self.reasons))
        if count := int((metres > LONG_CARRY_M).sum()):
            yield (
                f"The truck stops more than {LONG_CARRY_M:.0f} m from {count} of the places, and "
                f"at most {format_distance(metres.max())} (see road_distance_m). Check that "
                "supplies can be carried the rest of the way; that time is not in the plan."
            )

    def ferry_warnings(self) -> Iterator[str]:
        """Name the ferries that a plan may take, judged by some trial trips."""
        edges, depots = self._roads.edges, self._depots
        if not (depots and (edges.road_class == FERRY).any()):
            return
        ferries: set[str] = set()
        for origin, destination in self._trial_trips():
            edge = self._drive(origin, destination).arc // 2
            ferries.update(
                ferry_name(edges, each) for each in edge[edges.road_class[edge] == FERRY]
            )
        if ferries:
            yield f"A plan may rely on {listed(sorted(ferries))}. {FERRY_ADVICE}"

    def _trial_trips(self) -> Iterator[tuple[int, int]]:
        """To each site from its farthest depot, and to there from the site before it."""
        round_trip = self._round_trip
        times = np.where(round_trip, self.seconds[: self._depots], -1)
        served = [p for p in range(self._depots, len(self.seconds)) if round_trip[:, p].any()]
        yield from ((int(times[:, site].argmax()), site) for site in served)
        for pair in pairwise(served):
            if np.isfinite(self.seconds[pair]):
                yield pair


@announcing_compilation()
def connect(
    network: RoadNetwork, depots_lonlat: Floats, sites_lonlat: Floats, max_metres: float
) -> Connections:
    """Snap the places to the network and time the drives between them."""
    _log.info("Working out travel times")
    roads = roads_of(network)
    lonlat = np.vstack([checked_positions(depots_lonlat), checked_positions(sites_lonlat)])
    depots = len(depots_lonlat)
    return Connections(roads, snap(roads, lonlat, max_metres, depots), depots, max_metres)


def _reasons(explain: Reasons, usable: Mask, round_trip: Mask) -> dict[int, str]:
    """A depot that reaches no site is at fault only if another depot does reach some."""
    depots = len(round_trip)
    is_depot = np.arange(len(usable)) < depots
    trips = round_trip[:, depots:]
    joined = np.concatenate([trips.any(axis=1) | ~trips.any(), trips.any(axis=0)])
    reasons = {place: explain.unusable(place) for place in np.flatnonzero(~usable).tolist()}
    for place in np.flatnonzero(usable & ~joined).tolist():
        partners, kind = (~is_depot, "site") if place < depots else (is_depot, "depot")
        reasons[place] = explain.stranded(place, partners, kind)
    return dict(sorted(reasons.items()))
