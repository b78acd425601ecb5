"""What python-calamine does not tell of an .xlsx file: damage, size, and cells with no value.

It reads a cell that holds an error, or a formula that was never calculated, as empty. It also
makes room for every cell between a sheet's corners, however few are filled.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from lxml import etree

from formats import limits
from formats.errors import FormatError

_WORKBOOK, _RELATIONS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_REFERENCE = re.compile(r"([A-Za-z]*)(\d*)")
_ROW_END = re.compile(rb"</((?:\w+:)?)row>")
# A sheet with none of these is small and plain, and its XML need not be parsed a second time.
_UNUSUAL = (
    re.compile(rb"""t\s*=\s*["']e["']"""),
    re.compile(rb"</f>(?!<v>[^<])"),
    re.compile(rb"<f\b[^>]*/>(?!<v>[^<])"),
    re.compile(rb"""<c(?! r="[A-Z]{1,2}\d{1,4}")[\s>/]"""),
    re.compile(rb":c[\s>/]"),
)


class LostPartError(Exception):
    """A part that the workbook lists is not in the file."""


@dataclass
class SheetSurvey:
    row_count: int = 0
    column_count: int = 0
    #: The error or formula in each cell that has no value, by row and column from 0.
    valueless: dict[tuple[int, int], str] = field(default_factory=dict)


def check_archive(archive: zipfile.ZipFile, path: Path) -> None:
    """Refuse an archive of other files, and a workbook that is too large."""
    names = [name.lower() for name in archive.namelist()]
    if "[content_types].xml" not in names and any(name.endswith(_TABLE_SUFFIXES) for name in names):
        raise FormatError(f"{path}: this is a zip archive. Unpack it, and give the table in it.")
    # zipfile reads no more than the declared sizes, so they can be trusted.
    size_bytes = sum(member.file_size for member in archive.infolist())
    if size_bytes > limits.MAX_WORKBOOK_EXPANDED_BYTES:
        raise FormatError(
            f"{path}: the workbook expands to {size_bytes / 1024**2:,.0f} MB, and the limit is "
            f"{limits.MAX_WORKBOOK_EXPANDED_BYTES / 1024**2:,.0f} MB. Copy the model's sheets "
            "into a new workbook."
        )


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name in the archive of each worksheet, by the name on its tab."""
    relations = {
        relation.get("Id"): relation
        for relation in _parsed(archive, _RELATIONS).iter("{*}Relationship")
    }
    for relation in relations.values():
        if relation.get("Type", "").endswith("/sharedStrings"):
            _require(archive, _target(archive, relation), "its text")
    parts = {}
    for sheet in _parsed(archive, _WORKBOOK).iter("{*}sheet"):
        key = next((value for name, value in sheet.items() if str(name).endswith("}id")), "")
        if key and relations[key].get("Type", "").endswith("/worksheet"):
            parts[sheet.get("name", "")] = _target(archive, relations[key])
    return parts


def sheet_xml(archive: zipfile.ZipFile, sheet: str, part: str, most_bytes: int = -1) -> bytes:
    """A sheet's XML, or a well-formed beginning of it."""
    _require(archive, part, f"the sheet '{sheet}'")
    try:
        with archive.open(part) as member:
            xml = member.read(most_bytes)
    except zipfile.BadZipFile as error:
        raise LostPartError(f"the sheet '{sheet}' cannot be read") from error
    if len(xml) < archive.getinfo(part).file_size:
        end = xml.rfind(b"row>")
        if found := _ROW_END.search(xml, max(end - 100, 0)):
            return xml[: found.end()] + b"</%bsheetData></%bworksheet>" % (found[1], found[1])
        return b"<worksheet><sheetData/></worksheet>"
    return xml


def repacked(archive: zipfile.ZipFile, sheets: dict[str, bytes]) -> io.BytesIO:
    """A workbook with only these sheets' XML, and the parts that give their cells a meaning."""
    shared = ("_rels/.rels", _WORKBOOK, _RELATIONS, "xl/styles.xml", "xl/sharedstrings.xml")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for name in archive.namelist():
            if name in sheets or name.lower() in shared:
                copy.writestr(name, sheets[name] if name in sheets else archive.read(name))
    packed.seek(0)
    return packed


def survey(xml: bytes) -> SheetSurvey:
    """Empty for a small sheet whose cells all have values."""
    found = SheetSurvey()
    if not any(sign.search(xml) for sign in _UNUSUAL):
        return found
    row = 0
    for _, element in etree.iterparse(io.BytesIO(xml), tag="{*}row", resolve_entities=False):
        row, column = int(element.get("r") or row + 1), 0
        for cell in element:
            if not len(cell) and cell.get("r"):  # Formatted, but empty.
                continue
            reference = _REFERENCE.match(cell.get("r", ""))
            assert reference
            row, column = int(reference[2] or row), _column_number(reference[1]) or column + 1
            found.row_count = max(found.row_count, row)
            found.column_count = max(found.column_count, column)
            if text := _instead_of_value(cell):
                found.valueless[row - 1, column - 1] = text
        element.clear()
    return found


def _instead_of_value(cell: etree._Element) -> str:
    if cell.get("t") == "e":
        return cell.findtext("{*}v") or "#VALUE!"
    # A formula whose stored result is empty text is a blank, not an uncalculated formula.
    if len(cell) and str(cell[0].tag).endswith("}f") and cell.get("t") != "str":
        return "" if cell.findtext("{*}v") else f"={cell[0].text or '...'}"
    return ""


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _parsed(archive: zipfile.ZipFile, part: str) -> etree._Element:
    _require(archive, part, "its list of sheets")
    return etree.fromstring(archive.read(part), etree.XMLParser(resolve_entities=False))


def _target(archive: zipfile.ZipFile, relation: etree._Element) -> str:
    """Programs differ in the case of these names."""
    name = posixpath.normpath(posixpath.join("/xl", relation.get("Target", ""))).lstrip("/")
    if name in archive.NameToInfo:
        return name
    return next((part for part in archive.namelist() if part.lower() == name.lower()), name)


def _require(archive: zipfile.ZipFile, part: str, description: str) -> None:
    if part not in archive.NameToInfo:
        raise LostPartError(f"{description} is missing")
