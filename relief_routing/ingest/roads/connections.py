"""Join depots and sites to the roads: the times between them, and who can't be reached."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from relief_routing.ingest.arrays import Floats, Mask
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.matrix.advisories import advisories
from relief_routing.ingest.roads.matrix.blame import Blame
from relief_routing.ingest.roads.matrix.drives import Drives
from relief_routing.ingest.roads.matrix.hazards_met import HazardFinder, HazardMet
from relief_routing.ingest.roads.matrix.legs import Leg, leg_of
from relief_routing.ingest.roads.matrix.reasons import Reasons, stopped_by
from relief_routing.ingest.roads.matrix.snapping import Stops, snap
from relief_routing.ingest.roads.network import RoadNetwork, checked_positions, roads_of
from relief_routing.ingest.roads.profile.hazards import UNSIZED, Effect, VehicleSize
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message
from relief_routing.progress import report
from relief_routing.support.compiling import announcing_compilation

LONG_CARRY_M = 100.0
"""A place further than this from where the truck stops gets a warning."""
_PARTNERS_TRIED = 8  # the nearest depots from which a way to a site is looked for, to explain it
_RIVERS_UNKNOWN = Message(
    "rivers_unknown", "The road data shows no river, so one may lie between a place and its stop."
)


class Connections:
    """The travel times between depots and sites, for each size of vehicle in a fleet.

    Places are numbered depots first, then sites. A place is usable unless it is in `reasons`. Some
    vehicle can drive from some usable depot to each usable site and back.

    Attributes
    ----------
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

    def __init__(
        self,
        roads: Roads,
        stops: Stops,
        depots: int,
        max_metres: float,
        sizes: Sequence[VehicleSize],
    ) -> None:
        self._roads, self._stops, self._depots = roads, stops, depots
        classes = roads.classes(sizes)
        self._drives: dict[VehicleSize, Drives] = {}
        for group in classes:
            self._drives |= dict.fromkeys(group, Drives(roads.for_vehicle(group[0]), stops, depots))
        self._smallest = _smallest(roads, [group[0] for group in classes])
        self._blame: dict[VehicleSize, Blame] = {}
        self._finders = {size: HazardFinder(roads, size) for size in sizes}
        self.snapped, self.road_distance_m = stops.points.lonlat, stops.points.metres
        self.extent = roads.edges.extent
        self.reasons = self._reasons(Reasons(roads, stops, max_metres))
        self.warnings = (*advisories(roads), *self._distance_warnings())

    @property
    def network(self) -> RoadNetwork:
        return RoadNetwork(self._roads)

    def seconds(self, size: VehicleSize = UNSIZED) -> Floats:
        """The travel times, as in `Drives`. Sizes that have the same roads get the same array."""
        return self._drives[size].seconds

    def round_trips(self, size: VehicleSize) -> Mask:
        """By depot and place, whether this size of vehicle has a way there and back."""
        return self._drives[size].round_trip

    def legs(self, pairs: Sequence[tuple[int, int]], size: VehicleSize = UNSIZED) -> list[Leg]:
        """The drive from the first place of each pair to the second. Its time must be finite."""
        drives, edges = self._drives[size], self._roads.edges
        return [
            Leg(self.snapped[[origin, origin]], 0.0, ())
            if origin == destination
            else leg_of(edges, drives.drive(origin, destination), self._finders[size])
            for origin, destination in pairs
        ]

    def hazards_to_blame(
        self, size: VehicleSize, place: int, partners: Iterable[int]
    ) -> list[HazardMet]:
        """What forbids a vehicle a round trip between a place and the partners, if hazards do."""
        if size not in self._blame:
            self._blame[size] = Blame(self._roads, self._stops, size, self._finders[size])
        return self._blame[size].between(place, partners)

    def likely_hazards(self) -> Iterator[HazardMet]:
        """The hazards that a plan may meet, before there is a plan, from a sample of trips."""
        for size, drives in self._drives.items():
            if self._roads.hazards.effects(size).any():
                for pair in _sample_trips(drives):
                    yield from self._finders[size].on(drives.drive(*pair))

    def _reasons(self, explain: Reasons) -> dict[int, Message]:
        """Why each place that has no stop, or no round trip, can't be used.

        A depot that reaches no site gets a reason only if another depot does reach some.
        """
        usable = self._stops.usable
        is_depot = np.arange(len(usable)) < self._depots
        trips = np.any([each.round_trip[:, ~is_depot] for each in self._drives.values()], axis=0)
        joined = np.concatenate([trips.any(axis=1) | ~trips.any(), trips.any(axis=0)])
        reasons = {place: explain.unusable(place) for place in np.flatnonzero(~usable).tolist()}
        for place in np.flatnonzero(usable & ~joined).tolist():
            partners = is_depot != is_depot[place]
            nearest = self._nearest(place, partners & usable & (joined | is_depot))
            blamed = [self.hazards_to_blame(size, place, nearest) for size in self._smallest]
            if any(blamed):
                reasons[place] = stopped_by(blamed)
            elif is_depot[place]:
                reasons[place] = explain.disconnected_depot(place, sites=partners)
            else:
                reasons[place] = explain.disconnected_site(place, depots=partners)
        return dict(sorted(reasons.items()))

    def _nearest(self, place: int, among: Mask) -> list[int]:
        others = np.flatnonzero(among)
        metres = metres_between(self.snapped[others], self.snapped[place])
        return [int(other) for other in others[np.argsort(metres)[:_PARTNERS_TRIED]]]

    def _distance_warnings(self) -> Iterator[Message]:
        metres = np.delete(self.road_distance_m, list(self.reasons))
        if count := int((metres > LONG_CARRY_M).sum()):
            yield Message(
                "places_far_from_stops",
                "The truck stops more than {threshold_m:.0f} m from {count} of the places, and "
                "at most {metres:distance} (see road_distance_m). Check that supplies can be "
                "carried the rest of the way; that time is not in the plan.{rivers:optional}",
                threshold_m=LONG_CARRY_M,
                count=count,
                metres=metres.max(),
                rivers=None if self._roads.prepared.dividers.has_water else _RIVERS_UNKNOWN,
            )


