"""Every model of the corpus through every format that we write, beside the model as first read."""

import contextlib
import sqlite3
import struct
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

import ewe_bridge
from ewe_bridge import Model
from ewe_bridge.ecopath.group_table import needs_balance
from ewe_bridge.workflow.model_files import checksum
from ewe_bridge.workflow.stored_results import with_stage_values
from formats.ewe_database.draft import Draft
from formats.ewe_database.eiixml.equivalents import write_equivalents
from formats.ewe_database.eiixml.misread import report_misread_values
from formats.ewe_database.losses import Losses
from formats.ewe_database.tables import Cell, CellType, Database, DatabaseTable
from formats.ewe_database.upgrades import upgraded
from formats.ewe_database.versions import stated_version
from formats.ewe_database.writing import to_database
from formats.registry import all_formats
from validation.agreement import SHARED, Agreement, relative_difference

BLANK = SHARED / "corpus/access/empty_template_accdb/EwE6.accdb"
CONTAINERS = ("access", "ewesqlite", "eiixml")
#: Time series are no model. They have a round trip of their own, and come along in CONTAINERS.
TARGETS = tuple(
    name for name, offered in all_formats().items() if offered.write and name != "time-series"
)
#: Databases hold single precision, which the balance magnifies. The others hold every digit.
TOLERANCES = {name: 1e-5 if name in CONTAINERS else 1e-9 for name in TARGETS}

_PATTERNS = (
    "access/*/*db",
    "eiixml/*/*.eiixml",
    "eiixml_pairs/*/*.eiixml",
    "ecobase_xml/*/*.xml",
    "ewe_csv/*",
    "ewe_csv_handmade/*",
    "rpath/*",
)
#: EwE's blank Access database requires a value in these columns, so a NULL must become this one.
#: They are the blank's own defaults, or else what EwE reads a NULL as.
_IN_PLACE_OF_NULL: dict[str, dict[str, Cell]] = {
    "EcopathGroup": {"othermort": -9999.0, "vbk": -1.0},
    "EcopathModel": {"firstyear": 0, "numyears": 0},
    "EcosimScenarioFleet": {"effortconversionfactor": 1.0},
    "EcosimScenarioGroup": {"fishmortmax": 1000.0, "kalwt": -9999.0},
    "EcosimShapeMediation": {"imedbase": 400},
    "EcospaceScenarioFleet": {"semult": 1.0},
}
_SQL_TYPES = {"single": "REAL", "double": "REAL", "text": "TEXT", "date": "TEXT", "binary": "BLOB"}


def sources() -> list[Path]:
    return [path for pattern in _PATTERNS for path in sorted(SHARED.glob(f"corpus/{pattern}"))]


def blank_sqlite(database: Database, path: Path) -> Path:
    """Stands in for a blank .ewesqlite, of which no real one was available: EwE's empty tables."""
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.execute("BEGIN")
        for table in database:
            kinds = table.columns.items()
            columns = ", ".join(
                f'"{name}" {_SQL_TYPES.get(kind, "INTEGER")}' for name, kind in kinds
            )
            connection.execute(f'CREATE TABLE "{table.name}" ({columns})')
        connection.execute("INSERT INTO UpdateLog (Version) VALUES (?)", [stated_version(database)])
        connection.commit()
    return path


def templates(folder: Path) -> dict[str, Path]:
    tables = ewe_bridge.read(BLANK).database
    return {"access": BLANK, "ewesqlite": blank_sqlite(tables, folder / "blank.ewesqlite")}


def through(model: Model, target: str, folder: Path, blanks: dict[str, Path]) -> Model:
    """The model as it is read back, by its content alone."""
    path = folder / target / "model"
    template = None if model.source_format == target else blanks.get(target)
    ewe_bridge.write(model, path, format=target, template=template, overwrite=True)
    copy = ewe_bridge.read(path)
    if copy.source_format != target:
        raise ValueError(f"What was written as {target} is read as {copy.source_format}")
    return copy


def results(model: Model) -> dict[str, np.ndarray]:
    """EcoTroph's input and, for a model with a diet, the rest of its balance."""
    source = ewe_bridge.balance(model) if needs_balance(model) else model
    table = ewe_bridge.group_table(source)
    found = {name: table[name].to_numpy() for name in ("trophic_level", "biomass", "pb")}
    found["accessibility"] = table["accessibility"].to_numpy()
    catch = table.filter(like="catch.").to_numpy()
    found["catch"] = catch if catch.size else np.zeros((len(table), 1))
    if isinstance(source, ewe_bridge.Balanced):
        found |= {"qb": source.qb[~model.is_detritus], "ee": source.ee}
    return found


