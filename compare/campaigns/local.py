"""Doing jobs on this machine: a thread for each, which waits on its worker process."""

import ctypes
import threading
import time
from collections.abc import Hashable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Protocol

from .job import Job, Record, perform

POLL_SECONDS = 0.25
_STOP_SECONDS = 1.0


class Executor(Protocol):
    """Somewhere that jobs are done."""

    @property
    def pending(self) -> int:
        """The jobs submitted and not yet collected."""

    def room(self) -> int:
        """How many jobs may be pending; 0 while there is nobody to do them."""

    def submit(self, job: Job, content: bytes) -> None: ...

    def collect(self, seconds: float) -> list[Record]:
        """The records that have arrived, after waiting up to ``seconds`` for the first."""

    def close(self) -> None:
        """End the jobs that are under way, and their processes."""


class LocalExecutor:
    def __init__(self, jobs: int) -> None:
        self.pending = 0
        self._jobs = jobs
        self._threads: list[threading.Thread] = []
        self._todo: SimpleQueue[tuple[Job, bytes] | None] = SimpleQueue()
        self._done: SimpleQueue[Record | Exception] = SimpleQueue()

    def room(self) -> int:
        return 2 * self._jobs + 6  # Enough to go on with while a slow disk commits.

    def submit(self, job: Job, content: bytes) -> None:
        self.pending += 1
        self._todo.put((job, content))
        if len(self._threads) < self._jobs:
            # A daemon, so that a worker that is still compiling cannot hold up Ctrl-C.
            thread = threading.Thread(target=self._serve, daemon=True)
            thread.start()
            self._threads.append(thread)

    def collect(self, seconds: float) -> list[Record]:
        records: list[Record] = []
        with suppress(Empty):
            while True:
                arrived = self._done.get(timeout=0 if records else seconds)
                if isinstance(arrived, Record):
                    records.append(arrived)
                elif records:
                    self._done.put(arrived)  # These records are stored before it is raised.
                    break
                else:
                    raise arrived
        self.pending -= len(records)
        return records

    def close(self) -> None:
        with suppress(Empty):
            while True:
                self._todo.get_nowait()
        for _ in self._threads:
            self._todo.put(None)
        deadline = time.monotonic() + _STOP_SECONDS
        for thread in self._threads:
            while thread.is_alive() and time.monotonic() < deadline:
                interrupt(self)
                thread.join(0.05)

    def _serve(self) -> None:
        while task := self._todo.get():
            try:
                if record := perform_for(self, *task):
                    self._done.put(record)
            except Exception as error:
                self._done.put(error)


class _Interrupted(BaseException):
    """No `Exception`, so that nothing between here and the worker takes it for a crash."""


_lock = threading.Lock()
_busy: dict[int, Hashable] = {}


def perform_for(campaign: Hashable, job: Job, content: bytes) -> Record | None:
    """`perform`, or None if `interrupt` is called for ``campaign`` meanwhile."""
    thread = threading.get_ident()
    try:
        try:
            with _lock:
                _busy[thread] = campaign
            return perform(job, content)
        finally:
            with _lock:
                _busy.pop(thread, None)
    except _Interrupted:
        return None


def interrupt(campaign: Hashable) -> None:
    """Do to the campaign's threads what Ctrl-C does to the main one: each kills its worker."""
    with _lock:
        for thread in [thread for thread, served in _busy.items() if served == campaign]:
            del _busy[thread]  # Once only: a second one could break off the killing.
            raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
            raise_in(ctypes.c_ulong(thread), ctypes.py_object(_Interrupted))
