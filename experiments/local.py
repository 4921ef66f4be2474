"""Runs tasks on this machine."""

import contextlib
import queue
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from upmsp.experiments.design import Task
from upmsp.experiments.pool import Pool, Recipe
from upmsp.experiments.worker import Reply
from upmsp.instances.generator import generate
from upmsp.instances.instance import Instance

Recipes = Mapping[int | None, Recipe]
Replies = Generator[tuple[Task, Reply], None, None]


def run_locally(
    tasks: Sequence[Task], instances: Sequence[Instance], recipes: Recipes, count: int, warm_ups: Sequence[Recipe]
) -> Replies:
    """One worker runs `warm_ups` first, so that kernels are compiled once and the others find them cached.

    Plants have kernels of their own.
    """
    pool, threads = Pool(), ThreadPoolExecutor(count)
    ended: queue.Queue[Future[tuple[Task, Reply]]] = queue.Queue()

    def run(task: Task) -> tuple[Task, Reply]:
        return task, pool.ask(instances[task.instance], recipes[task.entrant], task.seed)

    try:
        for plain in {instances[task.instance].plain for task in tasks} if count > 1 else ():
            for recipe in warm_ups:
                pool.ask(generate(6, 2, rules=() if plain else "all"), recipe, 1)
        for task in tasks:
            threads.submit(run, task).add_done_callback(ended.put)
        for _ in tasks:
            yield _next(ended).result()
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)


def _next(ended: queue.Queue[Future[tuple[Task, Reply]]]) -> Future[tuple[Task, Reply]]:
    while True:
        # On Windows, Ctrl-C does not break into an endless wait.
        with contextlib.suppress(queue.Empty):
            return ended.get(timeout=0.2)