def difference(before: dict[str, np.ndarray], copy: Model) -> float:
    after = results(copy)
    names = after if all_formats()[copy.source_format].holds_estimates else before
    floors = {"ee": 1e-3}
    found = [
        relative_difference(after[name], before[name], floors.get(name, 1e-30)) for name in names
    ]
    return float(np.max(found))


def expected_tables(model: Model, target: str, is_moved: bool) -> Database:
    """A model's tables with the changes that we make on purpose. `is_moved`: not into own file."""
    if not len(model.database):
        return model.database
    tables = to_database(with_stage_values(model), model.database, Losses(), stays_in_file=True)
    draft = Draft(upgraded(tables) if is_moved else tables, model.label, Losses())
    if target == "eiixml":
        write_equivalents(draft)
        report_misread_values(draft)
    if target == "access" and is_moved:
        for table, defaults in _IN_PLACE_OF_NULL.items():
            for row in draft.rows(table):
                row |= {name: value for name, value in defaults.items() if row.get(name) is None}
    return draft.database


def changed_tables(before: Database, after: Database, *, other_version: bool) -> list[str]:
    """Tables whose rows, in any order, do not come back with the same cells.

    A template of another version of EwE keeps its own log, and has its own tables and columns.
    """
    changed = []
    for table in before:
        if other_version and (table.name == "UpdateLog" or table.name not in after):
            continue
        kept = after[table.name] if table.name in after else DatabaseTable(table.name, {})
        columns = {name.lower(): kind for name, kind in table.columns.items()}
        if other_version:
            theirs = {name.lower(): kind for name, kind in kept.columns.items()}
            columns = {name: theirs[name] for name in columns if name in theirs}
        if _rows(table, columns) != _rows(kept, columns):
            changed.append(table.name)
    return changed


def _rows(table: DatabaseTable, columns: dict[str, CellType]) -> Counter[tuple[Cell, ...]]:
    return Counter(
        tuple(_plain(row.get(name), kind) for name, kind in columns.items()) for row in table.rows
    )


def _plain(cell: Cell, kind: CellType) -> Cell:
    """As far as a column of that type can tell.

    Access has no NULL among its Booleans, and stores empty text as a space. An .eiixml file stores
    empty text as NULL, and dates as text.
    """
    if cell in (None, "", " "):
        return False if kind == "boolean" else None
    if kind == "single" and isinstance(cell, float):
        return struct.pack("f", cell)
    return str(cell) if isinstance(cell, datetime) else cell


@dataclass(frozen=True)
class Trip:
    """`difference` is None for a model that has no results to compare, before or after."""

    target: str
    difference: float | None
    changed_tables: list[str]
    same_names: bool


def trips(path: Path, targets: Iterable[str], folder: Path, blanks: dict[str, Path]) -> list[Trip]:
    """One model through those of the formats that can hold it."""
    try:
        model, untouched = ewe_bridge.read(path), checksum(path)
    except ewe_bridge.FormatError:
        if path.is_file():
            raise
        return []  # Some folders of tables lack one, which the tests of that reader settle.
    try:
        before = results(model)
    except ewe_bridge.ModelError:
        before = None
    found = []
    for target in targets:
        needs_results = all_formats()[target].holds_estimates
        is_new_container = target in CONTAINERS and not len(model.database)
        needs_diet = target in ("rpath", "r-object") or is_new_container
        if (needs_results and before is None) or (needs_diet and not model.has_diet):
            continue
        copy = through(model, target, folder, blanks)
        other_version = target in blanks and target != model.source_format
        is_moved = other_version or target == "eiixml"
        tables = expected_tables(model, target, is_moved) if target in CONTAINERS else Database()
        found.append(
            Trip(
                target,
                None if before is None else difference(before, copy),
                changed_tables(tables, copy.database, other_version=other_version),
                _names(copy)[: len(_names(model))] == _names(model),
            )
        )
    if checksum(path) != untouched:
        raise ValueError(f"{path} was modified")
    return found


def _names(model: Model) -> list[str]:
    return [name.strip() for name in (*model.group_names, *model.fleet_names)]


def compare() -> Iterator[Agreement]:
    """Every model through every format, which takes minutes. The tests take the formats in turn."""
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("ignore", ewe_bridge.ModelWarning)
        folder = Path(scratch)
        blanks = templates(folder)
        made = [trip for path in sources() for trip in trips(path, TARGETS, folder, blanks)]
    for target in TARGETS:
        found = [trip.difference for trip in made if trip.target == target]
        found = [value for value in found if value is not None]
        quantity = f"Balance after writing and reading {target}"
        reference = f"As first read, {len(found)} models"
        yield Agreement(quantity, reference, float(np.max(found)), TOLERANCES[target])
    changed = [len(trip.changed_tables) for trip in made if trip.target in CONTAINERS]
    reference = f"As first read, {len(changed)} conversions to EwE's formats"
    yield Agreement("Number of tables with a changed cell", reference, sum(changed), 0)
