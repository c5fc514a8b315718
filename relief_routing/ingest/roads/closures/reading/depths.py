"""The area that a GeoTIFF of flood depths shows as too deep to drive through.

The raster is read a window at a time, and only one bit is kept of each cell.
"""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Mask
from relief_routing.ingest.roads.closures.reading.shapes import in_degrees
from relief_routing.ingest.roads.closures.reading.sizes import HEIGHT
from relief_routing.ingest.tables.headers import is_blank
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.messages import Message, located
from relief_routing.progress import report
from relief_routing.support.text import fold

MOST_CELLS = 2_000_000_000
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WINDOW_SIDE = 2048
_MOST_CORNERS = 400_000  # An outline with more is drawn with larger cells.
_LARGEST_MERGE = 64  # Each window's sides are a multiple of this.
_DEEPEST_FLOOD_M = 30
_ROUNDING_M = 1e-6
_METRES = HEIGHT.units | {
    "dm": 0.1,
    "centimetre": 0.01,
    "centimeter": 0.01,
    "us survey foot": 0.3048,
}
_UNITS_IN_NAMES = ("m", "dm", "cm", "mm", "ft", "feet")


class _Window(NamedTuple):
    """The cells that are too deep in one window of the raster."""

    column: int
    row: int
    width: int
    bits: np.ndarray[Any, np.dtype[np.uint8]]

    def deep(self, merge: int) -> Mask:
        """With squares of `merge` cells a side as one, which is deep if any of them is."""
        cells = np.unpackbits(self.bits, axis=1, count=self.width).view(bool)
        for _ in range(merge.bit_length() - 1):
            cells = np.pad(cells, [(0, side % 2) for side in cells.shape])
            cells = cells[::2] | cells[1::2]
            cells = cells[:, ::2] | cells[:, 1::2]
        return cells


@dataclass
class _Values:
    """What the wet cells hold, which shows whether they are depths."""

    wet: int = 0
    absurd: int = 0
    ones: int = 0


def is_raster(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) in _TIFF_STARTS


def deep_water(
    path: Path, max_depth_m: float, options: TableOptions
) -> tuple[BaseGeometry | None, list[Message]]:
    """The area deeper than `max_depth_m` in longitude and latitude, if any, and warnings."""
    if find_spec("rasterio") is None:
        raise InputError(
            Message(
                "raster_needs_rasterio",
                "{file} is a raster. To read flood depths from it, install the extra: pip install "
                '"relief-routing[raster]". Or give the outline of the flood as polygons.',
                file=path.name,
                settled_by="closures",
            )
        )
    import rasterio

    report(Message("reading_depths", "Reading flood depths"))
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(GDAL_CACHEMAX=128 * 2**20),
            rasterio.open(path.resolve(), driver="GTiff") as raster,
        ):
            _check(raster, path.name, options)
            unit = _unit(raster, path)
            windows, values = _scan(raster, unit or 1, max_depth_m)
            grid, crs = raster.transform, raster.crs.to_wkt() if raster.crs else None
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
        raise _not_depths(
            path.name, Message("raster_damaged", "it is damaged ({detail})", detail=error)
        ) from None
    notes = list(_doubts(values, path.name, has_unit=unit is not None))
    if not windows:
        return None, notes
    merge = 1
    while merge < _LARGEST_MERGE and sum(_corners(w.deep(merge)) for w in windows) > _MOST_CORNERS:
        merge *= 2
    if merge > 1:
        message = Message(
            "raster_coarsened",
            "the flood is too finely scattered to follow each cell. Squares of {side} by {side} "
            "cells are closed if any of their cells is too deep. To close less, cut the raster to "
            "the area of the plan.",
            side=merge,
            settled_by="closures",
        )
        notes.append(located(message, path.name))
    on_grid = shapely.affinity.affine_transform(_outline(windows, merge), grid.to_shapely())
    shapes = np.array([on_grid], dtype=object)
    return in_degrees(shapes, crs, path.name, replace(options, swap=False))[0], notes


def _check(raster: Any, name: str, options: TableOptions) -> None:
    colours = [band.name for band in raster.colorinterp if band.name != "alpha"]
    if {"red", "palette"} & {*colours}:
        cause = Message("raster_is_picture", "it is a picture, whose cells hold colours")
    elif len(colours) != 1 or "complex" in raster.dtypes[0]:
        cause = Message(
            "raster_has_bands", "it has {count:count band} of unknown meaning", count=raster.count
        )
    elif raster.transform.is_identity or not (raster.crs or options.crs):
        cause = Message("raster_not_placed", "it does not say where on Earth it lies")
    elif raster.width * raster.height > MOST_CELLS:
        cause = Message(
            "raster_too_large",
            "it has more than {most:,} cells, so cut it to the area of the plan",
            most=MOST_CELLS,
        )
    else:
        return
    raise _not_depths(name, cause)


