"""The JSON instance format."""

from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import InputError, unknown
from upmsp.instances.files.documents import check_header
from upmsp.instances.instance import Instance

FORMAT, VERSION = "upmsp-instance", 1
TIMES = ("processing", "due", "window", "maintenance", "setup")
TEXTS = ("name", "unit", "job_names", "machine_names")


def instance_from_document(document: Any) -> Instance:
    check_header(document, FORMAT, VERSION)
    absent = [key for key in TIMES + TEXTS if key not in document]
    for key in document:
        if key not in TIMES + TEXTS and get_close_matches(key.lower(), absent, cutoff=0.8):
            raise unknown("key", key, absent)
    for key in TIMES:
        if document.get(key) is None:
            raise InputError(f'the key "{key}" is missing')
    return Instance(**{key: document.get(key) for key in TIMES + TEXTS})


def instance_to_document(instance: Instance) -> dict[str, Any]:
    """The instance as plain lists, with None for a blank."""
    texts = {key: getattr(instance, key) for key in TEXTS if getattr(instance, key) is not None}
    return {"format": FORMAT, "version": VERSION} | texts | {key: _plain(getattr(instance, key)) for key in TIMES}


def _plain(times: NDArray[Any]) -> Any:
    if times.dtype.kind != "f":
        return times.tolist()
    if times.ndim > 1:
        return [_plain(row) for row in times]
    return [None if time == np.inf else int(time) if time.is_integer() else time for time in times.tolist()]
