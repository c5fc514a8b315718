"""Why a place can't be used, and what the planner can do about it."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from relief_routing.ingest.arrays import Ints, Mask
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.roads.matrix.hazard_words import described
from relief_routing.ingest.roads.matrix.hazards_met import HazardMet
from relief_routing.ingest.roads.matrix.snapping import Stops
from relief_routing.ingest.roads.profile.hazards import Kind
from relief_routing.ingest.roads.state import Roads
from relief_routing.messages import Message

_CORRECT_CLOSURE = Message(
    "correct_closure", "If it can be reached after all, correct the closure."
)


def stopped_by(blamed: Iterable[list[HazardMet]]) -> Message:
    """The reason for a place that hazards keep each size of vehicle from."""
    hazards = {met.number: met for each in blamed for met in each}.values()
    if gone := [met for met in hazards if met.hazard.kind is Kind.IMPASSABLE]:
        return Message(
            "place_behind_impassable_road",
            "Not connected by road. The map shows that the way is cut: {hazards:list}. Use a depot "
            "on its side, or a newer road file if the way has been mended.",
            hazards=map(described, gone),
        )
    return Message(
        "place_behind_limit",
        "No vehicle fits the roads to it: {hazards:list}. Use a vehicle that does, or move the "
        "place to where yours can stop.",
        hazards=map(described, hazards),
    )


class Reasons:
    """Explains the places of `stops`. `max_metres` is how far from a road a place may lie."""

    def __init__(self, roads: Roads, stops: Stops, max_metres: float) -> None:
        self._roads, self._stops, self._max_metres = roads, stops, max_metres

    def unusable(self, place: int) -> Message:
        """Why a truck can't stop for this place."""
        stops = self._stops
        if stops.covered_by[place] >= 0:
            return Message(
                "place_inside_closure",
                "Inside the closure {closure}. {advice}",
                closure=self._label(stops.covered_by[place], place),
                advice=_CORRECT_CLOSURE,
            )
        if stops.too_far[place]:
            return Message(
                "place_too_far",
                "{metres:distance} from the nearest road where a truck can stop; the limit is "
                "{limit_m:distance}. Check its position, use roads that cover it, or raise "
                "{@max_road_distance}.",
                metres=stops.points.metres[place],
                limit_m=self._max_metres,
            )
        if stops.across[place] >= 0:
            return Message(
                "place_across_obstacle",
                "Not connected by road: the nearest road is across {obstacle}, and none on its own "
                "side is near enough. Check its position, or move it to where a truck can stop.",
                obstacle=self._roads.obstacles.name(stops.across[place]),
            )
        return Message(
            "place_access_closed",
            "Cut off by the closure {closure}, which covers its way in. {advice}",
            closure=self._label(stops.blocked_by[place], place),
            advice=_CORRECT_CLOSURE,
        )

    def disconnected_site(self, site: int, depots: Mask) -> Message:
        """Why a site has no round trip with any of the places that are `depots`."""
        if self._is_on_one_way_stub(site):
            return Message(
                "site_on_one_way_stub",
                "Not connected to any depot: its road is one-way, and the road data has no way "
                "there and back. Use roads that reach further, or move it to a connected road.",
            )
        if closure := self._separating_closure(site, depots):
            return Message(
                "site_cut_off",
                "Cut off from every depot by the closure {closure}, alone or with others. {advice} "
                "Otherwise add a depot on its side.",
                closure=closure,
                advice=_CORRECT_CLOSURE,
            )
        if not (depots & self._stops.usable).any():
            return Message(
                "site_without_usable_depot", "No depot can be used. Correct the depots, or add one."
            )
        return Message(
            "site_not_connected",
            "Not connected to any depot by road: the road data has a gap, a barrier or water "
            "between them. Add a depot on its side, or move it to a connected road.",
        )

    def disconnected_depot(self, depot: int, sites: Mask) -> Message:
        """Why a depot has no round trip with any of the places that are `sites`."""
        if self._is_on_one_way_stub(depot):
            return Message(
                "depot_on_one_way_stub",
                "Not connected to any site: its road is one-way, and the road data has no way "
                "there and back. Use roads that reach further, or move it to a connected road.",
            )
        if closure := self._separating_closure(depot, sites):
            return Message(
                "depot_cut_off",
                "Cut off from every site by the closure {closure}, alone or with others. {advice}",
                closure=closure,
                advice=_CORRECT_CLOSURE,
            )
        if not (sites & self._stops.usable).any():
            return Message(
                "depot_without_usable_site", "No site can be used. Correct the sites, or add one."
            )
        return Message(
            "depot_not_connected",
            "Not connected to any site by road: the road data has a gap, a barrier or water "
            "between them. Add a site on its side, or move it to a connected road.",
        )

    def _label(self, closure: int, place: int) -> Message:
        """A closure by its part that is nearest to the place, since a flood may be very large."""
        found = self._roads.closures[closure]
        shapely.prepare(found.shape)  # This indexes its outline, for the next place too.
        return found.label_near(self._stops.points.lonlat[place])

    def _is_on_one_way_stub(self, place: int) -> bool:
        return bool(self._roads.prepared.component[self._stops.points.edge[place]] < 0)

    def _separating_closure(self, place: int, partners: Mask) -> Message | None:
        """The label of the closure to blame, if without closures a place would reach a partner."""
        component = self._roads.prepared.component[self._stops.points.edge]
        neighbours = partners & (component == component[place]) & ~self._stops.too_far
        if neighbours.any() and (cause := self._cause(place, neighbours)) >= 0:
            return self._label(cause, place)
        return None

    def _cause(self, place: int, partners: Mask) -> int:
        """The position of the closure that keeps a place from these partners, or -1."""
        stops = self._stops
        if not (partners & stops.usable).any():
            return int(
                np.where(stops.covered_by >= 0, stops.covered_by, stops.blocked_by)[partners].max()
            )
        return self._nearest_on_border(place) if (self._roads.conditions.factor == 0).any() else -1

    def _nearest_on_border(self, place: int) -> int:
        """The nearest of the closures that border on the open roads around a place."""
        edges, conditions, points = self._roads.edges, self._roads.conditions, self._stops.points
        own = points.edge[[place, place]]
        exits = np.isfinite(
            conditions.relative_time(own, points.fraction[place], np.array([0.0, 1.0]))
        )
        stretch, edge, sides = self._shut_stretches
        bordering = edge == own[0]
        for region in self._open_region[edges.ends[own[0]][exits]]:
            bordering |= (sides[0] == region) != (sides[1] == region)
        causes = np.flatnonzero(bordering) if bordering.any() else np.arange(len(edge))
        metres = metres_between(edges.lonlat[edges.start[edge[causes]]], points.lonlat[place])
        return int(conditions.closure_of[stretch[causes[metres.argmin()]]])

    @cached_property
    def _shut_stretches(self) -> tuple[Ints, Ints, Ints]:
        """The shut stretches' positions, their edges, and the open regions at both ends of each."""
        conditions = self._roads.conditions
        stretch = np.flatnonzero(conditions.factor == 0)
        edge = conditions.stretches.edge[stretch]
        return stretch, edge, self._open_region[self._roads.edges.ends[edge].T.copy()]

    @cached_property
    def _open_region(self) -> Ints:
        """For each junction, its connected component of open roads, taking all roads as two-way."""
        edges = self._roads.edges
        tail, head = edges.ends[self._roads.conditions.passable].T
        graph = coo_array((np.ones(len(tail)), (tail, head)), (len(edges.junction_id),) * 2)
        return connected_components(graph, directed=False)[1]
