"""The command line, a file for each command."""

import importlib
import sys
from collections.abc import Container, Sequence
from typing import Annotated

import typer

from upmsp.cli.streams import make_forgiving
from upmsp.cli.terminal import BAD_INPUT, FAILED, INTERRUPTED, complain
from upmsp.instances.errors import NoScheduleError, UpmspError
from upmsp.instances.version import VERSION

# Each is a function of that name in a module of that name.
COMMANDS = {
    "solve": "Find the trade-offs between makespan and total tardiness.",
    "check": "Re-time a result and confirm it, or name the rules that it breaks.",
    "verify": "Check the MILP, the oracle and the decoder against each other, and a heuristic against the exact front.",
    "study": "Run algorithms on instances with many seeds, and write tables, tests and charts.",
    "report": "Turn a saved result into a page, a chart or a timetable.",
    "generate": "Make instances by the paper's recipe.",
    "convert": "Save an instance in another format.",
    "template": "Write a small example to fill in with your own jobs.",
    "prepare": "Compile everything now, so that no later command waits for it.",
}


def application(wanted: Container[str]) -> typer.Typer:
    """The commands that are not wanted are only listed, since importing them all would slow every start."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(_root)
    for name, summary in COMMANDS.items():
        command = getattr(importlib.import_module(f"upmsp.cli.{name}"), name) if name in wanted else lambda: None
        app.command(name, help=summary, short_help=summary)(command)
    return app


def _root(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False
) -> None:
    """Schedule jobs on unrelated parallel machines with setups and maintenance, for makespan and total tardiness."""
    if version:
        print(f"upmsp {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        raise typer.Exit(BAD_INPUT)


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit code. Whatever the user got wrong is told in one line."""
    try:
        code = application(arguments)(arguments, prog_name="upmsp", standalone_mode=False)
        sys.stdout.flush()
        return code or 0
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except typer.TyperException as error:
        complain(error.format_message())
    except UpmspError as error:
        complain(str(error))
        return FAILED if isinstance(error, NoScheduleError) else BAD_INPUT
    except MemoryError:
        complain("out of memory")
    except OSError as error:
        complain(str(error))
    return BAD_INPUT


def _hide_repeated_disk_error(unraisable: "sys.UnraisableHookArgs") -> None:
    """A full disk is told once. openpyxl meets it again when its scratch files are cleaned up."""
    if not isinstance(unraisable.exc_value, OSError) and "closed file" not in str(unraisable.exc_value):
        sys.__unraisablehook__(unraisable)


def main() -> None:
    sys.unraisablehook = _hide_repeated_disk_error
    make_forgiving()
    sys.exit(run(sys.argv[1:]))
