"""The drives between depots and sites, for vehicles that can all use the same roads."""

import numpy as np

from relief_routing.ingest.roads.matrix.snapping import Stops
from relief_routing.ingest.roads.matrix.stop_paths import Drive, StopPaths
from relief_routing.ingest.roads.state import Roads


class Drives:
    """The quickest drives between places, which are numbered depots first.

    Attributes
    ----------
    seconds
        The travel time from each place to each other; inf where there is no way. It is finite
        between all the places that have a round trip with the same depot.
    round_trip
        By depot and place, whether there is a way there and back.
    """

    def __init__(self, roads: Roads, stops: Stops, depots: int) -> None:
        self._paths = StopPaths(roads, stops)
        self.seconds = self._paths.seconds()
        self.round_trip = np.isfinite(self.seconds[:depots] + self.seconds[:, :depots].T)
        self._by_way_of = self._join_through_depots()

    def drive(self, origin: int, destination: int) -> Drive:
        """The drive whose time `seconds` gives. That must be finite."""
        if (depot := self._by_way_of.get((origin, destination))) is not None:
            halves = self.drive(origin, depot), self.drive(depot, destination)
            return Drive._make(np.concatenate(pair) for pair in zip(*halves, strict=True))
        drive = self._paths.drive(origin, destination)
        if drive is None:
            raise ValueError(f"there is no way from place {origin} to place {destination}")
        return drive

    def _join_through_depots(self) -> dict[tuple[int, int], int]:
        """Fill the gaps in `seconds` between places of one depot with the drive through it.

        Turn restrictions can leave no other way, and a truck can always turn round at a depot.
        Returns the depot used for each such pair.
        """
        by_way_of = {}
        parts, firsts = np.unique(self.round_trip, axis=0, return_index=True)
        for served, depot in zip(parts, firsts.tolist(), strict=True):
            gaps = np.isinf(self.seconds) & served & served[:, None]
            for here, there in np.argwhere(gaps).tolist():
                self.seconds[here, there] = self.seconds[here, depot] + self.seconds[depot, there]
                by_way_of[here, there] = depot
        return by_way_of