@announcing_compilation()
def connect(
    network: RoadNetwork,
    depots_lonlat: Floats,
    sites_lonlat: Floats,
    max_metres: float,
    sizes: Sequence[VehicleSize] = (UNSIZED,),
) -> Connections:
    """Snap the places to the network, and time the drives between them for each size of vehicle.

    A place that is more than `max_metres` from any road where a truck can stop gets a reason.
    """
    report(Message("computing_travel_times", "Working out travel times"))
    roads = roads_of(network)
    lonlat = np.vstack([checked_positions(depots_lonlat), checked_positions(sites_lonlat)])
    depots = len(depots_lonlat)
    return Connections(roads, snap(roads, lonlat, max_metres, depots), depots, max_metres, sizes)


def extent_of_work(
    network: RoadNetwork, lonlat: Floats, max_metres: float, sizes: Sequence[VehicleSize]
) -> tuple[int, int]:
    """How many of these places have a stop, and how many tables `connect` would make."""
    roads = roads_of(network)
    return int(snap(roads, lonlat, max_metres).usable.sum()), len(roads.classes(sizes))


def _smallest(roads: Roads, sizes: list[VehicleSize]) -> list[VehicleSize]:
    """The sizes without any that is kept off all the roads that another is, and off more."""
    shut = [roads.hazards.effects(size) == Effect.SHUT for size in sizes]
    return [
        size
        for size, own in zip(sizes, shut, strict=True)
        if not any((other <= own).all() and (other < own).any() for other in shut)
    ]


def _sample_trips(drives: Drives) -> Iterator[tuple[int, int]]:
    """Two trips to each reachable site: from its farthest depot, and from the site before."""
    round_trip, depots = drives.round_trip, len(drives.round_trip)
    times = np.where(round_trip, drives.seconds[:depots], -1)
    served = [site for site in range(depots, len(drives.seconds)) if round_trip[:, site].any()]
    yield from ((int(times[:, site].argmax()), site) for site in served)
    yield from (pair for pair in pairwise(served) if np.isfinite(drives.seconds[pair]))
