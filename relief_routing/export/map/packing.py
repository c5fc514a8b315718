"""Lines in few bytes: whole steps of about a metre, each from the position before."""

from itertools import pairwise

import numpy as np
import shapely

from relief_routing.export.drawing.geometry import Shapes

_STEPS_PER_DEGREE = 100_000


def pack_lines(lines: Shapes) -> list[list[int]]:
    """Flat lists of longitude and latitude steps. A line steps on from the end of the last."""
    positions = np.round(shapely.get_coordinates(lines) * _STEPS_PER_DEGREE).astype(np.int64)
    steps = np.diff(positions, axis=0, prepend=[[0, 0]]).ravel().tolist()
    ends = (2 * shapely.get_num_coordinates(lines)).cumsum().tolist()
    return [steps[start:end] for start, end in pairwise([0, *ends])]
