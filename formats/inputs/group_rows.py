"""What the tables of effects and of traits share: users fill in a row for each group."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from formats.errors import OutputError
from formats.output import staged_file
from formats.tabular.result_csv import csv_text
from formats.tabular.workbook import write_sheets

#: The columns that say which group a row is about, and their other headings.
GROUP_COLUMNS = {
    "group": ("group name", "groups", "functional group"),
    "number": ("group number",),
}


@dataclass(frozen=True)
class GroupRows:
    """The group of each row, as its author wrote it. `label` names the table in messages."""

    label: str
    names: list[str]
    #: Empty texts if the table has no numbers.
    numbers: list[str]
    #: The cells of each column that is ignored. One of these may hold names under another heading.
    ignored_columns: list[list[str]]


def frame_cells(frame: pd.DataFrame) -> tuple[list[str], list[list[str]]]:
    """The headings and the filled rows, as text. An index of names becomes the first column."""
    if not frame.index.equals(pd.RangeIndex(len(frame))):
        names = [name or " " for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    records = [
        ["" if pd.isna(cell) else str(cell).strip() for cell in row]
        for row in frame.to_numpy(dtype=object)
    ]
    headings = [str(heading).strip() for heading in frame.columns]
    return headings, [record for record in records if any(record)]


def write_group_rows(
    group_names: Sequence[str],
    cells: pd.DataFrame,
    path: Path,
    *,
    title: str,
    overwrite: bool,
    inputs: Iterable[Path | None],
) -> None:
    """Write `cells` after each group's name and number, as CSV or as an .xlsx workbook."""
    if path.suffix.lower() in (".xls", ".ods"):
        raise OutputError(f"{path}: end the name of a table of {title.lower()} with .csv or .xlsx.")
    frame = cells.copy()
    # A line that starts with # would be read as a comment.
    names = [f"'{name}" if name.lstrip().startswith("#") else name for name in group_names]
    frame.insert(0, "group", names)
    is_workbook = path.suffix.lower() == ".xlsx"
    # Our workbooks keep their second column wide, for names.
    frame.insert(0 if is_workbook else 1, "number", frame.index + 1)
    with staged_file(path, overwrite=overwrite, inputs=inputs) as scratch:
        if is_workbook:
            write_sheets({title: [list(frame.columns), *frame.to_numpy().tolist()]}, scratch)
        else:
            text = csv_text(frame)
            # Without the mark, Excel opens UTF-8 in a legacy code page and garbles the names.
            scratch.write_text(text, "utf-8" if text.isascii() else "utf-8-sig", newline="")
