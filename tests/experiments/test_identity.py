import functools
import os
import subprocess
import sys
import types

import pytest

from upmsp.experiments.identity import digest

PRELUDE = "import dataclasses, functools, threading, numpy, upmsp\n"
# Each defines `f`, and differs with N.
SOURCES = {
    "code": "def f(x): return x + N",
    "default": "def f(x, steps=N): pass",
    "keyword default": "def f(x, *, steps=N): pass",
    "partial": "def g(x, steps): pass\nf = functools.partial(g, steps=N)",
    "positional partial": "f = functools.partial(max, N)",
    "partial of a partial": "f = functools.update_wrapper(functools.partial(functools.partial(max, 0), N), max)",
    "closure": "def make(steps): return lambda x: steps\nf = make(N)",
    "global": "STEPS = N\ndef f(x): return [STEPS for _ in x]",
    "helper": "def g(x): return f(x - N)\ndef f(x): return g(x)",
    "cached helper": "@functools.cache\ndef g(): return N\ndef f(x): return g()",
    "jitted helper": "import numba\n@numba.njit\ndef g(): return N\ndef f(x): return g()",
    "logging": "import logging\nlog = logging.getLogger('mine')\ndef f(x): log.info(__file__, N)",
    "global random": "from random import random\nR = numpy.random.default_rng()\ndef f(x): return random(), R, N",
    "decorated": "def twice(g): return functools.wraps(g)(lambda x: g(x))\n@twice\ndef f(x): return N",
    "callable": "class C:\n def __init__(s, n): s.n, s.lock = n, threading.Lock()\n def __call__(s): pass\nf = C(N)",
    "callable's code": "class C:\n def __call__(s): return N\nf = C()",
    "inherited code": "class B:\n @staticmethod\n def g(): return N\nclass C(B): pass\nf = C",
    "method": "@dataclasses.dataclass\nclass C:\n n: int\n def run(s): pass\nf = C(N).run",
    "array": "f = functools.partial(max, numpy.where(numpy.arange(5000) == 2500, N, 0))",
    "set": "f = functools.partial(max, {'a', 'b', 'c', 'dN'})",
    "generator": "f = functools.partial(max, numpy.random.default_rng(N))",
    "instance": "f = functools.partial(max, upmsp.generate(3, 2, seed=N))",
    "built-in algorithm": "f = functools.partial(upmsp.solve, algorithm='nicaN')",
}


def defined(source, value, file="one.py", above=""):
    space = {"__name__": file[:-3], "__file__": file}
    exec(compile(PRELUDE + above + source.replace("N", str(value)), file, "exec"), space)
    return space["f"]


@pytest.mark.parametrize("kind", SOURCES)
def test_a_function_is_known_by_its_code_and_values_but_not_by_its_place(kind):
    first = digest(defined(SOURCES[kind], 1))
    assert digest(defined(SOURCES[kind], 2)) != first
    assert digest(defined(SOURCES[kind], 1, "two.py", above="# A comment\nunused = 3\n")) == first


def test_a_function_changes_with_what_it_uses_of_the_users_other_modules():
    def using(steps, unused):
        helpers = types.ModuleType("helpers")
        helpers.steps, helpers.unused = steps, unused
        return digest(eval("lambda: helpers.steps", {"helpers": helpers}))

    assert using(1, 1) == using(1, 2) != using(2, 1)


def test_the_order_of_keywords_is_no_difference():
    assert digest(functools.partial(dict, a=1, b=2)) == digest(functools.partial(dict, b=2, a=1))


def test_another_process_gets_the_same_digests():
    script = (
        "from upmsp.experiments.identity import digest\n"
        f"for source in {list(SOURCES.values())!r}:\n"
        f"    exec({PRELUDE!r} + source.replace('N', '1'), space := {{'__name__': '__main__'}})\n"
        "    print(digest(space['f']))"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": "7"}, text=True
    )
    assert printed.split() == [digest(defined(source, 1)) for source in SOURCES.values()]
