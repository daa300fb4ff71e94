"""The Typer application: help, and the reading of any command line."""

import inspect
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from typing import Annotated, Any, get_args

import typer

from adrasteia import __version__
from adrasteia.errors import UsageError

EXAMPLES = """
adrasteia index sprot.fasta
adrasteia match -k 2 PEPT1 PEPT2 --group
adrasteia match -d sprot -q peptides.tsv -k 1 -o hits.tsv
"""


def parse_and_run(commands: Sequence[str], arguments: list[str]) -> int:
    app = typer.Typer(
        add_completion=False, context_settings={"help_option_names": ["-h", "--help"]}
    )
    app.callback(epilog=_epilog(EXAMPLES))(_root)
    for name in commands:
        module = import_module(f"adrasteia.cli.{name}")
        app.command(name, epilog=_epilog(module.EXAMPLES))(_for_typer(getattr(module, name)))
    command = typer.main.get_command(app)
    try:
        with command.make_context("adrasteia", list(arguments)) as context:
            command.invoke(context)
    except typer.Exit as done:
        return done.exit_code
    except typer.Abort:
        raise KeyboardInterrupt from None
    except Exception as error:
        if not hasattr(error, "format_message"):  # how Typer's parser marks its own errors
            raise
        name = f" {commands[0]}" if len(commands) == 1 else ""
        raise UsageError(f"{error.format_message()} See `adrasteia{name} --help`.") from None
    return 0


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
    return "\n\n".join(["Examples:", *examples.strip().splitlines()])


def _for_typer(command: Callable[..., None]) -> Callable[..., None]:
    """The same command, with each Flag turned into Typer's own declaration."""

    @wraps(command)
    def declared(**values: Any) -> None:
        command(**values)

    signature = inspect.signature(command)
    parameters = [
        p.replace(annotation=_declare(p.annotation)) for p in signature.parameters.values()
    ]
    declared.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    declared.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return declared


def _declare(annotation: Any) -> Any:
    kind, flag = get_args(annotation)
    details: dict[str, Any] = {"metavar": flag.metavar or " ", "help": flag.help}
    if not flag.names:
        return Annotated[kind, typer.Argument(**details)]
    details |= {"rich_help_panel": flag.panel, "readable": False}
    return Annotated[kind, typer.Option(*flag.names.split(), **details)]
