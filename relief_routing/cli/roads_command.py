"""The `roads` command."""

import sys
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from relief_routing.cli.flags import with_flags
from relief_routing.cli.text import printable, say
from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.options.declared import (
    PlaceOptions,
    RoadOptions,
    RoadSourceOptions,
)


@with_flags(RoadSourceOptions, PlaceOptions)
def roads(
    sites: Path | None = None,
    /,
    *,
    out: Path,
    depots: Path | None = None,
    bounds: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    **options: Any,
) -> None:
    """Save the roads of an area as a file, to plan with when there is no connection.

    The area is the one around the sites and depots, or --place, or --bounds, with a margin for
    detours. Its roads are downloaded, or with --roads cut from a larger file.

    Parameters
    ----------
    sites
        A table or GIS file of sites.
    depots
        A table or GIS file of depots.
    bounds
        An area as west,south,east,north in degrees.
    out
        The file to write: .osm.pbf, .osm, .osm.gz or .osm.bz2.
    """
    from relief_routing.ingest.inputs.places import known_positions
    from relief_routing.ingest.roads.saving import parse_bounds, save_roads

    reading = PlaceOptions(**{name: options.pop(name, None) for name in PlaceOptions.declared()})
    place = options.pop("place", None)  # Here it may go with --roads, to say which part to cut.
    if bounds is not None and place is not None:
        raise InputError(
            Message(
                "bounds_and_place",
                "Give {@bounds} or {@place}, not both: each says which area to save.",
            )
        )
    source = RoadOptions(**options)
    named = place if bounds is None else parse_bounds(bounds)
    positions, labels = known_positions({"depots": depots, "sites": sites}, reading, source.roads)
    saved = save_roads(out, named, positions, labels, source)
    for warning in saved.warnings:
        print(printable(say(warning)), file=sys.stderr)
    west, south, east, north = saved.area
    print(f"Saved {saved.kilometres:,.0f} km of road to {printable(str(out))}.")
    print(f"It covers longitude {west:.2f} to {east:.2f} and latitude {south:.2f} to {north:.2f}.")
    print("Pass it to plan as --roads. Map data from OSM is (c) OpenStreetMap contributors, ODbL.")
