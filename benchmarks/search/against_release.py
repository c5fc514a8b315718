"""Speed and quality on the plain cases, beside another checkout such as the last release.

    python benchmarks/search/against_release.py FOLDER OTHER_TREE

The two take turns, on one core, and each run has a process of its own. Speed is the rounds that a
whole solve makes in a second of processor time, so it also falls if the bound takes longer. A
delivery's time is when its service ends.
"""

import json
import os
import subprocess
import sys
import time
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from cases import Case
from load_cases import chosen_paths, parser_for

import relief_routing as rr

THIS_TREE = Path(__file__).resolve().parents[2]


def measure(tree: str, path: str, seconds: str, seed: str) -> dict[str, float]:
    assert Path(rr.__file__).is_relative_to(tree), f"{tree} holds no relief_routing"
    case = Case.load(Path(path))
    rr.solve(case.problem(), iterations=1)  # Loading the compiled code is not timed.
    began = time.process_time()
    solution = rr.solve(case.problem(), time_limit=float(seconds), seed=int(seed), workers=1)
    return {
        "rounds/s": solution.iterations / (time.process_time() - began),
        "makespan": case.makespan(solution.routes),
        "mean delivery": mean_delivery_time(case, solution.routes),
    }


def mean_delivery_time(case: Case, routes: list[list[int]]) -> float:
    times = []
    for route in routes:
        ends = accumulate(case.travel[a, b] + case.service[b] for a, b in pairwise(route))
        times += [end for row, end in zip(route[1:], ends, strict=True) if row >= case.depots]
    return float(np.mean(times))


def measured_in(tree: Path, *run: object) -> dict[str, float]:
    command = [sys.executable, __file__, "--measure", *map(str, (tree, *run))]
    return json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tree)}))


def main() -> None:
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(*sys.argv[2:])))
        return
    parser = parser_for(__doc__)
    parser.add_argument("other_tree", type=Path)
    parser.add_argument("--seeds", type=int, default=1, help="how many, from --seed on")
    arguments = parser.parse_args()
    trees = {"this": THIS_TREE, "other": arguments.other_tree.resolve()}
    runs = [
        {"case": path.stem, "tree": name, **measured_in(tree, path, arguments.limit, seed)}
        for seed in range(arguments.seed, arguments.seed + arguments.seeds)
        for path in chosen_paths(arguments, ".npz")
        for name, tree in trees.items()
    ]
    means = pd.DataFrame(runs).groupby(["case", "tree"]).mean().unstack()
    for figure in means.columns.unique(0):
        table = means[figure].assign(ratio=means[figure, "this"] / means[figure, "other"])
        summary = table[["ratio"]].agg(["mean", "min", "max"])
        table = pd.concat([table.round({"this": 0, "other": 0}), summary]).round(4)
        print(figure, table.to_string(na_rep=""), "", sep="\n")


if __name__ == "__main__":
    main()
