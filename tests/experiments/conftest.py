import pytest

from upmsp.experiments.worker import perform


@pytest.fixture
def no_charts(monkeypatch):
    """They take longer than a small study, and other tests draw them."""
    monkeypatch.setattr("upmsp.experiments.summary.charts_of", lambda *_: {})


@pytest.fixture
def performed(monkeypatch, no_charts):
    """Studies run in this process, which is quicker. The list gains each task that is run."""
    tasks_run = []

    def run_here(tasks, instances, recipes, *_):
        for task in tasks:
            tasks_run.append(task)
            yield task, perform(instances[task.instance], recipes[task.entrant].pickled, task.seed)

    monkeypatch.setattr("upmsp.experiments.running.run_locally", run_here)
    return tasks_run
