import contextlib
import csv
import json
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import upmsp

pytestmark = pytest.mark.usefixtures("no_charts")

STORED = Path(__file__).parents[1] / "fixtures" / "study"
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
OWN = """
import os, re, subprocess, sys, time

def alone(instance, seed, pause=0, crash=0, hang=0, card=""):
    if seed == hang:
        with open(card, "w") as file:
            print(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(200)"]).pid, file=file)
        # This keeps the interpreter's lock, as compiled code does.
        re.match("(a+)+b", "a" * 99)
    if seed == crash:
        os._exit(7)
    time.sleep(pause)
    jobs = list(range(1, instance.job_count + 1))
    jobs = jobs[seed % 4 :] + jobs[: seed % 4]
    return [[[[job] for job in jobs[:2]], [[job] for job in jobs[2:]]]]
"""


def write_study(folder, seeds=3, extra="", settings=""):
    (folder / "own.py").write_text(OWN)
    upmsp.write(upmsp.generate(4, 2), folder / "plant.json")
    path = folder / "tiny.toml"
    path.write_text(
        f'instances = "plant.json"\nseeds = {seeds}\nexact_up_to = 0\n{settings}\n'
        f'[[algorithms]]\nalgorithm = "own.py:alone"\n{extra}'
    )
    return path


def fronts(folder):
    return {path.name: json.loads(path.read_text())["front"] for path in (folder / "runs").glob("*.json")}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def launch():
    with contextlib.ExitStack() as stack:

        def start(*arguments, **options):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options))
            stack.callback(process.kill)
            return process

        yield start


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_run_that_crashes_or_hangs_fails_alone_and_leaves_no_process(tmp_path):
    card = tmp_path / "pid"
    path = write_study(tmp_path, extra=f"crash = 1\nhang = 2\ncard = '{card}'", settings="timeout = 0.5")
    done = upmsp.study(path, out=tmp_path / "out", workers=1)
    assert done.failures == (
        "alone on 4x2_s99_seed1, seed 1: the worker process died (exit code 7)",
        "alone on 4x2_s99_seed1, seed 2: timed out: it was ended after 0.5 s (the study's `timeout`)",
    )
    rows = csv.DictReader((done.folder / "runs.csv").read_text("utf-8").splitlines())
    assert [row["status"] for row in rows] == ["failed", "failed", "done"]
    wait_until(lambda: is_gone(int(card.read_text())))


@pytest.mark.slow
def test_compilation_is_outside_the_timeout_but_sleep_is_not(tmp_path):
    def waiting(instance, seed):
        from numba.core.compiler_lock import global_compiler_lock

        with global_compiler_lock if seed == 1 else contextlib.nullcontext():
            time.sleep(1.5)
        return [[[[1]]]]

    plant = upmsp.Instance([[1]])
    done = upmsp.study(
        out=tmp_path, instances=plant, algorithms=waiting, seeds=2, exact_up_to=0, timeout=0.2, workers=1
    )
    assert [failure.split(": ")[:2] for failure in done.failures] == [["waiting on instance 1, seed 2", "timed out"]]


def test_a_stored_study_reopens_and_only_a_damaged_run_is_redone(tmp_path):
    out = shutil.copytree(STORED, tmp_path / "out")
    damaged, kept, _ = sorted((out / "runs").iterdir())
    damaged.write_text(damaged.read_text()[:40])
    before = kept.stat().st_mtime_ns
    upmsp.study(write_study(tmp_path), out=out, workers=2)
    assert fronts(out) == fronts(STORED)
    assert kept.stat().st_mtime_ns == before


