"""The `geocode` command."""

import sys
from pathlib import Path
from typing import Any

from relief_routing.cli.flags import with_flags
from relief_routing.cli.text import printable, say
from relief_routing.options.declared import (
    PlaceOptions,
)


@with_flags(PlaceOptions)
def geocode(
    sites: str,
    /,
    *,
    roads: Path | None = None,
    out: Path | None = None,
    **options: Any,
) -> None:
    """Look up rows by name or address, and write the table back with positions, for review.

    A doubtful row gets candidates and no position. Fill those in, then plan with the new file.

    Parameters
    ----------
    sites
        A table of sites or of depots, or tags such as osm:school,clinic.
    roads
        An OpenStreetMap extract to look in, with no connection.
    out
        The .csv or .xlsx file to write. The default is the input's name with _geocoded.csv.
    """
    from relief_routing.ingest.inputs import geocoding_review as review

    out = review.review_path(sites, out)
    reading = review.read_for_review(sites, PlaceOptions(**options), roads)
    counts = review.write_review(reading, out)
    for warning in reading.places.warnings:
        print(f"Warning: {printable(say(warning))}", file=sys.stderr)
    tally = ", ".join(f"{counts[status]} {status}" for status in review.STATUSES if counts[status])
    print(printable(f"Positions: {tally}."))
    for index, reason in enumerate(reading.places.table["reason"]):
        if reason:
            print(printable(f"  {say(reading.places.label(index))}: {say(reason)}"))
    print(printable(f"Wrote {out}. Review it, fill in the missing positions, and plan with it."))
