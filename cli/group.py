"""The commands as one typer application, and what is set up for all of them."""

import io
import logging
import sys
import warnings
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ..instances import InputError
from .batch import BAD_INPUT, print_error
from .console import note, say
from .overview import ABOUT, COMMANDS, overview
from .pipes import ending_quietly


def _load(name: str) -> Any:
    """The command that the module of this name defines."""
    command = import_module(f"{__package__}.{name}").command
    holder = typer.Typer(add_completion=False, rich_markup_mode=None)
    if isinstance(command, typer.Typer):
        holder.add_typer(command, name=name)
    else:
        holder.command(name)(command)
    return typer.main.get_group(holder).commands[name]


class _Commands(TyperGroup):
    """Imports a command when it is asked for, so that it starts without the others' imports."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, name: str) -> Any:
        names = self.list_commands(ctx)
        for each in [name] if name in names else names:  # A misspelt one is compared with all.
            if each not in self.commands:
                self.commands[each] = _load(each)
        return self.commands.get(name)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write(overview())

    def invoke(self, ctx: Any) -> Any:
        """End quietly when the reader has gone. Typer would exit with 1, which means a conflict."""
        with ending_quietly():
            return super().invoke(ctx)


class _Notes(logging.Handler):
    """Shows what the package logs, each message once."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._shown:
            self._shown.add(message)
            note(message)


def _print_version(wanted: bool) -> None:
    if wanted:
        from .. import __version__  # Looking it up is slow.

        say(f"dialaride {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


app = typer.Typer(
    cls=_Commands,
    callback=_root,
    help=ABOUT,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def run() -> None:
    _set_up_output()
    try:
        app(prog_name="dialaride")
    except InputError as error:
        print_error(error)
        sys.exit(BAD_INPUT)


def _set_up_output() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name must not end a run in an ASCII terminal.
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = _show_warning
    logger = logging.getLogger("dialaride")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Notes())


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    note(f"warning: {message}", "yellow")
