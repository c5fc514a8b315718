"""Read the roads and the water in a file of line layers."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
import pyproj
import shapely

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Floats, Ints, Shapes, offsets
from relief_routing.ingest.earth import on_earth
from relief_routing.ingest.road_files import ROAD_FORMATS
from relief_routing.ingest.roads.profile.rules import class_of, is_wanted, is_way_key
from relief_routing.ingest.roads.profile.speeds import MAIN_CLASSES
from relief_routing.ingest.roads.profile.tag_values import Tags
from relief_routing.ingest.roads.sources.lines.columns import Tagging, tagging_of
from relief_routing.ingest.roads.sources.lines.joining import Lines, joined, largest_share
from relief_routing.ingest.roads.sources.lines.layers import Layer, line_layers
from relief_routing.ingest.roads.sources.lines.notes import connection_notes, tagging_notes
from relief_routing.ingest.roads.sources.osm_data import Area, OsmData
from relief_routing.messages import Message

_NAMED_AS_ROADS = re.compile("road|street|highway|route", re.IGNORECASE)
_SIGNALS: Tags = {"highway": "traffic_signals"}
_NO_STREETS = (None, "service", "track", "ferry")
_ON_THE_GROUND = ("no", "0", "building_passage")


def read_lines(path: Path, kind: str, area: Area | None) -> OsmData:
    """The roads in a file of one of the `LINE_KINDS`, or those in one area."""
    way_tags: list[Tags] = []
    counts, lonlat, notes = [], [], list[Message]()
    used, unused = _chosen(path, line_layers(path, kind))
    for layer, tagging in used:
        wanted = np.array([is_wanted(tags) for tags in tagging.tags], dtype=bool)
        parts, feature = shapely.get_parts(layer.frame.geometry.to_numpy(), return_index=True)
        is_line = (shapely.get_type_id(parts) == 1) & (shapely.get_num_points(parts) > 1)
        kept = is_line & wanted[feature]
        way_tags += [tagging.tags[row] for row in feature[kept]]
        counts.append(shapely.get_num_points(parts[kept]))
        lonlat.append(_in_degrees(parts[kept], layer, path))
        if _has_roads(tagging):
            notes += tagging_notes(layer.name, tagging)
            notes += _lost_rows(
                layer.name, np.setdiff1d(np.flatnonzero(wanted), feature[kept]).tolist()
            )
    if unused:
        notes.append(
            Message(
                "line_layers_unused",
                "These layers have no column of road classes, and are not used: {layers:list 5}.",
                layers=unused,
            )
        )
    start = offsets(np.concatenate(counts))
    data = OsmData(
        way_ids=np.arange(1, len(way_tags) + 1),
        way_tags=way_tags,
        way_start=start,
        node_ids=np.arange(start[-1]),
        lonlat=np.concatenate(lonlat),
        node_tags={},
        notes=tuple(notes),
    )
    return _with_junctions(data if area is None else data.within(area))


def _chosen(path: Path, layers: list[Layer]) -> tuple[list[tuple[Layer, Tagging]], list[str]]:
    """The layers to use, and the names of the others.

    A layer without classes is taken as roads only if no other has roads, and if it is the only
    one or its name says so.
    """
    tagged = [
        (layer, tagging_of(layer.frame.drop(columns=layer.frame.geometry.name))) for layer in layers
    ]
    used = [tagging.has_classes for _, tagging in tagged]
    if not any(_has_roads(tagging) for _, tagging in compress(tagged, used)):
        is_only = used.count(False) == 1
        used = [
            has_classes or is_only or bool(_NAMED_AS_ROADS.search(layer.name))
            for layer, has_classes in zip(layers, used, strict=True)
        ]
    unused = [layer.name for layer, is_used in zip(layers, used, strict=True) if not is_used]
    if any(_has_roads(tagging) for _, tagging in compress(tagged, used)):
        return list(compress(tagged, used)), unused
    if unused:
        raise InputError(
            Message(
                "road_layer_unclear",
                "{name} has several layers of lines, and none is clearly the roads: "
                "{layers:list 10}. Save the roads as a file of their own.",
                name=path.name,
                layers=unused,
                settled_by="roads",
            )
        )
    raise InputError(
        Message(
            "no_road_lines",
            "{name} has no lines of roads that a truck can drive. Give {formats}.",
            name=path.name,
            formats=ROAD_FORMATS,
            settled_by="roads",
        )
    )


def _has_roads(tagging: Tagging) -> bool:
    return any(class_of(tags) for tags in tagging.tags)


def _lost_rows(layer: str, rows: list[int]) -> Iterator[Message]:
    if rows:
        yield Message(
            "features_not_lines",
            "In the layer {layer}, these features are not lines, and are left out: {rows:list 5}.",
            layer=layer,
            rows=[row + 1 for row in rows],
        )


def _in_degrees(lines: Shapes, layer: Layer, path: Path) -> Floats:
    """The vertices as longitude and latitude, which they must be if the layer doesn't say."""
    lonlat, crs = shapely.get_coordinates(lines), layer.frame.crs
    if crs is not None and (crs.is_geographic or crs.is_projected):
        with suppress(pyproj.exceptions.ProjError):
            to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
            lonlat = np.column_stack(to_degrees.transform(*lonlat.T))
    if not on_earth(lonlat).all():
        raise InputError(
            Message(
                "line_layer_crs_wrong",
                "The layer {layer} of {name} has positions that are not on the Earth, so its "
                "coordinate system is missing or wrong. Set it in a GIS. A shapefile has it in its "
                ".prj file.",
                layer=layer.name,
                name=path.name,
                settled_by="roads",
            )
        )
    return lonlat


def _with_junctions(data: OsmData) -> OsmData:
    if not data.way_tags:
        return data
    lines = joined(data.way_start, data.lonlat, np.array([_level(tags) for tags in data.way_tags]))
    roads = np.array([class_of(tags) is not None for tags in data.way_tags])
    return replace(
        data,
        way_tags=[{k: v for k, v in tags.items() if is_way_key(k)} for tags in data.way_tags],
        way_start=lines.start,
        node_ids=lines.node + 1,
        lonlat=lines.lonlat,
        node_tags=dict.fromkeys((_main_crossroads(lines, data.way_tags) + 1).tolist(), _SIGNALS),
        notes=(*data.notes, *connection_notes(largest_share(lines, roads))),
    )


def _main_crossroads(lines: Lines, way_tags: list[Tags]) -> Ints:
    """The nodes at which four streets or more meet, and one is a main road.

    A layer can't show traffic signals, and without any the times in a city are too short.
    """
    classes = [class_of(tags) for tags in way_tags]
    street = np.array([each not in _NO_STREETS for each in classes])[lines.line]
    main = np.array([each in MAIN_CLASSES for each in classes])[lines.line]
    arms = np.full(len(street), 2)
    arms[lines.ends] = 1
    is_crossroads = np.bincount(lines.node, arms * street) >= 4
    return np.flatnonzero(is_crossroads & (np.bincount(lines.node, main & street) > 0))


def _level(tags: Tags) -> int:
    """How far above the ground a line is. Only a bridge or a tunnel leaves it."""
    up, down = (tags.get(key, "no") not in _ON_THE_GROUND for key in ("bridge", "tunnel"))
    layer = tags.get("layer", "")
    stated = int(layer) if re.fullmatch(r"-?\d", layer) else 0
    return (stated or (1 if up else -1)) if up or down else 0
