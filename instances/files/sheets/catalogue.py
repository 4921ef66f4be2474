"""Decides which of a file's sheets are read, and as what."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import gathering, warn
from upmsp.instances.files.sheets.about import read_about
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.settings import NONE, Settings, line
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.titles import KINDS, NEW_KINDS, OLD_KINDS, kind_of, rest_of_setups
from upmsp.instances.files.sheets.words import folded
from upmsp.instances.limits import MAX_TABLE_CELLS, check_amount

Loaders = Mapping[str, Callable[[], Sheet]]
"""Gives each sheet by its title."""


class Catalogue:
    """A sheet is found by the title that `about` gives, else by ours, else by an alias."""

    def __init__(self, loaders: Loaders) -> None:
        self._loaders, self._cells = loaders, 0
        self.unread = [title for title in loaders if folded(title) != "help"]
        self.settings = Settings()
        self._mapped: dict[str, str] = {}  # Our title for each of the user's.
        self.about = self.take("about") or Sheet("about", {}, settings=self.settings)
        self.setting_rows = read_about(self.about)
        for ours, theirs in self.settings.sheets.items():
            if not kind_of(ours):
                raise InputError(f"in the sheet 'about', {brief(ours)} is none of our sheets: {', '.join(KINDS)}")
            if folded(theirs) != NONE:
                self._mapped[self._free_title(theirs)] = ours

    def _free_title(self, wanted: str) -> str:
        for title in self.unread:
            if folded(wanted) in (folded(title), folded(f"{title}.csv")) and title not in self._mapped:
                return title
        raise InputError(f"the sheet 'about' names the sheet {brief(wanted)}, which is missing or has another use")

    def _titles(self, kind: str) -> dict[str, str]:
        """The titles for a kind of sheet, each with what it is to be read as."""
        given = {title: ours for title, ours in self._mapped.items() if kind_of(ours) == kind}
        if kind in self.settings.sheets and (kind != "setups" or kind not in given.values()):
            return given
        free = [title for title in self.unread if title not in self._mapped]
        ours = [title for title in free if kind_of(title) == kind]
        found = ours or [title for title in free if kind_of(title, aliases=True) == kind]
        if kind in NEW_KINDS or (kind == "setups" and not ours):
            found = [title for title in found if self.settings.allow(f"read the sheet {brief(title)}")]
        return given | {title: title for title in found}

    def take(self, kind: str) -> Sheet | None:
        """The sheet of a kind, if there is one and it is not empty."""
        titles = list(self._titles(kind))
        if len(titles) > 1:
            raise InputError(f"the sheets {brief(titles[0])} and {brief(titles[1])} both give the {kind}")
        if not titles and kind not in self.settings.sheets and (kind in OLD_KINDS or self.settings.version > 1):
            for title in self.unread:
                if not kind_of(title, aliases=True) and get_close_matches(folded(title), [kind], cutoff=0.8):
                    advice = "rename it" if kind == "about" else self.advice(kind, title)
                    raise InputError(f"unknown sheet {brief(title)}; did you mean {kind!r}? If so, {advice}")
        return self._load(titles[0]) if titles else None

    def require(self, kind: str) -> Sheet:
        if sheet := self.take(kind):
            return sheet
        others = [title for title in self.unread if not kind_of(title, aliases=True)]
        close = [title for title in others if kind[:-1] in folded(title)] or others
        hint = f"if {brief(close[0])} holds them, rename it or {line(f'sheet {kind}', close[0])}; " if close else ""
        raise InputError(
            f"there is no sheet {kind!r} with data (in a folder, {kind}.csv); {hint}`upmsp template` shows the layout"
        )

    def take_setups(self, machines: Names) -> list[tuple[Sheet, int | None]]:
        """Each sheet of setups, with the machine that its title names. A title that says anything else is a backup."""
        taken = []
        for title, ours in self._titles("setups").items():
            rests = rest_of_setups(ours, aliases=True) or [""]
            owner = next((k for k in map(machines.find, rests) if k is not None), None)
            if owner is None and rests[-1] and title in self._mapped:
                raise InputError(f"in the sheet 'about', {brief(rests[0])} is no machine")
            overruled = owner is None and title not in self._mapped and "setups" in self.settings.sheets
            if (owner is not None or not rests[-1]) and not overruled and (sheet := self._load(title)):
                taken.append((sheet, owner))
        return taken

    def _load(self, title: str) -> Sheet | None:
        self.unread.remove(title)
        sheet = self._loaders[title]()
        self._cells += sum(map(len, sheet.rows.values()))
        check_amount(self._cells, MAX_TABLE_CELLS, "cells")
        sheet.settings, sheet.decimal_mark = self.settings, self.settings.decimal_mark or sheet.decimal_mark
        if not sheet.rows:
            warn(f"the sheet {brief(title)} is empty")
        return sheet if sheet.rows else None

    def peek(self, title: str) -> Sheet:
        """An unread sheet, without its notes."""
        with gathering():
            return self._loaders[title]()

    def advice(self, kind: str, title: str) -> str:
        return f"{line(f'sheet {kind}', title)}; if not, `sheet {kind}` = `{NONE}`"

    def finish(self) -> None:
        for key in self.settings.columns.keys() - self.settings.found:
            if folded(theirs := self.settings.columns[key]) != NONE:
                raise InputError(
                    f"the sheet 'about' has `column {key}`, but no sheet has {brief(theirs)} as that column"
                )
        if self.unread:
            warn(
                f"the sheet {brief(self.unread[0])} is not used"
                if len(self.unread) == 1
                else f"the sheets {some(map(brief, self.unread), 20)} are not used"
            )
