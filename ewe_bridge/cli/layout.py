"""Fitting a table of texts to a width, without losing a column or a digit.

Long headings and texts are wrapped first. A table that is still too wide is turned on its side if
it has few rows, and else continues in blocks, each with the columns that name the rows.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

_GAP = "  "
_ROW = "row"
#: The widths to try for headings and for texts, from the least wrapping to the most.
_WRAPPINGS = ((70, 70), (24, 48), (18, 40), (14, 32), (11, 26), (8, 22), (0, 18))
_MOST_ROWS_TURNED = 3
_BAND_ENDS = ("_low", "_high")
# A line may end after a space. In a heading, it may also end after an underscore or "effort.".
_WORDS = re.compile(r"\S+\s*")
_HEADING_WORDS = re.compile(r".+?(?:[_\s]+|(?<=[a-z])\.|$)")
# A terminal would obey these in a name, and so could hide or overwrite a number.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class PrintedColumn:
    """Numbers are set to the right, and never wrapped."""

    heading: str
    cells: list[str]
    is_numeric: bool
    width: int = 0


def table_lines(
    columns: Sequence[PrintedColumn],
    width: int,
    marks: PrintedColumn | None = None,
    *,
    whole_headings: bool = False,
) -> list[str]:
    """The lines of a table. `marks` is a last column, which every block repeats.

    `whole_headings` wraps only a heading that would take over half of the width.

    >>> columns = [PrintedColumn("group", ["Cod"], False)]
    >>> columns.append(PrintedColumn("relative_catch", ["0.5"], True))
    >>> print(*table_lines(columns, 16), sep="\\n")
           relative_
    group      catch
    ────────────────
    Cod          0.5
    """
    if not columns:
        return []
    last = [marks] if marks else []
    measured = [_measured(column) for column in (*columns, *last)]
    key_count = _key_count(columns)
    wrappings = [(width // 2 if whole_headings else heading, text) for heading, text in _WRAPPINGS]
    layouts = (
        _blocks([_narrowed(column, *limits) for column in measured], key_count, len(last), width)
        for limits in wrappings
    )
    blocks = min(layouts, key=lambda blocks: _drawbacks(blocks, width))
    blocks = [_widened(block, width) for block in blocks]
    if len(blocks) > 1 and 0 < len(columns[0].cells) <= _MOST_ROWS_TURNED:
        turned = _turned(measured)
        if _width(turned) <= width:
            blocks = [turned]
    return [line for block in blocks for line in ("", *_block_lines(block))][1:]


def wrapped(text: str, width: int, words: re.Pattern[str] = _WORDS) -> list[str]:
    """Text in lines. Only a word that is longer than a whole line is split.

    >>> wrapped("EE is 1.5e-05 here", 10)
    ['EE is', '1.5e-05', 'here']
    """
    if text.isprintable() and cell_len(text) <= width:
        return [text]
    lines: list[str] = []
    for paragraph in _CONTROL_CHARACTERS.sub("", text).expandtabs(1).splitlines():
        lines.append("")
        for word in words.findall(paragraph):
            if cell_len(lines[-1] + word.rstrip()) <= width:
                lines[-1] += word
                continue
            if not lines[-1]:
                lines.pop()
            lines += chop_cells(word.rstrip(), width)
            lines[-1] += word[len(word.rstrip()) :]
    return [line.rstrip() for line in lines]


def _drawbacks(blocks: list[list[PrintedColumn]], width: int) -> tuple[int, bool, int]:
    """The worst first: being too wide, having row numbers in place of names, and many blocks."""
    return max(width, *map(_width, blocks)), blocks[0][0].heading == _ROW, len(blocks)


def _measured(column: PrintedColumn) -> PrintedColumn:
    """With the width of its cells."""
    return replace(column, width=max(map(cell_len, set(column.cells)), default=0))


def _narrowed(column: PrintedColumn, heading_limit: int, text_limit: int) -> PrintedColumn:
    cells = column.width if column.is_numeric else min(column.width, text_limit)
    words = _HEADING_WORDS.findall(column.heading)
    longest_word = min(max(map(cell_len, map(str.rstrip, words)), default=1), text_limit)
    heading = wrapped(column.heading, max(cells, heading_limit, longest_word), _HEADING_WORDS)
    return replace(column, width=max(1, cells, *map(cell_len, heading)))


def _widened(columns: list[PrintedColumn], width: int) -> list[PrintedColumn]:
    """Undo the wrapping that there is room for: of whole headings first, and then of texts."""
    columns = list(columns)
    for position, column in enumerate(columns):
        if 0 < cell_len(column.heading) - column.width <= width - _width(columns):
            columns[position] = replace(column, width=cell_len(column.heading))
    for position, column in enumerate(columns):
        wanted = min(_measured(column).width, column.width + width - _width(columns))
        columns[position] = replace(column, width=max(column.width, wanted))
    return columns


def _key_count(columns: Sequence[PrintedColumn]) -> int:
    """How many first columns it takes to tell the rows apart, with a name that follows them."""
    for count in range(1, len(columns)):
        rows = list(zip(*(column.cells for column in columns[:count]), strict=True))
        if len(set(rows)) == len(rows):
            return count + (columns[count - 1].heading == "number")
    return len(columns)


def _blocks(
    columns: list[PrintedColumn], key_count: int, mark_count: int, width: int
) -> list[list[PrintedColumn]]:
    if _width(columns) <= width:
        return [columns]
    end = len(columns) - mark_count
    keys, values, marks = columns[:key_count], columns[key_count:end], columns[end:]
    if not values or _width([*keys, *marks]) > 0.65 * width:
        numbers = [str(row) for row in range(1, len(columns[0].cells) + 1)]
        keys = [PrintedColumn(_ROW, numbers, True, max(3, len(str(len(numbers)))))]
        values = columns[:end]
    blocks: list[list[PrintedColumn]] = [[]]
    for together in _with_their_bands(values):
        fits = _width([*keys, *together, *marks]) <= width
        for part in [together] if fits else [[column] for column in together]:
            if blocks[-1] and _width([*keys, *blocks[-1], *part, *marks]) > width:
                blocks.append([])
            blocks[-1] += part
    return [[*keys, *block, *marks] for block in blocks]


def _with_their_bands(columns: list[PrintedColumn]) -> list[list[PrintedColumn]]:
    sets: list[list[PrintedColumn]] = []
    for column in columns:
        if not sets or not column.heading.endswith(_BAND_ENDS):
            sets.append([])
        sets[-1].append(column)
    return sets


def _turned(columns: list[PrintedColumn]) -> list[PrintedColumn]:
    """A line for each column, of which the first is the heading."""
    headings, *rows = zip(*((column.heading, *column.cells) for column in columns), strict=True)
    return [
        PrintedColumn(texts[0], list(texts[1:]), texts is not headings, max(map(cell_len, texts)))
        for texts in (headings, *rows)
    ]


def _width(columns: Sequence[PrintedColumn]) -> int:
    return sum(column.width for column in columns) + len(_GAP) * (len(columns) - 1)


def _block_lines(columns: list[PrintedColumn]) -> Iterator[str]:
    def line(texts: Sequence[str]) -> str:
        return _GAP.join(map(_padded, texts, columns)).rstrip()

    # Headings end on the same line, and cells begin on the same line.
    headings = [wrapped(column.heading, column.width, _HEADING_WORDS)[::-1] for column in columns]
    yield from reversed([line(texts) for texts in zip_longest(*headings, fillvalue="")])
    yield "─" * _width(columns)
    for row in zip(*(column.cells for column in columns), strict=True):
        cells = (wrapped(text, column.width) for text, column in zip(row, columns, strict=True))
        yield from map(line, zip_longest(*cells, fillvalue=""))


def _padded(text: str, column: PrintedColumn) -> str:
    space = " " * (column.width - cell_len(text))
    return space + text if column.is_numeric else text + space
