"""Name the places that lie so far from the rest that they must be mistakes."""

from collections.abc import Sequence

import numpy as np

from relief_routing.errors import InputError
from relief_routing.ingest.arrays import Floats, Mask
from relief_routing.ingest.earth import metres_between
from relief_routing.phrases import format_distance

_NEVER_FAR_M = 150_000.0
_FAR_BEYOND_THE_REST = 10
_NAMED = 10


def _far_from_the_rest(lonlat: Floats) -> tuple[Mask, Floats]:
    """Which places are outliers, and every place's metres from the most central one."""
    central = metres_between(lonlat, np.median(lonlat, axis=0)).argmin()
    metres = metres_between(lonlat, lonlat[central])
    usual = float(np.quantile(metres, 0.6, method="lower"))
    return metres > max(_NEVER_FAR_M, _FAR_BEYOND_THE_REST * usual), metres


def refuse_outliers(lonlat: Floats, labels: Sequence[str], remedy: str) -> None:
    far, metres = _far_from_the_rest(lonlat)
    if not far.any():
        return
    swapped = metres_between(lonlat[:, ::-1], lonlat[metres.argmin()]) < _NEVER_FAR_M
    lines = [
        f"{labels[place]} is {format_distance(metres[place])} from the other places"
        + ("; its latitude and longitude look swapped." if swapped[place] else ".")
        for place in np.flatnonzero(far).tolist()
    ]
    more = [f"So are {len(lines) - _NAMED} more."] if len(lines) > _NAMED else []
    advice = f"Nothing was downloaded. Correct or remove what is named, or {remedy}."
    raise InputError("\n".join([*lines[:_NAMED], *more, advice]))
