"""Join depots and sites to the roads: the times between them, and who can't be reached."""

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
from relief_routing.messages import Message
from relief_routing.progress import report
from relief_routing.support.compiling import announcing_compilation

LONG_CARRY_M = 100.0
"""A place further than this from where the truck stops gets a warning."""


class Connections:
    """The travel times between depots and sites. Places are numbered depots first, then sites.

    A place is usable unless it is in `reasons`. A truck can drive from some usable depot to each
    usable site and back. All the places that have such a round trip with the same depot have
    finite times between them.

    Attributes
    ----------
    seconds
        The travel time from each place to each other; inf where there is no way.
    reasons
        For each place that can't be used, why, and what to do about it.
    snapped, road_distance_m
        The longitude and latitude where the truck stops for each place, and how many metres from
        the place that is.
    warnings
        What a planner should know about the roads, the closures and the stops.
    extent
        The west, south, east and north of the roads.
    """

    def __init__(self, roads: Roads, stops: Stops, depots: int, max_metres: float) -> None:
        self._roads, self._depots = roads, depots
        self._paths = StopPaths(roads, stops)
        self.seconds = self._paths.seconds()
        self.snapped, self.road_distance_m = stops.points.lonlat, stops.points.metres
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
        """The drive from the first place of each pair to the second. Its time must be finite."""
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
        """Fill the gaps in `seconds` between places of one depot with the drive through it.

        Turn restrictions can leave no other way, and a truck can always turn round at a depot.
        `round_trip` says by depot and place whether there is a way there and back. Returns the
        depot used for each such pair.
        """
        by_way_of = {}
        parts, firsts = np.unique(round_trip, axis=0, return_index=True)
        for served, depot in zip(parts, firsts.tolist(), strict=True):
            gaps = np.isinf(self.seconds) & served & served[:, None]
            for here, there in np.argwhere(gaps).tolist():
                self.seconds[here, there] = self.seconds[here, depot] + self.seconds[depot, there]
                by_way_of[here, there] = depot
        return by_way_of

    def _distance_warnings(self) -> Iterator[Message]:
        metres = np.delete(self.road_distance_m, list(self.reasons))
        if count := int((metres > LONG_CARRY_M).sum()):
            yield Message(
                "places_far_from_stops",
                "The truck stops more than {threshold_m:.0f} m from {count} of the places, and "
                "at most {metres:distance} (see road_distance_m). Check that "
                "supplies can be carried the rest of the way; that time is not in the plan.",
                threshold_m=LONG_CARRY_M,
                count=count,
                metres=metres.max(),
            )

    def ferry_warnings(self) -> Iterator[Message]:
        """Name the ferries that a plan may take, before there is a plan, from a sample of trips."""
        edges, depots = self._roads.edges, self._depots
        if not (depots and (edges.road_class == FERRY).any()):
            return
        ferries: set[str] = set()
        for origin, destination in self._sample_trips():
            edge = self._drive(origin, destination).arc // 2
            ferries.update(
                ferry_name(edges, each) for each in edge[edges.road_class[edge] == FERRY]
            )
        if ferries:
            yield Message(
                "plan_may_need_ferry",
                "A plan may rely on {ferries:list}. {advice}",
                ferries=sorted(ferries),
                advice=FERRY_ADVICE,
            )

    def _sample_trips(self) -> Iterator[tuple[int, int]]:
        """Two trips to each reachable site: from its farthest depot, and from the site before."""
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
    """Snap the places to the network, and time the drives between them.

    A place that is more than `max_metres` from any road where a truck can stop gets a reason.
    """
    report(Message("computing_travel_times", "Working out travel times"))
    roads = roads_of(network)
    lonlat = np.vstack([checked_positions(depots_lonlat), checked_positions(sites_lonlat)])
    depots = len(depots_lonlat)
    return Connections(roads, snap(roads, lonlat, max_metres, depots), depots, max_metres)


def _reasons(explain: Reasons, usable: Mask, round_trip: Mask) -> dict[int, Message]:
    """Why each place that has no stop, or no round trip, can't be used.

    A depot that reaches no site gets a reason only if another depot does reach some.
    """
    depots = len(round_trip)
    is_depot = np.arange(len(usable)) < depots
    trips = round_trip[:, depots:]
    joined = np.concatenate([trips.any(axis=1) | ~trips.any(), trips.any(axis=0)])
    reasons = {place: explain.unusable(place) for place in np.flatnonzero(~usable).tolist()}
    for place in np.flatnonzero(usable & ~joined).tolist():
        if is_depot[place]:
            reasons[place] = explain.disconnected_depot(place, sites=~is_depot)
        else:
            reasons[place] = explain.disconnected_site(place, depots=is_depot)
    return dict(sorted(reasons.items()))
