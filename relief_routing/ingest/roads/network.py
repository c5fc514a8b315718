"""`RoadNetwork`, the public class, and the package's own access to what it holds."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Floats
from relief_routing.ingest.earth import on_earth
from relief_routing.ingest.roads.graph.prepared import Prepared
from relief_routing.ingest.roads.matrix.snapping import snap
from relief_routing.ingest.roads.matrix.stop_paths import StopPaths
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message
from relief_routing.options.declared import MAX_ROAD_DISTANCE_M, RoadOptions
from relief_routing.vehicle import Vehicle

if TYPE_CHECKING:
    import networkx as nx

Overlay = dict[str, Any]
"""What a network holds besides its prepared roads: the closures, the speed factor and so on."""


class RoadNetwork:
    """Roads, with their closures, ready for routing. Made by :func:`relief_routing.load_roads`.

    It never changes, can be passed as ``roads=`` any number of times, and can be pickled.
    """

    def __init__(self, _roads: Roads, /) -> None:
        self._roads = _roads

    def __repr__(self) -> str:
        edges, closures = self._roads.edges, len(self._roads.closures)
        return f"<RoadNetwork: {edges.metres.sum() / 1000:,.1f} km of road, closures: {closures}>"

    def travel_times(
        self,
        lonlat: ArrayLike,
        *,
        max_road_distance: float = MAX_ROAD_DISTANCE_M,
        vehicle: Vehicle | None = None,
    ) -> Floats:
        """The driving time from each point to each other.

        Parameters
        ----------
        lonlat
            An (n, 2) array of longitude and latitude, in degrees.
        max_road_distance
            How many metres a point may lie from a road.
        vehicle
            A `Vehicle`, to keep off the roads that its size or its lack of four-wheel drive forbid.

        Returns
        -------
        numpy.ndarray
            (n, n) seconds, from the row's point to the column's, with a zero diagonal. It is inf
            where there is no way, as for a point that is too far from a road or inside a closure.
        """
        limit = RoadOptions(max_road_distance=max_road_distance).max_road_distance
        stops = snap(self._roads, checked_positions(lonlat), limit)
        if not isinstance(vehicle, Vehicle | None):
            raise InputError(
                Message(
                    "not_a_vehicle",
                    "vehicle must be a Vehicle, such as Vehicle(weight_t=12), not a {type}.",
                    type=type(vehicle).__name__,
                )
            )
        roads = self._roads.for_vehicle(VehicleSize.of(vehicle or Vehicle()))
        return StopPaths(roads, stops).seconds()

    def to_networkx(self) -> nx.MultiDiGraph[int]:
        """The open roads as a graph that OSMnx can plot and route on.

        Nodes have ``x`` and ``y``. Edges have ``length`` (metres), ``travel_time`` (seconds),
        ``speed_kph``, ``geometry``, ``osmid``, ``highway``, ``name`` and ``oneway``. Such a graph
        can't hold turn restrictions or the delays at junctions, so its times are shorter than
        those of :meth:`travel_times`.
        """
        from relief_routing.ingest.roads.to_networkx import to_networkx

        return to_networkx(self._roads)


def roads_of(network: RoadNetwork) -> Roads:
    """What a network holds. This is a function, so that it is no part of the public class."""
    return network._roads


def taken_apart(network: RoadNetwork) -> tuple[Prepared, Overlay]:
    """Split a network into its large prepared roads and the small rest.

    Networks that differ only in their closures share the large part, so a study sends that to its
    workers once.
    """
    rest = network._roads.__getstate__()
    return rest.pop("prepared"), rest


def put_together(prepared: Prepared, overlay: Overlay) -> RoadNetwork:
    """The reverse of `taken_apart`."""
    return RoadNetwork(Roads(prepared=prepared, **overlay))


def checked_positions(lonlat: ArrayLike) -> Floats:
    """A caller's positions as an (n, 2) array of longitude and latitude, or an InputError."""
    try:
        points = np.array(lonlat, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            Message("lonlat_not_numbers", "lonlat must be pairs of numbers ({cause}).", cause=error)
        ) from error
    if points.size == 0:
        return np.empty((0, 2))
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(
            Message(
                "lonlat_wrong_shape",
                "lonlat must have the shape (n, 2), not {shape}.",
                shape=repr(points.shape),
            )
        )
    if not (valid := on_earth(points)).all():
        row = int(valid.argmin())
        raise InputError(
            Message(
                "lonlat_out_of_range",
                "lonlat[{index}] is {position}, which is not a longitude from -180 to 180 "
                "followed by a latitude from -90 to 90.",
                index=row,
                position=points[row].tolist(),
            )
        )
    return points
