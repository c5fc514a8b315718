"""A study: many scenarios in, a plan for each and their comparison out."""

from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from relief_routing.errors import InputError
from relief_routing.export.comparison import save_comparison
from relief_routing.export.folder import check_writable, is_complete
from relief_routing.export.formats import fixed_names, parse_formats
from relief_routing.messages import Message, Wording
from relief_routing.progress import notify
from relief_routing.result import read_plan
from relief_routing.study.dispatch import Dispatcher
from relief_routing.study.engines.choice import engine_for
from relief_routing.study.fingerprints import Fingerprints
from relief_routing.study.folders import arrange, put, sole_use_of
from relief_routing.study.jobs import PlanFiles
from relief_routing.study.requests import Request, request_for
from relief_routing.study.results import Results
from relief_routing.study.scenarios import scenarios_of
from relief_routing.study.spec import StudySource, read_spec
from relief_routing.study.wording import study_wording


def run_study(
    study: StudySource,
    out: Path,
    *,
    scheduler: Any,
    workers: int | None,
    formats: str | Iterable[str] | None,
    wording: Wording,
) -> Results:
    """The work of `relief_routing.batch`. `wording` is how the caller names its own options."""
    spec = read_spec(study)
    results = Results(spec, scenarios_of(spec), out, parse_formats(formats), study_wording(wording))
    start_engine, fingerprints = engine_for(scheduler, workers), Fingerprints()
    with sole_use_of(out):
        missing = _reuse_plans(_requests(results, fingerprints), results)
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


def _reuse_plans(requests: list[Request], results: Results) -> list[Request]:
    """Count the plans that are there already as done, and return the requests that have none."""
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


def _keep(request: Request, outcome: PlanFiles | Exception, results: Results) -> None:
    scenario = request.scenario
    with results.noting_failure(scenario):
        if isinstance(outcome, Exception):
            raise outcome
        put(results.out, scenario.folder, outcome.files)
        results.succeed(scenario)
        step = Message(
            "scenario_planned",
            "[{done}/{total}] Planned: {name}",
            done=results.finished,
            total=len(results.scenarios),
            name=scenario.name,
        )
        notify(step, solving_s=outcome.solving_s)
    # The table may be open in a spreadsheet for now. Only the last save has to succeed.
    with suppress(InputError):
        save_comparison(results.comparison(), results.out)
