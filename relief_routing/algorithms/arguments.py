"""Checks that turn a caller's arrays into ones the algorithms can trust."""

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.algorithms.arrays import Floats
from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.checks import LARGEST


def travel_matrix(travel: ArrayLike) -> Floats:
    """Return a read-only square copy, with a zero diagonal. Infinity means there is no way."""
    matrix = _floats(travel, "travel")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            Message(
                "travel_not_square",
                "travel has the shape {shape}. Give a square array, with a row and a column "
                "for each depot and site.",
                shape=str(matrix.shape),
            )
        )
    wrong = ~(matrix >= 0)
    np.fill_diagonal(matrix, 0)
    wrong |= (matrix > LARGEST) & (matrix < np.inf)
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), len(matrix))
        raise InputError(
            Message(
                "bad_travel_time",
                "travel[{origin}, {destination}] is {value}. Give seconds from 0 to {most:g}, "
                "or inf where there is no way.",
                origin=row,
                destination=column,
                value=np.asarray(travel)[row, column],
                most=LARGEST,
            )
        )
    matrix.flags.writeable = False
    return matrix


def per_row(values: ArrayLike, name: str, rows: int, depots: int, *, at_depots: float) -> Floats:
    """Return a read-only array with a value for each of the matrix's `rows`.

    A single number stands for every site, and the depots then get `at_depots`. `name` is the
    argument's, for an error.
    """
    array = _floats(values, name)
    if array.ndim == 0:
        array = np.where(np.arange(rows) < depots, at_depots, array)
    if array.shape != (rows,):
        raise InputError(
            Message(
                "bad_array_shape",
                "{name} has the shape {shape}. Give one number for all sites, or one for each "
                "of the {rows} rows of travel, depots included.",
                name=name,
                shape=str(array.shape),
                rows=rows,
            )
        )
    # Where infinity means "none", as for deadlines, any row may hold it.
    wrong = ~((array >= 0) & ((array <= LARGEST) | (array == at_depots)))
    if wrong.any():
        row = int(wrong.argmax())
        or_inf = Message("or_inf_for_none", ", or inf for none")
        raise InputError(
            Message(
                "bad_array_value",
                "{name}[{index}] is {value}. Give a number from 0 to {most:g}{or_inf}.",
                name=name,
                index=row,
                value=array[row],
                most=LARGEST,
                or_inf=or_inf if at_depots == np.inf else "",
            )
        )
    array.flags.writeable = False
    return array


def _floats(values: ArrayLike, name: str) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(
            Message(
                "not_an_array",
                "{name} is not an array of numbers ({cause}).",
                name=name,
                cause=error,
            )
        ) from None
