"""Runs tasks in local processes.

Each worker has a pipe of its own, so a crash is laid to the one run that caused it. Workers start afresh and never
import the caller's script, which therefore needs no `__main__` guard.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from upmsp.experiments.design import Task
from upmsp.experiments.worker import Reply
from upmsp.instances.generator import paper_example
from upmsp.instances.instance import Instance

Recipes = Mapping[int | None, bytes]
Replies = Generator[tuple[Task, Reply], None, None]


class _Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._instance: Instance | None = None
        self._retired = False

    def ask(self, instance: Instance, recipe: bytes, seed: int) -> Reply:
        process = self._process = self._process or _start()
        assert process.stdin
        assert process.stdout
        if self._retired:
            process.kill()
        try:
            pickle.dump((None if instance is self._instance else instance, recipe, seed), process.stdin)
            process.stdin.flush()
            self._instance = instance
            return Reply(*pickle.load(process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            return Reply(error=f"the worker process died (exit code {process.returncode})")

    def retire(self) -> None:
        self._retired = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        if self._process:
            with contextlib.suppress(OSError), self._process:
                self._process.kill()
            self._process.wait()
        self._process = self._instance = None


def _start() -> subprocess.Popen[bytes]:
    code = f"import sys; sys.path[:] = sys.argv[1:]; from upmsp.experiments.worker import serve; serve({os.getpid()})"
    command = [sys.executable, "-c", code, *map(str, sys.path)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)


def run_locally(
    tasks: Sequence[Task], instances: Sequence[Instance], recipes: Recipes, count: int, warm_ups: Sequence[bytes]
) -> Replies:
    """One worker runs `warm_ups` first, so that kernels are compiled once and the others find them cached."""
    workers = [_Worker() for _ in range(count)]
    idle: queue.LifoQueue[_Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)

    def run(task: Task) -> tuple[Task, Reply]:
        worker = idle.get()
        try:
            return task, worker.ask(instances[task.instance], recipes[task.entrant], task.seed)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(count)
    try:
        for recipe in warm_ups if count > 1 else ():
            workers[-1].ask(paper_example(), recipe, 1)
        for future in as_completed([threads.submit(run, task) for task in tasks]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.retire()
        threads.shutdown()
        for worker in workers:
            worker.close()
