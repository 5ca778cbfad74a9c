"""Doing jobs on a Dask cluster. Each job carries its instance; only the client has the store."""

import logging
import secrets
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from ...instances import InputError
from .job import Job, Record
from .local import interrupt, perform_for

CONNECT_SECONDS = 10.0

_CENSUS_SECONDS = 1.0
_FETCH_SECONDS = 10.0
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
        logging.getLogger("distributed.client").addFilter(self._is_news)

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
            return [future.result(timeout=_FETCH_SECONDS)]
        except TimeoutError:  # The result died with its worker: do not hold up the others for it.
            self._ask(self._client.cancel, future)
            self.submit(job, content, attempt)
        except InputError:
            raise
        except Exception as error:
            if attempt == _ATTEMPTS:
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
        logging.getLogger("distributed.client").removeFilter(self._is_news)

    def _is_news(self, record: logging.LogRecord) -> bool:
        """Dask logs a lost scheduler with tracebacks; `_lost` says it in a line."""
        return self._client.status == "running" and not record.exc_info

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
        return InputError(
            f"the cluster at {self._address} could not run {job.solver} on {job.instance} "
            f"({_cause(error)}). What was done is stored. See that the scheduler and every worker "
            "have this version of dialaride, then give the same command"
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]"') from None
    try:
        # Given no address, a client starts a cluster of its own; given a bad one, it hangs at exit.
        host, port = get_address_host_port(address)
    except (ValueError, TypeError):
        host, port = "", 0
    if not host or not 0 < port < 2**16:
        raise InputError(f"the scheduler must be an address such as {_EXAMPLE}, not {address!r}")
    outcome: list[Any] = []

    def attempt() -> None:
        try:
            outcome.append(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:  # What answers instead of Dask can make it raise anything.
            outcome.append(error)

    # Dask waits for ever on a port that accepts and says nothing, as its own dashboard's does.
    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(1.5 * CONNECT_SECONDS)
    if outcome and not isinstance(outcome[0], Exception):
        return outcome[0]
    cause = _cause(outcome[0]) if outcome else "nothing was heard in time"
    raise InputError(
        f"no Dask scheduler answers at {address} ({cause}): start one with `dask scheduler`, "
        "and give the address that it prints"
    )


def _cause(error: Exception) -> str:
    """The first sentence of what Dask says."""
    sentence = " ".join(str(error).split()).partition(". ")[0]
    return f"{sentence or type(error).__name__:.300}"
