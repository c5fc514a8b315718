"""A study: many scenarios in, a plan for each and their comparison out."""

import logging
from collections.abc import Iterable
from contextlib import closing, suppress
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from relief_routing.errors import InputError
from relief_routing.export.comparison import save_comparison
from relief_routing.export.folder import check_writable, is_complete
from relief_routing.export.formats import fixed_names, parse_formats
from relief_routing.result import read_plan
from relief_routing.study.dispatch import Dispatcher
from relief_routing.study.engines.choice import engine_for
from relief_routing.study.fingerprints import Fingerprints
from relief_routing.study.folders import arrange, put, sole_use_of
from relief_routing.study.jobs import Made
from relief_routing.study.requests import Request, request_for
from relief_routing.study.results import Results
from relief_routing.study.scenarios import scenarios_of
from relief_routing.study.spec import StudySource, read_spec
from relief_routing.support.files import user_path

_log = logging.getLogger(__name__)


def batch(
    study: StudySource,
    *,
    out: str | PathLike[str],
    scheduler: Any = None,
    workers: int | None = None,
    formats: str | Iterable[str] | None = None,
) -> pd.DataFrame:
    """Plan each scenario of a study that is not planned yet, and compare them all.

    Parameters
    ----------
    study
        A TOML file, or a dict of the same shape: the arguments of `plan`, with ``sweep`` for the
        values to cross and ``scenario`` for a list of single cases. Paths are relative to the file.
    out
        The folder for a plan folder a scenario, results.csv and the page index.html.
    scheduler
        A Dask scheduler's address, or a ``distributed.Client``. The default is this machine.
    workers
        How many scenarios this machine plans side by side. The default is one for each core.
    formats
        Which of each plan's files to write, as for `Plan.save`.

    Returns
    -------
    pandas.DataFrame
        The table of results.csv. A scenario that fails raises nothing, but has the ``status``
        "failed" and an ``error``. `read_plan` loads a plan from its ``folder`` within `out`.

    Raises
    ------
    InputError
        If the study has an unknown key or the wrong shape, or `out` can't be written.
    ServiceError
        If the scheduler can't be reached or is lost. The plans made so far are kept.
    """
    results = run_study(
        study, user_path(out), scheduler=scheduler, workers=workers, formats=formats
    )
    table = results.table()
    for column in ("error", "warnings"):
        if count := table[column].count():
            _log.warning("See the column %s, for %d of %d scenarios", column, count, len(table))
    return table


def run_study(
    study: StudySource,
    out: Path,
    *,
    scheduler: Any,
    workers: int | None,
    formats: str | Iterable[str] | None,
) -> Results:
    spec = read_spec(study)
    results = Results(spec, scenarios_of(spec), out, parse_formats(formats))
    start_engine, fingerprints = engine_for(scheduler, workers), Fingerprints()
    with sole_use_of(out):
        missing = _take_stock(_requests(results, fingerprints), results)
        try:
            if missing:
                save_comparison(results.comparison(), out)
                with closing(start_engine(missing)) as engine:
                    dispatcher = Dispatcher(engine, fingerprints, results.formats)
                    for request, outcome in dispatcher.outcomes(missing):
                        _keep(request, outcome, results)
        finally:
            save_comparison(results.comparison(), out)
    return results


def _requests(results: Results, fingerprints: Fingerprints) -> list[Request]:
    requests = []
    for scenario in results.scenarios:
        with results.noting_failure(scenario):
            requests.append(request_for(scenario, results.spec.folder, fingerprints))
    return requests


def _take_stock(requests: list[Request], results: Results) -> list[Request]:
    """Take up the plans that are there already, and return the requests that have none."""
    wanted = {r.scenario.folder: r.fingerprint for r in requests if not r.wants_new_roads}
    current, missing = arrange(results.out, wanted), []
    for request in requests:
        folder = results.out / request.scenario.folder
        with results.noting_failure(request.scenario):
            if folder.name not in current:
                check_writable(folder, fixed_names(results.formats))
                missing.append(request)
                continue
            if not is_complete(folder, results.formats):
                read_plan(folder).save(folder, formats=results.formats)
            results.succeed(request.scenario)
            results.reused += 1
    return missing


def _keep(request: Request, outcome: Made | Exception, results: Results) -> None:
    scenario = request.scenario
    with results.noting_failure(scenario):
        if isinstance(outcome, Exception):
            raise outcome
        put(results.out, scenario.folder, outcome.files)
        results.succeed(scenario)
        progress = f"[{results.settled}/{len(results.scenarios)}]"
        _log.info("%s Planned: %s", progress, scenario.name, extra={"solving_s": outcome.solving_s})
    # The table may be open in a spreadsheet for now. Only the last save has to succeed.
    with suppress(InputError):
        save_comparison(results.comparison(), results.out)
