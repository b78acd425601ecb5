"""EcoTroph's group table, with the R package's column names or with ours."""

import re
from pathlib import Path

import numpy as np

from formats.choosing import choose_one
from formats.errors import FormatError
from formats.findings import Finding
from formats.format import Format, WriteOptions
from formats.group_kinds import infer_kinds
from formats.limits import check_counts
from formats.model import Model
from formats.parts import Array, Fleet, Group, Metadata
from formats.phrases import listed
from formats.read_options import ReadOptions
from formats.tabular.columns import Columns, find_columns, header_row, matching_columns
from formats.tabular.delimited import Rows, tell_of_formulas, write_rows
from formats.tabular.labels import heading_key, is_total
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.reading import preview, read_only_table, read_tables
from formats.tabular.table import Table

_COLUMNS = {
    "group_name": ("group", "name"),
    "TL": ("trophic_level",),
    "biomass": ("B",),
    "prod": ("pb",),
    "accessibility": (),
    "OI": ("omnivory_index",),
    "qb": (),
    "ee": (),
    "number": (),
}
_OPTIONAL = ("accessibility", "OI", "qb", "ee", "number")
_ATTRIBUTES = {
    "TL": "trophic_level",
    "biomass": "biomass",
    "prod": "pb",
    "accessibility": "accessibility",
    "OI": "omnivory_index",
    "qb": "qb",
    "ee": "ee",
}
_CATCH = re.compile(r"catch(?:es)?(?:[._ ]|(?=\d)|$)(.*)", re.IGNORECASE | re.DOTALL)
# Other brackets are part of the fleet's name.
_CATCH_UNIT = re.compile(r" ?\([^()]{0,20}/ ?(k?m\W?[2²]|year|yr|y)\b[^()]{0,20}\)$")
# A line that begins so is read as a comment.
_COMMENT_SPACE = re.compile(r"^\s*# +")
_ROW_NUMBERS = re.compile(r"X|#|no\.?|id|\.*\d", re.IGNORECASE)


def is_group_table(table: Table) -> bool:
    """A table typed from a paper has the same first columns, but none of EcoTroph's own."""
    header = header_row(table, _COLUMNS, ["group_name"])
    if header is None:
        return False
    headings = table.rows[header]
    found = matching_columns(headings, _COLUMNS).keys()
    basics = found & {"TL", "biomass", "prod"}
    is_from_r = any(text.lower() in ("prod", "group_name") for text in headings)
    # Beside Q/B, an accessibility is more likely a column added to Ecopath's own table.
    is_ecopath = "qb" in found and "omnivory_index" not in headings
    own = ("prod",) if is_ecopath else ("prod", "accessibility")
    has_own = any(
        heading_key(text) in own or text.lower().startswith("catch.") for text in headings
    )
    return has_own and len(basics) >= (2 if is_from_r else 3)


def _recognise(path: Path) -> bool:
    return any(map(is_group_table, preview(path)))


def _models(path: Path) -> list[str]:
    return [table.title for table in preview(path) if is_group_table(table)]


def _read(path: Path, options: ReadOptions) -> Model:
    fitting = {table.title: table for table in read_tables(path, options) if is_group_table(table)}
    if fitting:
        table = fitting[choose_one(path, list(fitting), options)]
    else:
        table = read_only_table(path, options)
    return to_model(table, table.sheet if len(fitting) > 1 else path.stem)


def to_model(table: Table, name: str) -> Model:
    """The model of a group table, which may also be a data frame of R."""
    columns = find_columns(table, _COLUMNS, optional=_OPTIONAL)
    columns.rows = [row for record, row in enumerate(columns.rows) if not _is_sum(columns, record)]
    if not columns.rows:
        raise FormatError(f"{table.label}: there is no group under the header. Add a row for each.")
    check_counts(table.path, len(columns), len(columns.others))
    if "number" in columns:
        columns.rows = [
            columns.rows[record] for record in columns.numbers("number").argsort(kind="stable")
        ]
    groups = _groups(columns)
    fleets, catch = _catches(columns)
    return Model(
        groups=groups,
        fleets=fleets,
        landings=catch,
        metadata=Metadata(name=name),
        findings=table.findings,
    )


def _is_sum(columns: Columns, record: int) -> bool:
    """A group may be called Total. A sum has no trophic level, or has the biomass of the rest."""
    if not is_total(columns.text(record, "group_name")):
        return False
    if is_blank(columns.text(record, "TL")):
        return True
    biomass = np.nan_to_num(columns.numbers("biomass"))
    is_living = np.nan_to_num(columns.numbers("prod")) > 0
    is_living[record] = False
    sums = (biomass.sum() - biomass[record], biomass[is_living].sum())
    is_last = record == len(columns) - 1
    adds_up = np.isclose(biomass[record], sums, rtol=0.005).any()
    return is_last and bool(adds_up or not biomass[record])


