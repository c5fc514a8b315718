"""The search: simulated annealing on routes kept as linked lists, compiled with Numba.

From the top down: `improve` manages several runs, `run` drives one from Python, `cooling` sets its
temperature, and `anneal` is its compiled loop. The moves are `ruin` with `recreate` and
`insertion`, `exchange`, `reversal`, `trip_swap`, `reloads` and `reassign`. They change the `state`
through the `undo_log`. Then `update_route` works out the new times, and `cost` prices them.
docs/method.md explains the method.
"""