def test_an_impossible_schedule_is_a_failure(tmp_path, performed):
    done = upmsp.study(
        out=tmp_path, instances=upmsp.generate(4, 2), algorithms=lambda *_, seed: [[[[1]], []]], seeds=1, exact_up_to=0
    )
    assert "leaves out job 2" in done.failures[0]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize(("sent", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
@pytest.mark.slow
def test_a_stopped_study_leaves_no_workers_and_goes_on(tmp_path, launch, performed, sent, code):
    path, out = write_study(tmp_path, extra="pause = 0.7"), tmp_path / "out"
    process = launch("upmsp", "study", path, "--out", out, "--workers", 1)
    wait_until(lambda: fronts(out))
    (worker,) = psutil.Process(process.pid).children()
    process.send_signal(signal.Signals[sent])
    assert process.wait(60) == code
    wait_until(lambda: is_gone(worker.pid))
    upmsp.study(path, out=out)
    assert fronts(out) == fronts(STORED)


def start_scheduler(launch, card, folder):
    process = launch("dask", "scheduler", *PRIVATE, "--port", 0, "--scheduler-file", card, cwd=folder)
    wait_until(lambda: card.exists() and card.read_text().endswith("}"))
    return process, json.loads(card.read_text())["address"]


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_study_with_one_line(tmp_path, launch, capfd):
    pytest.importorskip("distributed")
    scheduler, address = start_scheduler(launch, tmp_path / "scheduler.json", tmp_path)
    worker = ["dask", "worker", address, *PRIVATE, "--nthreads", 1, "--no-nanny"]
    launch(*worker, cwd=tmp_path, stderr=subprocess.DEVNULL)
    path, out = write_study(tmp_path, 200, "pause = 0.1"), tmp_path / "out"
    process = launch("upmsp", "study", path, "--out", out, "--scheduler", address)
    wait_until(lambda: fronts(out) or process.poll() is not None)
    scheduler.kill()
    assert process.wait(60) == 2
    errors = capfd.readouterr().err
    assert "lost the Dask scheduler" in errors
    assert "Traceback" not in errors
    assert fronts(out)


@pytest.mark.slow
def test_a_cluster_needs_none_of_the_users_files_and_survives_the_loss_of_a_worker(tmp_path, launch):
    pytest.importorskip("distributed")
    home, remote, out = tmp_path / "home", tmp_path / "remote", tmp_path / "out"
    card, invitation = tmp_path / "scheduler.json", tmp_path / "invitation.json"
    home.mkdir()
    remote.mkdir()
    worker = ("dask", "worker", "--scheduler-file", invitation, *PRIVATE, "--nthreads", 1, "--no-nanny")
    workers = [launch(*worker, cwd=remote) for _ in range(2)]
    _, address = start_scheduler(launch, card, remote)
    imported = 'pause = 0.3\n[[algorithms]]\nalgorithm = "own:alone"\nname = "imported"\npause = 0.3'
    process = launch("upmsp", "study", write_study(home, 4, imported), "--out", out, "--scheduler", address, cwd=home)
    wait_until(lambda: (out / "study.json").exists() or process.poll() is not None)
    # The workers join only once the instance and the function are gone from the disk.
    for path in home.glob("*.*"):
        path.unlink()
    card.rename(invitation)
    wait_until(lambda: len(fronts(out)) > 1 or process.poll() is not None)
    workers[0].kill()
    assert process.wait(120) == 0
    assert len(fronts(out)) == 8
    assert fronts(STORED).items() <= fronts(out).items()
    assert list(remote.iterdir()) == []


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    private = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **private) as started:
        yield started


def test_on_a_cluster_a_crash_fails_its_own_run_and_no_process_is_left(tmp_path, cluster):
    before = set(psutil.Process().children())
    done = upmsp.study(write_study(tmp_path, 2, "crash = 2"), out=tmp_path / "out", scheduler=cluster.scheduler_address)
    assert done.failures == ("alone on 4x2_s99_seed1, seed 2: the worker process died (exit code 7)",)
    assert set(psutil.Process().children()) <= before


@pytest.mark.slow
def test_a_study_that_loses_every_worker_says_so_and_ends(tmp_path, cluster, caplog):
    before = set(psutil.Process().children())
    with ThreadPoolExecutor() as threads:
        where = {"out": tmp_path / "out", "scheduler": cluster.scheduler_address, "worker_wait": 0}
        running = threads.submit(upmsp.study, write_study(tmp_path, 1, "pause = 100"), **where)
        wait_until(lambda: set(psutil.Process().children()) - before or running.done())
        cluster.sync(cluster.scheduler.remove_worker, cluster.workers[0].address, stimulus_id="test", close=True)
        for child in set(psutil.Process().children()) - before:
            child.kill()
        with pytest.raises(upmsp.InputError, match="lost every worker"):
            running.result(60)
    assert "has no workers" in caplog.text
