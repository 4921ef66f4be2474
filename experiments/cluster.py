"""Runs tasks on a Dask cluster. Instances and results travel over the network, so workers need no shared disk.

A Dask worker hands each run to a process of its own, so a run that crashes or hangs takes nothing else with it.
"""

import contextlib
import logging
import pickle
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from upmsp.experiments.design import Task
from upmsp.experiments.local import Recipes, Replies
from upmsp.experiments.pool import Pool, Recipe
from upmsp.experiments.worker import Reply
from upmsp.instances.errors import InputError
from upmsp.instances.files.notes import warn
from upmsp.instances.instance import Instance

_SECONDS_BETWEEN_COUNTS = 1.0
_LOST_WORKERS = "each Dask worker that took it died"

_pools: dict[str, Pool] = {}
"""On a Dask worker: the processes of each study."""


class Cluster(NamedTuple):
    address: str
    worker_wait: float
    """How many seconds the study waits once it has lost all its workers."""


def run_on_cluster(tasks: Sequence[Task], instances: Sequence[Instance], recipes: Recipes, cluster: Cluster) -> Replies:
    with _without_logged_tracebacks(), _connected(cluster.address) as client, _Session(client, cluster) as session:
        suspects = []
        for task, reply in session.run(tasks, instances, recipes):
            if reply.error == _LOST_WORKERS:
                suspects.append(task)
            else:
                yield task, reply
        # Dask blames all that a dead worker held, so each of those runs gets a turn by itself.
        for task in suspects:
            yield from session.run([task], instances, recipes)


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: install upmsp with its "cluster" extra') from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from error


class _Session:
    """A study's use of a cluster. Any of Dask's calls may wait for workers, so a thread watches for their loss."""

    def __init__(self, client: Any, cluster: Cluster) -> None:
        self._client, self._cluster, self._name = client, cluster, uuid.uuid4().hex
        self._pending: dict[Any, Task] = {}
        self._ended, self._deserted = threading.Event(), threading.Event()

    def __enter__(self) -> "_Session":
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._client.run(_close, self._name, on_error="ignore", callback_timeout=10)

    def run(self, tasks: Sequence[Task], instances: Sequence[Instance], recipes: Recipes) -> Replies:
        from distributed import as_completed

        submit = self._client.submit
        # Unlike scattered data, a submitted instance is made again when the worker that held it dies.
        sent = {i: submit(pickle.loads, pickle.dumps(instances[i]), pure=False) for i in {t.instance for t in tasks}}
        self._pending = {
            submit(_ask, self._name, sent[task.instance], *recipes[task.entrant], task.seed, pure=False): task
            for task in tasks
        }
        for future in as_completed(self._pending, loop=self._client.loop):
            reply = self._reply(future)
            yield self._pending.pop(future), reply
            future.release()

    def _reply(self, future: Any) -> Reply:
        from distributed import KilledWorker

        try:
            return Reply(*future.result())
        except KilledWorker:
            return Reply(error=_LOST_WORKERS)
        except Exception as error:
            if self._deserted.is_set() or self._client.status != "running":
                lost = "every worker of the Dask scheduler" if self._deserted.is_set() else "the Dask scheduler"
                raise InputError(f"lost {lost} at {self._cluster.address}; the finished runs are kept") from error
            return Reply(error=f"{type(error).__name__}: {error}")

    def _watch(self) -> None:
        address, wait = self._cluster
        last_seen, told = None, False
        # If the scheduler is lost, the study's own thread says so.
        with contextlib.suppress(Exception):
            while not self._ended.is_set():
                if self._client.nthreads():
                    last_seen, told = time.monotonic(), False
                elif not told:
                    told, how_long = True, "for one" if last_seen is None else f"up to {wait:g} s for a new one"
                    warn(f"the Dask scheduler at {address} has no workers; waiting {how_long}")
                elif last_seen is not None and time.monotonic() - last_seen > wait:
                    self._deserted.set()
                    self._client.cancel(list(self._pending))
                self._ended.wait(_SECONDS_BETWEEN_COUNTS)


def _ask(study: str, instance: Instance, pickled: bytes, timeout: float, seed: int) -> Reply:
    return _pools.setdefault(study, Pool()).ask(instance, Recipe(pickled, timeout), seed)


def _close(study: str) -> None:
    """The closed pool stays, to turn away the runs that are still on their way."""
    _pools.setdefault(study, Pool()).close()


@contextlib.contextmanager
def _without_logged_tracebacks() -> Iterator[None]:
    """Dask logs its failure to reconnect as a traceback, and the caller is told of it anyway."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)
