"""The ``dialaride`` command."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from ..instances import InputError

app = typer.Typer(
    help="Solve the Dial-a-Ride problem in independent ways, and compare them.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


@app.callback()
def _root() -> None:
    pass


for _name in [
    "solve",
    "compare",
    "classify",
    "check",
    "generate",
    "export",
    "methods",
    "bench",
    "report",
    "policy",
    "build",
    "plot",
    "reproduce",
]:
    if find_spec(f"{__package__}.{_name}"):
        _command = import_module(f"{__package__}.{_name}").command
        if isinstance(_command, typer.Typer):
            app.add_typer(_command, name=_name)
        else:
            app.command(_name)(_command)


def main() -> None:
    try:
        app(prog_name="dialaride")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
