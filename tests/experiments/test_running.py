import contextlib
import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import filelock
import psutil
import pytest

import upmsp

STORED = Path(__file__).parents[1] / "fixtures" / "study"
PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
OWN = """
import os, time

def alone(instance, seed, pause=0, crash=0):
    if seed == crash:
        os._exit(7)
    time.sleep(pause)
    jobs = list(range(1, instance.job_count + 1))
    jobs = jobs[seed % 4 :] + jobs[: seed % 4]
    return [[[[job] for job in jobs[:2]], [[job] for job in jobs[2:]]]]
"""


def write_study(folder, seeds=3, extra=""):
    (folder / "own.py").write_text(OWN)
    upmsp.write(upmsp.generate(4, 2), folder / "plant.json")
    path = folder / "tiny.toml"
    path.write_text(
        f'instances = "plant.json"\nseeds = {seeds}\nexact_up_to = 0\n'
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


@pytest.fixture(autouse=True)
def no_charts(monkeypatch):
    """They take longer than these studies, and other tests draw them."""
    monkeypatch.setattr("upmsp.experiments.summary.charts_of", lambda _: {})


@pytest.fixture
def launch():
    with contextlib.ExitStack() as stack:

        def start(*arguments, **options):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options))
            stack.callback(process.kill)
            return process

        yield start


def test_a_worker_that_dies_fails_only_its_own_run(tmp_path):
    done = upmsp.study(write_study(tmp_path, extra="crash = 2"), out=tmp_path / "out", workers=1)
    assert done.failures == ("alone on 4x2_s99_seed1, seed 2: the worker process died (exit code 7)",)
    rows = csv.DictReader((done.folder / "runs.csv").read_text("utf-8").splitlines())
    assert [row["status"] for row in rows] == ["done", "failed", "done"]


def test_a_stored_study_reopens_and_only_a_damaged_run_is_redone(tmp_path):
    out = shutil.copytree(STORED, tmp_path / "out")
    damaged, kept, _ = sorted((out / "runs").iterdir())
    damaged.write_text(damaged.read_text()[:40])
    before = kept.stat().st_mtime_ns
    upmsp.study(write_study(tmp_path), out=out, workers=2)
    assert fronts(out) == fronts(STORED)
    assert kept.stat().st_mtime_ns == before


def test_a_different_newer_or_busy_folder_is_refused(tmp_path):
    out = shutil.copytree(STORED, tmp_path / "out")
    with pytest.raises(upmsp.InputError, match=r"different study \(other seeds\)"):
        upmsp.study(write_study(tmp_path, seeds=4), out=out)
    with filelock.FileLock(out / ".lock"), pytest.raises(upmsp.InputError, match="another process"):
        upmsp.study(write_study(tmp_path), out=out)
    (out / "study.json").write_text('{"format": "upmsp-study", "version": 2}')
    with pytest.raises(upmsp.InputError, match="newer"):
        upmsp.study(write_study(tmp_path), out=out)


def test_an_impossible_schedule_is_a_failure(tmp_path):
    done = upmsp.study(
        out=tmp_path, instances=upmsp.generate(4, 2), algorithms=lambda *_, seed: [[[[1]], []]], seeds=1, exact_up_to=0
    )
    assert "leaves out job 2" in done.failures[0]


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_study_leaves_no_workers_and_goes_on(tmp_path, launch, sent, code):
    path, out = write_study(tmp_path, extra="pause = 0.7"), tmp_path / "out"
    process = launch("upmsp", "study", path, "--out", out, "--workers", 1)
    wait_until(lambda: fronts(out))
    (worker,) = psutil.Process(process.pid).children()
    os.kill(process.pid, sent)
    assert process.wait(60) == code
    with contextlib.suppress(psutil.NoSuchProcess):
        wait_until(lambda: worker.status() == psutil.STATUS_ZOMBIE)
    upmsp.study(path, out=out, workers=2)
    assert fronts(out) == fronts(STORED)


def start_scheduler(launch, card, folder):
    process = launch("dask", "scheduler", *PRIVATE, "--port", 0, "--scheduler-file", card, cwd=folder)
    wait_until(lambda: card.exists() and card.read_text().endswith("}"))
    return process, json.loads(card.read_text())["address"]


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
