"""Read closures: the polygons, lines and points that shut or slow roads."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.earth import on_earth
from relief_routing.messages import Message
from relief_routing.options.declared import SLOWEST_FACTOR, RoadOptions
from relief_routing.support.files import user_path

if TYPE_CHECKING:
    import geopandas as gpd

_NAME_COLUMNS = ("name", "nome", "nombre", "nom", "title", "label")
_FACTOR_COLUMNS = ("speed_factor", "speed_fact")  # A shapefile cuts names to ten letters.


class Closure(NamedTuple):
    """One feature of a closure file, in longitude and latitude."""

    name: str  # its own, or empty
    source: str | Message  # the name of its file, layer or table
    feature: int  # its number there, from 1
    shape: BaseGeometry
    speed_factor: float  # 0 is shut
    over_bridges: bool  # whether its polygons act on bridges
    max_weight_t: float = float("inf")
    max_height_m: float = float("inf")

    @property
    def label(self) -> Message:
        """What messages call it: its name if it has one, and where to find it."""
        where = _feature_label(self.source, self.feature)
        if not self.name:
            return where
        return Message("named_closure", "{name} ({where})", name=self.name, where=where)


def read_closures(options: RoadOptions) -> tuple[list[Closure], list[Message]]:
    """The closures in the options' files and frames, and warnings about them."""
    closures: list[Closure] = []
    warnings: list[Message] = []
    for number, source in enumerate(options.closures, start=1):
        for name, frame in _frames(source, number):
            found = list(_closures(frame, name, options.close_bridges))
            closures += found
            if blank := sorted(set(range(1, len(frame) + 1)) - {each.feature for each in found}):
                warnings.append(
                    Message(
                        "closure_without_shape",
                        "{source} has no shape for feature {features:list}, so "
                        "no road was closed for it. Draw or delete it.",
                        source=name,
                        features=blank,
                        settled_by="closures",
                    )
                )
            if not len(frame):
                warnings.append(
                    Message(
                        "closures_empty",
                        "{source} has no features, so it closes no road.",
                        source=name,
                        settled_by="closures",
                    )
                )
            elif frame.crs is None and found:
                warnings.append(
                    Message(
                        "closures_crs_assumed",
                        "{source} has no coordinate system. It was read as longitude and latitude.",
                        source=name,
                        settled_by="closures",
                    )
                )
    return closures, warnings


def _feature_label(source: str | Message, number: int) -> Message:
    return Message("closure_feature", "{source} feature {number}", source=source, number=number)


def _frames(source: object, number: int) -> list[tuple[str | Message, gpd.GeoDataFrame]]:
    """The layers of one source, each with its name. A table in memory is called by its `number`."""
    import geopandas as gpd

    from relief_routing.ingest.roads.closures.vector_files import read_layers

    if isinstance(source, str | PathLike):
        return read_layers(user_path(source))
    if isinstance(source, gpd.GeoSeries):
        source = gpd.GeoDataFrame(geometry=source)
    if isinstance(source, gpd.GeoDataFrame) and source.active_geometry_name is not None:
        return [(Message("closure_table", "closure table {number}", number=number), source)]
    raise InputError(
        Message(
            "closures_wrong_type",
            "closures takes paths of vector files and GeoDataFrames with a geometry column, "
            "not this {type}.",
            type=type(source).__name__,
            settled_by="closures",
        )
    )


def _closures(
    frame: gpd.GeoDataFrame, source: str | Message, over_bridges: bool
) -> Iterator[Closure]:
    shapes = _in_degrees(frame, source)
    names, factors = _column(frame, _NAME_COLUMNS), _column(frame, _FACTOR_COLUMNS)
    for index, shape in enumerate(shapes):
        if shape is not None and not shape.is_empty:
            factor = _speed_factor(factors[index], _feature_label(source, index + 1))
            valid = shape if shape.is_valid else shapely.make_valid(shape, method="structure")
            yield Closure(names[index], source, index + 1, valid, factor, over_bridges)


def _in_degrees(frame: gpd.GeoDataFrame, source: str | Message) -> list[Any]:
    """The frame's shapes in longitude and latitude, without heights. A missing one is None."""
    from pyproj.exceptions import ProjError

    geometry = frame.geometry
    try:
        if frame.crs is not None and not frame.crs.equals(4326, ignore_axis_order=True):
            # A straight line on a map grid is a curve in degrees.
            geometry = geometry.segmentize(1000) if frame.crs.is_projected else geometry
            geometry = geometry.to_crs(4326)
    except ProjError as error:
        raise InputError(
            Message(
                "closures_crs_unusable",
                "{source}: its coordinate system can't be turned into longitude and latitude. "
                "Save it as EPSG:4326.",
                source=source,
                settled_by="closures",
            )
        ) from error
    shapes = shapely.force_2d(geometry.to_numpy())
    if not on_earth(shapely.get_coordinates(shapes)).all():
        raise InputError(
            Message(
                "closures_crs_missing",
                "{source} has coordinates that are not longitude and latitude, and does not say "
                "what they are. Save it with its coordinate system (a shapefile needs its .prj "
                "file).",
                source=source,
                settled_by="closures",
            )
        )
    return list(shapes)


def _column(frame: gpd.GeoDataFrame, wanted: tuple[str, ...]) -> list[str]:
    """The cells of the first of these columns that exists, as text. Empty where there is none."""
    spelt = {"_".join(str(column).lower().replace("-", " ").split()): column for column in frame}
    column = next((spelt[name] for name in wanted if name in spelt), None)
    if column is None:
        return [""] * len(frame)
    return [text.strip() for text in frame[column].astype("string").fillna("")]


def _speed_factor(text: str, where: Message) -> float:
    try:
        factor = float(text.replace(",", ".") or 0)
    except ValueError:
        factor = -1
    if not (factor == 0 or SLOWEST_FACTOR <= factor <= 1):
        raise InputError(
            Message(
                "bad_closure_speed_factor",
                "{where}: speed_factor is {text!r}. Write a number from {least} to 1 (0.5 "
                "halves the speed), or 0 or nothing to shut the road.",
                where=where,
                text=text,
                least=SLOWEST_FACTOR,
                settled_by="closures",
            )
        )
    return factor
