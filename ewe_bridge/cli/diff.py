"""`ewe-bridge diff`"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ewe_bridge.cli import options
from ewe_bridge.cli.printing import print_table, print_text
from formats.errors import EweBridgeError

if TYPE_CHECKING:
    from ewe_bridge.workflow.differences.result import Change, Differences

_MOST_ESTIMATES_SHOWN = 20
_LONGEST_TEXT_SHOWN = 60


class _Trouble(click.ClickException):
    """Status 1 means that the models differ, so no failure may end with it."""

    exit_code = 2


@contextmanager
def _failures_as_trouble() -> Iterator[None]:
    try:
        yield
    except (click.UsageError, click.exceptions.Exit):
        raise
    except KeyboardInterrupt:
        raise _Trouble("The comparison was interrupted.") from None
    except (EweBridgeError, OSError) as error:
        raise _Trouble(str(error)) from error
    except click.ClickException as error:
        raise _Trouble(error.message) from error
    except Exception as error:
        import traceback

        raise _Trouble(f"ewe-bridge itself failed.\n{traceback.format_exc()}") from error


@click.command("diff")
@click.argument("old_path", metavar="A", type=options.PATH)
@click.argument("new_path", metavar="B", type=options.PATH, required=False)
@click.option("--text", is_flag=True, help="Print the one model A as lines of text, for git.")
@options.balancing_options
@options.reading_options
@_failures_as_trouble()
@options.style_options
def command(
    old_path: Path,
    new_path: Path | None,
    text: bool,
    balancing: dict[str, Any],
    reading: dict[str, Any],
    style: str,
) -> None:
    """Show what changed from model A to model B.

    It lists the inputs that changed, and then the estimates with the largest change first. The
    formats may differ. The exit status is 0 if the models are the same, 1 if they differ, and 2
    if they cannot be compared.

    \b
    Example:
      ewe-bridge diff bay_2024.eweaccdb bay_2025.eweaccdb
      ewe-bridge diff --text bay.eweaccdb
    """
    if text and (new_path or style != "people"):
        raise click.UsageError("--text takes one model, and none of --csv, --json and -o.")
    if not text and not new_path:
        raise click.UsageError("Give two models to compare, or one with --text.")
    from ewe_bridge.workflow.differences.comparing import diff, model_lines
    from ewe_bridge.workflow.model_files import read

    old = read(old_path, **reading)
    if new_path is None:
        click.echo("\n".join(model_lines(old)))
        return
    differences = diff(old, read(new_path, **reading), **balancing)
    print_differences(differences, style)
    if not differences.is_same:
        raise click.exceptions.Exit(1)


def print_differences(differences: Differences, style: str) -> None:
    """For people, similar rows are merged, and the smallest changes of estimates are counted."""
    if style != "people":
        print_table(differences.to_frame(), style)
        return
    import pandas as pd

    from ewe_bridge.workflow.differences.abridging import abridged

    changes = abridged(differences.changes)
    inputs = [change for change in changes if change.part != "estimate"]
    estimates = changes[len(inputs) :]
    if rows := list(map(_row_for_people, inputs + estimates[:_MOST_ESTIMATES_SHOWN])):
        print_table(pd.DataFrame(rows, columns=differences.to_frame().columns), style)
    summary = differences.summary().capitalize()
    sentences = [f"{summary}."]
    if len(changes) < len(differences.changes):
        sentences.append("Similar rows are merged.")
    if len(estimates) > _MOST_ESTIMATES_SHOWN:
        sentences.append("Only the largest changes of estimates are shown.")
    if len(rows) < len(differences.changes):
        sentences.append("--csv gives every row.")
    print_text(" ".join(sentences))


def _row_for_people(change: Change) -> tuple[str, ...]:
    """Numbers get as many digits as it takes to tell them apart."""
    for digits in range(4, 10):
        old, new = _shown(change.old, digits), _shown(change.new, digits)
        if old != new:
            break
    percent = 100 * change.relative
    shown = f"{percent:+.0f}%" if abs(percent) >= 10 else f"{percent:+.2g}%"
    return *change[:3], old, new, "" if math.isnan(percent) else shown


def _shown(value: object, digits: int) -> str:
    if isinstance(value, float):
        return f"{value:.{max(digits, 7) if abs(value) >= 1e4 else digits}g}"
    text = "" if value is None else " ".join(str(value).split())
    return text if len(text) <= _LONGEST_TEXT_SHOWN else f"{text[: _LONGEST_TEXT_SHOWN - 3]}..."
