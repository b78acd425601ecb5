"""Finding the header of a table that is known only by what its headings look like."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from formats.errors import FormatError
from formats.findings import warn_of
from formats.inputs.sources import TableSource, is_parquet, parquet_frames
from formats.phrases import listed
from formats.read_options import ReadOptions
from formats.tabular.numbers import Stored
from formats.tabular.reading import preview, read_tables
from formats.tabular.table import Table

IsHeader = Callable[[Sequence[str]], bool]

_MOST_HEADINGS_SHOWN = 15


def possible_headers(source: TableSource) -> Iterator[list[str]]:
    """The top rows of a file, or the headings of a DataFrame. A long file is not read whole."""
    if isinstance(source, pd.DataFrame):
        yield [str(heading) for heading in source.columns]
    elif is_parquet(Path(source)):
        yield from possible_headers(next(parquet_frames(Path(source), rows_at_once=1)))
    else:
        for table in preview(Path(source)):
            yield from (table.rows[row] for row in table.top_rows())


def find_table(
    source: TableSource, role: str, is_header: IsHeader, needs: str, options: ReadOptions
) -> tuple[Table, int]:
    """The table and the row of its header. `role` stands for a DataFrame in messages."""
    headers = (
        (table, next((row for row in table.top_rows() if is_header(table.rows[row])), None))
        for table in _tables(source, role, options)
    )
    found = [(table, header) for table, header in headers if header is not None]
    label = role if isinstance(source, pd.DataFrame) else str(source)
    if not found:
        refuse_table(source, role, needs, options)
    if len(found) > 1:
        raise FormatError(
            f"{label}: the sheets {', '.join(table.sheet for table, _ in found)} each have "
            f"{needs}. Save the right one in a file of its own."
        )
    warn_of(label, found[0][0].findings)
    return found[0]


def refuse_table(source: TableSource, role: str, needs: str, options: ReadOptions) -> NoReturn:
    """Say why the file cannot be read, or else what its header lacks."""
    tables = [table for table in _tables(source, role, options) if table.top_rows()]
    if not tables:
        raise FormatError(f"{source}: the table is empty. Check that it is the right one.")
    titles = tables[0].rows[tables[0].widest_header()]
    raise FormatError(
        f"{tables[0].label} needs {needs}. Its headings are: "
        f"{listed([title[:40] for title in titles], _MOST_HEADINGS_SHOWN)}."
    )


def _tables(source: TableSource, role: str, options: ReadOptions) -> list[Table]:
    if isinstance(source, pd.DataFrame):
        return [_as_table(source, Path(role))]
    if is_parquet(Path(source)):
        return [_as_table(pd.concat(parquet_frames(Path(source))), Path(source))]
    return read_tables(Path(source), options)


def _as_table(frame: pd.DataFrame, path: Path) -> Table:
    def cell(value: Any) -> str:
        if isinstance(value, str):
            return value.strip()
        return "" if pd.isna(value) else Stored(value)

    rows: list[Any] = [frame.columns, *frame.itertuples(index=False)]
    return Table(path, [[cell(value) for value in row] for row in rows], decimal=".")
