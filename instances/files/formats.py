"""Reads and writes instances, whatever their format."""

from upmsp.instances.files.atomic import PathLike, write_text
from upmsp.instances.files.documents import format_document, load_document, reading
from upmsp.instances.files.instance_json import instance_from_document, instance_to_document
from upmsp.instances.instance import Instance


def read(path: PathLike) -> Instance:
    """The instance in a file."""
    with reading(path):
        return instance_from_document(load_document(path))


def write(instance: Instance, path: PathLike) -> None:
    """Save an instance."""
    write_text(path, format_document(instance_to_document(instance)))
