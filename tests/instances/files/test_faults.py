"""Full disks, and input past the limits under a memory cap."""

import errno
import os
import subprocess
import sys

import pytest

import upmsp
from upmsp.cli import _hide_repeated_disk_error

EXAMPLE = upmsp.paper_example()
RESULT = upmsp.Result(EXAMPLE, (upmsp.Point(upmsp.Schedule(EXAMPLE, [[[1, 6, 3]], [[2, 5], [4]]])),), "given")
WRITERS = {
    "plant.json": lambda path: upmsp.write(EXAMPLE, path),
    "plant.npz": lambda path: upmsp.write(EXAMPLE, path),
    "plant.xlsx": lambda path: upmsp.write(EXAMPLE, path),
    "result.json": RESULT.save,
    "plan.html": lambda path: upmsp.write_report(RESULT, path),
    "times.csv": lambda path: upmsp.write_timetable(RESULT.front[0], path),
    "times.xlsx": lambda path: upmsp.write_timetable(RESULT.front[0], path),
}
CAPPED = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)); from upmsp.cli import main; main()"


@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, name):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / name).write_text("the good old one")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(upmsp.InputError, match=f"cannot write .*{name}: No space left"):
        WRITERS[name](tmp_path / name)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "the good old one"}


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", ["plant.xlsx", "times.xlsx"])
def test_a_disk_that_fills_during_a_workbook_gives_no_traceback(tmp_path, name):
    (tmp_path / name).symlink_to("/dev/full")
    with pytest.raises(upmsp.InputError, match="No space left"):
        WRITERS[name](tmp_path / name)


@pytest.mark.parametrize(("error", "shown"), [(OSError, False), (ValueError("closed file"), False), (KeyError, True)])
def test_the_command_line_hides_only_disk_errors_of_clean_ups(monkeypatch, capsys, error, shown):
    class Scratch:
        def __del__(self):
            raise error

    monkeypatch.setattr(sys, "unraisablehook", _hide_repeated_disk_error)
    Scratch()
    assert ("Traceback" in capsys.readouterr().err) == shown


@pytest.mark.skipif(sys.platform != "linux", reason="needs a memory cap and sparse files")
@pytest.mark.parametrize(
    ("text", "size", "message"),
    [
        ("1000000000 2 1\n2\n0 1 1 4\nSSD\n", None, "10,000 jobs"),
        ("[" * 100_000, None, "nested"),
        ("{", 2 * 10**9, "past the limit"),
    ],
    ids=["a billion jobs", "deep nesting", "two gigabytes"],
)
def test_input_past_the_limits_is_refused_within_a_gigabyte(tmp_path, text, size, message):
    path = tmp_path / "instance"
    path.write_text(text)
    if size:
        os.truncate(path, size)
    # Each of OpenBLAS's threads reserves address space, and their number depends on the machine.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, "solve", path], capture_output=True, text=True, env=environment
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
