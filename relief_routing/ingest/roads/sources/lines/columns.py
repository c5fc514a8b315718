"""Turn the columns of a line layer into OpenStreetMap tags."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from relief_routing.ingest.roads.profile.rules import WAY_KEYS, is_wanted, is_way_key
from relief_routing.ingest.roads.profile.speeds import CLASSES
from relief_routing.ingest.roads.profile.tag_values import Tags

ASSUMED_CLASS = "unclassified"
"""The class of a road whose layer doesn't give one that we know."""

_KEYS = WAY_KEYS | {"layer"}
_PACKED = ("other_tags", "all_tags", "tags")  # columns that hold many tags in one text
_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"')
_SHAPEFILE_NAME_LETTERS = 10
# Outside OpenStreetMap these columns mean other things, such as the year that a road was built.
_ONLY_IN_OSM = ("highway", "construction", "area", "natural", "waterway", "service", "junction")
_FREE_TEXT = ("name", "ref")

_PATHS = ("footway", "path", "steps", "cycleway", "bridleway", "pedestrian")
_NO_ROADS = (
    *("construction", "under_construction", "proposed", "planned", "abandoned", "disused"),
    *("bus_stop", "services", "rest_area"),
    *("platform", "corridor", "raceway", "elevator", "rail", "railway", "light_rail", "subway"),
    *("narrow_gauge", "tram", "monorail", "funicular", "miniature_railway", "rack", "drag_lift"),
    *("chair_lift", "cable_car", "gondola", "other_lift"),
)
_WATERS = ("river", "canal", "stream", "drain")
# The tags that a value in a column of classes stands for. Geofabrik's are among them.
_CLASS_TAGS: dict[str, Tags] = {
    **{value: {"highway": value} for value in (*CLASSES, *_PATHS, "busway")},
    **{f"track_grade{n}": {"highway": "track", "tracktype": f"grade{n}"} for n in range(1, 6)},
    **{value: {"highway": "path"} for value in ("footpath", "trail", "sidewalk")},
    **{value: {"waterway": value} for value in _WATERS},
    **{value: {} for value in _NO_ROADS},
    "ferry": {"route": "ferry"},
}
_CLASS_COLUMN = re.compile("class|type|categ|highway|function|kind")

_YES_NO = {
    **dict.fromkeys(["t", "y", "true", "yes"], "yes"),
    **dict.fromkeys(["f", "n", "false", "no"], "no"),
}
_ONEWAY = _YES_NO | {"1": "yes", "0": "no", "ft": "yes", "tf": "-1", "b": "no", "both": "no"}
_GEOFABRIK_ONEWAY = _ONEWAY | {"f": "yes", "t": "-1"}
_OSM_ONEWAY = ("yes", "no", "-1", "reverse", "reversible", "alternating")


class Tagging(NamedTuple):
    """The tags of a layer's features, and what had to be assumed."""

    tags: list[dict[str, str]]
    keys: set[str]  # those that the layer can give
    has_classes: bool
    unknown_classes: Counter[str]  # how many features have each value that we don't know
    left_out: Counter[str]  # likewise, in OpenStreetMap's tags, where no class is assumed
    unknown_oneways: Counter[str]
    cut_short: int  # how many features have lost some of their tags


def tagging_of(table: pd.DataFrame) -> Tagging:
    """Read OpenStreetMap's columns, or Geofabrik's, or else what can be told from any others."""
    columns = {_plain(name): _texts(column) for name, column in table.items()}
    tags: list[dict[str, str]] = [{} for _ in range(len(table))]
    keys, cut_short = set[str](), 0
    for name in columns.keys() & _PACKED:
        for own, text in zip(tags, columns[name], strict=True):
            own.update(_unpacked(text))
            cut_short += text.startswith('"') and not text.endswith('"')
        keys |= _KEYS if any(tags) else set()
    for name, values in columns.items():
        if key := _key_of(name):
            keys.add(key)
            for own, value in zip(tags, values, strict=True):
                if value:
                    own[key] = value
    is_osm = _is_osm(tags)
    _respell(tags, is_geofabrik="fclass" in columns)
    if "fclass" in columns:
        columns["fclass"] = ["road" if each == "unknown" else each for each in columns["fclass"]]
    classes = None if is_osm else _class_column(columns)
    unknown = Counter[str]() if is_osm else _classify(tags, classes)
    doubtful = (own for own in tags if is_osm and own.get("highway") not in _CLASS_TAGS)
    left_out = Counter(own.get("highway", "") for own in doubtful if not is_wanted(own))
    oneways = Counter(own["oneway"] for own in tags if own.get("oneway", "no") not in _OSM_ONEWAY)
    has_ferries = any(own.get("route") == "ferry" for own in tags)
    keys = keys | {"route"} if has_ferries else keys - {"route"}
    return Tagging(tags, keys, is_osm or classes is not None, unknown, left_out, oneways, cut_short)


