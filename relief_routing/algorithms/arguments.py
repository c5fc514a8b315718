"""Checks that turn a caller's arrays into ones the algorithms can trust."""

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.algorithms.arrays import Floats
from relief_routing.errors import InputError
from relief_routing.support.checks import LARGEST


def travel_matrix(travel: ArrayLike) -> Floats:
    """Return a read-only square copy, with a zero diagonal. Infinity means there is no way."""
    matrix = _floats(travel, "travel")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"travel has the shape {matrix.shape}. Give a square array, with a row and a column "
            "for each depot and site."
        )
    wrong = ~(matrix >= 0)
    np.fill_diagonal(matrix, 0)
    wrong |= (matrix > LARGEST) & (matrix < np.inf)
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), len(matrix))
        raise InputError(
            f"travel[{row}, {column}] is {np.asarray(travel)[row, column]}. Give seconds from 0 "
            f"to {LARGEST:g}, or inf where there is no way."
        )
    matrix.flags.writeable = False
    return matrix


def per_row(values: ArrayLike, name: str, rows: int, depots: int, *, at_depots: float) -> Floats:
    """Return a read-only entry for each row. One number stands for every site."""
    array = _floats(values, name)
    if array.ndim == 0:
        array = np.where(np.arange(rows) < depots, at_depots, array)
    if array.shape != (rows,):
        raise InputError(
            f"{name} has the shape {array.shape}. Give one number for all sites, or one for each "
            f"of the {rows} rows of travel, depots included."
        )
    # Where infinity is the blank value, as for deadlines, any row may hold it.
    wrong = ~((array >= 0) & ((array <= LARGEST) | (array == at_depots)))
    if wrong.any():
        row = int(wrong.argmax())
        blank = ", or inf for none" if at_depots == np.inf else ""
        raise InputError(
            f"{name}[{row}] is {array[row]}. Give a number from 0 to {LARGEST:g}{blank}."
        )
    array.flags.writeable = False
    return array


def _floats(values: ArrayLike, name: str) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers ({error}).") from None
