"""Lower bounds on the makespan. Each holds for the matrix as given, metric or not.

`simple` has the quick ones, and `best` chooses between the two that take a budget. `trips` is for
whole demands, and rests on `relaxation`, `pricing` and `clusters`. `mixed` is for mixed fleets and
split demands.
"""
