"""The compilation cache, tried on a tiny pair of kernel files in fresh processes."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import sys, upmsp
upmsp.__path__.append(sys.argv[1])
from upmsp.outer import outer
print(outer(1), "compiled" if outer.stats.cache_misses else "loaded")
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "outer.py").write_text(
        "from upmsp.runtime.jit import kernel\nfrom upmsp.inner import inner\n@kernel\ndef outer(x): return inner(x)\n"
    )

    def start(addend=1, cache=tmp_path / "cache"):
        source = f"from upmsp.runtime.jit import inline\n@inline\ndef inner(x): return x + {addend}\n"
        if not (tmp_path / "inner.py").exists() or (tmp_path / "inner.py").read_text() != source:
            (tmp_path / "inner.py").write_text(source)
        environment = os.environ | {"UPMSP_CACHE": str(cache), "NUMBA_DISABLE_JIT": "0"}
        command = [sys.executable, "-c", PROGRAM, str(tmp_path)]
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)

    return start


def said(process):
    return process.communicate(timeout=300)[0].strip()


def test_two_first_runs_at_once_leave_a_good_cache_that_sees_edits_to_a_called_kernel(start):
    assert {said(process)[0] for process in [start(), start()]} == {"2"}
    assert said(start()) == "2 loaded"
    assert said(start(addend=20)) == "21 compiled"


def test_a_damaged_entry_is_compiled_again(start, tmp_path):
    said(start())
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_bytes(entry.read_bytes()[:-100])
    assert said(start()) == "2 compiled"


def test_kernels_run_where_nothing_can_be_written(start, tmp_path):
    assert said(start(cache=tmp_path / "outer.py" / "cache")) == "2 compiled"
