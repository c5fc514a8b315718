"""Run the search beside PyVRP on cases with unequal demands and mixed fleets.

    pip install ".[peers]"
    python benchmarks/search/loads.py FOLDER

The folder holds .json cases and reference.csv. PyVRP can't split a demand, so it gets them cut
beforehand. It has the whole time limit for each of the --cuts, and its best plan counts.
"""

import time

import pandas as pd
from cases import best_known
from cuts import CUTS
from load_cases import LoadCase, chosen_paths, parser_for

import relief_routing as rr


def ours(case: LoadCase, known: float, seconds: float, seed: int) -> dict[str, float]:
    began = time.perf_counter()
    routes, bound = case.solve(seconds, seed)
    took, makespan = time.perf_counter() - began, case.makespan(routes)
    assert bound <= known, "the lower bound is above a known plan"
    return {
        "ours": makespan,
        "ours %": 100 * (makespan / known - 1),
        "bound": bound,
        "gap %": 100 * (makespan / bound - 1),
        "took s": took,
    }


def peer(case: LoadCase, known: float, seconds: float, seed: int, cuts: list[str]) -> dict:
    from with_pyvrp_loads import solve

    found = {cut: case.makespan(solve(case, CUTS[cut], seconds, seed)) for cut in cuts}
    best = min(found.values())
    each = {f"{cut} %": 100 * (makespan / known - 1) for cut, makespan in found.items()}
    return {"PyVRP": best, "PyVRP %": 100 * (best / known - 1), **each}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--cuts", nargs="*", choices=CUTS, default=[*CUTS], help="none: no PyVRP")
    arguments = parser.parse_args()
    known, rows = best_known(arguments.folder), {}
    rr.solve(rr.Problem([[0, 1], [1, 0]], vehicles=1))  # Loading the compiled code is not timed.
    for path in chosen_paths(arguments, ".json"):
        run = LoadCase.load(path), known[path.stem], arguments.limit, arguments.seed
        rows[path.stem] = {"best known": known[path.stem], **ours(*run)}
        if arguments.cuts:
            rows[path.stem] |= peer(*run, arguments.cuts)
    table = pd.DataFrame(rows).T
    summary = table.filter(like="%").agg(["mean", "median", "max"])
    print("Makespans in seconds, and in % over the best known. The gap is ours over our bound.")
    print(pd.concat([table, summary]).round(2).to_string(na_rep=""))


if __name__ == "__main__":
    main()
