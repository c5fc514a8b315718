"""What the visits to each site must add up to, in any plan.

The first *need* of a site is its demand. A demand of some full loads and a rest also takes one load
more than the full ones. That is a further need, which a fraction of a full trip must not meet. So
an amount counts 1 for each full load in it, and what is left over counts by its share of the rest,
up to 1. Amounts that add up to the demand then count at least as much as the demand does. This is
known as a mixed-integer rounding cut.
"""

import numpy as np

from relief_routing.algorithms.arrays import Floats
from relief_routing.algorithms.model import Model


class Needs:
    """The needs, site by site for the demands, and then for the loads of each capacity.

    A further need is left out if its rest is below `least_rest`.
    """

    def __init__(self, model: Model, capacities: list[float], least_rest: float) -> None:
        self.demand = model.demands.amount[model.depots :]
        self.load = np.array(capacities)[:, None]
        rest = self.demand % self.load
        is_cut = model.demands.splittable[model.depots :] & (self.demand > self.load)
        is_cut &= (rest >= least_rest) & (rest < 0.99 * self.load)
        self.rest = np.where(is_cut, rest, self.load)
        self.is_used = np.vstack([np.ones(model.sites, dtype=bool), is_cut])  # [need, site]
        self.site = np.nonzero(self.is_used)[1]  # by used need

    def shares(self, amounts: Floats) -> Floats:
        """[..., need, site]: the share of each need that the amounts [..., site] meet."""
        amounts = amounts[..., None, :]
        whole = np.divide(amounts, self.demand, out=np.ones(amounts.shape), where=self.demand > 0)
        loads = np.floor(amounts / self.load)
        counted = loads + ((amounts - loads * self.load) / self.rest).clip(0, 1)
        needed = np.maximum(1, np.ceil(self.demand / self.load))
        return np.concatenate([whole, counted / needed], axis=-2)

    def last_bend(self, amounts: Floats) -> Floats:
        """[..., site]: the most, up to each amount, at which some share stops rising; or 0."""
        bends = np.floor((amounts[..., None, :] - self.rest) / self.load) * self.load + self.rest
        return np.asarray(np.max(bends, axis=-2, where=self.is_used[1:], initial=0))

    def by_site(self, prices: Floats) -> Floats:
        """[need, site]: the prices of the used needs, and 0 for the others."""
        table = np.zeros(self.is_used.shape)
        table[self.is_used] = prices
        return table
