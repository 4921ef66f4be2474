"""A table, and its Markdown, in which every cell stays plain text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from upmsp.instances.display import visible


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    name_columns: int = 1
    """How many of the first columns hold words that say what a row is. The others hold figures."""
    best: frozenset[tuple[int, int]] = frozenset()
    """The row and column of each cell that LaTeX and the page set in bold."""

    def markdown(self) -> str:
        header, *rows = ("| " + " | ".join(map(_markdown, row)) + " |" for row in (self.header, *self.rows))
        return "\n".join([f"## {_markdown(self.title)}", "", header, "|---" * len(self.header) + "|", *rows, ""])


def _markdown(text: str) -> str:
    # An underscore inside a word is no markup.
    return re.sub(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", visible(text))
