"""What the fleet options cost a plain problem, which uses none of them.

    python benchmarks/search/options_cost.py FOLDER

The peer is a copy of our own search with the code for deadlines and late starts cut out. Demands,
service and loading times, home depots and returns add no code to a round: they are numbers in the
same arrays. Both copies make the same moves, which is checked, so only their speed differs.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from cases import Case

import relief_routing as rr

ROUNDS, REPEATS = 30_000, 3
CUTS = {
    r"(search\.)?run\.deadlines": "False",
    r"vehicle\.available": "0.0",
    r"lateness \+= .*": "pass",
    r"search\.run\.lateness_weight \* vehicle\.lateness": "0.0",
}


def measure(folder: Path) -> dict[str, tuple[float, float]]:
    """Each case's least processor time for the rounds, and its makespan."""
    from relief_routing.algorithms.budget import Budget
    from relief_routing.algorithms.model import build_model
    from relief_routing.algorithms.search.improve import MultiStartSearch

    results = {}
    for path in sorted(folder.glob("*.npz")):
        problem = Case.load(path).problem()
        start = [
            route if len(route) > 1 else [] for route in rr.solve(problem, iterations=0).routes
        ]
        times = []
        for _ in range(REPEATS):
            search = MultiStartSearch(build_model(problem), start, seed=0, workers=1)
            began = time.process_time()
            search.run(0, Budget(float("inf"), ROUNDS), lambda: None)
            times.append(time.process_time() - began)
        results[path.stem] = min(times), search.makespan
    return results


def stripped_copy(folder: Path) -> None:
    package = folder / "relief_routing"
    shutil.copytree(Path(rr.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for pattern, replacement in CUTS.items():
        made = 0
        for path in (package / "algorithms/search").glob("*.py"):
            source, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"))
            path.write_text(source, encoding="utf-8")
            made += count
        assert made, f"the search no longer has {pattern}"


def measured_in(packages: Path | str, folder: str) -> dict[str, list[float]]:
    command = [sys.executable, __file__, folder, "--measure"]
    done = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(packages)})
    return json.loads(done)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if "--measure" in sys.argv:
        print(json.dumps(measure(Path(sys.argv[1]))))
        return
    with tempfile.TemporaryDirectory() as scratch:
        stripped_copy(Path(scratch))
        bare = measured_in(scratch, sys.argv[1])
    whole = measured_in(Path(rr.__file__).parents[1], sys.argv[1])
    for case, (seconds, makespan) in whole.items():
        assert makespan == bare[case][1], "the two searches took different ways"
        print(
            f"{case:26} {ROUNDS / seconds:7.0f} rounds/s, {bare[case][0] / seconds:.2f} of the peer"
        )
    totals = [sum(seconds for seconds, _ in run.values()) for run in (bare, whole)]
    print(f"All cases: {totals[0] / totals[1]:.2f} of the peer's speed")


if __name__ == "__main__":
    main()
