"""Rehearsals side by side, with engines that only note which process ran them."""

import importlib
import os
import signal
import sys

import numba
import psutil
import pytest

import upmsp
from upmsp import engines
from upmsp.runtime import ahead, cache
from upmsp.runtime.run import Run
from upmsp.supervision import supervised

TOYS = """
import os, pathlib, signal, time

def note(name):
    with open(pathlib.Path(__file__).with_name(name), "a") as file:
        print(os.getpid(), file=file)

def wait_for(name):
    while not pathlib.Path(__file__).with_name(name).exists():
        time.sleep(0.01)

def first(instance): note("first")
def second(instance): note("second")
def endless(instance): note("endless"), wait_for("never")
def interrupting(instance): wait_for("endless"), signal.raise_signal(signal.SIGINT)
def patient(instance): wait_for("second"), note("patient")
"""
PLAIN = upmsp.paper_example()

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def toys(tmp_path, monkeypatch):
    (tmp_path / "toys.py").write_text(TOYS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("UPMSP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "cache_folders", lambda: (tmp_path / "cache",))
    monkeypatch.setattr(ahead, "_BYTES_OF_A_COMPILER", 1)
    monkeypatch.setattr(ahead, "_performed", set())
    module = importlib.import_module("toys")
    module.runners = lambda name: list(map(int, (tmp_path / name).read_text().split()))
    yield module
    del sys.modules["toys"]


def test_engines_are_rehearsed_side_by_side_off_the_clock_and_once_for_all_processes(toys, capsys):
    with supervised(PLAIN, progress=True) as log:
        readings, wait_for = [], toys.wait_for
        toys.wait_for = lambda name: (readings.append(log.seconds), wait_for(name), readings.append(log.seconds))
        engines.ready(Run(workers=2, log=log), PLAIN, toys.patient, toys.second)
    assert readings[0] == readings[1]
    assert toys.runners("patient") == [os.getpid()] != toys.runners("second")
    assert "compiled 2 of 2" in capsys.readouterr().err
    ahead._performed.clear()
    engines.ready(Run(), PLAIN, toys.second)
    assert len(toys.runners("second")) == 1
    engines.ready(Run(), PLAIN.replace(release=[5] * 6), toys.second)
    assert len(toys.runners("second")) == 2


@pytest.mark.parametrize("obstacle", ["one worker", "read-only cache", "no Python", "dying child"])
def test_without_children_this_process_rehearses_them_all(toys, monkeypatch, tmp_path, obstacle):
    if obstacle == "read-only cache":
        (tmp_path / "cache").touch()
    commands = {"no Python": [str(tmp_path / "python")], "dying child": [sys.executable, "-c", ""]}
    monkeypatch.setattr(ahead, "python_command", lambda *_: commands[obstacle])
    for _ in range(2):
        engines.ready(Run(workers=1 if obstacle == "one worker" else 2), PLAIN, toys.first, toys.second)
    assert toys.runners("first") == toys.runners("second") == [os.getpid()]


def test_ctrl_c_ends_the_children_and_marks_nothing_as_compiled(toys):
    with pytest.raises(KeyboardInterrupt), supervised(PLAIN, progress=False) as log:
        engines.ready(Run(workers=2, log=log), PLAIN, toys.interrupting, toys.endless)
    assert not psutil.pid_exists(*toys.runners("endless"))
    assert all(ahead.Rehearsal(engine, True).is_needed for engine in (toys.interrupting, toys.endless))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
