"""Telling the user which damaged long texts of a database were left out."""

import re
from dataclasses import dataclass

from formats.ewe_database import private
from formats.ewe_database.tables import Database
from formats.findings import Finding
from formats.phrases import listed

_REMARKS = "auxillary"
_PROSE = ("description", "remark", "publicationdoi", "publicationuri", "publicationref")
_NAME_COLUMNS = ("title", "datname", "datasetname", "scenarioname", "name")
_OWNER = re.compile(r"(EcoPathGroupInput|FleetInput):(\d+):")


@dataclass(frozen=True)
class DamagedText:
    table: str
    #: The position of its row, from 0.
    row: int
    column: str

    @property
    def is_prose(self) -> bool:
        """False for a text that may hold numbers, such as a time series, a shape or a map."""
        return self.table.lower() == _REMARKS or self.column.lower() in _PROSE


def damage_findings(texts: list[DamagedText], database: Database) -> list[Finding]:
    """A warning for each column that has damaged texts."""
    by_column: dict[tuple[str, str], list[DamagedText]] = {}
    for text in texts:
        by_column.setdefault((text.table, text.column), []).append(text)
    return [_finding(found, database) for found in by_column.values()]


def _finding(texts: list[DamagedText], database: Database) -> Finding:
    first = texts[0]
    places = listed([_place(text, database) for text in texts])
    kind = "remark" if first.column.lower() == "remark" else "text"
    remedy = (
        "The rest of the model was read. Take the text from a backup if you need it."
        if first.is_prose
        else "Results that depend on it will be wrong or missing: use a backup of the model."
    )
    problem = f"the {kind} of {places} is damaged, and was left out."
    return Finding("warning", f"table {first.table}, column {first.column}", problem, remedy)


def _place(text: DamagedText, database: Database) -> str:
    row = database.rows(text.table)[text.row]
    if text.table.lower() == _REMARKS:
        return _remark_owner(str(row.get("valueid")), database)
    name = next((row[column] for column in _NAME_COLUMNS if row.get(column)), None)
    return f"row {text.row + 1}" + (f" ('{name!s}')" if name else "")


def _remark_owner(key: str, database: Database) -> str:
    if key == private.KEY:
        return "the accessibilities and settings that ewe-bridge stored"
    if owner := _OWNER.match(key):
        kind = "fleet" if owner[1] == "FleetInput" else "group"
        for row in database.rows(f"Ecopath{kind}"):
            if row.get(f"{kind}id") == int(owner[2]):
                return f"{kind} '{row.get(f'{kind}name')!s}' ({key})"
    return f"'{key}'"
