"""Why a file is no model, in words that tell the user what to do about it."""

import re
from pathlib import Path

from formats.errors import FormatError
from formats.tabular.decoding import marked_encoding
from formats.tabular.reading import preview, read_tables
from formats.tabular.result_tables import is_ewe_result, is_our_result
from formats.tabular.table import Table

_HEAD_BYTES = 2**16
_LFS_POINTER = re.compile(
    r"version https://git-lfs\S+\s.*?^size (\d{1,20})", re.DOTALL | re.MULTILINE
)
_ENTITY = re.compile(r"<!ENTITY\s")
_WEB_PAGE = re.compile(r"<(!doctype html|html)\b", re.IGNORECASE)
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!")


def certain_cause(path: Path) -> str | None:
    """What rules a file out, even if its name or its first lines are those of a model."""
    text = _first_text(path)
    if pointer := _LFS_POINTER.match(text):
        return (
            f"this is a Git LFS pointer to a file of {int(pointer[1]):,} bytes, not the file "
            "itself. Run `git lfs pull` in the repository, or download the file from its web page."
        )
    if text.startswith("<") and _ENTITY.search(text):
        return (
            "the XML declares entities, which ewe-bridge does not accept. Export the file "
            "again, or replace each entity with its text."
        )
    return None


def likely_cause(path: Path) -> str | None:
    """What a file is, if no format has recognised it."""
    from formats.ewe_grids import kinds  # The grids import this module.

    if _WEB_PAGE.match(_first_text(path)):
        return "this is a web page. Download the model's own file, not the page that shows it."
    tables = preview(path)
    if any(map(is_our_result, tables)):
        return "this is a table of results from ewe-bridge. Give the model that they came from."
    if any(map(is_ewe_result, tables)):
        return "this is a file of results from EwE. Give the model that they came from."
    if any(map(_is_ecotran_input, tables)):
        return (
            "this is an input file for ECOTRAN. It has no headings, and ewe-bridge cannot read it. "
            "Give the workbook (.xlsm) that it was exported from."
        )
    if any(map(kinds.lacks_names, tables)):
        return (
            "this table has values for groups, but no column with their names. Add a column "
            "headed Group name."
        )
    if any(map(kinds.has_groups_in_columns, tables)):
        return (
            "this table has a column for each group. Turn the table so that each group has a row "
            "(in Excel, Paste Special > Transpose)."
        )
    if not tables and _head(path).startswith(_ARCHIVES):
        return "this is a compressed file or a document. If it holds a model, unpack it first."
    if not tables and path.suffix.lower() == ".csv":
        try:
            read_tables(path)
        except FormatError as error:
            return str(error).removeprefix(str(path)).lstrip(":, ")
    return None


def _is_ecotran_input(table: Table) -> bool:
    """It begins with the count of living groups. Its own list of groups begins with nitrate."""
    first_row = table.rows[0] if table.rows else []
    return "NO3" in first_row[3:5] and first_row[0].isdecimal()


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError:  # Whoever reads the file says so.
        return b""


def _first_text(path: Path) -> str:
    head = _head(path)
    return head.decode(marked_encoding(head) or "utf-8", errors="replace").lstrip("\ufeff \t\r\n")
