"""How much of the need has been met as time goes on."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from relief_routing.plan_data import PlanData

Measure = Literal["people", "amount", "sites"]


class ServedCurve(NamedTuple):
    """The share that is served when each visit ends. The whole includes the unserved sites."""

    measure: Measure
    seconds: list[float]  # rising
    shares: list[float]

    @property
    def final_share(self) -> float:
        return self.shares[-1] if self.shares else 0.0

    @property
    def half_s(self) -> float | None:
        return self._time_of(0.5)

    @property
    def nine_tenths_s(self) -> float | None:
        return self._time_of(0.9)

    def _time_of(self, share: float) -> float | None:
        """When this share is reached, or None if it never is."""
        steps = zip(self.seconds, self.shares, strict=True)
        return next((seconds for seconds, reached in steps if reached >= share), None)


def served_curve(plan: PlanData) -> ServedCurve:
    """A visit counts by its site's weight, times the part of the demand that it brings."""
    measure, weights = _weights(plan)
    visits = plan.stops.loc[plan.stops["status"] == "served"].sort_values("finish_s")
    delivered, demand = (visits[name].to_numpy(float) for name in ("delivered", "demand"))
    parts = np.divide(delivered, demand, out=np.ones(len(visits)), where=demand > 0)
    reached = np.cumsum(parts * weights.loc[visits["row"]].to_numpy(float)) / weights.sum()
    return ServedCurve(measure, visits["finish_s"].tolist(), reached.round(9).tolist())


def _weights(plan: PlanData) -> tuple[Measure, pd.Series]:
    """By row, what each site counts for. A demand that couldn't be read counts as the median."""
    demand = plan.stops.drop_duplicates("row").set_index("row")["demand"].astype(float)
    people = pd.Series(plan.site_people, dtype=float).reindex(demand.index, fill_value=0)
    if people.any():
        return "people", people
    if plan.settings.get("demand_given") and demand.any():
        return "amount", demand.fillna(demand.median())
    return "sites", pd.Series(1.0, index=demand.index)
