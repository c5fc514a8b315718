"""Lower bounds on the makespan. Each holds for the matrix as given, metric or not.

`simple` has the quick ones. `trips` has the Lagrangian bound, and rests on `relaxation`, `pricing`
and `clusters`.
"""
