"""The binary instance format: NumPy arrays and a JSON header in one archive. Nothing is pickled."""

import json
import math
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from upmsp.instances.errors import InputError
from upmsp.instances.files.archives import check_unpacked_size
from upmsp.instances.files.atomic import PathLike, replacing
from upmsp.instances.files.documents import check_header, parse_document
from upmsp.instances.files.instance_json import FORMAT, PLANT_VERSION, header_of, instance_from_document, rules_of
from upmsp.instances.instance import RULES, TIMES, Instance
from upmsp.instances.limits import (
    MAX_JOBS,
    MAX_MACHINES,
    MAX_NPZ_BYTES,
    MAX_SETUP_CELLS,
    MAX_STOPS,
    MAX_TEXT_BYTES,
    check_amount,
    check_size,
)

HEADER = "header.npy"


def read_npz(archive: zipfile.ZipFile) -> Instance:
    check_unpacked_size(archive, MAX_NPZ_BYTES)
    header = parse_document(_array(archive, "header", MAX_TEXT_BYTES // 8).tobytes().decode())
    check_header(header, FORMAT, PLANT_VERSION)
    processing = _array(archive, "processing", MAX_JOBS * MAX_MACHINES)
    if processing.ndim != 2:
        raise InputError("processing must have a row for each machine and a column for each job")
    check_size(processing.shape[1], processing.shape[0])
    arrays: dict[str, Any] = {"processing": processing, "setup": _array(archive, "setup", MAX_SETUP_CELLS)}
    for key in ("due", "window", "maintenance", *(key for key in RULES if f"{key}.npy" in archive.namelist())):
        arrays[key] = _array(archive, key, 3 * MAX_STOPS if key == "downtime" else max(MAX_JOBS, processing.size))
    if "downtime" in arrays:
        arrays["downtime"] = _by_machine(arrays["downtime"], len(processing))
    return instance_from_document(header | arrays)


def write_npz(instance: Instance, path: PathLike) -> None:
    arrays = {key: getattr(instance, key) for key in (*TIMES, *rules_of(instance))}
    arrays["header"] = np.frombuffer(json.dumps(header_of(instance), ensure_ascii=False).encode(), np.uint8)
    if instance.setup.dtype.kind != "f":
        arrays["setup"] = instance.setup.astype(np.min_scalar_type(instance.setup.max()))
    if "downtime" in arrays:
        arrays["downtime"] = np.vstack([np.insert(stops, 0, i, axis=1) for i, stops in enumerate(instance.downtime)])
    if "initial_setup" in arrays:
        blank = np.full(instance.job_count, np.nan)
        arrays["initial_setup"] = np.array([blank if row is None else row for row in instance.initial_setup])
    with replacing(path) as file:
        np.savez(file, **arrays)


def _by_machine(stops: NDArray[Any], machines: int) -> list[NDArray[Any]]:
    if stops.shape[1:] != (3,) or not np.isin(stops[:, 0], range(machines)).all():
        raise InputError("downtime must have a row for each stop: its machine, counted from 0, its start and its end")
    return [stops[stops[:, 0] == i, 1:] for i in range(machines)]


def _array(archive: zipfile.ZipFile, key: str, most_cells: int) -> NDArray[Any]:
    """An array, allocated only once its header is known to be honest."""
    member = archive.getinfo(f"{key}.npy")
    with archive.open(member) as file:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.kind not in "iuf":
            raise InputError(f"{key} must be an array of numbers")
        check_amount(math.prod(shape), most_cells, f"cells of {key}")
        if math.prod(shape) * dtype.itemsize > member.file_size:
            raise InputError(f"{key} is shorter than its header says")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)
