"""Simulated annealing over linked routes, compiled with Numba. docs/method.md explains it."""
