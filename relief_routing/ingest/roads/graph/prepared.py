"""A road network made ready for routing: all that closures and places don't change."""

from dataclasses import dataclass, replace

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Ints
from relief_routing.ingest.roads.graph.components import strong_components
from relief_routing.ingest.roads.graph.dividers import Dividers, build_dividers
from relief_routing.ingest.roads.graph.edges import Edges, build_edges
from relief_routing.ingest.roads.graph.ordering import contraction_order
from relief_routing.ingest.roads.graph.turns import Turns, bans_for_lorries, build_turns
from relief_routing.ingest.roads.profile.speeds import Profile
from relief_routing.ingest.roads.routing.hierarchy import Hierarchy, build_hierarchy
from relief_routing.ingest.roads.sources.osm_data import OsmData
from relief_routing.messages import Message
from relief_routing.progress import raise_if_stopped


class NoRoadsError(InputError):
    """A source, or the part of it that was read, has no road that a truck can drive."""


@dataclass(frozen=True, kw_only=True)
class Prepared:
    """The part of a network that is slow to make, and is therefore kept in the cache."""

    edges: Edges
    turns: Turns
    hierarchy: Hierarchy
    dividers: Dividers
    component: Ints  # by edge, with nothing shut; see `strong_components`
    notes: tuple[Message, ...]  # what a planner should know about the source


def prepare(data: OsmData, profile: Profile, name: str | Message) -> Prepared:
    """Build the edges, the turns and the contraction hierarchy. An error calls the data `name`."""
    raise_if_stopped()
    edges = build_edges(data, profile)
    if edges is None or not edges.stoppable.any():
        raise NoRoadsError(
            Message(
                "no_drivable_roads",
                "{name} has no street that a truck can drive and stop on. Use OpenStreetMap data "
                "that holds the area's roads and their nodes, such as an extract from Geofabrik.",
                name=name,
                settled_by="roads",
            )
        )
    turns = build_turns(edges, data.restrictions)
    bans = bans_for_lorries(edges, turns, data.restrictions)
    return Prepared(
        edges=replace(edges, hazards=edges.hazards + bans),
        turns=turns,
        hierarchy=build_hierarchy(contraction_order(edges, turns), turns.tail, turns.head),
        dividers=build_dividers(data),
        component=strong_components(edges, turns, edges.seconds),
        notes=data.notes,
    )
