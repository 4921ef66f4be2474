"""What of macOS and Windows can be simulated: missing calls, a legacy code page, and awkward paths."""

import os
import subprocess
import sys

PROGRAM = """
import multiprocessing, os, shlex, signal, sys, warnings

# Libraries choose their calls by the real system, so only our own code may meet the simulated one.
import numba, psutil
for name in ("sched_getaffinity", "fork", "wait4", "setsid", "mkfifo"):
    delattr(os, name)
for name in ("SIGALRM", "SIGHUP", "setitimer", "pthread_sigmask"):
    delattr(signal, name)
multiprocessing.set_start_method("spawn")
warnings.filterwarnings("error", category=EncodingWarning, module="upmsp")

from upmsp.cli import main
for command in sys.stdin.read().splitlines():
    sys.argv = ["upmsp", *shlex.split(command)]
    try:
        main()
    except SystemExit as exit:
        assert not exit.code, command
"""
COMMANDS = """template "My Plant.XLSX"
convert "My Plant.XLSX" "my sheets"
solve "my sheets" --out "a result.json" --report "plan #1.html" --timetable "100%.csv"
check "My Plant.XLSX" "a result.json"
solve --help
"""


def test_the_commands_run_without_unix_calls_in_a_legacy_code_page_and_an_awkward_folder(tmp_path):
    folder = tmp_path / "Zoë's 計画 (new)"
    folder.mkdir()
    # Nor may a file of the user's be taken for a module.
    (folder / "random.py").write_text("raise SystemExit('the wrong module was imported')")
    done = subprocess.run(
        [sys.executable, "-P", "-X", "warn_default_encoding", "-c", PROGRAM],
        input=COMMANDS,
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "cp437"},
        capture_output=True,
        encoding="cp437",
    )
    assert done.returncode == 0, done.stderr
    assert "Proven" in done.stdout
    assert {"a result.json", "plan #1.html", "100%.csv"} <= {path.name for path in folder.iterdir()}
