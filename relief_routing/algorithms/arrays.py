"""The array types of the algorithms."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.int64]  # indices: of a matrix's rows, of places or of vehicles
Flags = NDArray[np.bool_]
