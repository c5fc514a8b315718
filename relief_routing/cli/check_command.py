"""The `check` command."""

import math
from collections.abc import Iterator
from statistics import median
from typing import TYPE_CHECKING, Any

from relief_routing.cli.flags import Switch, with_flags
from relief_routing.cli.status import Status
from relief_routing.cli.text import aligned, printable, say
from relief_routing.options.declared import (
    FleetOptions,
    PlaceOptions,
    RoadOptions,
    Settings,
)
from relief_routing.phrases import counted, format_distance
from relief_routing.plain_text import isolated

if TYPE_CHECKING:
    from relief_routing.pipeline.checking import Report, TableReport

_LONGEST_CELL = 32


@with_flags(FleetOptions, RoadOptions, PlaceOptions)
def check(
    sites: str,
    /,
    *,
    depots: str | None = None,
    all_rows: Switch = False,
    require_all: Switch = False,
    **options: Any,
) -> Status:
    """Read the inputs without planning. Show how each column was understood, and every problem.

    Roads are checked only with --roads or --place. The exit status is 2 if a plan would be refused.

    Parameters
    ----------
    sites
        A table or a GIS file of the sites to supply.
    depots
        A table or a GIS file of the depots.
    all_rows
        List every row with its distance to the road, not only those with a problem.
    require_all
        Exit with status 1 if a site would be unserved.
    """
    from relief_routing.pipeline.checking import check_inputs

    report = check_inputs(sites, depots, Settings(**options))
    unserved = sum(bool(row.reason) for row in report.rows("sites"))
    for line in _lines(report, unserved, all_rows=all_rows):
        print(printable(line))
    if report.faults:
        return Status.BAD_INPUT
    return Status.SITES_UNSERVED if require_all and unserved else Status.DONE


def _lines(report: "Report", unserved: int, *, all_rows: bool) -> Iterator[str]:
    for table in report.tables:
        yield from _table_lines(table)
        yield from _row_lines(table, all_rows=all_rows)
        yield ""
    if report.closures:
        yield from (*map(say, report.closures), "")
    for title, lines in (("Warnings", report.warnings), ("To mend first", report.faults)):
        if lines:
            text = "\n".join(map(say, lines))
            yield from (f"{title}:", *(f"  {line}" for line in text.split("\n")), "")
    if report.faults:
        yield "There can be no plan until that is mended."
    else:
        left_out = (
            f"{unserved} of the sites would be unserved" if unserved else "no site is unserved"
        )
        yield f"Nothing that was checked stops a plan, and {left_out}."


def _table_lines(table: "TableReport") -> Iterator[str]:
    count = counted(table.row_count, "row")
    notes = ", ".join([count, *map(say, table.notes)])
    yield f"{table.kind.capitalize()}: {isolated(table.source)} ({notes})"
    columns = [[_short(name), meaning, _short(value)] for name, meaning, value in table.columns]
    for line in aligned([["Column", "Read as", "First value"], *columns], text_columns=3):
        yield f"  {line}"
    if metres := [r.road_distance_m for r in table.rows if math.isfinite(r.road_distance_m)]:
        usual, most = format_distance(median(metres)), format_distance(max(metres))
        yield f"  Distance to the road: median {usual}, at most {most}."


def _row_lines(table: "TableReport", *, all_rows: bool) -> Iterator[str]:
    verdict = "UNSERVED." if table.kind == "sites" else "NOT USED."
    for row in sorted(table.rows, key=lambda row: not row.reason):
        remarks = [verdict, say(row.reason)] if row.reason else []
        remarks += map(say, row.remarks)
        if remarks or all_rows:
            is_measured = math.isfinite(row.road_distance_m)
            road = f", {format_distance(row.road_distance_m)} from the road" if is_measured else ""
            yield f"  row {row.row} ({isolated(row.name)}){road}: {' '.join(remarks) or 'OK.'}"


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."
