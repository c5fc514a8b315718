"""Tell the planner what a line layer can't say, and what was assumed in its place."""

from collections import Counter
from collections.abc import Iterator

from relief_routing.ingest.roads.profile.tag_values import ACCESS_KEYS
from relief_routing.ingest.roads.sources.lines.columns import ASSUMED_CLASS, Tagging
from relief_routing.ingest.roads.sources.lines.joining import REACH_M
from relief_routing.messages import Message

# What a layer lacks if it has a column for none of these tags.
_LACKS = {
    ("oneway",): Message("lacks_oneways", "one-way streets"),
    ACCESS_KEYS: Message("lacks_access", "private or barred roads"),
    ("maxspeed",): Message("lacks_speed_limits", "speed limits"),
    ("maxweight",): Message("lacks_weight_limits", "weight limits"),
    ("maxheight",): Message("lacks_height_limits", "height limits"),
    ("maxwidth", "width"): Message("lacks_width_limits", "widths"),
    ("surface",): Message("lacks_surfaces", "surfaces"),
    ("bridge",): Message("lacks_bridges", "bridges"),
    ("route",): Message("lacks_ferries", "ferries"),
    ("ford",): Message("lacks_fords", "fords"),
}
_LEAST_CONNECTED = 0.6  # of the roads' length, in one piece


def tagging_notes(layer: str, tagging: Tagging) -> Iterator[Message]:
    """The notes on a layer of roads."""
    yield Message(
        "line_layer_is_rough",
        "The roads come from the line layer {layer}. It tells us nothing of {lacks:list 20}, "
        "so routes take no account of them. Traffic signals are assumed at the crossroads of main "
        "roads. An .osm.pbf extract is a better source.",
        layer=layer,
        lacks=[
            Message("lacks_turn_restrictions", "turn restrictions"),
            Message("lacks_barriers", "barriers or other hazards at single points"),
            *(what for keys, what in _LACKS.items() if tagging.keys.isdisjoint(keys)),
        ],
    )
    if not tagging.has_classes:
        yield Message(
            "line_layer_without_classes",
            "The layer {layer} has no column of road classes that we know, so every line is "
            "driven as a road of the class {assumed}, even if it is a path. Add a column highway "
            "with values such as primary, track and path, or set that class's speed with "
            "{@profile}.",
            layer=layer,
            assumed=ASSUMED_CLASS,
        )
    if tagging.unknown_classes:
        yield Message(
            "line_classes_unknown",
            "In the layer {layer}, lines of these classes are driven as roads of the class "
            "{assumed}: {found:list 5}. To change that, use values such as primary, track and "
            "path.",
            layer=layer,
            assumed=ASSUMED_CLASS,
            found=_counted(tagging.unknown_classes),
        )
    if tagging.left_out:
        yield Message(
            "lines_left_out",
            "In the layer {layer}, lines with these values of highway are not taken as roads: "
            "{found:list 5}. If any is a road, give it a value such as primary or track.",
            layer=layer,
            found=_counted(tagging.left_out),
        )
    if tagging.unknown_oneways:
        yield Message(
            "line_oneways_unknown",
            "In the layer {layer}, these values of oneway are not understood, and are ignored: "
            "{found:list 5}. Write yes, no, or -1 for against the direction of the line.",
            layer=layer,
            found=_counted(tagging.unknown_oneways),
        )
    if tagging.cut_short:
        yield Message(
            "line_tags_cut_short",
            "In the layer {layer}, the tags of {count} of the lines are cut short, so a one-way or "
            "a limit may be lost. Export it as a GeoPackage, which keeps long texts.",
            layer=layer,
            count=tagging.cut_short,
        )


def _counted(values: Counter[str]) -> list[Message]:
    return [
        Message("value_with_count", "{value!r} ({count})", value=value, count=count)
        if value
        else Message("blank_with_count", "no value ({count})", count=count)
        for value, count in values.most_common()
    ]


def connection_notes(largest_share: float) -> Iterator[Message]:
    if largest_share < _LEAST_CONNECTED:
        yield Message(
            "lines_hardly_connect",
            "The road lines hardly connect: the largest piece has {percent:.0f}% of their length, "
            "so sites may seem cut off. Lines join only where they share a vertex, or where one "
            "ends within {metres:g} m of another. Snap and split them at their junctions in a GIS.",
            percent=100 * largest_share,
            metres=REACH_M,
        )
