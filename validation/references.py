"""The best known fronts of the paper's instances, which ship with the package. No solver reads them."""

import gzip
from pathlib import Path

from upmsp.instances.files.documents import parse_document, reading
from upmsp.instances.files.result_json import result_from_document
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Result

FOLDER = Path(__file__).with_name("best_known")


def reference(instance: Instance) -> Result | None:
    """The proven front of one of the paper's 66 instances (seed 1), or else the best known with its bounds.

    An instance is known by its times, whatever its names. Any other instance gives None.
    """
    require_instance(instance, "reference")
    path = reference_file(instance)
    if not path.exists():
        return None
    with reading(path):
        return result_from_document(parse_document(gzip.decompress(path.read_bytes()).decode()), instance)


def reference_file(instance: Instance) -> Path:
    """Where the instance's reference is, or would be: a compressed result file."""
    return FOLDER / f"{instance.job_count}x{instance.machine_count}-{instance.fingerprint[:16]}.json.gz"
