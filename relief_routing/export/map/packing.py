"""Delta encoding, to keep the page small: each position is a step from the one before."""

from itertools import pairwise

import numpy as np
import shapely

from relief_routing.export.drawing.geometry import Shapes

_STEPS_PER_DEGREE = 100_000  # so a step is about a metre


def pack_lines(lines: Shapes) -> list[list[int]]:
    """For each line, a flat list of whole steps in longitude and latitude.

    A line's first step is from the end of the line before. `unpackLines` in page/model.js reads
    them.
    """
    positions = np.round(shapely.get_coordinates(lines) * _STEPS_PER_DEGREE).astype(np.int64)
    steps = np.diff(positions, axis=0, prepend=[[0, 0]]).ravel().tolist()
    ends = (2 * shapely.get_num_coordinates(lines)).cumsum().tolist()
    return [steps[start:end] for start, end in pairwise([0, *ends])]
