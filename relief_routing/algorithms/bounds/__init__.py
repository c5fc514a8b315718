"""Lower bounds on the makespan. Each holds for the matrix as given, metric or not."""
