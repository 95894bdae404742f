"""The entry point: gathers the commands, and turns errors and warnings into plain messages."""

import io
import pkgutil
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

from mechtutor import __version__
from mechtutor.model.errors import MechanismWarning, MechtutorError, PluginWarning

from . import commands


def _version(asked: bool) -> None:
    if asked:
        print(f"mechtutor {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A theory-of-machines course and a planar linkage solver. Begin with: mechtutor start"""


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> None:
    """Run the command line. Bad input exits with 2 and one message on standard error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # a Windows pipe would choke on "→"
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        for category in (MechanismWarning, PluginWarning):
            warnings.simplefilter("default", category)
        try:
            app(arguments, prog_name="mechtutor")
        except MechtutorError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(2)
