"""The command `batch`."""

import importlib
import logging
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from relief_routing.cli.flags import Switch
from relief_routing.cli.status import Status
from relief_routing.cli.text import aligned, printable, wording
from relief_routing.errors import ServiceError
from relief_routing.export.formats import STUDY_PAGE, STUDY_TABLE
from relief_routing.phrases import counted, format_duration, listed, quoted
from relief_routing.plain_text import isolated

if TYPE_CHECKING:
    from relief_routing.export.comparison import Comparison

_Rows = list[dict[str, Any]]
_MOST_WARNINGS = 12


def batch(
    study: Path,
    /,
    *,
    out: Path = Path("study"),
    formats: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    require_all: Switch = False,
) -> Status:
    """Plan the scenarios of a study, and compare them. A rerun does only what has changed.

    If a scenario fails the others go on, and the exit status is 2, or 3 if only services or
    workers were at fault.

    Parameters
    ----------
    study
        A TOML file. Its keys are the options of plan, with underscores. A table `[sweep]` lists
        values to cross, and each table `[[scenario]]` is a single case.
    out
        The folder for the plans, results.csv and the page that compares them.
    formats
        Which of each plan's files to write, as for plan.
    workers
        Scenarios to plan side by side on this machine. The default is one for each core.
    scheduler
        Run on a Dask cluster instead, such as tcp://host:8786.
    require_all
        Exit with status 1 if any scenario leaves a site unserved.
    """
    from relief_routing.export.comparison import FEWER_SITES
    from relief_routing.study.run import run_study

    if scheduler is not None:
        _silence_dask()
    try:
        results = run_study(
            study, out, scheduler=scheduler, workers=workers, formats=formats, wording=wording()
        )
    except KeyboardInterrupt:
        print("The plans so far are saved. Run the same command to go on.", file=sys.stderr)
        raise
    comparison = results.comparison()
    rows = comparison.rows()
    planned = [row for row in rows if row["status"] == "ok"]
    is_short = any(row["sites_served"] < row["sites_total"] for row in planned)
    for line in (*_warnings(comparison, len(planned)), *_errors(comparison.title, rows)):
        print(printable(line), file=sys.stderr)
    print("", *_table(rows), *[FEWER_SITES] * is_short, "", sep="\n")
    print(_tally(len(rows), len(planned), results.reused))
    print(printable(f"Open {out / STUDY_PAGE} to compare them. The figures are in {STUDY_TABLE}."))
    if results.errors:
        by_services = all(isinstance(error, ServiceError) for error in results.errors.values())
        return Status.SERVICE_FAILED if by_services else Status.BAD_INPUT
    return Status.SITES_UNSERVED if require_all and is_short else Status.DONE


def _silence_dask() -> None:
    """It logs tracebacks of what we report in a sentence, and sets its levels when imported."""
    with suppress(ImportError):
        importlib.import_module("distributed")
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)


def _warnings(comparison: "Comparison", planned: int) -> Iterator[str]:
    for warning, names in list(comparison.warnings.items())[:_MOST_WARNINGS]:
        yield f"Warning{f' for {_named(names)}' if 0 < len(names) < planned else ''}: {warning}"
    if (more := len(comparison.warnings) - _MOST_WARNINGS) > 0:
        yield f"{STUDY_PAGE} has {counted(more, 'more warning')}."


def _errors(source: str, rows: _Rows) -> Iterator[str]:
    by_error = defaultdict(list)
    for row in rows:
        if row["error"]:
            by_error[row["error"]].append(row["scenario"])
    for error, names in by_error.items():
        yield from f"Error: {source}, {_named(names)}: {error}".split("\n")


def _named(names: list[str]) -> str:
    return f"scenario {isolated(quoted(names[0]))}" + (
        f" and {len(names) - 1} more" if names[1:] else ""
    )


def _table(rows: _Rows) -> list[str]:
    lines = [["Scenario", "Ends after", "Not before", "Sites served"]]
    for row in rows:
        figures = [row["status"], "", ""]
        if row["status"] == "ok":
            late = f", {row['sites_late']} late" if row["sites_late"] else ""
            figures = [
                format_duration(row["makespan_s"]),
                format_duration(row["lower_bound_s"], round_down=True),
                f"{row['sites_served']} of {row['sites_total']}{late}",
            ]
        lines.append([row["scenario"], *figures])
    return aligned(lines, text_columns=1)


def _tally(total: int, planned: int, reused: int) -> str:
    counts = {"planned": planned - reused, "planned earlier": reused, "failed": total - planned}
    parts = [f"{count} {what}" for what, count in counts.items() if count]
    return f"{counted(total, 'scenario')}: {listed(parts)}."
