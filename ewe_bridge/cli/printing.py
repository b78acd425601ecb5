"""The one way to print a table."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ewe_bridge.cli import table_files
from ewe_bridge.common.rounding import four_digits

if TYPE_CHECKING:
    import pandas as pd

    from formats.model import Model

_USUAL_WIDTH, _LEAST_WIDTH = 80, 40
_OF_FLEET = "effort."


def print_table(
    table: pd.DataFrame,
    style: str,
    *,
    title: str = "",
    columns: Sequence[str] | None = None,
    output: Path | None = None,
) -> None:
    """Print a table to standard output, and write it to the file of -o if one was given.

    `style` is "people", "csv", "json", or "file" to print nothing. `title` and the choice of
    `columns` are for people only. They get the column `caution` as numbered marks, whose texts
    follow the table. The column `note`, which is the same in every row, follows it too.
    `output` is for a verb that has an -o of its own.
    """
    if output := output or table_files.chosen_file():
        table_files.write_table(table, output)
        note(f"Wrote {output}")
    if style in ("csv", "json"):
        from formats.tabular.result_writing import TEXT_FORMATS

        click.echo(TEXT_FORMATS[style](table), nl=False)
    elif not output:
        _print_for_people(table if columns is None else table[list(columns)], table, title)


def print_text(text: str, indent: str = "") -> None:
    """Print text to standard output within the width. `indent` begins each continued line."""
    for line in fitted(text, indent):
        click.echo(line)


def fitted(text: str, indent: str = "") -> list[str]:
    """The lines of a text, each wrapped to the width and continued under its own indentation."""
    from ewe_bridge.cli.layout import wrapped

    lines, width = [], line_width()
    for line in text.splitlines():
        margin = line[: len(line) - len(line.lstrip())]
        first, *rest = wrapped(line.lstrip(), width - len(margin + indent))
        lines += [margin + first, *(margin + indent + part for part in rest)]
    return lines


def line_width() -> int:
    """COLUMNS, or else the terminal's width. Output that is piped to a pager ends up there too."""
    if (given := os.environ.get("COLUMNS", "")).isdecimal() and int(given):
        return max(int(given), _LEAST_WIDTH)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):  # It is no terminal.
            return max(os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH, _LEAST_WIDTH)
    return _USUAL_WIDTH


def units_title(model: Model) -> str:
    metadata = model.metadata
    return f"Biomass in {metadata.biomass_unit}, flows and rates per {metadata.time_unit}"


def note(message: str) -> None:
    """Tell the user something that is no part of the table."""
    click.echo(message, err=True)


def _print_for_people(chosen: pd.DataFrame, table: pd.DataFrame, title: str) -> None:
    """The chosen columns, with the cautions of the whole table."""
    from ecotroph.cautions import SEPARATOR, footnotes
    from ewe_bridge.cli.layout import PrintedColumn, table_lines

    shown, below = _with_fewer_efforts(chosen.drop(columns="caution", errors="ignore"))
    marks, cautions = footnotes(table.get("caution", ()))
    below += cautions
    if "caution" in table and "note" in table:
        shown = shown.drop(columns="note", errors="ignore")
        below += [line for text in table["note"].unique() for line in text.split(SEPARATOR)]
    columns = [
        PrintedColumn(str(name), list(map(_cell, values.tolist())), values.dtype.kind in "iuf")
        for name, values in shown.items()
    ]
    last = PrintedColumn("caution", marks, False) if any(marks) else None
    print_text(title)
    # In a file or a pipe, a heading must be found by a search.
    lines = table_lines(columns, line_width(), last, whole_headings=not sys.stdout.isatty())
    click.echo("\n".join(lines))
    print_text("\n".join(below), indent="    ")


def _with_fewer_efforts(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Fleets that stay at 1, or that change with another, get a line in place of their columns."""
    alike: dict[bytes, list[str]] = {}
    for name in table.columns:
        if str(name).startswith(_OF_FLEET):
            alike.setdefault(table[name].to_numpy().tobytes(), []).append(name)
    lines, left_out = [], []
    for first, *others in alike.values():
        if (table[first] == 1).all():
            left_out += [first, *others]
            lines.append("Fleets that are not named stay at effort 1.")
        elif others:
            left_out += others
            fleets = ", ".join(name.removeprefix(_OF_FLEET) for name in others)
            lines.append(f"{first} is also the effort of {fleets}.")
    return table.drop(columns=left_out), lines


def _cell(value: object) -> str:
    from formats.tabular.result_writing import is_missing

    if is_missing(value):
        return ""
    return four_digits(value) if isinstance(value, float) else str(value)
