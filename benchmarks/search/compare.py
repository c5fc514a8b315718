"""Run our search beside OR-Tools, PyVRP and VROOM, and plot quality against time.

    pip install ".[peers]"
    python benchmarks/search/compare.py cases --generate

Each run has one core and a process of its own. Results are added to runs.csv in --out as they
come, and a run that is already there is not repeated.
"""

import argparse
import csv
import importlib
import itertools
import multiprocessing
import time
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from cases import Case, best_known, generate
from peer_setup import warm_start

import relief_routing as rr

SOLVERS = ("ours", "ours-2-workers", "pyvrp", "ortools", "vroom")
FIELDS = ("case", "solver", "limit_s", "seed", "makespan", "lower_bound", "took_s")


def run(task: tuple[Path, str, float, int]) -> tuple[object, ...]:
    path, solver, seconds, seed = task
    case, bound = Case.load(path), None
    start = warm_start(case)  # This also loads our compiled code. Neither is timed.
    peer = None if solver.startswith("ours") else importlib.import_module(f"with_{solver}")
    began = time.perf_counter()
    if peer:
        routes = peer.solve(case, start, seconds, seed)
    else:
        workers = 1 if solver == "ours" else 2
        solution = rr.solve(case.problem(), time_limit=seconds, seed=seed, workers=workers)
        routes, bound = solution.routes, solution.lower_bound
    took = round(time.perf_counter() - began, 2)
    return path.stem, solver, seconds, seed, case.makespan(routes), bound, took


def run_missing(arguments: argparse.Namespace, log: Path) -> None:
    if not log.exists():
        log.write_text(",".join(FIELDS) + "\n")
    done = set(pd.read_csv(log)[list(FIELDS[:4])].itertuples(index=False, name=None))
    paths = sorted(arguments.cases.glob(f"{arguments.only}.npz"))
    grid = itertools.product(range(arguments.seeds), arguments.limits, paths, arguments.solvers)
    tasks = [
        (path, solver, seconds, seed)
        for seed, seconds, path, solver in grid
        if (path.stem, solver, seconds, seed) not in done
        and not (solver in ("ortools", "vroom") and seed > 0)
        and not (solver == "vroom" and Case.load(path).multi_trip)
    ]
    with multiprocessing.get_context("spawn").Pool(arguments.jobs, maxtasksperchild=1) as pool:
        for row in pool.imap_unordered(run, tasks):
            with log.open("a", newline="") as file:
                csv.writer(file).writerow(row)


def report(runs: pd.DataFrame, known: dict[str, float], picture: Path) -> None:
    best = runs["case"].map(known).fillna(runs.groupby("case")["makespan"].transform("min"))
    runs["excess"] = 100 * (runs["makespan"] / best - 1)
    runs["gap"] = 100 * (runs["makespan"] / runs["lower_bound"] - 1)
    runs["overrun"] = runs["took_s"] / runs["limit_s"]
    for title, values, how in (
        ("Makespan over the best known, %, mean of the seeds", "excess", "mean"),
        ("The same, worst seed", "excess", "max"),
        ("Makespan over our lower bound, %, mean of the seeds", "gap", "mean"),
        ("Time taken over the limit, worst seed", "overrun", "max"),
    ):
        table = runs.pivot_table(values, "case", ["solver", "limit_s"], how)
        summary = table.agg(["mean", "median", "max"])
        print(title, pd.concat([table, summary]).round(2).to_string(na_rep=""), "", sep="\n")
    _plot(runs, picture)


def _plot(runs: pd.DataFrame, picture: Path) -> None:
    cases = sorted(set(runs["case"]))
    rows = -(-len(cases) // 4)
    figure, panels = plt.subplots(
        rows, 4, figsize=(12, 2.4 * rows + 0.6), squeeze=False, layout="constrained"
    )
    lines = {}
    for case, panel in zip(cases, panels.flat, strict=False):
        for solver, own in runs[runs["case"] == case].groupby("solver"):
            means = own.groupby("limit_s")["excess"].mean()
            index = SOLVERS.index(solver)
            (lines[solver],) = panel.plot(means, marker="ovsD^"[index], color=f"C{index}")
        panel.set_yscale("symlog", linthresh=1)
        panel.set(title=case, xscale="log")
        panel.yaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_major_formatter("{x:g}")
    figure.supxlabel("Time limit, seconds")
    figure.supylabel("Makespan over the best known, %")
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines))
    figure.savefig(picture, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("cases", type=Path, help="a folder of .npz cases")
    parser.add_argument(
        "--generate", action="store_true", help="first write cases on the demo roads"
    )
    parser.add_argument("--only", default="*", help="a pattern for the cases' names")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=[SOLVERS[0], *SOLVERS[2:]])
    parser.add_argument("--limits", nargs="+", type=float, default=[1, 10, 60], help="seconds")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1, help="runs at once; at most one a core")
    parser.add_argument("--out", type=Path, default=Path("out/benchmark"))
    arguments = parser.parse_args()
    if arguments.generate:
        generate(arguments.cases)
    if not any(arguments.cases.glob(f"{arguments.only}.npz")):
        parser.error(f"{arguments.cases} holds no such case. --generate makes some.")
    arguments.out.mkdir(parents=True, exist_ok=True)
    run_missing(arguments, arguments.out / "runs.csv")
    runs = pd.read_csv(arguments.out / "runs.csv")
    report(runs, best_known(arguments.cases), arguments.out / "quality.png")


if __name__ == "__main__":
    main()
