"""Opens the zip archives that workbooks and .npz files are."""

import contextlib
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from tokenize import TokenError
from xml.parsers.expat import ExpatError

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike
from upmsp.instances.limits import check_amount

_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, ExpatError, TokenError),
    *(EOFError, LookupError, RuntimeError, SyntaxError, ValueError),
)


@contextlib.contextmanager
def unpacking(path: PathLike) -> Iterator[zipfile.ZipFile]:
    """Yield the archive, and turn whatever a damaged one raises into one line."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the file is damaged, or is no .xlsx or .npz file: {brief(str(error))}") from None


def check_unpacked_size(archive: zipfile.ZipFile, limit: int) -> None:
    # zipfile never returns more than the size that a member declares.
    check_amount(sum(member.file_size for member in archive.infolist()), limit, "unpacked bytes")
