"""Refuse a job that can't fit into memory, before the long work on it begins."""

from bisect import bisect_right

from relief_routing.algorithms.memory import least_peak_bytes, matrix_bytes
from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.memory import memory_at_hand

_SAFE_SHARE = 0.6  # of the memory, for the size that is advised: the estimate is a lower bound


def fits(places: int, usable: int, classes: int) -> bool:
    """Whether the travel times of all the places, and a search among the usable ones, may fit."""
    return _least_bytes(places, usable, classes) <= memory_at_hand()


def refuse_too_large(places: int, usable: int, classes: int) -> None:
    """Raise an InputError, with the size that would fit, unless the job `fits`."""
    if fits(places, usable, classes):
        return
    at_hand = memory_at_hand()
    most = bisect_right(
        range(1, places),
        _SAFE_SHARE * at_hand,
        key=lambda count: _least_bytes(count, count, classes),
    )
    fewer_sizes = Message(
        "fewer_sizes_need_less",
        "The fleet has {count} sizes of vehicle with different roads, and fewer would need less.",
        count=classes,
    )
    raise InputError(
        Message(
            "too_large_for_memory",
            "{places:,} sites and depots need at least {needed_gb:.1f} GB of memory, and "
            "{at_hand_gb:.1f} GB is at hand. About {most:,} would fit. Plan the area in parts, or "
            "use a computer with more memory.{advice:optional}",
            places=places,
            needed_gb=_least_bytes(places, usable, classes) / 1e9,
            at_hand_gb=at_hand / 1e9,
            most=most if most < 1000 else most // 100 * 100,
            advice=fewer_sizes if classes > 1 else None,
        )
    )


def _least_bytes(places: int, usable: int, classes: int) -> int:
    return classes * matrix_bytes(places) + least_peak_bytes(usable, classes)
