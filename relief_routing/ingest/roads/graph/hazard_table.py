"""The hazards of a network as arrays: where each is, and what it means for a vehicle."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.ingest.arrays import Floats, Ints, Mask, matching_pairs
from relief_routing.ingest.roads.profile.hazards import Hazard, Kind, VehicleSize, effect_on

ALONG = -1
"""In place of a next arc: the hazard lies along its arc."""


@dataclass(frozen=True, kw_only=True)
class HazardTable:
    """A row for each hazard on each arc, and for each hazard on each turn from an arc to the next.

    A hazard at a node, such as a gate, is on all the turns that pass through it.
    """

    arc: Ints
    next_arc: Ints  # or ALONG
    kind: Ints
    value: Floats
    begin: Floats  # between which fractions of its edge a hazard lies along an arc
    end: Floats
    closure: Ints  # the position of the closure that it comes from, or -1 for the map

    @classmethod
    def of(
        cls,
        arc: ArrayLike,
        hazards: Iterable[Hazard],
        *,
        next_arc: ArrayLike = ALONG,
        begin: ArrayLike = 0.0,
        end: ArrayLike = 1.0,
        closure: ArrayLike = -1,
    ) -> Self:
        """A row for each arc. Each other argument has one value for each, or one for all."""
        kind, value = np.array(list(hazards), dtype=float).reshape(-1, 2).T

        def column(values: ArrayLike, dtype: type) -> np.ndarray:
            return np.broadcast_to(values, np.shape(arc)).astype(dtype)

        return cls(
            arc=column(arc, np.int64),
            next_arc=column(next_arc, np.int64),
            kind=column(kind, np.int8),
            value=column(value, float),
            begin=column(begin, float),
            end=column(end, float),
            closure=column(closure, np.int64),
        )

    def __add__(self, other: Self) -> Self:
        names = (field.name for field in fields(self))
        return type(self)(
            **{name: np.append(getattr(self, name), getattr(other, name)) for name in names}
        )

    @property
    def along(self) -> Mask:
        return np.asarray(self.next_arc == ALONG)

    def hazard(self, row: int) -> Hazard:
        return Hazard(Kind(self.kind[row]), float(self.value[row]))

    def alike(self) -> tuple[Ints, Ints]:
        """One row of each different kind and value, and for every row which of those it equals."""
        keys = self.kind + 1j * np.nan_to_num(self.value)
        _, examples, which = np.unique(keys, return_index=True, return_inverse=True)
        return examples, which

    def effects(self, size: VehicleSize) -> Ints:
        """By row, the `Effect` on a vehicle of this size."""
        examples, which = self.alike()
        return np.array([effect_on(size, self.hazard(row)) for row in examples], np.int8)[which]

    def on_turns(self, before: Ints, after: Ints) -> tuple[Ints, Ints]:
        """Each row that is on a turn from an arc `before` to the arc `after`, and which turn."""
        rows = np.flatnonzero(~self.along)
        rows = rows[np.argsort(self.arc[rows], kind="stable")]
        near = np.flatnonzero(np.isin(before, self.arc[rows]))
        turn, row = matching_pairs(before[near], self.arc[rows])
        fits = self.next_arc[rows[row]] == after[near[turn]]
        return rows[row[fits]], near[turn[fits]]