def _unit(raster: Any, path: Path) -> float | None:
    """The metres in the unit that the raster declares, or that its name has as a word."""
    tags = {key.lower(): value for key, value in (raster.tags() | raster.tags(1)).items()}
    declared = raster.units[0] or tags.get("units") or tags.get("unit") or ""
    if not is_blank(declared):
        if fold(declared) not in _METRES:
            cause = Message("raster_unit_unknown", "its unit is {unit:quoted}", unit=declared)
            raise _not_depths(path.name, cause)
        return _METRES[fold(declared)]
    if raster.scales[0] != 1:
        return None
    # Not after a number: in "rain_100_mm" and "grid 50 cm" the unit is that of something else.
    text = re.sub(r"\d+ ?[a-z]+", "", fold(f"{raster.descriptions[0] or ''} {path.stem}"))
    units = [_METRES[word] for word in text.split() if word in _UNITS_IN_NAMES]
    return max(units, default=None)


def _scan(raster: Any, unit: float, max_depth_m: float) -> tuple[list[_Window], _Values]:
    """The windows that have deep water. A cell with no value is dry."""
    from rasterio.windows import Window

    width = height = _WINDOW_SIDE
    if raster.block_shapes[0][1] >= raster.width:  # It is stored row by row.
        width = raster.width
        height = _LARGEST_MERGE * max(1, _WINDOW_SIDE**2 // (width * _LARGEST_MERGE))
    windows, values = [], _Values()
    for row in range(0, raster.height, height):
        for column in range(0, raster.width, width):
            window = Window(column, row, width, height).crop(raster.height, raster.width)
            cells = raster.read(1, window=window, masked=True, out_dtype="float32")
            metres = cells.filled(np.nan)
            metres *= raster.scales[0] * unit
            metres += raster.offsets[0] * unit
            values.wet += int(np.count_nonzero(metres > 0))
            values.absurd += int(np.count_nonzero(metres > _DEEPEST_FLOOD_M))
            values.ones += int(np.count_nonzero(metres == 1))
            if (deep := metres > max_depth_m + _ROUNDING_M).any():
                windows.append(_Window(column, row, deep.shape[1], np.packbits(deep, axis=1)))
    return windows, values


def _doubts(values: _Values, name: str, *, has_unit: bool) -> Iterator[Message]:
    rename = Message(
        "name_the_unit",
        "If they are centimetres, end the file's name with _cm, as in depth_cm.tif.",
    )
    advice = None if has_unit else rename
    if values.absurd > values.wet / 2:
        cause = Message(
            "raster_values_absurd",
            "most of its values are over {metres} m, as heights of the ground, shades of grey or "
            "an undeclared value for no data would be",
            metres=_DEEPEST_FLOOD_M,
        )
        raise _not_depths(name, cause, advice)
    if values.absurd:
        message = Message(
            "raster_very_deep",
            "some of its values were read as over {metres} m of water.{advice:optional}",
            metres=_DEEPEST_FLOOD_M,
            advice=advice,
            settled_by="closures",
        )
        yield located(message, name)
    if values.ones == values.wet > 0:
        message = Message(
            "raster_is_extent",
            "every wet cell holds 1, so it may show where the water is and not how deep. It was "
            "read as 1 m of water.",
            settled_by="closures",
        )
        yield located(message, name)


def _corners(deep: Mask) -> int:
    """About how many corners the outline of these cells has."""
    steps = deep[1:] ^ deep[:-1]
    return int(np.count_nonzero(steps[:, 1:] ^ steps[:, :-1]))


def _outline(windows: list[_Window], merge: int) -> BaseGeometry:
    """The deep cells as polygons, in columns and rows. Parts are joined across the windows."""
    from rasterio import Affine, features

    inner, cut = [], []
    for window in windows:
        deep = window.deep(merge)
        place = Affine(merge, 0, window.column, 0, merge, window.row)
        rows, columns = np.multiply(deep.shape, merge)
        edges = (window.column, window.row, window.column + columns, window.row + rows)
        outlines = features.shapes(deep.view(np.uint8), mask=deep, transform=place)
        parts = np.array([shapely.geometry.shape(outline) for outline, _ in outlines], dtype=object)
        at_edge = (shapely.bounds(parts) == edges).any(axis=1)
        inner += list(parts[~at_edge])
        cut += list(shapely.make_valid(parts[at_edge], method="structure"))
    return shapely.MultiPolygon([*inner, *shapely.get_parts(shapely.union_all(cut))])


def _not_depths(name: str, cause: Message, advice: Message | None = None) -> InputError:
    return InputError(
        Message(
            "not_a_depth_raster",
            "{file} can't be read as a flood-depth raster: {cause}.{advice:optional} Give a "
            "GeoTIFF with one band of water depths, or the outline of the flood as polygons.",
            file=name,
            cause=cause,
            advice=advice,
            settled_by="closures",
        )
    )
