"""A colour and a dash pattern for each vehicle, the same in every format."""

from typing import NamedTuple

import numpy as np

from relief_routing.export.drawing.geometry import Positions

# Drawn from Paul Tol's, Okabe and Ito's, and IBM's schemes: the eight that stay furthest apart
# under simulated protanopia, deuteranopia and tritanopia.
PALETTE = ("#004488", "#d55e00", "#009988", "#785ef0", "#994455", "#33bbee", "#ccbb44", "#222222")
_LIGHT = {"#ccbb44", "#33bbee"}
# Lengths on and off, in line widths. They tell apart the vehicles that share a colour.
_DASHES = ((), (4.0, 1.2), (1.0, 1.0), (4.0, 1.0, 1.0, 1.0), (2.2, 1.0))
_GRID_CELLS = 40


class LineStyle(NamedTuple):
    colour: str
    dashes: tuple[float, ...]

    @property
    def ink(self) -> str:
        """The colour for text on this one."""
        return "#111111" if self.colour in _LIGHT else "#ffffff"


def nth_style(index: int) -> LineStyle:
    """The palette's colours in order. Each time that they start again, the dashes change."""
    rounds, colour = divmod(index, len(PALETTE))
    return LineStyle(PALETTE[colour], _DASHES[rounds % len(_DASHES)])


def line_styles(lines_by_vehicle: list[list[Positions]]) -> list[LineStyle]:
    """A style for each vehicle, given the lines of its trips.

    Every colour is used once before any is used again. Of those that are left, a vehicle gets the
    one that is least seen along its route.
    """
    covered: dict[str, set[complex]] = {colour: set() for colour in PALETTE}
    free: list[str] = []
    styles = []
    for index, cells in enumerate(_cells(lines_by_vehicle)):
        free = free or list(PALETTE)
        colour = free.pop(int(np.argmin([len(cells & covered[colour]) for colour in free])))
        covered[colour] |= cells
        styles.append(nth_style(index)._replace(colour=colour))
    return styles


def _cells(lines_by_vehicle: list[list[Positions]]) -> list[set[complex]]:
    """The squares of a coarse grid that each vehicle drives through."""
    driven = [np.vstack([np.empty((0, 2)), *lines]) for lines in lines_by_vehicle]
    everywhere = np.vstack([np.empty((0, 2)), *driven])
    extent = np.ptp(everywhere, axis=0).max() if len(everywhere) else 0
    side = extent / _GRID_CELLS or 1
    return [set(np.floor(positions / side).view(complex).ravel().tolist()) for positions in driven]
