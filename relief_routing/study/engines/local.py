"""Workers that are processes on this machine.

They are loky's, which start afresh on every system and don't import the caller's script again, so
it needs no ``if __name__ == "__main__"``. Shared values lie in a scratch folder.
"""

import itertools
import pickle
import shutil
import tempfile
import threading
import weakref
from concurrent.futures import Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from filelock import FileLock
from loky import ProcessPoolExecutor

from relief_routing.algorithms.solver import compile_kernels
from relief_routing.errors import ServiceError
from relief_routing.messages import Message
from relief_routing.study.engines import local_worker
from relief_routing.study.engines.protocol import Job

_TRIES = 2
# Each process uses one core. It keeps its travel times in memory, which loky would take for a leak.
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


class _Stored:
    """A value in a file, once `written` is done."""

    def __init__(self, path: Path, written: Future[None] | None) -> None:
        self.path, self.written = path, written
        weakref.finalize(self, path.unlink, missing_ok=True)


class LocalEngine:
    """Each process has a pool to itself, so that its death costs only the job that it had."""

    def __init__(self, processes: int) -> None:
        compile_kernels()  # here once, and not by each process
        self._scratch = Path(tempfile.mkdtemp(prefix="relief-routing-"))
        self._client_lock = FileLock(self._scratch / local_worker.CLIENT_LOCK)
        self._client_lock.acquire()
        self._paths = (self._scratch / f"{number}.pickle" for number in itertools.count())
        self._threads = ThreadPoolExecutor(processes)
        self._pools: list[ProcessPoolExecutor] = []
        self._idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()
        self._opening, self._is_closed = threading.Lock(), False
        for _ in range(processes):
            self._idle.put(self._new_pool())

    def share(self, value: object) -> _Stored:
        path = next(self._paths)
        path.write_bytes(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
        return _Stored(path, None)

    def derive(self, job: Job, source: _Stored) -> _Stored:
        path = next(self._paths)
        return _Stored(path, self._threads.submit(self._run, job, source, path))

    def submit(self, job: Job, source: _Stored) -> Future[Any]:
        return self._threads.submit(self._run, job, source, None)

    def collect(self, pending: Future[Any]) -> Any:
        return pending.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._opening:
            self._is_closed = True
        for pool in self._pools:
            pool.shutdown(kill_workers=True)
        self._threads.shutdown()
        self._client_lock.release()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        with self._opening:
            if self._is_closed:
                raise ServiceError(Message("study_closed", "The study was stopped."))
            pool = ProcessPoolExecutor(
                1, initializer=local_worker.start, initargs=(self._scratch,), env=_ENVIRONMENT
            )
            self._pools.append(pool)
            pool.submit(local_worker.warm_up)
        return pool

    def _run(self, job: Job, source: _Stored, target: Path | None) -> Any:
        if source.written is not None:
            source.written.result()  # It was submitted earlier, so it is running or done.
        pool = self._idle.get()
        try:
            for _ in range(_TRIES):
                try:
                    return pool.submit(local_worker.run, job, source.path, target).result()
                except BrokenProcessPool:
                    pool = self._new_pool()
        finally:
            self._idle.put(pool)
        raise ServiceError(
            Message(
                "process_died",
                "Its process died twice, perhaps for lack of memory. "
                "Run fewer scenarios side by side.",
            )
        )
