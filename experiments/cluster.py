"""Runs tasks on a Dask cluster. Instances and results travel over the network, so workers need no shared disk."""

import contextlib
import logging
import pickle
from collections.abc import Iterator, Sequence

from upmsp.experiments.design import Task
from upmsp.experiments.local import Recipes, Replies
from upmsp.experiments.worker import Reply, perform
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance


def run_on_cluster(tasks: Sequence[Task], instances: Sequence[Instance], recipes: Recipes, address: str) -> Replies:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('a scheduler needs Dask: install upmsp with its "cluster" extra') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from error
    with _without_logged_tracebacks(), client:
        # Unlike scattered data, a submitted instance is made again when the worker that held it dies.
        sent = {i: client.submit(pickle.loads, pickle.dumps(instances[i])) for i in {task.instance for task in tasks}}
        pending = {
            client.submit(perform, sent[task.instance], recipes[task.entrant], task.seed, pure=False): task
            for task in tasks
        }
        for future in as_completed(pending, loop=client.loop):
            try:
                reply = future.result()
            except Exception as error:
                if client.status != "running":
                    raise InputError(f"lost the Dask scheduler at {address}; the finished runs are kept") from error
                reply = Reply(error=f"{type(error).__name__}: {error}")
            yield pending.pop(future), reply
            future.release()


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
