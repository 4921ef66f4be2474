"""The command line, a file for each command. Commands import heavy libraries late, to keep `--help` quick."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from upmsp.cli import check, convert, generate, report, solve, study, template, verify
from upmsp.cli.terminal import BAD_INPUT, FAILED, INTERRUPTED, complain
from upmsp.instances.errors import NoScheduleError, UpmspError
from upmsp.instances.version import VERSION

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command()(solve.solve)
app.command()(check.check)
app.command()(verify.verify)
app.command()(study.study)
app.command()(report.report)
app.command()(generate.generate)
app.command()(convert.convert)
app.command()(template.template)


@app.callback(invoke_without_command=True)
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


def run(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code. Whatever the user got wrong is told in one line."""
    try:
        code = app(arguments, prog_name="upmsp", standalone_mode=False)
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
        # Standard output may be what failed, and Python would fail on it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            complain(str(error))
    return BAD_INPUT


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run())
