"""How much more memory this process could get."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_at_hand() -> int:
    """The bytes left under the tightest limit, even if every other program were closed."""
    own = psutil.Process().memory_info()
    swap = 0
    with suppress(OSError, RuntimeError):  # Windows can't say if its counters are turned off.
        swap = psutil.swap_memory().total
    physical = min([psutil.virtual_memory().total, *_container_limits()])
    return int(max(0, min([physical + swap - own.rss, *_process_limits(own.vms, own.rss)])))


def _container_limits() -> Iterator[int]:
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            yield int(Path(path).read_text("ascii"))


def _process_limits(address_space: int, data: int) -> Iterator[int]:
    """What is left under the limits that ``ulimit`` sets. Only Linux enforces them."""
    if sys.platform == "linux":
        import resource

        for kind, used in (resource.RLIMIT_AS, address_space), (resource.RLIMIT_DATA, data):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - used
