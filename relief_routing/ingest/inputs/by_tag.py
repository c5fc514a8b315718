"""Places taken from the road file by tag, as in ``osm:amenity=school,clinic``."""

import os
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import shapely

from relief_routing.errors import InputError
from relief_routing.ingest.earth import metres_between
from relief_routing.ingest.geocoding.map_features import MapFeature, read_features
from relief_routing.ingest.tables.limits import check_shape
from relief_routing.ingest.tables.table import Findings, Table, unique_names
from relief_routing.messages import Message
from relief_routing.progress import report
from relief_routing.support.text import fold

_PREFIX = "osm:"
_KEYS_FOR_A_BARE_VALUE = ("amenity", "healthcare", "emergency", "social_facility", "place", "shop")
_SAME_PLACE_M = 150


def tag_query(source: object) -> str | None:
    """The source as text, if it asks for places by tag."""
    text = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    return text if text.startswith(_PREFIX) and not os.path.isfile(text) else None  # noqa: PTH113


def table_by_tag(query: str, extract: Path | None) -> Table:
    """A row for each feature that has one of the query's tags."""
    wanted = _wanted(query)
    if extract is None:
        raise InputError(
            Message(
                "tags_need_extract",
                "{query} takes places from an extract. Give one with {@roads:FILE}.",
                query=query,
            )
        )
    report(Message("finding_tags", "Finding {query} in {file}", query=query, file=extract.name))
    features = []
    for feature in read_features(extract, list(wanted)):
        if any(_has(feature, key, values) for key, values in wanted.items()):
            features.append(feature)
            check_shape(query, len(features))
    if not features:
        raise InputError(
            Message(
                "nothing_tagged",
                "{file} has nothing tagged {tags}. Check the tag's spelling, and that the file is "
                "a full extract and not just roads.",
                file=extract.name,
                tags=query.removeprefix(_PREFIX),
            )
        )
    keys = ["name", *(key for key in wanted if any(key in f.tags for f in features))]
    keys = list(dict.fromkeys(keys))
    cells = [[feature.tags.get(key, "") for feature in features] for key in keys]
    table = Table(
        findings=Findings(query),
        rows=list(range(1, len(features) + 1)),
        columns=dict(
            zip(unique_names(["id", *keys]), [[f.ref for f in features], *cells], strict=True)
        ),
        shapes=[shapely.Point(feature.position) for feature in features],
    )
    _add_warnings(features, wanted, table.findings)
    return table


def _wanted(query: str) -> dict[str, set[str]]:
    """By tag key, the values that a query asks for. ``*`` stands for any value but ``no``."""
    wanted: dict[str, set[str]] = defaultdict(set)
    for term in query.removeprefix(_PREFIX).split("+"):
        key, equals, typed = term.rpartition("=")
        values = {value.strip() for value in typed.split(",")}
        if not all(values) or (equals and not key.strip()) or "=" in key:
            raise InputError(
                Message(
                    "bad_tag_query",
                    "{query!r} is not a list of tags. Write it like osm:school,clinic or "
                    "osm:amenity=school,clinic+healthcare=*",
                    query=query,
                )
            )
        for name in [key.strip()] if equals else _KEYS_FOR_A_BARE_VALUE:
            wanted[name] |= values
    return wanted


def _has(feature: MapFeature, key: str, values: set[str]) -> bool:
    own = {value.strip() for value in feature.tags.get(key, "").split(";")}
    return bool(own - {"", "no"} if "*" in values else own & values)


def _add_warnings(
    features: list[MapFeature], wanted: dict[str, set[str]], findings: Findings
) -> None:
    """Warn of values that found nothing, and of places mapped both as a point and as an area."""
    asked = {value for values in wanted.values() for value in values}
    absent = [
        value
        for value in sorted(asked)
        if not any(_has(feature, key, {value}) for feature in features for key in wanted)
    ]
    if absent:
        findings.warn(
            Message(
                "tag_values_not_found",
                "nothing is tagged {tags:list}. Check the spelling.",
                tags=absent,
            )
        )
    by_name = defaultdict(list)
    for row, feature in enumerate(features, 1):
        if name := fold(feature.tags.get("name", "")):
            by_name[name].append((row, feature.position))
    duplicates = [
        f"{one} = {other}"
        for group in by_name.values()
        for (one, here), (other, there) in combinations(group, 2)
        if 0 < metres_between(here, there) <= _SAME_PLACE_M
    ]
    if duplicates:
        findings.warn(
            Message(
                "mapped_twice",
                "some places may be mapped twice: rows {pairs:list 5}. Each is kept; "
                "`relief-routing geocode` writes the list for editing.",
                pairs=duplicates,
            )
        )
