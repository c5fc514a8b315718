"""The commands `plan` and `demo`."""

from pathlib import Path
from typing import Any

from relief_routing.cli.flags import Switch, with_flags
from relief_routing.cli.status import Status
from relief_routing.cli.text import printable, wording
from relief_routing.demo import CREDIT, copy_demo, demo_folder
from relief_routing.errors import SearchInterrupted
from relief_routing.export.formats import fixed_names
from relief_routing.options.declared import (
    SearchOptions,
    Settings,
)


@with_flags(Settings)
def plan(
    sites: str,
    /,
    *,
    depots: str,
    out: Path = Path("out"),
    formats: str | None = None,
    require_all: Switch = False,
    **options: Any,
) -> Status:
    """Plan the routes, and write the map and the other files.

    Parameters
    ----------
    sites
        A table or a GIS file of the sites to supply.
    depots
        A table or a GIS file of the depots.
    out
        The folder for the files. An earlier plan in it is replaced.
    formats
        Which files to write, with commas: map, geojson, gpkg, sheets, gpx, xlsx, csv. The default
        is all; plan.json is always written.
    require_all
        Exit with status 1 if a site is unserved. The plan is written all the same.
    """
    return _run(sites, depots, options, out, formats, require_all=require_all)


@with_flags(SearchOptions, without=("method",))
def demo(
    *,
    out: Path = Path("demo-plan"),
    formats: str | None = None,
    copy_to: Path | None = None,
    **options: Any,
) -> Status:
    """Plan for made-up shelters on the real roads of Coquimbo and La Serena, with no connection.

    Parameters
    ----------
    out
        The folder for the files.
    formats
        Which files to write, as for plan.
    copy_to
        Don't plan, but copy the demo's input files into this folder, to try other commands on.
    """
    if copy_to is not None:
        print(printable(f"Files in {copy_to}: {', '.join(copy_demo(copy_to))}"), CREDIT, sep="\n")
        return Status.DONE
    folder = demo_folder()
    options |= {"roads": folder / "roads.osm.pbf", "vehicles": 5, "capacity": 6}
    status = _run(folder / "sites.csv", folder / "depots.csv", options, out, formats)
    print(f"\n{CREDIT}\nFor its input files, as models for your own, add --copy-to FOLDER.")
    return status


def _run(
    sites: str | Path,
    depots: str | Path,
    options: dict[str, Any],
    out: Path,
    formats: str | None,
    *,
    require_all: bool = False,
) -> Status:
    from relief_routing.cli.summary import print_files, print_plan
    from relief_routing.export.folder import check_writable
    from relief_routing.pipeline.planning import make_plan

    check_writable(out, fixed_names(formats))
    try:
        made, status = make_plan(sites, depots, Settings(**options), wording()), Status.DONE
    except SearchInterrupted as interrupt:
        made, status = interrupt.best, Status.INTERRUPTED
    files = made.save(out, formats=formats)
    print_plan(made)
    print_files(out, files)
    return status or (Status.SITES_UNSERVED if require_all and len(made.unserved) else Status.DONE)
