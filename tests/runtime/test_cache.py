"""What the cache's files are named by, and which of them it keeps."""

import os
import time
import types

import numba
import numpy as np
import pytest

from upmsp.runtime import cache
from upmsp.runtime.digest import digest_of

SOURCE = """
import numpy as np
from typing import NamedTuple
from upmsp.runtime.jit import inline, kernel

LIMIT, UNUSED, TABLE = 3, 4, np.array([5, 6])

class Pair(NamedTuple):
    left: int
    right: int

def scaled(factor):
    return inline(lambda x: x * factor)

grown = scaled(7)

@inline
def inner(x, offset=8):
    return min(grown(x), LIMIT) + TABLE[0] + offset + settings.STEP

@kernel
def outer(pair):  # A remark.
    return inner(pair.left) + 9
"""


def digest(source, step=1):
    settings = types.ModuleType("settings")
    settings.STEP = step
    names = {"__name__": "trial", "settings": settings}
    exec(source, names)
    return digest_of(names["outer"].py_func, [numba.typeof(names["Pair"](1, 2))])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("+ 9", "- 9"),
        ("+ 9", "+ 10"),
        ("= 3,", "= 3.0,"),
        ("min(", "max("),
        ("[5, 6]", "[6, 5]"),
        ("scaled(7)", "scaled(70)"),
        ("offset=8", "offset=80"),
        ("left: int\n    right: int", "right: int\n    left: int"),
    ],
)
def test_all_that_a_kernel_reaches_is_in_its_name(old, new):
    assert digest(SOURCE.replace(old, new)) != digest(SOURCE)


def test_a_constant_of_another_module_is_in_a_kernels_name():
    assert digest(SOURCE, step=2) != digest(SOURCE)


def test_what_a_kernel_does_not_reach_causes_no_compilation():
    assert digest(SOURCE.replace(" 4,", " 40,").replace("# A remark.", "\n")) == digest(SOURCE)


def test_array_types_are_told_apart():
    kinds = [np.zeros(2), np.zeros(2, np.int32), np.zeros(4)[::2], np.broadcast_to(0.0, 1)]
    assert len({digest_of(len, [numba.typeof((kind,))]) for kind in kinds}) == len(kinds)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folders", lambda: (tmp_path,))
    return tmp_path


def test_a_damaged_entry_is_not_loaded(folder):
    cache.store("upmsp.kernel", "a" * 24, b"code")
    assert cache.load("upmsp.kernel", "a" * 24) == b"code"
    (entry,) = folder.iterdir()
    entry.write_bytes(entry.read_bytes()[:-1])
    assert cache.load("upmsp.kernel", "a" * 24) is None


def test_a_folder_that_cannot_be_written_to_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    folders = [tmp_path / "file" / "cache"]
    monkeypatch.setattr(cache, "cache_folders", lambda: folders)
    for expected in (None, b"code"):
        cache.store("upmsp.kernel", "a" * 24, b"code")
        assert cache.load("upmsp.kernel", "a" * 24) == expected
        folders.append(tmp_path / "second")


def test_only_long_unused_files_of_other_versions_are_pruned(folder):
    for name, version in [("upmsp.edited", "a"), ("upmsp.edited", "b"), ("upmsp.prepared", "a")]:
        cache.store(name, version * 24, b"code")
    first_release, other_build = f"upmsp.kernel-{'a' * 24}", f"upmsp.kernel-{'0' * 8}-{'a' * 24}"
    for name in (first_release, other_build, "notes.txt"):
        (folder / name).touch()
    long_ago = time.time() - 2 * cache.UNUSED_SECONDS
    for path in folder.iterdir():
        os.utime(path, (long_ago, long_ago))
    (folder / f"upmsp.second_install-{'0' * 8}-{'a' * 24}").touch()
    cache.load("upmsp.edited", "b" * 24)
    cache.store("upmsp.edited", "c" * 24, b"code")
    kept = sorted((path.name.split("-")[0], path.name[-1]) for path in folder.iterdir())
    assert kept == [
        ("notes.txt", "t"),
        ("upmsp.edited", "b"),
        ("upmsp.edited", "c"),
        ("upmsp.prepared", "a"),
        ("upmsp.second_install", "a"),
    ]
