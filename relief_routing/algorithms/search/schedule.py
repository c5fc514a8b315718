"""How the annealing cools. One set of values serves every problem."""

from relief_routing.algorithms.model import Model
from relief_routing.algorithms.search.state import Search

TUNE = dict(
    t0=2.0,
    t1=0.05,
    w0=1.5,
    w1=7.0,
    m0=0.01,
    m1=0.001,
    b0=0.3,
    b1=0.7,
    l0=3.0,
    l1=300.0,
    stages=20,
    pop=0.0,
    shrink=1.0,
)
P = [16, 0, 15, 0.8, 8, 4, 0.3, 0, 8, 40, 0.02, 20, 6, 0.5, 0.003, 0.2] + [0] * 8


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)


def set_schedule(search: Search, model: Model, bound: float, progress: float) -> None:
    """Set the temperature and the weights for a point of the run, from 0 to 1."""
    run, o = search.run[0], TUNE
    run["p"] = P
    run["temperature"] = model.typical_drive * _between(o["t0"], o["t1"], progress)
    run["excess_weight"] = _between(o["w0"], o["w1"], progress)
    run["lateness_weight"] = run["excess_weight"] * _between(o["l0"], o["l1"], progress)
    best, mean = run["best_makespan"], run["work"] / len(search.vehicles)
    target = min(
        best * (1 - _between(o["m0"], o["m1"], progress)),
        mean + (best - mean) * (o["b0"] + (o["b1"] - o["b0"]) * progress),
    )
    run["target"] = max(bound, target)
