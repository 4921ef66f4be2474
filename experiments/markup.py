"""A table, and its Markdown and LaTeX, in which every cell stays plain text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from upmsp.instances.display import visible

_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "ρ": r"$\rho$",
}


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def markdown(self) -> str:
        header, *rows = ("| " + " | ".join(map(_markdown, row)) + " |" for row in (self.header, *self.rows))
        return "\n".join([f"## {_markdown(self.title)}", "", header, "|---" * len(self.header) + "|", *rows, ""])

    def latex(self) -> str:
        """Needs the packages longtable and booktabs."""
        header, *rows = (" & ".join(map(_latex, row)) + r" \\" for row in (self.header, *self.rows))
        opening = [rf"\begin{{longtable}}{{l{'r' * (len(self.header) - 1)}}}", rf"\caption{{{_latex(self.title)}}} \\"]
        return "\n".join([*opening, r"\toprule", header, r"\midrule", *rows, r"\bottomrule", r"\end{longtable}", ""])


def _markdown(text: str) -> str:
    # An underscore inside a word is no markup.
    return re.sub(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", visible(text))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in visible(text))
