"""What the sheet `about` says of how to read the others."""

from dataclasses import dataclass, field

from upmsp.instances.files.notes import warn

NEWEST_VERSION = 2
NONE = "none"
"""As the value of `column X` or `sheet X`: there is no such column or sheet, whatever may look like it."""
UPGRADE = "set 'version' to 2 in the sheet 'about'"


@dataclass
class Settings:
    version: int = NEWEST_VERSION
    texts: dict[str, str] = field(default_factory=dict)
    """The value of each setting that is given, but for those of `columns` and `sheets`."""
    decimal_mark: str | None = None
    day_first: bool | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """The user's heading for each of ours."""
    sheets: dict[str, str] = field(default_factory=dict)
    """The user's title for each of ours."""
    found: set[str] = field(default_factory=set)
    """The keys of `columns` whose heading some sheet had."""

    def allow(self, change: str) -> bool:
        """Whether to do what version 1 did not. Its sheets keep their meaning, and get a note."""
        if self.version == 1:
            warn(f"version 2 would {change}; for that, {UPGRADE}")
        return self.version > 1


def line(setting: str, value: str) -> str:
    """The advice to add a setting."""
    return f"add the row `{setting}` = `{value[:200]}` to the sheet 'about'"
