"""Tables and captions for people, in a terminal or a notebook."""

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from upmsp.instances.calendar import WEEKDAYS
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER, Pair
from upmsp.instances.timing import Slot

MAX_NOTEBOOK_ROWS = 60
MAX_COLUMN_LETTERS = 48
MAX_BARS = 10
_CUTS = (40, 28, 20, 15, 12, 9, 7, 5)

# Control characters, line breaks, and the marks that would reverse the text after a name.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Listing(NamedTuple):
    """A table of text. The first `name_columns` hold names and are set left, the others right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    name_columns: int = 0

    def text(self) -> str:
        columns = enumerate(zip(*self.rows, strict=True))
        body = zip(*(cells if k < self.name_columns else _points_aligned(cells) for k, cells in columns), strict=True)
        rows = [[shortened(cell, MAX_COLUMN_LETTERS) for cell in row] for row in [self.header, *body]]
        widths = [max(map(text_width, column)) for column in zip(*rows, strict=True)]

        def padded(column: int, cell: str) -> str:
            gap = " " * (widths[column] - text_width(cell))
            return cell + gap if column < self.name_columns else gap + cell

        return "\n".join("  ".join(padded(*entry) for entry in enumerate(row)).rstrip() for row in rows)

    def html(self, heading: str, remark: str = "") -> str:
        def line(tag: str, row: Sequence[str]) -> str:
            sides = ["left" if column < self.name_columns else "right" for column in range(len(row))]
            cells = zip(sides, map(_escaped, row), strict=True)
            return (
                "<tr>" + "".join(f'<{tag} style="text-align:{side}">{cell}</{tag}>' for side, cell in cells) + "</tr>"
            )

        body = "".join(line("td", row) for row in self.rows[:MAX_NOTEBOOK_ROWS])
        if len(self.rows) > MAX_NOTEBOOK_ROWS:
            remark = f"The first {MAX_NOTEBOOK_ROWS} of {len(self.rows):,} rows. {remark}"
        # The classes keep a notebook from reading dollar signs in names as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{_escaped(heading)}</strong></p>'
            f"<table><thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"
            f"<p>{_escaped(remark)}</p></div>"
        )


def slot_listing(instance: Instance, slots: Iterable[Slot]) -> Listing:
    """A row for each job."""

    def shown(ticks: int, end: bool = True) -> str:
        time = instance.time(ticks)
        return dated(instance.calendar.moment(time, end), end) if instance.calendar else number(time)

    rows = []
    for slot in slots:
        due = instance.ticks.due.item(slot.job)
        rows.append(
            (
                instance.machine_name(slot.machine),
                instance.job_name(slot.job),
                str(slot.window),
                shown(slot.start, end=False),
                shown(slot.end, end=slot.end > slot.start),
                "" if due == NEVER else shown(due),
                number(instance.time(slot.end - due)) if slot.end > due else "",
            )
        )
    return Listing(("machine", "job", "window", "start", "end", "due", "late by"), rows, name_columns=2)


def bars(stops: int) -> str:
    """The marks between two windows that are this many stops apart."""
    return " | " * stops if stops <= MAX_BARS else f" | {stops - 1:,} empty windows | "


def size_of(instance: Instance) -> str:
    unit = f", times in {instance.unit}" if instance.unit else ""
    return f"{counted(instance.job_count, 'job')} × {counted(instance.machine_count, 'machine')}{unit}"


def tardiness_name(instance: Instance) -> str:
    return "weighted tardiness" if "weight" in instance.rules else "total tardiness"


def objectives_text(instance: Instance, pair: Pair) -> str:
    unit = f" {instance.unit}" if instance.unit else ""
    makespan, tardiness = number(instance.time(pair[0])), number(instance.lateness(pair[1]))
    return f"makespan {makespan}{unit}, {tardiness_name(instance)} {tardiness}{unit}"


def with_unit(label: str, instance: Instance) -> str:
    return f"{label} ({instance.unit})" if instance.unit else label


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(time: float) -> str:
    return str(time).removesuffix(".0")


def dated(moment: datetime, end: bool = False) -> str:
    """Such as "Thu 2027-01-07 06:00", in any locale. An end at midnight is 24:00, so that it keeps its own day."""
    if end and moment.time() == datetime.min.time() and moment > datetime.min:
        return dated(moment - timedelta(days=1)).replace("00:00", "24:00")
    return f"{WEEKDAYS[moment.weekday()]} {moment.isoformat(' ', 'minutes')}"


def visible(text: str) -> str:
    """`text` on one line, with characters that cannot be shown spelt as escapes."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shortened(text: str, length: int) -> str:
    """`text` on one line, cut in the middle, since names such as order numbers often differ only at the end."""
    text = visible(text)
    return text if len(text) <= length else text[: (length - 1) // 2] + "…" + text[-(length // 2) :]


def abbreviations(instance: Instance) -> list[list[str]]:
    """For each job, ever shorter forms of its name that could not be taken for another job's."""
    names = [visible(instance.job_name(job)) for job in range(1, instance.job_count + 1)]
    uses = Counter(word for name in names for word in set(name.split()))
    own_words = [next((word for word in name.split() if uses[word] == 1), name) for name in names]
    forms: list[list[str]] = [[] for _ in names]
    for length in _CUTS:
        cuts = [(shortened(name, length), shortened(word, length)) for name, word in zip(names, own_words, strict=True)]
        meanings = Counter(cut for pair in cuts for cut in set(pair))
        for name, (of_name, of_word), found in zip(names, cuts, forms, strict=True):
            # An order number says more than the ends of the description after it.
            choices = (of_word, of_name) if re.search(r"\d", of_word) else (of_name, of_word)
            form = next((cut for cut in choices if meanings[cut] == 1), name)
            # A number with digits cut out would read as another job's.
            if len(name) > length and not name.isdigit() and form not in (name, *found):
                found.append(form)
    return forms


def text_width(text: str) -> int:
    """How many columns `text` takes in a terminal."""
    spacing = (character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in spacing)


def _points_aligned(cells: Sequence[str]) -> list[str]:
    """Pad numbers on the right, so that set right their decimal points line up."""
    tails = [len("".join(cell.partition(".")[1:])) for cell in cells]
    longest = max(tails)
    return [cell + " " * (longest - tail) for cell, tail in zip(cells, tails, strict=True)]


def _escaped(text: str) -> str:
    return html.escape(visible(text))
