"""Save the roads of an area as a file, for use with no connection."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, on_earth
from relief_routing.ingest.roads.load import Loader
from relief_routing.ingest.roads.network import checked_positions
from relief_routing.ingest.roads.sources.areas import wanted_box, widening_clips, widening_downloads
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.write import ENDINGS, write_osm
from relief_routing.messages import Message
from relief_routing.options.declared import RoadOptions
from relief_routing.progress import report
from relief_routing.support.files import replacing


class Saved(NamedTuple):
    """What was saved: the length of its roads, and the area in which none is left out."""

    kilometres: float
    area: Box
    warnings: tuple[Message, ...]


def save_roads(
    target: Path,
    area: str | Box | None,
    positions: ArrayLike,
    labels: Sequence[Message],
    options: RoadOptions,
) -> Saved:
    """Write the roads of an area to `target`, with a margin for detours.

    `area` is the name of a place, a box, or None for the area around the `positions`, which
    `labels` name in messages. The roads are clipped from the file `options.roads` if there is one,
    and are otherwise downloaded.
    """
    lonlat = checked_positions(positions)
    if area is None and not len(lonlat):
        raise InputError(
            Message(
                "no_area_to_save",
                "Say which area to save: give a file of sites, {@place} or {@bounds}.",
            )
        )
    file = road_file(options.roads) if isinstance(options.roads, str | Path) else None
    _check_target(target, None if file is None else file.path)
    notes: tuple[Message, ...] = ()
    if isinstance(area, Box):
        box = Box.around(np.vstack([area.corners, lonlat]))
    elif area is None and file is not None:
        box = Box.around(lonlat)
    else:
        box, notes = wanted_box(lonlat, labels, options.replace(roads=None, place=area))
    sources = (
        widening_downloads(box, (), options) if file is None else widening_clips(file, box, options)
    )
    source, roads = Loader(options).first_sufficient(sources, lonlat)
    report(Message("saving_roads", "Saving roads"))
    data = source.read()
    try:
        with replacing(target) as scratch:
            write_osm(data, scratch)
    except (OSError, RuntimeError) as error:
        raise InputError(
            Message(
                "roads_not_written",
                "{@out}: can't write {path} ({cause}).",
                path=target,
                cause=error,
            )
        ) from error
    kilometres = float(roads.edges.metres.sum()) / 1000
    return Saved(kilometres, source.complete_within or box, (*notes, *data.notes, *roads.notes))


def parse_bounds(bounds: str) -> Box:
    """The box in a text such as ``-51.3,-30.2,-51.1,-29.9``."""
    try:
        corners = np.array([float(part) for part in bounds.split(",")]).reshape(2, 2)
    except ValueError:
        corners = np.full((2, 2), np.nan)
    if not (on_earth(corners).all() and (corners[0] < corners[1]).all()):
        raise InputError(
            Message(
                "bad_bounds",
                "{@bounds} is {text!r}. Write west,south,east,north in degrees, such as "
                "-51.3,-30.2,-51.1,-29.9.",
                text=bounds,
            )
        )
    return Box.around(corners)


def _check_target(target: Path, source: Path | None) -> None:
    if not target.name.endswith(ENDINGS):
        raise InputError(
            Message(
                "bad_road_file_ending",
                "{@out} must end in .osm.pbf, .osm, .osm.gz or .osm.bz2: {name}",
                name=target.name,
            )
        )
    if source is not None and target.exists() and target.samefile(source):
        raise InputError(
            Message(
                "out_is_road_file",
                "{@out} is the same file as {@roads}. Choose another name for the cut.",
            )
        )
