"""Doing jobs on a Dask cluster. Each job carries its instance; only the client has the store."""

import secrets
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from ..instances import InputError
from .campaign_job import Job, Record
from .campaign_local import interrupt, perform_for

CONNECT_SECONDS = 10.0

_CENSUS_SECONDS = 1.0
_ATTEMPTS = 3
_EXAMPLE = "tcp://127.0.0.1:8786"


class DaskExecutor:
    """Runs as many jobs at once as the workers have threads, or ``jobs`` if that is fewer."""

    def __init__(self, address: str, jobs: int | None) -> None:
        self._address, self._jobs = address, jobs
        self._campaign = secrets.token_hex(8)
        self._tasks: dict[Any, tuple[Job, bytes, int]] = {}
        self._done: SimpleQueue[Any] = SimpleQueue()
        self._threads, self._counted = 0, -_CENSUS_SECONDS
        self._client = _connect(address)

    @property
    def pending(self) -> int:
        return len(self._tasks)

    def room(self) -> int:
        if time.monotonic() - self._counted >= _CENSUS_SECONDS:
            self._threads = sum(self._ask(self._client.nthreads).values())
            self._counted = time.monotonic()
        return min(2 * self._threads, self._jobs or 2 * self._threads)

    def submit(self, job: Job, content: bytes, attempt: int = 1) -> None:
        key = f"{job.solver}-{secrets.token_hex(16)}"
        with warnings.catch_warnings():
            # Scattered data would die with its worker; data in the task is sent again.
            warnings.filterwarnings("ignore", "Sending large graph")
            future = self._ask(
                self._client.submit, perform_for, self._campaign, job, content, key=key
            )
        self._tasks[future] = (job, content, attempt)
        future.add_done_callback(self._done.put)

    def collect(self, seconds: float) -> list[Record]:
        try:
            future = self._done.get(timeout=seconds)
        except Empty:
            return []
        job, content, attempt = self._tasks.pop(future)
        try:
            # The result dies with its worker; waiting for it would hold up all the others.
            return [future.result(timeout=CONNECT_SECONDS)]
        except TimeoutError:
            self.submit(job, content, attempt)
        except Exception as error:
            if attempt == _ATTEMPTS or self._client.status != "running":
                raise self._failure(job, error) from error
            self.submit(job, content, attempt + 1)
        return []

    def close(self) -> None:
        with suppress(Exception):  # A cluster that is gone has nothing left to stop.
            if self._tasks and self._client.status == "running":
                self._client.cancel(list(self._tasks))
                stopping = {"on_error": "ignore", "callback_timeout": 2}
                self._client.run(interrupt, self._campaign, **stopping)
        with suppress(Exception):
            self._client.close(timeout=2)

    def _ask(self, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if self._client.status != "running":
            raise self._lost()
        try:
            return call(*arguments, **options)
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from error
            raise

    def _lost(self) -> InputError:
        return InputError(
            f"the scheduler at {self._address} was lost. What was done is stored: "
            "start it again, then give the same command"
        )

    def _failure(self, job: Job, error: Exception) -> InputError:
        if self._client.status != "running":
            return self._lost()
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        return InputError(
            f"the cluster at {self._address} could not run {job.solver} on {job.instance} "
            f"({cause:.300}). What was done is stored. See that the scheduler and every worker "
            "have this version of dialaride, then give the same command"
        )


def _connect(address: str) -> Any:
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler must be an address such as {_EXAMPLE}, not {address!r}")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install it with pip install 'dialaride[cluster]'"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}): start one with `dask scheduler`, "
            f"and give the address that it prints, such as {_EXAMPLE}"
        ) from error
