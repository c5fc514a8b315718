"""The bisection over λ, a guess of the optimum (Section 5). It calls Algorithm 3, 4 or 5."""

from collections.abc import Callable

from relief_routing.algorithms.approximation.instance import Instance, Path

Test = Callable[[Instance, float], list[Path] | None]
"""Gives paths for a guess λ, or None if it proves λ to be below the optimum."""


def search_lambda(instance: Instance, test: Test, ratio: float, ε: float) -> list[Path]:
    """Return paths within `ratio` + ε of the optimum, given a test that keeps to `ratio` λ.

    Mended: the search ends on a relative gap, as an absolute one proves no ratio. The test is not
    monotone in λ, so all that is known is that `lo` was refused and `hi` accepted, and the best
    paths seen are kept, which need not be the last.
    """
    lo = hi = instance.farthest
    while (best := test(instance, hi)) is None:
        # In a metric, λ = 0 is accepted whenever `farthest` is 0. Other matrices must end too.
        lo, hi = hi, 2 * hi or float(instance.w[instance.w > 0].min())
    while hi > (1 + ε / ratio) * lo and lo > 0 and lo < (λ := (lo + hi) / 2) < hi:
        paths = test(instance, λ)
        if paths is None:
            lo = λ
        else:
            hi, best = λ, min(best, paths, key=instance.cost)
    return best
