"""Trophic levels by name, and the table that puts taxa in groups."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from formats.errors import FormatError
from formats.inputs.downloads import headings
from formats.inputs.downloads.tables import find_table
from formats.inputs.sources import TableSource
from formats.read_options import ReadOptions
from formats.tabular.labels import name_key
from formats.tabular.numbers import is_blank
from formats.tabular.table import Table

Value = TypeVar("Value", float, str)

# As in FAO's "Blue whiting(=Poutassou)", "Mullets nei" (not elsewhere included) and "Mugil spp".
_ADDITIONS = re.compile(r"\s*\(=[^)]*\)|\s+(nei|spp?\.?)$", re.IGNORECASE)
_SPECIES_CODE = re.compile("[A-Z]{3}")


class ByName(Generic[Value]):
    """Values that are found by a name, whatever its case and spacing."""

    def __init__(self, source: str, pairs: Iterable[tuple[str, Value]]) -> None:
        self.source = source
        self._values: dict[str, dict[Value, str]] = defaultdict(dict)
        for name, value in pairs:
            self._values[_key(name)].setdefault(value, name)

    def find(self, names: Sequence[str]) -> tuple[str, Value] | None:
        """The first of the names that has one value, as the source spells it, and that value."""
        spellings = filter(None, [*names, *(_ADDITIONS.sub("", name) for name in names)])
        found = [self._values[key] for key in map(_key, spellings) if key in self._values]
        for values in found:
            if len(values) == 1:
                return next((name, value) for value, name in values.items())
        if found:
            raise FormatError(
                f"{self.source} has '{next(iter(found[0].values()))}' more than once, with "
                f"{' and '.join(map(str, found[0]))}. Keep one, or give each a name of its own."
            )
        return None


@dataclass(frozen=True)
class TrophicLevels:
    levels: ByName[float]
    #: For the taxa that count as a group of `levels`.
    groups: ByName[str] | None = None

    def find(self, taxon_names: Sequence[str], group_names: Sequence[str]) -> tuple[str, float]:
        """The name that gives a taxon its level, and that level. Empty and NaN if none does."""
        for names in (taxon_names, group_names):
            if self.groups and (member := self.groups.find(names)):
                return self._of_group(*member)
            if found := self.levels.find(names):
                return found
        return "", np.nan

    def _of_group(self, taxon: str, group: str) -> tuple[str, float]:
        assert self.groups is not None
        if found := self.levels.find([group]):
            return found
        raise FormatError(
            f"{self.groups.source} puts '{taxon}' in the group '{group}', but {self.levels.source} "
            "has no trophic level for a group of that name. Check its spelling."
        )


def has_levels(titles: Sequence[str]) -> bool:
    found = headings.columns_of(titles).keys()
    return "trophic_level" in found and not found.isdisjoint(headings.NAMES)


def read_levels(source: TableSource, options: ReadOptions) -> ByName[float]:
    """A row with a blank level is ignored."""
    needs = "a column trophic_level, and a column taxon, scientific_name, common_name or group"
    table, header = find_table(source, "the table of trophic levels", has_levels, needs, options)
    columns = headings.columns_of(table.rows[header])
    levels = {row: table.number(row, columns["trophic_level"]) for row in table.data_rows(header)}
    known = {row: level for row, level in levels.items() if not np.isnan(level)}
    return ByName(table.label, _by_name(table, columns, known))


def read_groups(source: TableSource, options: ReadOptions) -> ByName[str]:
    """A row with a blank group is ignored."""

    def has_groups(titles: Sequence[str]) -> bool:
        found = headings.columns_of(titles).keys()
        return "group" in found and len(found & set(headings.NAMES)) > 1

    needs = "a column group, and a column taxon, scientific_name, common_name or functional_group"
    table, header = find_table(source, "the table of taxa's groups", has_groups, needs, options)
    columns = headings.columns_of(table.rows[header])
    column = columns.pop("group")
    groups = {row: table.cell(row, column) for row in table.data_rows(header)}
    known = {row: group for row, group in groups.items() if not is_blank(group)}
    return ByName(table.label, _by_name(table, columns, known))


def _by_name(
    table: Table, columns: dict[str, int], by_row: dict[int, Value]
) -> Iterator[tuple[str, Value]]:
    """Each row's value under the names of its taxon, or under its group's if it names no taxon."""

    def names_in(row: int, kinds: Sequence[str]) -> list[str]:
        texts = (table.cell(row, columns[kind]) for kind in kinds if kind in columns)
        return [text for text in texts if not is_blank(text)]

    for row, value in by_row.items():
        for name in names_in(row, headings.TAXON_NAMES) or names_in(row, headings.GROUP_NAMES)[:1]:
            yield name, value


def _key(name: str) -> str:
    """A species code keeps its capitals: GAG is the tope shark, but the gag is a grouper."""
    return name if _SPECIES_CODE.fullmatch(name) else name_key(name.replace("_", " "))
