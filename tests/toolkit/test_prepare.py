import os
import subprocess
import sys

import pytest

PROGRAM = """
import importlib.util, pkgutil, numba, upmsp
from upmsp.cli import run
assert run(["prepare", "--workers", "1"]) == 0
modules = [importlib.import_module(found.name) for found in pkgutil.walk_packages(upmsp.__path__, "upmsp.")]
kernels = {item for module in modules for item in vars(module).values() if numba.extending.is_jitted(item)}
prepared = {kernel: len(kernel.signatures) for kernel in kernels}
for instance in (upmsp.paper_example(), upmsp.generate(5, 1), upmsp.generate(7, 3, rules=["release", "weight"])):
    for algorithm in upmsp.registry.ALGORITHMS:
        if algorithm != "nsga2" or importlib.util.find_spec("pymoo"):
            upmsp.validation.check(instance, upmsp.solve(instance, algorithm, evaluations=200))
    upmsp.validation.oracle(instance)
print(len(kernels) > 10, sorted(k.__name__ for k in kernels if not 0 < prepared[k] == len(k.signatures)))
"""


@pytest.mark.slow
def test_prepare_reaches_every_kernel_with_the_types_that_solves_use():
    done = subprocess.run([sys.executable, "-P", "-c", PROGRAM], capture_output=True, text=True)
    assert done.stdout.endswith("\nTrue []\n"), done.stdout + done.stderr


def test_prepare_says_when_it_has_nowhere_to_write(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"UPMSP_CACHE": str(tmp_path / "file" / "cache")}
    done = subprocess.run([sys.executable, "-m", "upmsp", "prepare"], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "set UPMSP_CACHE" in done.stderr
