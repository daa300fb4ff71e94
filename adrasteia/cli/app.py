"""Builds the Typer application and turns errors into a line and an exit code."""

import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from adrasteia import __version__
from adrasteia.cli.common import notice
from adrasteia.errors import AdrasteiaError, UsageError

COMMANDS = ("index", "match", "blastp", "compare", "info", "verify", "remove")
EXAMPLES = """
adrasteia index sprot.fasta
adrasteia match -k 2 PEPT1 PEPT2 --group
adrasteia match -d sprot -q peptides.tsv -k 1 -o hits.tsv
"""


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"adrasteia {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find short peptides in protein databases, with errors, and miss nothing."""


def _epilog(examples: str) -> str:
    lines = [line.strip() for line in examples.splitlines() if line.strip()]
    return "\n\n".join(["Examples:", *(line for line in lines if line != "Examples:")])


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog=_epilog(EXAMPLES))(_root)
    for name in names:
        module = import_module(f"adrasteia.cli.{name}")
        app.command(name, epilog=_epilog(module.EXAMPLES))(getattr(module, name))
    return app


def run(arguments: list[str]) -> int:
    """Run one command and return its exit code."""
    arguments = arguments or ["--help"]
    # Loading only the command that is named shortens start-up.
    app = build_app((arguments[0],) if arguments[0] in COMMANDS else COMMANDS)
    try:
        command = typer.main.get_command(app)
        with command.make_context("adrasteia", list(arguments)) as context:
            command.invoke(context)
        sys.stdout.flush()
    except typer.Exit as done:
        return done.exit_code
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except AdrasteiaError as error:
        return _fail(str(error), 2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        return _fail(f"{where}{error.strerror or error}", 1)
    except MemoryError:
        return _fail("out of memory: search fewer peptides at once, or allow fewer errors", 1)
    except Exception as error:
        if not hasattr(error, "format_message"):  # how Typer's parser marks its own errors
            raise
        name = f" {arguments[0]}" if arguments[0] in COMMANDS else ""
        return _fail(f"{error.format_message()} See `adrasteia{name} --help`.", 2)
    return 0


def _fail(message: str, code: int) -> int:
    notice(f"error: {message}")
    return code
