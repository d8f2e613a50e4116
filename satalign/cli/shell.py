"""Run a command line: results on standard output, one-line messages, and the exit statuses."""

import io
import json
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from satalign.errors import CheckError, InputError, InputWarning
from satalign.version import __version__
from satalign.views import escape


class Status(IntEnum):
    """A command ends with `raise typer.Exit(Status.UNPROVED)`, or returns for `DONE`."""

    DONE = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    UNPROVED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141  # as if ended by SIGPIPE, like other tools before `| head`


def new_app(name: str, help: str) -> typer.Typer:
    """An app with `--version` and `-h`, whose help is plain text and so needs no Rich."""
    app = typer.Typer(
        name=name,
        help=help,
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )

    def show_version(wanted: bool) -> None:
        if wanted:
            print(name, __version__)
            raise typer.Exit

    option = typer.Option("--version", callback=show_version, help="Show the version and exit.")

    @app.callback()
    def options(version: Annotated[bool, option] = False) -> None:
        pass

    return app


def note(message: str) -> None:
    """Tell the user something, in one line on standard error."""
    print(escape.terminal(message), file=sys.stderr)


def print_json(document: object) -> None:
    print(json.dumps(document))


def ignore_interrupts() -> None:
    """Call this once interrupted, so that a second Ctrl-C does not cut the results short."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def run(app: typer.Typer, arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the app on the process's arguments, and exit with the status that its end calls for."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        sys.exit(_status(app, list(sys.argv[1:] if arguments is None else arguments)))


def _status(app: typer.Typer, arguments: list[str]) -> int:
    try:
        return _invoke(app, arguments)
    except KeyboardInterrupt:
        ignore_interrupts()
        note("interrupted")
        return Status.INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return Status.BROKEN_PIPE
    except typer.TyperException as error:
        status, cause = Status.BAD_INPUT, " ".join(error.format_message().split())
    except InputError as error:
        status, cause = Status.BAD_INPUT, str(error)
    except OSError as error:
        _drop_output()
        place = "" if error.filename is None else f"{error.filename}: "
        status, cause = Status.BAD_INPUT, f"{place}{error.strerror or error}"
    except CheckError as error:
        status, cause = Status.CHECK_FAILED, str(error)
    except MemoryError:
        status, cause = Status.UNPROVED, "out of memory"
    note(f"error: {cause}")
    return status


def _invoke(app: typer.Typer, arguments: list[str]) -> int:
    # Typer's own entry point would give a broken pipe the status of a failed check.
    command = typer.main.get_command(app)
    name = app.info.name or Path(sys.argv[0]).name
    # A space keeps the tree string ->('a', 'b') from being taken for an option.
    arguments = [" " + word if re.match(r"->\s*\(", word) else word for word in arguments]
    try:
        with command.make_context(name, arguments or ["--help"]) as context:
            command.invoke(context)
    except typer.Exit as end:
        return end.exit_code
    finally:
        sys.stdout.flush()
    return Status.DONE


def _drop_output() -> None:
    """Forget what standard output cannot take, or Python would complain of it while exiting."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
