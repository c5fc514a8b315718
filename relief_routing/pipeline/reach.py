"""Which sites each vehicle can reach, from its home depot and on the roads that it fits."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relief_routing.algorithms.arrays import Rows
from relief_routing.ingest.roads.matrix.hazard_words import described
from relief_routing.ingest.roads.matrix.hazards_met import HazardMet
from relief_routing.ingest.roads.matrix.reasons import stopped_by
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.messages import Message
from relief_routing.options.declared import Settings
from relief_routing.pipeline.fleet import size_of
from relief_routing.pipeline.locations import Located, Locations
from relief_routing.vehicle import Vehicle

_NO_VEHICLE = Message(
    "no_vehicle_reaches",
    "No vehicle is based at a depot that has a way to it. Base one at a depot on its side, or "
    "leave a vehicle's depot empty so that it can be staged there.",
    settled_by="fleet",
)


class Reach:
    """The vehicles, grouped by their size and the depots that they may start from."""

    def __init__(self, locations: Locations, vehicles: list[Vehicle], settings: Settings) -> None:
        self._sites, self._connections = locations.sites, locations.connections
        self._names: dict[tuple[VehicleSize, int | str | None], list[str]] = defaultdict(list)
        for vehicle in vehicles:
            self._names[size_of(vehicle, settings), vehicle.depot].append(vehicle.name)
        self._depots = locations.depots
        self._reaches = {}
        for size, home in self._names:
            seconds, starts = self._connections.seconds(size), self._starts(home)
            ways = seconds[starts] + (seconds[:, starts].T if settings.return_to_depot else 0)
            # A vehicle goes only where it could get back to some depot, even at its last stop.
            reaches = np.isfinite(ways).any(axis=0) & self._connections.round_trips(size).any(
                axis=0
            )
            self._reaches[size, home] = reaches[self._sites.index]

    def sites(self) -> Located:
        """The sites, with a reason against each usable one that no vehicle can reach."""
        reasons, reached = list(self._sites.reasons), np.any([*self._reaches.values()], axis=0)
        for site in self._sites.usable[~reached[self._sites.usable]].tolist():
            blamed = [self._blame(size, home, site) for size, home in self._names]
            reasons[site] = stopped_by(blamed) if any(blamed) else _NO_VEHICLE
        return replace(self._sites, reasons=reasons)

    def warnings(self, served: Rows) -> Iterator[Message]:
        """Name the vehicles that limits keep from some of the `served` sites."""
        for (size, home), names in self._names.items():
            missed = served[~self._reaches[size, home][served]]
            fitting = [other for other, _ in self._names if other != size]
            missed = missed[self._has_round_trip(fitting, home, missed)]
            if len(missed) and (hazards := self._blame(size, home, int(missed[0]))):
                yield Message(
                    "sites_left_to_other_vehicles",
                    "{vehicles:list} can't reach {count} of the sites, which are left to the other "
                    "vehicles. The first is {first}: {hazards:list}.",
                    vehicles=names,
                    count=len(missed),
                    first=self._sites.places.label(int(missed[0])),
                    hazards=map(described, hazards),
                )

    def _has_round_trip(
        self, sizes: list[VehicleSize], home: int | str | None, sites: Rows
    ) -> Rows:
        """The positions of those `sites` that one of these sizes could serve from this home."""
        pairs = np.ix_(self._starts(home), self._sites.index[sites])
        found = [self._connections.round_trips(size)[pairs].any(axis=0) for size in set(sizes)]
        return np.flatnonzero(np.any(found, axis=0))

    def _starts(self, home: int | str | None) -> Rows:
        return self._depots.index[self._depots.usable if home is None else [int(home)]]

    def _blame(self, size: VehicleSize, home: int | str | None, site: int) -> list[HazardMet]:
        place = int(self._sites.index[site])
        return self._connections.hazards_to_blame(size, place, self._starts(home).tolist())