def _groups(columns: Columns) -> list[Group]:
    groups = [Group(name) for name in columns.texts("group_name")]
    for column, attribute in _ATTRIBUTES.items():
        if column in columns:
            for group, value in zip(groups, columns.numbers(column), strict=True):
                setattr(group, attribute, float(value))
    infer_kinds(groups)
    return groups


def _fleet_name(heading: str) -> str | None:
    """None if this is not the heading of a catch."""
    match = _CATCH.fullmatch(_CATCH_UNIT.sub("", heading))
    return (match[1].strip() or "Catch") if match else None


def _catches(columns: Columns) -> tuple[list[Fleet], Array]:
    names = {
        position: name
        for position, heading in columns.others.items()
        if (name := _fleet_name(heading))
    }
    catch = np.nan_to_num(columns.table.numbers(columns.rows, list(names)))
    for record, fleet in np.argwhere(catch < 0):
        raise FormatError(
            f"{columns.where(record, list(names)[fleet])}: the catch is {catch[record, fleet]:g}. "
            "Enter 0 or more."
        )
    is_fleet = [
        not _is_total_catch(name, catch, fleet) for fleet, name in enumerate(names.values())
    ]
    unread = [
        heading
        for position, heading in columns.others.items()
        if position not in names
        and any(is_number(cell) for cell in columns.texts(position))
        and not _ROW_NUMBERS.fullmatch(heading)
    ]
    if unread or not names:
        listed = ", ".join(f"'{heading}'" for heading in unread[:20])
        problem = f"{listed} is not read as a catch." if unread else "it has no catch column."
        remedy = "Give each fleet's column the heading catch.NAME."
        columns.table.findings.append(Finding("warning", columns.table.title, problem, remedy))
    fleets = [Fleet(name) for name, kept in zip(names.values(), is_fleet, strict=True) if kept]
    return fleets, catch[:, is_fleet]


def _is_total_catch(name: str, catch: Array, fleet: int) -> bool:
    """Whether a column is named like the sum of the other fleets, and is that sum."""
    if catch.shape[1] == 1 or not (name == "Catch" or is_total(name)):
        return False
    return np.allclose(2 * catch[:, fleet], catch.sum(axis=1), rtol=0.01, atol=0)


def _write(model: Model, path: Path, options: WriteOptions) -> list[str]:
    catch = model.landings + model.discards * model.discard_mortality
    columns: dict[str, Array] = {
        "TL": model.values("trophic_level"),
        "biomass": model.values("biomass"),
        "prod": np.where(model.is_detritus, 0.0, model.values("pb")),
    }
    for number, name in enumerate(model.fleet_names, 1):
        heading = f"catch.{name or number}"
        if _is_total_catch(_fleet_name(heading) or "", catch, number - 1):
            heading += f".{number}"
        while heading in columns:
            heading += f".{number}"
        columns[heading] = catch[:, number - 1]
    if not model.fleets:  # R needs a catch column.
        columns["catch.1"] = np.zeros(len(model.groups))
    columns["accessibility"] = model.values("accessibility")
    if not np.isnan(model.values("omnivory_index")).all():
        columns["OI"] = model.values("omnivory_index")
    rows: Rows = [["group_name", *columns]]
    names = [_COMMENT_SPACE.sub("#", name) for name in model.group_names]
    rows += [list(row) for row in zip(names, *columns.values(), strict=True)]
    write_rows(rows, path, blank="NA")
    tell_of_formulas(model.label, model.group_names)

    losses = {
        "the diet": model.has_diet,
        "Q/B and EE": not np.isnan([model.values("qb"), model.values("ee")]).all(),
        "the split of catch into landings and discards": model.discards.any(),
        "stanzas": model.stanzas,
        "time series": model.time_series,
    }
    return [phrase for phrase, is_lost in losses.items() if is_lost] + _changed_names(model, path)


def _changed_names(model: Model, path: Path) -> list[str]:
    """R's table has no place for a name that a reader would change, such as ' Cod' or '# Cod'."""
    written = to_model(read_only_table(path), "")
    pairs = [
        *zip(model.group_names, written.group_names, strict=False),
        *zip(model.fleet_names, written.fleet_names, strict=False),
    ]
    changes = [f"{old[:50]!r} becomes {new[:50]!r}" for old, new in pairs if old != new]
    return [f"names ({listed(changes)})"] if changes else []


FORMAT = Format(
    name="group-table",
    description="EcoTroph group table (CSV)",
    extensions=(".csv",),
    recognise=_recognise,
    read=_read,
    models=_models,
    write=_write,
    holds_estimates=True,
)
