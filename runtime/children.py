"""Starts Python afresh. Unlike `multiprocessing`, this runs none of the user's script again, on any system."""

import os
import sys
from typing import Any

_CREATE_NEW_PROCESS_GROUP = 0x200

DEAF_TO_CTRL_C: dict[str, Any] = (
    {"creationflags": _CREATE_NEW_PROCESS_GROUP} if sys.platform == "win32" else {"process_group": 0}
)
"""Keywords of `Popen`. The terminal's Ctrl-C then reaches only the parent, even while the child is starting."""


def python_command(*arguments: str) -> list[str]:
    """The working folder is kept off the path, since a user's `random.py` there would hide the library's."""
    return [sys.executable, "-P", *arguments]


def python_environment() -> dict[str, str]:
    """The child finds the packages that this process does."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(path for path in sys.path if os.path.isabs(path))}
