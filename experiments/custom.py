"""A user's own study, from Python arguments or a TOML file."""

import importlib
import inspect
import json
import os
import sys
import tomllib
import types
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from upmsp.experiments.design import REFERENCES, Design, Entrant, Part
from upmsp.experiments.own_function import place_of, unwrapped
from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, brief, unknown
from upmsp.instances.files.documents import reading
from upmsp.instances.files.formats import read
from upmsp.instances.files.text import read_text
from upmsp.instances.generator import SUITES, suite
from upmsp.instances.instance import Instance

BUDGETS = ("evaluations", "time_limit")
KEYS = ("name", "instances", "algorithms", "seeds", *BUDGETS, "timeout", "reference", "exact_up_to", "exact_time_limit")

_FILE_MODULE = "upmsp_study_file"


def refuse_nesting() -> None:
    """A file of functions that also starts a study would start it again each time that it is loaded."""
    if _FILE_MODULE in sys.modules:
        raise InputError('it starts a study when it is loaded; put that under `if __name__ == "__main__":`')


def from_file(path: Path) -> Design:
    with reading(path):
        try:
            settings = tomllib.loads(read_text(path))
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}") from None
        return from_settings({"name": path.stem} | settings, path.parent)


def from_settings(settings: Mapping[str, Any], base: Path) -> Design:
    """The design that `settings` describe. Files are looked for from `base`."""
    for key in settings:
        if key not in KEYS:
            raise unknown("study setting", key, KEYS)
    settings = _plain(settings)
    instances = [each for entry in _listed(settings, "instances") for each in _instances(entry, base)]
    budget = {key: settings[key] for key in BUDGETS if key in settings}
    entrants = [_entrant(entry, budget, base) for entry in _listed(settings, "algorithms")]
    names = [entrant.name for entrant in entrants]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two algorithms are called {brief(name)}; give each its own name")
    part = Part("comparison", range(len(entrants)), range(len(instances)))
    exact_up_to = whole("exact_up_to", settings.get("exact_up_to", Design.exact_up_to), 0)
    seconds = within("exact_time_limit", settings.get("exact_time_limit", Design.exact_time_limit), 0, above=True)
    name = str(settings.get("name", "study"))
    timeout = None if settings.get("timeout") is None else within("timeout", settings["timeout"], 0, above=True)
    reference = checked_reference(settings.get("reference"))
    return Design(name, instances, entrants, [part], _seeds(settings), exact_up_to, seconds, reference, timeout)


def checked_reference(reference: Any) -> str | None:
    if reference is None or (isinstance(reference, str) and reference in REFERENCES):
        return reference
    raise unknown("reference", reference, REFERENCES)


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    """With NumPy's numbers and arrays as Python's."""
    return {key: each.tolist() if isinstance(each, np.generic | np.ndarray) else each for key, each in values.items()}


def _listed(settings: Mapping[str, Any], key: str) -> list[Any]:
    value = settings.get(key, [])
    if not (entries := list(value) if isinstance(value, list | tuple | range) else [value]):
        raise InputError(f"a study needs {key}")
    return entries


def _seeds(settings: Mapping[str, Any]) -> list[int]:
    seeds = settings.get("seeds", 20)
    if isinstance(seeds, list | tuple | range):
        return sorted({whole("a seed", seed, 0) for seed in _listed(settings, "seeds")})
    return list(range(1, whole("seeds", seeds, 1, 100_000) + 1))


def _instances(entry: Any, base: Path) -> list[Instance]:
    if isinstance(entry, Instance):
        return [entry]
    if not isinstance(entry, str | os.PathLike):
        raise InputError(f"an instance must be a file or one of {', '.join(SUITES)}, not {brief(entry)}")
    if entry in SUITES:
        return suite(str(entry))
    instance = read(base / entry)
    return [instance if instance.name else instance.replace(name=Path(entry).stem)]


def _entrant(entry: Any, budget: Mapping[str, Any], base: Path) -> Entrant:
    given = {**budget, **(_plain(entry) if isinstance(entry, Mapping) else {"algorithm": entry})}
    # As in `solve`, a budget of None is no limit.
    options = {key: value for key, value in given.items() if value is not None or key not in BUDGETS}
    algorithm = options.pop("algorithm", None)
    if isinstance(algorithm, str) and ":" in algorithm:
        algorithm = _function(algorithm, base)
    if not isinstance(algorithm, str) and not callable(algorithm):
        raise InputError(f'"algorithm" must be a name or a function, not {brief(algorithm)}')
    own_name = algorithm if isinstance(algorithm, str) else getattr(unwrapped(algorithm), "__name__", "own")
    name = str(options.pop("name", own_name))
    if "evaluations" in options:
        options["evaluations"] = whole("evaluations", options["evaluations"], 1)
    if "time_limit" in options:
        options["time_limit"] = within("time_limit", options["time_limit"], 0, above=True)
    try:
        json.dumps(options, allow_nan=False)
    except (TypeError, ValueError):
        raise InputError(f"the parameters of {brief(name)} must be finite numbers, text, switches or lists") from None
    if callable(algorithm):
        _require_signature(name, algorithm, options)
    return Entrant(name, algorithm, options)


def _require_signature(name: str, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
    """Refuse now the call that every run would fail on."""
    try:
        inspect.signature(function, follow_wrapped=False).bind(None, seed=1, **options)
    except TypeError as error:
        call = ", ".join(["instance", *(f"{key}=…" for key in ("seed", *options))])
        raise InputError(f"{brief(name)} cannot be called with ({call}): {error}") from None
    except ValueError:
        # A compiled function may not tell its signature.
        return


def _function(reference: str, base: Path) -> Callable[..., Any]:
    source, _, name = reference.rpartition(":")
    try:
        names = vars(_run_file(base / source) if source.endswith(".py") else importlib.import_module(source))
    except (Exception, SystemExit) as error:
        place = place_of(error) if source.endswith(".py") else ""
        raise InputError(f"cannot load {source}: {type(error).__name__}: {error}{place}") from error
    functions: dict[str, Callable[..., Any]] = {key: value for key, value in names.items() if callable(value)}
    if name not in functions:
        raise unknown(f"function in {source}", name, functions)
    return functions[name]


def _run_file(path: Path) -> types.ModuleType:
    """The file as a module that cannot be imported, so that its functions travel to workers by value."""
    module = types.ModuleType(_FILE_MODULE)
    module.__file__ = str(path)
    # As for a script, the files beside it can be imported. Last on the path, they shadow nothing.
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    # Dataclasses look their module up while they are being defined.
    sys.modules[module.__name__] = module
    try:
        exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    finally:
        del sys.modules[module.__name__]
    return module
