"""Exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    SITES_UNSERVED = 1
    BAD_INPUT = 2
    SERVICE_FAILED = 3
    INTERRUPTED = 130
