"""The compilation cache and its fallback, tried on a tiny pair of kernel files in fresh processes."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import pathlib, sys, upmsp
upmsp.__path__.append(sys.argv[1])
{before}
from upmsp.outer import outer, twice
{after}
print(twice(outer(1)) // 2, "loaded" if outer.stats.cache_hits else "compiled")
"""
OUTER = """
from upmsp.runtime.jit import kernel
from upmsp.inner import inner
@kernel
def outer(x): return inner(x)
@kernel
def twice(x): return x + x
"""
INNER = "from upmsp.runtime.jit import inline\nADDEND = {}\n@inline\ndef inner(x): return x + ADDEND\n"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "inner.py").write_text(INNER.format(1))

    def start(before="", after="", cache=tmp_path / "cache"):
        environment = os.environ | {"UPMSP_CACHE": str(cache), "NUMBA_DISABLE_JIT": "0"}
        command = [sys.executable, "-Walways::RuntimeWarning", "-c", PROGRAM.format(before=before, after=after)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([*command, str(tmp_path)], env=environment, text=True, **pipes)

    return start


def said(process, warnings=0):
    output, errors = process.communicate(timeout=300)
    assert errors.count("RuntimeWarning: upmsp's kernel cache does not work") == warnings, errors
    return output.strip()


@pytest.mark.slow
def test_two_first_runs_at_once_leave_a_good_cache(start):
    assert {said(process)[0] for process in [start(), start()]} == {"2"}
    assert said(start()) == "2 loaded"


@pytest.mark.slow
def test_an_upgrade_under_a_running_process_leaves_no_stale_kernel(start):
    upgrade = f"pathlib.Path(sys.argv[1], 'inner.py').write_text({INNER.format(20)!r})"
    assert said(start(after=upgrade)) == "2 compiled"
    assert said(start()) == "21 compiled"


@pytest.mark.parametrize(
    "change",
    [
        "sys.modules['upmsp.runtime.hooks'] = None",
        "from numba.core.compiler import CompileResult; del CompileResult._reduce",
        "from upmsp.runtime import hooks; hooks.rtsys = hooks._LinkedOnly = None",
    ],
    ids=["importing", "saving", "loading and compiling"],
)
def test_when_numbas_private_hooks_fail_kernels_are_compiled_plainly_with_one_warning(start, change):
    assert said(start(before=change), warnings=1) == "2 compiled"
