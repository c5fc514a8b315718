"""How much memory a problem takes. The figures are measured peaks, rounded down."""

_BYTES_A_TIME = 8
_BYTES_A_RUN_AND_PLACE = 500  # about twice as much with reloads


def matrix_bytes(places: int) -> int:
    """The memory of one table of travel times."""
    return _BYTES_A_TIME * places**2


def least_peak_bytes(places: int, classes: int = 1, workers: int = 1) -> int:
    """The memory that a `Problem` and its `solve` can't do without. `approximate` has 0 `workers`.

    `places` are the depots and the sites, and `classes` the different matrices that vehicles drive
    on. The problem's own matrices count, and Python and its libraries don't. A stronger bound takes
    more, but is left out if that memory is refused.
    """
    matrix = matrix_bytes(places)
    # Each class has its travel times and its steps. Several classes have their least steps too.
    kept = 2 * classes + (classes > 1)
    # A spanning tree needs a symmetric copy of the least travel times. The search comes later.
    tree = matrix * (1 + (classes > 1))
    search = workers * places * _BYTES_A_RUN_AND_PLACE
    return kept * matrix + max(tree, search)
