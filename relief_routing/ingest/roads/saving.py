"""Save the roads of an area as a file, for use with no connection."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box, on_earth
from relief_routing.ingest.roads.load import Loader
from relief_routing.ingest.roads.network import checked_positions
from relief_routing.ingest.roads.sources.areas import downloads, parts_of, wanted_box
from relief_routing.ingest.roads.sources.files import road_file
from relief_routing.ingest.roads.sources.write import write_osm
from relief_routing.options.declared import RoadOptions
from relief_routing.support.files import replacing

_ENDINGS = (".pbf", ".osm", ".osm.gz", ".osm.bz2")

_log = logging.getLogger(__name__)


class Saved(NamedTuple):
    kilometres: float
    area: Box
    warnings: tuple[str, ...]


def save_roads(
    target: Path,
    area: str | Box | None,
    positions: ArrayLike,
    labels: Sequence[str],
    options: RoadOptions,
) -> Saved:
    """Download the roads of a named place, a box or else the positions, or cut `options.roads`."""
    lonlat = checked_positions(positions)
    if area is None and not len(lonlat):
        raise InputError("Say which area to save: give a file of sites, --place or --bounds.")
    file = road_file(options.roads) if isinstance(options.roads, str | Path) else None
    _check_target(target, None if file is None else file.path)
    notes: tuple[str, ...] = ()
    if isinstance(area, Box):
        box = Box.around(np.vstack([area.corners, lonlat]))
    elif area is None and file is not None:
        box = Box.around(lonlat)
    else:
        box, notes = wanted_box(lonlat, labels, options.replace(roads=None, place=area))
    cuts = downloads(box, (), options) if file is None else parts_of(file, box, options)
    cut, roads = Loader(options).first_sufficient(cuts, lonlat)
    _log.info("Saving roads")
    data = cut.read()
    try:
        with replacing(target) as scratch:
            write_osm(data, scratch)
    except (OSError, RuntimeError) as error:
        raise InputError(f"--out: can't write {target} ({error}).") from error
    kilometres = float(roads.edges.metres.sum()) / 1000
    return Saved(kilometres, cut.complete_within or box, (*notes, *data.notes, *roads.notes))


def parse_bounds(bounds: str) -> Box:
    """The box in a text such as ``-51.3,-30.2,-51.1,-29.9``."""
    try:
        corners = np.array([float(part) for part in bounds.split(",")]).reshape(2, 2)
    except ValueError:
        corners = np.full((2, 2), np.nan)
    if not (on_earth(corners).all() and (corners[0] < corners[1]).all()):
        raise InputError(
            f"--bounds is {bounds!r}. Write west,south,east,north in degrees, such as "
            "-51.3,-30.2,-51.1,-29.9."
        )
    return Box.around(corners)


def _check_target(target: Path, source: Path | None) -> None:
    if not target.name.endswith(_ENDINGS):
        raise InputError(f"--out must end in .osm.pbf, .osm, .osm.gz or .osm.bz2: {target.name}")
    if source is not None and target.exists() and target.samefile(source):
        raise InputError("--out is the same file as --roads. Choose another name for the cut.")
