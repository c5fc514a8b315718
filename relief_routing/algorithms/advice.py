"""What a planner could change to get a plan that ends sooner, or to know that there is none."""

from collections.abc import Iterator

import numpy as np

from relief_routing.algorithms.bounds.best import Bound
from relief_routing.algorithms.bounds.simple import simple_bound
from relief_routing.algorithms.budget import Budget
from relief_routing.algorithms.demands import demands_of
from relief_routing.algorithms.model import Feature, Model
from relief_routing.algorithms.search.improve import MultiStartSearch
from relief_routing.errors import NoPlanFoundError
from relief_routing.messages import Message, OptionRef

WIDE_GAP = 0.1
WORTH_SPLITTING = 0.05  # of the makespan
# With fewer rounds than this for each visit, a longer search gains a percent or more.
_ENOUGH_ROUNDS_A_VISIT = 500
_MOST_TRIAL_ROUNDS_A_VISIT, _LEAST_TRIAL_ROUNDS = 1000, 10_000


def freer_model(model: Model) -> Model | None:
    """The model in which any site may be split, if that lets more of them be."""
    if model.split == "any" or not model.problem.has_demand:
        return None
    try:
        freer = model.varied(split="any")
    except NoPlanFoundError:
        return None
    return freer if (freer.demands.splittable > model.demands.splittable).any() else None


def split_advice(
    model: Model, freer: Model, search: MultiStartSearch, budget: Budget, seed: int, workers: int
) -> Iterator[Message]:
    """Search on from the best plan with any site split. Say so if that ends much sooner."""
    wanted = search.makespan * (1 - WORTH_SPLITTING)
    if (bound := simple_bound(freer)) >= wanted:
        return
    trial = MultiStartSearch(freer, search.routes(), seed, workers, lambda: None)
    trial.quick_run(
        bound, budget, max(_MOST_TRIAL_ROUNDS_A_VISIT, _LEAST_TRIAL_ROUNDS // model.sites)
    )
    if (
        trial.makespan >= wanted
        or trial.lateness > search.lateness
        or trial.makespan > model.horizon
    ):
        return
    places = [stop.place for route in trial.routes() for stop in route]
    is_split = np.bincount(places, minlength=model.places)[model.depots :] > 1
    is_large = demands_of(model.problem, model.fleet, "large", model.access).splittable[
        model.depots :
    ]
    if (is_split > model.demands.splittable[model.depots :]).any():
        yield Message(
            "freer_split_ends_sooner",
            "If vehicles may share more of the sites, the plan can end {saved_s:duration down} "
            "sooner, or {share:.0%}. Give {freer}.",
            makespan_s=trial.makespan,
            saved_s=search.makespan - trial.makespan,
            share=1 - trial.makespan / search.makespan,
            freer=OptionRef("split", "any" if (is_split > is_large).any() else "large"),
        )


def gap_advice(
    model: Model, makespan: float, bound: Bound, rounds: float, budget: Budget
) -> Iterator[Message]:
    """If the plan is far above its bound, say whether more time would help."""
    if makespan <= bound.seconds * (1 + WIDE_GAP):
        return
    limit = OptionRef("iterations" if budget.seconds == np.inf else "time_limit")
    if rounds < _ENOUGH_ROUNDS_A_VISIT * model.least_visits.sum():
        yield Message(
            "search_cut_short",
            "The search ran out of time, so a plan that ends sooner is likely. Give it more with "
            "{limit}.",
            limit=limit,
        )
    elif bound.was_cut_short:
        yield Message(
            "bound_cut_short",
            "The gap to the lower bound is wide, since the bound ran out of time. A higher {limit} "
            "would narrow it, but is unlikely to improve the plan much.",
            limit=limit,
        )
    elif Feature.DEADLINES in model.features:
        yield Message(
            "gap_from_deadlines",
            "The gap to the lower bound is wide. The bound ignores the deadlines, and more time is "
            "unlikely to narrow it.",
        )
    else:
        yield Message(
            "gap_from_weak_bound",
            "The gap to the lower bound is wide, but more time is unlikely to narrow it. The bound "
            "is probably weak for this case.",
        )
