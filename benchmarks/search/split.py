"""Run the search on the split-delivery cases of the 12th DIMACS Implementation Challenge.

    python benchmarks/search/split.py FOLDER

The folder holds the .sd files, and best_known.csv with the columns instance and best_known.
"""

import csv

import numpy as np
from load_cases import LoadCase, chosen_paths, parser_for


def main() -> None:
    arguments = parser_for(__doc__).parse_args()
    with (arguments.folder / "best_known.csv").open(newline="") as file:
        records = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    print(f"{'case':10} {'record':>9} {'ours':>9} {'above':>7} {'bound':>9}")
    excess = []
    for path in chosen_paths(arguments, ".sd"):
        case, record = LoadCase.load_dimacs(path), records[path.stem]
        routes, bound = case.solve(arguments.limit, arguments.seed)
        assert bound <= record, "the lower bound is above a known plan"
        ours = case.makespan(routes)
        excess.append(ours / record - 1)
        print(
            f"{path.stem:10} {record:9.0f} {ours:9.0f} {excess[-1]:7.2%} {bound:9.0f}", flush=True
        )
    print(f"Above the records: mean {np.mean(excess):.2%}, largest {max(excess):.2%}")


if __name__ == "__main__":
    main()