def _plain(name: object) -> str:
    return re.sub(r"[\W_]+", "_", str(name).strip().lower())


def _texts(column: "pd.Series[Any]") -> list[str]:
    return [
        "" if missing else _text(value)
        for value, missing in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]


def _text(value: object) -> str:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    return f"{value:g}" if isinstance(value, float) else str(value).strip()


def _unpacked(text: str) -> Iterator[tuple[str, str]]:
    """The tags in a text such as ``"oneway"=>"yes","surface"=>"dirt"``, or in JSON."""
    for key, value in _PAIR.findall(text):
        if value and (is_way_key(key) or key == "layer"):
            yield key, re.sub(r"\\(.)", r"\1", value) if "\\" in value else value


def _key_of(name: str) -> str | None:
    """The tag in a column, whose name a shapefile may have cut short, as in ``motor_vehi``."""
    run_together = re.sub("_(?=.)", "", name)  # as in one_way
    fitting = [
        key
        for key in _KEYS
        if name in (_plain(key), _plain(key)[:_SHAPEFILE_NAME_LETTERS]) or key == run_together
    ]
    with_colons = name.replace("_", ":")
    other = with_colons if is_way_key(with_colons) else None
    # Of the limits that ``maxheight_`` may stand for, the physical one binds every vehicle.
    fitting.sort(key=lambda key: (_plain(key) != name, "physical" not in key, len(key), key))
    return fitting[0] if fitting else other


def _is_osm(tags: list[dict[str, str]]) -> bool:
    """Whether these are OpenStreetMap's tags. Elsewhere, `highway` may be a road's name."""
    if highways := {own["highway"] for own in tags if "highway" in own}:
        return not highways.isdisjoint(_CLASS_TAGS)
    return any(own.get("waterway") in _WATERS or own.get("natural") == "coastline" for own in tags)


def _respell(tags: list[dict[str, str]], is_geofabrik: bool) -> None:
    """Write values as OpenStreetMap does. A limit of 0 stands for none."""
    three_way = is_geofabrik or any(own.get("oneway") in ("B", "b") for own in tags)
    spellings = {"oneway": _GEOFABRIK_ONEWAY if three_way else _ONEWAY}
    for own in tags:
        for key, value in list(own.items()):
            if value == "0" and key.startswith(("max", "width", "layer")):
                del own[key]
            elif key not in _FREE_TEXT:
                own[key] = spellings.get(key, _YES_NO).get(value.lower(), value.lower())


def _class_column(columns: dict[str, list[str]]) -> list[str] | None:
    """Of the columns with a name such as ``fclass``, the one with the most classes that we know."""
    best, most = None, 0
    for name, values in columns.items():
        if _CLASS_COLUMN.search(name):
            counts = Counter(values)
            known = sum(n for value, n in counts.items() if _class_name(value) in _CLASS_TAGS)
            if known > most:
                best, most = values, known
    return best


def _class_name(value: str) -> str:
    """``primary`` for ``Primary Road``."""
    return _plain(value).removesuffix("_road")


def _classify(tags: list[dict[str, str]], classes: list[str] | None) -> Counter[str]:
    """Give each feature a class. Returns the values in `classes` that we don't know."""
    known = {value: _CLASS_TAGS.get(_class_name(value)) for value in set(classes or [""])}
    for own, value in zip(tags, classes or [""] * len(tags), strict=True):
        for key in _ONLY_IN_OSM:
            own.pop(key, None)
        own.setdefault("oneway", "no")  # Even a motorway may have been drawn in either direction.
        given = _CLASS_TAGS["ferry"] if own.get("ferry") == "yes" else known[value]
        own.update({"highway": ASSUMED_CLASS} if given is None else given)
    return Counter(value for value in classes or [] if known[value] is None)
