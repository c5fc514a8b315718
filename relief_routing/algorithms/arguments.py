"""Checks that turn a caller's arrays into ones the algorithms can trust."""

from collections.abc import Mapping
from typing import TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from relief_routing.algorithms.arrays import Floats
from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.checks import LARGEST


def travel_matrix(travel: ArrayLike, name: str = "travel") -> Floats:
    """Return a read-only square array, with a zero diagonal. Infinity means there is no way.

    It is a copy, unless the caller's array is read-only and in that form already.
    """
    matrix = travel if _needs_no_copy(travel) else _floats(travel, name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            Message(
                "travel_not_square",
                "{name} has the shape {shape}. Give a square array, with a row and a column "
                "for each depot and site.",
                name=name,
                shape=str(matrix.shape),
            )
        )
    wrong = ~(matrix >= 0)
    if matrix.flags.writeable:
        np.fill_diagonal(matrix, 0)
    wrong |= (matrix > LARGEST) & (matrix < np.inf)
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), len(matrix))
        raise InputError(
            Message(
                "bad_travel_time",
                "{name}[{origin}, {destination}] is {value}. Give seconds from 0 to {most:g}, "
                "or inf where there is no way.",
                name=name,
                origin=row,
                destination=column,
                value=np.asarray(travel)[row, column],
                most=LARGEST,
            )
        )
    matrix.flags.writeable = False
    return matrix


def _needs_no_copy(values: object) -> TypeGuard[Floats]:
    return (
        type(values) is np.ndarray
        and (values.dtype, values.ndim) == (np.float64, 2)
        and values.flags.c_contiguous
        and values.flags.owndata
        and not values.flags.writeable
        and not values.diagonal().any()
    )


def matrices_by_name(
    given: Mapping[str, ArrayLike], names: list[str], travel: Floats
) -> dict[str, Floats]:
    """Check `travel_by_vehicle`. Equal matrices, `travel` among them, become one array."""
    if not isinstance(given, Mapping):
        raise InputError(
            Message(
                "travel_by_vehicle_not_a_mapping",
                "travel_by_vehicle is of the type {type}. Give a dict with a matrix for each "
                "vehicle's name.",
                type=type(given).__name__,
            )
        )
    # A list keeps the caller's objects alive, so that no two of them have the same id.
    entries, known = list(given.items()), dict.fromkeys(names)
    distinct, checked = [travel], {}
    for name, values in entries:
        if name not in known:
            raise InputError(
                Message(
                    "travel_for_unknown_vehicle",
                    "travel_by_vehicle has a matrix for {name}, but no vehicle has that name. "
                    "Use the name of a Vehicle in the fleet, such as {example}.",
                    name=repr(name),
                    example=repr(names[0]),
                )
            )
        if id(values) not in checked:
            matrix = _matrix_like(travel, values, f"travel_by_vehicle[{name!r}]")
            matrix = next((each for each in distinct if np.array_equal(each, matrix)), matrix)
            if not any(each is matrix for each in distinct):
                distinct.append(matrix)
            checked[id(values)] = matrix
    return {name: checked[id(values)] for name, values in entries}


def _matrix_like(travel: Floats, values: ArrayLike, name: str) -> Floats:
    matrix = travel_matrix(values, name)
    if matrix.shape != travel.shape:
        raise InputError(
            Message(
                "travel_shapes_differ",
                "{name} has {rows} rows, and travel has {wanted}. Give every matrix the same "
                "rows, with inf where the vehicle has no way.",
                name=name,
                rows=len(matrix),
                wanted=len(travel),
            )
        )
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
