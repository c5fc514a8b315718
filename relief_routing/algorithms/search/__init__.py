"""The search: simulated annealing on routes kept as linked lists, compiled with Numba.

From the top down: `improve` manages several runs, `run` drives one from Python, `cooling` sets its
temperature, and `anneal` is its compiled loop. The `moves` change the `state` through the
`undo_log`, with the arithmetic of `load` and `timing`. Then `update_route` works out the new times,
and `cost` prices them. docs/method.md explains the method.
"""
