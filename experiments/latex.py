"""Tables as LaTeX that fits a page: long ones repeat their header, and wide ones wrap their text or come in parts."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from upmsp.experiments.markup import Table
from upmsp.instances.display import text_width, visible

# Widths are in digits of \small, for the narrowest of the usual pages: that of the 10-point article class.
_LINE = 74.0
_GAP = 1.8
_UNBROKEN = 19.0
"""A cell or a word of a header up to this width stays on one line."""
_NARROWEST = 12.0
_LETTERS_BETWEEN_BREAKS = 4
_BOLD_STRETCH = 1.15
_WIDTHS = {
    character: width
    for characters, width in {
        " .,:;'fijl-": 0.65,
        "Irst()_": 0.8,
        "cez": 0.9,
        "bdhnpu": 1.1,
        "mw%&@#+=<>±": 1.65,
    }.items()
    for character in characters
} | {"M": 1.85, "W": 2.05}

_MATHEMATICS = dict(
    zip(
        "αβγδεζηθικλμµνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥≠≈∞±",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho sigma tau upsilon "
            "varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega leq geq neq approx infty pm",
        ),
        strict=True,
    )
)
_ESCAPES = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: f"$\\{name}$" for character, name in _MATHEMATICS.items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "[": "{[}",
        "*": "{*}",
        "−": "$-$",
    }
)


class _Column(NamedTuple):
    cells: Sequence[str]
    """The header, then the rows."""
    is_name: bool
    least: float
    natural: float
    bold: Collection[int]
    """Places in `cells`."""


def document(tables: Sequence[Table]) -> str:
    parts = (part for table in tables for part in _parts(table))
    return "\n".join([r"% Needs \usepackage{array,booktabs,longtable}", "", *parts])


def _parts(table: Table) -> Iterator[str]:
    """Each has the columns of names, and as many of the others as fit."""
    cells = zip(table.header, *table.rows, strict=True)
    columns = [
        _column(list(map(_printable, each)), k < table.name_columns, {1 + row for row, at in table.best if at == k})
        for k, each in enumerate(cells)
    ]
    names = columns[: table.name_columns]
    groups: list[list[_Column]] = [[]]
    for column in columns[table.name_columns :]:
        if groups[-1] and _spare([*names, *groups[-1], column]) < 0:
            groups.append([])
        groups[-1].append(column)
    for number, group in enumerate(groups, 1):
        title = table.title + (f", part {number} of {len(groups)}" if len(groups) > 1 else "")
        yield _longtable(title, _label(table.title) + (f"-{number}" if number > 1 else ""), [*names, *group])


def _label(title: str) -> str:
    """Such as tab:comparison-di-r. Remarks in brackets are left out."""
    spelt = "".join(_MATHEMATICS.get(character, character) for character in re.sub(r" \(.*?\)", "", title))
    return "tab:" + "-".join(re.findall(r"[a-z0-9]+", spelt.lower()))


def _printable(text: str) -> str:
    # pdfLaTeX knows an accented letter only as one character.
    return unicodedata.normalize("NFC", visible(text))


def _column(cells: Sequence[str], is_name: bool, bold: Collection[int]) -> _Column:
    body = max(map(_width, cells[1:]), default=0) * (_BOLD_STRETCH if bold else 1)
    word = max(map(_width, re.split(r"(?<=_)| ", cells[0])))
    least = max(width if width <= _UNBROKEN else _NARROWEST for width in (body, word))
    return _Column(cells, is_name, least, max(body, _width(cells[0])), bold)


def _width(text: str) -> float:
    """An estimate for Computer Modern."""
    return sum(_WIDTHS.get(character, 1.55 if character.isupper() else text_width(character)) for character in text)


def _spare(columns: Sequence[_Column]) -> float:
    return _LINE - sum(column.least + _GAP for column in columns)


def _widths(columns: Sequence[_Column]) -> list[float]:
    """The spare room is shared evenly, and what one column does not need goes to the others."""
    widths, spare = [column.least for column in columns], max(0, _spare(columns))
    for done, k in enumerate(sorted(range(len(columns)), key=lambda k: columns[k].natural - widths[k])):
        widths[k] = min(columns[k].natural, widths[k] + spare / (len(columns) - done))
        spare -= widths[k] - columns[k].least
    return widths


def _longtable(title: str, label: str, columns: Sequence[_Column]) -> str:
    sized = list(zip(columns, _widths(columns), strict=True))
    texts = (_texts(column, width) for column, width in sized)
    header, *rows = (" & ".join(row) + r" \\" for row in zip(*texts, strict=True))
    head = rf"\toprule {header} \midrule"
    lines = [
        r"{\small\setlength{\tabcolsep}{4pt}",
        rf"\begin{{longtable}}{{{''.join(_specifier(column, width) for column, width in sized)}}}",
        rf"\caption{{{_breakable(_printable(title), _LINE / 2)}}}\label{{{label}}} \\",
        rf"{head} \endfirsthead",
        rf"{head} \endhead",
        r"\bottomrule \endfoot",
    ]
    return "\n".join([*lines, *rows, r"\end{longtable}}", ""])


def _texts(column: _Column, width: float) -> Iterator[str]:
    for place, cell in enumerate(column.cells):
        text = _breakable(cell, width)
        yield rf"\textbf{{{text}}}" if place in column.bold else text


def _specifier(column: _Column, width: float) -> str:
    if width >= column.natural:
        return "l" if column.is_name else "r"
    return rf">{{\ragged{'right' if column.is_name else 'left'}\arraybackslash}}p{{{width / _LINE:.3f}\linewidth}}"


def _breakable(text: str, width: float) -> str:
    """A word that is too long may break after an underscore, or failing that anywhere."""

    def pieces(word: str) -> Iterator[str]:
        for part in [word] if _width(word) <= width else re.split(r"(?<=_)", word):
            yield from [part] if _width(part) <= width else re.findall(f".{{1,{_LETTERS_BETWEEN_BREAKS}}}", part)

    return " ".join(r"\allowbreak{}".join(map(_escaped, pieces(word))) for word in text.split(" "))


def _escaped(text: str) -> str:
    # Doubled, these would join into a dash or a quotation mark.
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(_ESCAPES.get(character, character) for character in text))
