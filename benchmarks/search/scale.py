"""How soon, and in how much memory, 5,000 sites and 150 vehicles get a first plan.

The peer is SciPy's minimum spanning tree of the same matrix: the first step of the paper's method.
"""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
from cases import Case, on_demo_roads
from scipy.sparse.csgraph import minimum_spanning_tree

import relief_routing as rr


def write_case(path: Path) -> None:
    np.savez(path, **vars(on_demo_roads(5000, 8, 150, 12, True)))


def measure(path: Path, what: str) -> tuple[float, float, str]:
    case = Case.load(path)
    rr.solve(rr.Problem([[0, 1], [1, 0]], vehicles=1))
    began, outcome = time.perf_counter(), ""
    if what == "SciPy's spanning tree":
        minimum_spanning_tree(case.travel + 1)
    else:
        solution = rr.solve(case.problem(), time_limit=what, workers=1)
        outcome = f"makespan {case.makespan(solution.routes)}, bound {solution.lower_bound:.0f}"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return time.perf_counter() - began, peak, outcome


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        path = Path(folder) / "case.npz"
        pool.apply(write_case, [path])
        peer = None
        for what in ("SciPy's spanning tree", "0s", "10s", "60s"):
            seconds, peak, outcome = pool.apply(measure, [path, what])
            peer = peer or seconds
            print(
                f"{what:22} {seconds:5.1f} s ({seconds / peer:5.2f} of the peer) {peak:5.0f} MB",
                outcome,
            )


if __name__ == "__main__":
    main()
