"""The `ewe-bridge` command: its verbs, and how errors and warnings reach the user."""

import atexit
import gc
import importlib
import io
import os
import sys
from typing import Any

import click

from ecotroph.errors import EcoTrophError
from ewe_bridge._version import __version__
from ewe_bridge.cli import table_files
from ewe_bridge.cli.help import SectionedCommand
from ewe_bridge.cli.paths import given_paths
from ewe_bridge.cli.slow_steps import announced_slow_steps
from ewe_bridge.cli.warnings import NAMED_FILES, held_warnings
from formats.errors import EweBridgeError
from formats.output import is_disk_full

# Each verb is `command` in the module of its name.
VERBS = (
    "run",
    "info",
    "check",
    "balance",
    "diff",
    "spectra",
    "diagnose",
    "reference-points",
    "indicators",
    "network",
    "plot",
    "new",
    "convert",
    "batch",
    "simulate",
    "fit",
    "compare",
    "virtual",
    "catch-spectra",
    "from-catch",
    "stressors",
    "ecobase",
    "samples",
)


class _Verb(SectionedCommand):
    def invoke(self, ctx: click.Context) -> Any:
        files = list(map(str, given_paths(ctx)))
        if choices := ctx.params.get("choose"):  # As `Model.label` has them.
            files = [*(f"{file} ({', '.join(choices)})" for file in files), *files]
        ctx.meta[NAMED_FILES] = files
        return super().invoke(ctx)


def _as_verb(command: click.Command) -> click.Command:
    """Give a plain command what all verbs have: sections in --help, and -o for its table."""
    shared: dict[str, Any] = {
        "callback": command.callback,
        "context_settings": command.context_settings,
        "params": [*table_files.added_options(command), *command.params],
        "help": command.help,
        "epilog": command.epilog,
        # Left to itself, click cuts a summary off where it could wrap it.
        "short_help": (command.help or "").partition("\n")[0],
    }
    if isinstance(command, click.Group):
        return click.Group(command.name, list(map(_as_verb, command.commands.values())), **shared)
    return _Verb(command.name, **shared)


class _Verbs(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(VERBS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in VERBS:
            return None
        module = importlib.import_module(f"ewe_bridge.cli.{cmd_name.replace('-', '_')}")
        return _as_verb(module.command)

    def invoke(self, ctx: click.Context) -> Any:
        with held_warnings(ctx), announced_slow_steps():
            try:
                return super().invoke(ctx)
            except (EweBridgeError, EcoTrophError) as error:
                raise click.ClickException(str(error)) from error
            except OSError as error:
                if is_disk_full(error):
                    raise _disk_full(error) from error
                if error.filename is None:
                    raise
                raise click.ClickException(f"{error.filename}: {error.strerror}.") from error


def _disk_full(error: OSError) -> click.ClickException:
    try:
        sys.stdout.flush()
    except OSError:
        # Python would try to flush it again on leaving, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return click.ClickException(
        f"Cannot write {error.filename or 'the output'}: {error.strerror}. Free some disk space "
        "and try again."
    )


def _collect_garbage_seldom() -> None:
    """Searching the libraries' objects for cycles would take a fifth of a short command's time."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # Python would search them all again on leaving.


@click.group(cls=_Verbs, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ewe-bridge")
def main() -> None:
    """Read Ecopath with Ecosim models, run EcoTroph, and write the results back.

    \b
    Example:
      ewe-bridge run bay.eweaccdb -o results
    """
    _collect_garbage_seldom()
    # Windows gives redirected output a legacy code page, which cannot hold every group's name.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
