"""The one warning that is given when Numba's private hooks fail."""

import threading
import warnings

import numba

_WARNED = threading.Event()


def warn_of_plain_compilation(error: Exception) -> None:
    if not _WARNED.is_set():
        _WARNED.set()
        warnings.warn(
            f"upmsp's kernel cache does not work with Numba {numba.__version__} ({type(error).__name__}: {error}). "
            "Results are the same, but each start may compile afresh. Upgrade upmsp, or install an older Numba.",
            RuntimeWarning,
            stacklevel=1,
        )
