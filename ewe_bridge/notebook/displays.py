"""A Model or a result as short text, and as HTML."""

from dataclasses import dataclass
from html import escape

import pandas as pd

from ecotroph.cautions import SEPARATOR, footnotes
from ewe_bridge.common.rounding import four_digits
from ewe_bridge.notebook.summaries import summary_of

_TEXT_WIDTH = 100
_LONGEST_LINE = 600
_ELLIPSIS = "..."
# These classes stop a notebook from setting what lies between two $ signs as mathematics.
_OPENING = '<div class="tex2jax_ignore mathjax_ignore">'


@dataclass(frozen=True)
class _Size:
    rows: int
    columns: int
    cell_characters: int
    cautions: int


_TEXT_SIZE = _Size(rows=14, columns=12, cell_characters=40, cautions=6)
_HTML_SIZE = _Size(rows=40, columns=24, cell_characters=_LONGEST_LINE, cautions=12)


@dataclass(frozen=True, eq=False)
class _Display:
    """All is plain text, the cells of the table too."""

    title: str
    above: list[str]
    table: pd.DataFrame
    below: list[str]


def as_text(result: object) -> str:
    """For `print`. The table loses its last columns until it fits a terminal."""
    display = _display(result, _TEXT_SIZE)
    table = display.table
    while len(_table_text(table).partition("\n")[0]) > _TEXT_WIDTH and table.shape[1] > 3:
        table = table.drop(columns=table.columns.drop("caution", errors="ignore")[-1])
    lines = [display.title, *display.above, *_table_text(table).splitlines(), *display.below]
    return "\n".join(line.rstrip() for line in lines)


def as_html(result: object) -> str:
    """For notebooks. All text is escaped, since names come from the user's files."""
    display = _display(result, _HTML_SIZE)
    parts = [
        f"<p><strong>{escape(display.title)}</strong></p>",
        *(f"<p>{escape(line)}</p>" for line in display.above),
        "" if display.table.empty else display.table.to_html(index=False, border=0, escape=True),
        *(f"<p>{escape(line)}</p>" for line in display.below),
    ]
    return "\n".join([_OPENING, *parts, "</div>"])


def _display(result: object, size: _Size) -> _Display:
    summary = summary_of(result)
    whole = pd.DataFrame() if summary.table is None else summary.table.reset_index(drop=True)
    # The cautions of rows that are not shown are listed too.
    marks, cautions = footnotes(_remarks(whole))
    cautions = [*summary.cautions, *cautions]
    if (excess := len(cautions) - size.cautions) > 1:
        cautions[size.cautions :] = [f"{excess:,} more cautions are not shown."]
    notes = [
        line for note in dict.fromkeys(whole.get("note", ())) for line in note.split(SEPARATOR)
    ]
    if hasattr(result, "to_frame") and len(whole):
        notes.append("This is a summary. See to_frame() for whole tables.")

    numbers = whole.drop(columns=["caution", "message", "note"], errors="ignore")
    shown = numbers.iloc[:, : size.columns]
    if any(marks):
        shown = shown.assign(caution=marks)
    return _Display(
        title=_line(repr(result).removeprefix("<").removesuffix(">")),
        above=list(map(_line, summary.facts)),
        table=_cells(shown, size, size.rows if summary.is_ranked else size.rows // 2),
        below=[_line(line) for line in (*cautions, *notes) if line],
    )


def _remarks(table: pd.DataFrame) -> list[str]:
    """For each row: why it has no result, and why to doubt it."""
    columns = [map(_cell, table[name]) for name in ("message", "caution") if name in table]
    return [SEPARATOR.join(filter(None, texts)) for texts in zip(*columns, strict=True)]


def _cells(table: pd.DataFrame, size: _Size, first_count: int) -> pd.DataFrame:
    """As text. A long table keeps its first rows, and as many of its last as then fit."""

    def rows(part: pd.DataFrame) -> list[list[str]]:
        values = part.itertuples(index=False)
        return [[_line(_cell(value), size.cell_characters) for value in row] for row in values]

    if len(table) > size.rows:
        gap = [_ELLIPSIS] * table.shape[1]
        cells = [*rows(table.head(first_count)), gap, *rows(table.tail(size.rows - first_count))]
    else:
        cells = rows(table)
    return pd.DataFrame(cells, columns=[_line(str(name)) for name in table.columns])


def _cell(value: object) -> str:
    if value is None or value is pd.NA or value != value:
        return ""
    return four_digits(value) if isinstance(value, float) else str(value)


def _line(text: str, longest: int = _LONGEST_LINE) -> str:
    """Without line breaks, and without the control characters that a terminal would obey."""
    if len(text) > longest:
        text = text[: longest - len(_ELLIPSIS)] + _ELLIPSIS
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _table_text(table: pd.DataFrame) -> str:
    return "" if table.empty else table.to_string(index=False)
