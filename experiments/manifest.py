"""`study.json`: every instance and algorithm that a folder has seen. Their places there number the run files."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from upmsp.experiments.design import KNOWN, OWN, REFERENCES, Design, Entrant
from upmsp.experiments.identity import digest
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.documents import check_header, load_document, reading
from upmsp.instances.files.notes import warn

FORMAT, VERSION = "upmsp-study", 2

Entry = dict[str, Any]


class Manifest(NamedTuple):
    document: Entry
    instances: list[int]
    """The place in the document of each of the design's instances."""
    entrants: list[int]


def grown(path: Path, design: Design) -> Manifest:
    """The manifest at `path`, if there is one, with what is new in the design added at the end."""
    stored: Entry = _read(path) if path.exists() else {"reference": KNOWN, "instances": [], "algorithms": []}
    instances = [{"name": each.name, "fingerprint": each.fingerprint} for each in design.instances]
    algorithms = [_entry(each) for each in design.entrants]
    if difference := _difference(stored, instances, algorithms):
        raise InputError(f"{path.parent} holds a different study ({difference}); choose a new folder")
    for entry in algorithms:
        namesakes = [old for old in stored["algorithms"] if old.get("name") == entry["name"]]
        if namesakes and not any(_is_same_algorithm(old, entry) for old in namesakes):
            warn(f"{brief(entry['name'])} may have other code or bound values than its stored runs, so it runs afresh")
    head = {"format": FORMAT, "version": VERSION, "name": design.name, "seeds": list(design.seeds)}
    return Manifest(
        head | stored | {"reference": design.reference or stored["reference"]},
        _places(stored["instances"], instances, lambda old, new: old.get("fingerprint") == new["fingerprint"]),
        _places(stored["algorithms"], algorithms, _is_same_algorithm),
    )


def _read(path: Path) -> Entry:
    with reading(path):
        document = load_document(path)
        check_header(document, FORMAT, VERSION)
        stored = {key: document.get(key) for key in ("instances", "algorithms")}
        for key, entries in stored.items():
            if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
                raise InputError(f'"{key}" must be a list of objects, not {brief(entries)}')
        # Version 1 had no shipped fronts.
        if (reference := document.get("reference", OWN)) not in REFERENCES:
            raise InputError(f'"reference" must be one of {", ".join(REFERENCES)}, not {brief(reference)}')
    return {"reference": reference} | stored


def _entry(entrant: Entrant) -> Entry:
    entry = {"name": entrant.name, "algorithm": entrant.algorithm, "options": json.loads(json.dumps(entrant.options))}
    if isinstance(function := entrant.algorithm, str):
        return entry
    try:
        code = digest(function)
    except RecursionError:
        raise InputError(f"what is bound to {brief(entrant.name)} is nested too deeply to send to workers") from None
    return entry | {"algorithm": "function " + getattr(function, "__name__", type(function).__name__), "code": code}


def _difference(stored: Entry, instances: list[Entry], algorithms: list[Entry]) -> str:
    """Why the design is not the stored study or a change of it, or nothing."""
    fingerprints = {each["fingerprint"] for each in instances}
    if stored["instances"] and not any(str(old.get("fingerprint")) in fingerprints for old in stored["instances"]):
        return "other instances"

    def settings(entry: Entry) -> tuple[Any, ...]:
        algorithm = str(entry.get("algorithm"))
        return algorithm.startswith("function ") or algorithm, entry.get("options")

    for new in algorithms:
        for old in stored["algorithms"]:
            if old.get("name") == new["name"] and settings(old) != settings(new):
                was = f"{old.get('algorithm')} with {brief(old.get('options'))}"
                return f"other algorithms: {brief(new['name'])} is {was} there, so other settings need another name"
    return ""


def _is_same_algorithm(old: Entry, new: Entry) -> bool:
    # Version 1 knew a function by its name alone, and gave all partial functions the same one.
    trusted = "code" not in old and old.get("algorithm") != "function partial"
    return all(old.get(key) == value for key, value in new.items() if key != "code" or not trusted)


def _places(stored: list[Entry], wanted: list[Entry], is_same: Callable[[Entry, Entry], bool]) -> list[int]:
    """A place of its own in `stored` for each wanted entry. `stored` gains those that it lacks."""
    free, places = dict(enumerate(stored)), []
    for entry in wanted:
        place = next((place for place, old in free.items() if is_same(old, entry)), len(stored))
        free.pop(place, None)
        stored[place : place + 1] = [entry]
        places.append(place)
    return places
