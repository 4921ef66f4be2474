"""The examples in the docs and in examples/ run, each in an empty folder, and the docs keep up with the code."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

import upmsp
from upmsp.cli import COMMANDS, application, run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def assert_runs(script, folder):
    done = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_an_example_runs(script, tmp_path):
    assert_runs(script, tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda path: path.name)
def test_a_pages_python_runs(page, tmp_path):
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    assert_runs("page.py", tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda path: path.name)
def test_a_pages_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^\$ upmsp (.*)", "".join(blocks(page, "console")).replace("\\\n", ""), re.MULTILINE)
    assert commands
    for command in commands:
        assert run(shlex.split(command, comments=True)) == 0, command


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_a_pages_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert [name for name in upmsp.__all__ if not re.search(rf"`{name}\b", page)] == []


def test_every_command_and_option_is_documented():
    page, commands = (
        (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8"),
        typer.main.get_command(application(COMMANDS)).commands,
    )
    options = {option for command in commands.values() for entry in command.params for option in entry.opts}
    wanted = [f"upmsp {name}" for name in commands] + [option for option in options if option.startswith("--")]
    assert [text for text in wanted if text not in page] == []
