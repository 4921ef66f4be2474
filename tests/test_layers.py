"""Which folder may import which."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "instances": [],
    "runtime": ["instances"],
    "heuristics": ["instances", "runtime"],
    "nica": ["instances", "runtime", "heuristics"],
    "models": ["instances", "runtime"],
    "validation": ["instances", "runtime", "heuristics", "nica", "models"],
    "experiments": ["instances", "runtime", "heuristics", "nica", "models", "validation"],
}
# Released import paths that only forward to a higher layer. The package itself never uses them.
FORWARDERS = {ROOT / "instances" / "run.py"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: the compilation cache follows only absolute imports"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_the_layers_below_it(folder):
    allowed = tuple(f"upmsp.{name}." for name in [folder, *MAY_IMPORT[folder]])
    paths = set((ROOT / folder).rglob("*.py")) - FORWARDERS
    used = [(path.name, name) for path in paths for name in imports(path)]
    assert used
    assert [use for use in used if use[1].split(".")[0] == "upmsp" and not f"{use[1]}.".startswith(allowed)] == []


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(["upmsp", *parts[parts[0] == "toolkit" :]]).removesuffix(".__init__")


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for type checking count too."""
    modules = {module_name(path): path for folder in [*MAY_IMPORT, "toolkit"] for path in (ROOT / folder).rglob("*.py")}
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imports(path)} & modules.keys()
        for module, path in modules.items()
    }
    assert "upmsp.instances.timing" in graph["upmsp.instances.schedule"]
    graphlib.TopologicalSorter(graph).prepare()


def test_one_module_talks_to_highs():
    paths = [path for folder in [*MAY_IMPORT, "toolkit"] for path in (ROOT / folder).rglob("*.py")]
    talkers = [path for path in paths if any(name.startswith("highspy") for name in imports(path))]
    assert {path.parent for path in talkers} == {ROOT / "models" / "highs"}


def test_the_released_import_path_of_a_run_still_works():
    from upmsp.instances.run import Outcome, Run
    from upmsp.runtime import run

    assert (Outcome, Run) == (run.Outcome, run.Run)
