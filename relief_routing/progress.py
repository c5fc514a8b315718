"""Tell a caller how the work is going, and let the caller stop it.

A public function wraps its work in `watched`. Code at any depth then calls `report`, and needs no
argument for it. The watcher belongs to the calling thread, so that calls in other threads each have
their own. A thread that we start has none, so report from the thread that waits for it.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Protocol

from relief_routing.errors import InputError, StoppedError
from relief_routing.messages import Message

ProgressCallback = Callable[[Message], object]

_STOP_LOOKED_AT_S = 0.1

_log = logging.getLogger("relief_routing")


class StopSignal(Protocol):
    """What another thread sets to stop the work, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class _Watcher(NamedTuple):
    progress: ProgressCallback | None = None
    stop: StopSignal | None = None


_NOBODY = _Watcher()
_watcher = ContextVar("watcher", default=_NOBODY)


@contextmanager
def watched(progress: ProgressCallback | None, stop: StopSignal | None) -> Iterator[None]:
    """Use this callback and this signal within the block. None keeps those of an outer block."""
    if not (progress is None or callable(progress)):
        raise InputError(Message("bad_progress", "{@progress} takes a function of one message."))
    if not (stop is None or hasattr(stop, "is_set")):
        raise InputError(Message("bad_stop", "{@stop} takes a threading.Event."))
    outer = _watcher.get()
    token = _watcher.set(
        _Watcher(
            outer.progress if progress is None else progress, outer.stop if stop is None else stop
        )
    )
    try:
        raise_if_stopped()
        yield
    finally:
        _watcher.reset(token)


def report(message: Message, *, repeats: bool = False) -> None:
    """Announce a step that is about to begin, unless the caller has asked to stop."""
    raise_if_stopped()
    notify(message, repeats=repeats)


def notify(
    message: Message, *, repeats: bool = False, level: int = logging.INFO, **extra: object
) -> None:
    """Tell the logger and the callback, and go on even if the caller has asked to stop.

    A message that `repeats` is a running figure, which the next one replaces.
    """
    if _log.isEnabledFor(level):
        _log.log(level, "%s", message, extra={"repeats": repeats, **extra})
    if (callback := _watcher.get().progress) is not None:
        callback(message)


def is_stopped() -> bool:
    """Whether the caller has asked to stop."""
    stop = _watcher.get().stop
    return stop is not None and stop.is_set()


def raise_if_stopped() -> None:
    if is_stopped():
        raise StoppedError(Message("stopped", "Stopped before the work was finished."))


def pause(seconds: float) -> None:
    """Sleep, but raise as soon as the caller asks to stop."""
    if _watcher.get().stop is None:
        time.sleep(seconds)
        return
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        raise_if_stopped()
        time.sleep(min(left, _STOP_LOOKED_AT_S))
