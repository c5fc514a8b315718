"""The layers of a Copernicus EMS package, most of which close nothing."""

import re

from relief_routing.ingest.roads.closures.reading.columns import headed
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message

_EVENTS = (
    "observedEvent",
    "modelledEvent",
    "maximumFloodExtent",
    "floodDepth",
    "transportation",
    "ancillaryCrisisInfo",
    "crisisInformation",
)
_BACKGROUND = (
    "areaOfInterest",
    "imageFootprint",
    "notAnalysed",
    "hydrography",
    "physiography",
    "builtUp",
    "facilities",
    "naturalLandUse",
    "settlements",
    "utilities",
    "generalInformation",
    "sensorMetadata",
    "summaryTable",
)
# As in EMSR648_AOI17_GRA_PRODUCT_builtUpA_r1_v2, or with underscores in older packages. Without
# the activation's code, a name needs its A, L or P: a user's own layer may be "facilities" too.
_NAMES = {
    kind: re.compile(rf"(?:ems[rn]\d+.*_{words}[alp]?|(?:^|_){words}_?[alp])(?:_|$)", re.IGNORECASE)
    for kind in (*_EVENTS, *_BACKGROUND)
    for words in [re.sub("(?=[A-Z])", "_?", kind)]
}
_OBJECTS = "obj_type, obj_desc, subtype, crisis info category"
_IMAGE_IDS = "or_src_id, origin source identifier"
_GRADES = "damage grade, damage grading, grading"
# Camps, railways, airfields, streams, contour lines, buildings and facilities.
_NOT_AN_OBSTACLE = re.compile(
    r".*\bcamp$|shelter|assembly point|population displacement|(spontaneous|transition) site"
    r"|21[23]\d*-|railway|image footprint|(bh|ca)\d{3}-|1\d-.*buildings|2[2-4]-",
    re.IGNORECASE,
)
_UNGRADED = ("", "not applicable", "not analysed", "not analyzed", "unknown", "null")


def kind_of(layer: str) -> str | None:
    """Which of a package's layers has this name, such as ``observedEvent``."""
    return next((kind for kind, name in _NAMES.items() if name.search(layer)), None)


def is_background(layer: str, table: Table | None = None) -> bool:
    """Whether a layer only shows the land, or where the mappers looked."""
    is_mapped_area = table is not None and len(headed(table, "emsr_id, area_id, map_type")) == 3
    return kind_of(layer) in _BACKGROUND or is_mapped_area


def harmless_rows(table: Table, layer: str, max_depth_m: float) -> set[int]:
    """The indexes of the camps, railways, roads with no grade of damage, and shallow water."""
    kind = kind_of(layer)
    if kind in _BACKGROUND or not (kind or headed(table, _IMAGE_IDS)):
        return set()
    harmless = {
        index
        for column in headed(table, _OBJECTS)
        for index, cell in enumerate(table.columns[column])
        if _NOT_AN_OBSTACLE.match(cell)
    }
    if kind == "transportation" and headed(table, f"{_OBJECTS}, {_GRADES}"):
        harmless |= _ungraded_roads(table, harmless)
    for column in headed(table, "value") if kind == "floodDepth" else []:
        for index, cell in enumerate(table.columns[column]):
            depths = re.fullmatch(r"(?:<|[\d.]+ ?-) ?(\d+(?:\.\d+)?) ?m?", cell)
            if depths and float(depths[1]) <= max_depth_m:
                harmless.add(index)
    return harmless


def _ungraded_roads(table: Table, harmless: set[int]) -> set[int]:
    """The layer has every road, so one that nobody graded is as open as one outside the map."""
    columns = headed(table, f"{_GRADES}, status")
    ungraded = {
        index
        for index in range(len(table.rows))
        if all(table.columns[column][index].lower() in _UNGRADED for column in columns)
    }
    if roads := ungraded - harmless:
        table.findings.warn(
            Message(
                "roads_not_graded",
                "{count:count road} {count:plural has|have} no grade of damage, and "
                "{count:plural is|are} left open. Check {rows:rows}.",
                count=len(roads),
                rows=[table.rows[index] for index in sorted(roads)],
                settled_by="closures",
            )
        )
    return ungraded
