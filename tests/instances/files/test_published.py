import pytest

import upmsp
from support import data
from upmsp import Instance
from upmsp.validation import oracle

ONE_MACHINE = Instance([[5, 6]], [[[0, 3, 4], [0, 0, 1], [0, 2, 0]]], name="x")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\n2\n5\n6\n3 1\n2 4\n", ONE_MACHINE),
        ("9\n1\n2\n\n5\n6\n3 1\n2 4\n", ONE_MACHINE),
        ("1\n1\n2\n\n5\n6\n3 1\n2 4\n", ONE_MACHINE),
        ("1\n2\n1\n5 6\n3\n4\n", Instance([[5], [6]], [[[0, 3], [0, 0]], [[0, 4], [0, 0]]], name="x")),
    ],
)
def test_a_rabadi_file_may_start_with_an_extra_number(tmp_path, text, expected):
    (tmp_path / "x").write_text(text)
    assert upmsp.read(tmp_path / "x") == expected


def test_a_public_copy_with_an_extra_number():
    assert oracle(upmsp.read(data("inputs", "rabadi-leading-number.dat"))).true == [(12, 0)]
