"""Tables of the groups' traits: reading a file or a DataFrame, and writing one to fill in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from formats.errors import FormatError
from formats.inputs.group_rows import GROUP_COLUMNS, GroupRows, frame_cells, write_group_rows
from formats.read_options import ReadOptions
from formats.tabular.columns import Columns, find_columns, read_columns
from formats.tabular.numbers import is_blank
from formats.tabular.table import Table

_COLUMNS = GROUP_COLUMNS | {
    "depth": ("layer", "water column", "position in the water column", "habitat"),
    "mobility": ("mobile",),
    "calcifying": ("calcifier", "calcified", "carbonate secreting"),
    "large": ("large bodied",),
}
# With the words in which spreadsheets of other languages save a truth value.
_YES = ("y", "x", "1", "1.0", "true", "t", "vrai", "oui", "verdadero", "sí", "si", "wahr", "ja")
_NO = ("n", "0", "0.0", "false", "f", "faux", "non", "falso", "falsch", "nein")
#: The values of each trait, and the other words that people use for them.
_VALUES = {
    "depth": {
        "surface": ("shallow",),
        "deep": ("bottom", "benthic", "demersal"),
        "both": ("surface and deep", "deep and surface", "surface/deep", "deep/surface"),
        "none": (),
    },
    "mobility": {"low": ("sessile", "sedentary", "no", *_NO), "high": ("mobile", "yes", *_YES)},
    "calcifying": {"yes": _YES, "no": ("none", *_NO)},
    "large": {"yes": _YES, "no": ("none", *_NO)},
}


@dataclass(frozen=True)
class Traits:
    """What decides the effects of stressors on one group."""

    at_surface: bool
    in_deep_water: bool
    is_mobile: bool
    is_calcifying: bool
    is_large: bool


@dataclass(frozen=True)
class TraitRows(GroupRows):
    #: None for a row that is not filled in.
    traits: list[Traits | None]


def read_traits(path: Path, options: ReadOptions) -> TraitRows:
    return _interpret(read_columns(path, _COLUMNS, options, optional=GROUP_COLUMNS))


def traits_from_frame(frame: pd.DataFrame) -> TraitRows:
    headings, records = frame_cells(frame)
    table = Table(Path("traits table"), [headings, *records])
    return _interpret(find_columns(table, _COLUMNS, optional=GROUP_COLUMNS))


def write_traits(
    group_names: Sequence[str],
    is_detritus: Iterable[bool],
    path: Path,
    *,
    overwrite: bool,
    inputs: Iterable[Path | None],
) -> None:
    """Write a table to fill in. Its headings list the values, and detritus has the depth none."""
    cells = pd.DataFrame(
        [["none" if detritus else "", "", "", ""] for detritus in is_detritus],
        columns=[f"{trait} ({'/'.join(values)})" for trait, values in _VALUES.items()],
    )
    write_group_rows(group_names, cells, path, title="Traits", overwrite=overwrite, inputs=inputs)


def _interpret(columns: Columns) -> TraitRows:
    label, records = columns.table.label, range(len(columns))
    names = _group_names(columns)
    traits = [_traits(columns, record, names[record]) for record in records]
    if not any(row and (row.at_surface or row.in_deep_water) for row in traits):
        raise FormatError(
            f"{label}: no group has the depth surface, deep or both, so no stressor would affect "
            "any of them. Fill in a row of traits for each group."
        )
    numbers = [columns.text(record, "number") for record in records]
    return TraitRows(label, names, numbers, list(map(columns.texts, columns.others)), traits)


def _group_names(columns: Columns) -> list[str]:
    """From the column `group`, or else from the first filled one: R gives row names no heading."""
    if "group" in columns:
        return columns.texts("group")
    first_trait = min(columns.positions[trait] for trait in _VALUES)
    for position in range(first_trait):
        if position != columns.positions.get("number") and any(columns.texts(position)):
            return columns.texts(position)
    if "number" in columns:
        return [""] * len(columns)
    raise FormatError(
        f"{columns.table.label}: no column names the groups. Add one with the heading 'group'."
    )


def _traits(columns: Columns, record: int, group: str) -> Traits | None:
    values = {trait: _value(columns, record, trait, group) for trait in _VALUES}
    if not any(values.values()):
        return None
    # A default for either would choose the group's effects without the user's knowledge.
    for trait in ("depth",) if values["depth"] == "none" else ("depth", "mobility"):
        if not values[trait]:
            raise FormatError(
                f"{columns.where(record, trait)}: '{group}' has no {trait}. {_remedy(trait)}"
            )
    return Traits(
        at_surface=values["depth"] in ("surface", "both"),
        in_deep_water=values["depth"] in ("deep", "both"),
        is_mobile=values["mobility"] == "high",
        is_calcifying=values["calcifying"] == "yes",
        is_large=values["large"] == "yes",
    )


def _value(columns: Columns, record: int, trait: str, group: str) -> str:
    """One of the trait's values, or "" for an empty cell."""
    cell = columns.text(record, trait)
    word = " ".join(cell.casefold().split())
    for value, synonyms in _VALUES[trait].items():
        if word == value or word in synonyms:
            return value
    if is_blank(cell) and cell != "?":
        return ""
    raise FormatError(
        f"{columns.where(record, trait)}: '{group}' has '{cell}' for {trait}. {_remedy(trait)}"
    )


def _remedy(trait: str) -> str:
    *others, last = _VALUES[trait]
    return f"Write {', '.join(others)} or {last}."
