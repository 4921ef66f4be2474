"""The JSON instance format."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import InputError
from upmsp.instances.files.documents import check_header
from upmsp.instances.instance import Instance

FORMAT, VERSION = "upmsp-instance", 1
_TIMES = ("processing", "due", "window", "maintenance", "setup")
_TEXTS = ("name", "unit", "job_names", "machine_names")


def instance_from_document(document: Any) -> Instance:
    check_header(document, FORMAT, VERSION)
    for key in _TIMES:
        if document.get(key) is None:
            raise InputError(f'the key "{key}" is missing')
    return Instance(**{key: document.get(key) for key in _TIMES + _TEXTS})


def instance_to_document(instance: Instance) -> dict[str, Any]:
    """The instance as plain lists, with None for a blank."""
    texts = {key: getattr(instance, key) for key in _TEXTS if getattr(instance, key) is not None}
    return {"format": FORMAT, "version": VERSION} | texts | {key: _plain(getattr(instance, key)) for key in _TIMES}


def _plain(times: NDArray[Any]) -> Any:
    if times.dtype.kind != "f":
        return times.tolist()
    if times.ndim > 1:
        return [_plain(row) for row in times]
    return [None if time == np.inf else int(time) if time.is_integer() else time for time in times.tolist()]
