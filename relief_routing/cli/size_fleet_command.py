"""The command `size-fleet`."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relief_routing.cli.flags import with_flags
from relief_routing.cli.text import aligned, wording
from relief_routing.export.formats import fixed_names
from relief_routing.options.declared import (
    Settings,
)
from relief_routing.phrases import format_duration

if TYPE_CHECKING:
    from relief_routing.result import FleetSizing

_BAR = 24


@with_flags(Settings, without=("method",))
def size_fleet(
    sites: str,
    /,
    *,
    depots: str,
    finish_within: str,
    out: Path = Path("fleet-sizes"),
    formats: str | None = None,
    **options: Any,
) -> None:
    """Find the fewest vehicles that finish in time and keep the deadlines.

    Here --vehicles is the most to try, and may be left out. From a --fleet table the first so many
    vehicles are taken. --time-limit is for each size tried.

    Parameters
    ----------
    sites
        A table or a GIS file of the sites to supply.
    depots
        A table or a GIS file of the depots.
    finish_within
        The time allowed, as 6h or 90min.
    out
        The folder for the table, the chart and the plan.
    formats
        Which of the plan's files to write, as for plan.
    """
    from relief_routing.cli.summary import print_files, print_plan
    from relief_routing.export.folder import check_writable
    from relief_routing.pipeline.sizing import find_fleet_size

    check_writable(out / "plan", fixed_names(formats))
    result = find_fleet_size(sites, depots, finish_within, Settings(**options), wording())
    files = result.save(out, formats=formats)
    print("", *_verdict(result), "", *_table(result), sep="\n")
    print_plan(result.plan)
    print_files(out, files)


def _verdict(result: "FleetSizing") -> Iterator[str]:
    found, possible = result.fewest_found, result.fewest_possible
    allowed = format_duration(result.finish_within)
    has_deadlines = result.plan.stops["deadline_s"].notna().any()
    which = (
        "the deadlines that can be kept" if result.plan.stops["late_s"].any() else "the deadlines"
    )
    also = f" and keep {which}" if has_deadlines else ""
    yield f"Fewest vehicles found to finish within {allowed}{also}: {found}."
    outlook = "so that is the minimum" if found == possible else f"but none was found below {found}"
    yield f"Fewest that the lower bound allows: {possible}, {outlook}."


def _table(result: "FleetSizing") -> list[str]:
    latest = result.table["makespan_s"].max()
    rows, bars = [["Vehicles", "Ends after", "Not before", "Late sites", "In time"]], [""]
    for size in result.table.to_dict("records"):
        finish, bound = size["makespan_s"], size["lower_bound_s"]
        no_plan = "impossible" if math.isnan(bound) else "none found"
        rows.append(
            [
                str(size["vehicles"]),
                no_plan if math.isnan(finish) else format_duration(finish),
                format_duration(bound, round_down=True) if bound > 0 else "",
                "" if math.isnan(finish) else str(size["sites_late"]),
                "yes" if size["in_time"] else "no",
            ]
        )
        bars.append("#" * round(_BAR * finish / latest) if finish > 0 else "")
    if not result.table["sites_late"].any():
        rows = [row[:3] + row[4:] for row in rows]
    lines = aligned(rows, text_columns=0)
    return [f"{line}  {bar}".rstrip() for line, bar in zip(lines, bars, strict=True)]
