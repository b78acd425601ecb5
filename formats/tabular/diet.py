"""Recognising a diet table, and reading its shares for the groups of a model."""

import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding, warn_of
from formats.limits import check_counts
from formats.parts import Array
from formats.read_options import ReadOptions
from formats.tabular.labels import is_import, is_total, loose_key
from formats.tabular.long_diet import LongDiet
from formats.tabular.matching import Roster
from formats.tabular.matrix import Label, Matrix, find_matrix, read_matrix
from formats.tabular.naming import spaced
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.prey_side import (
    PREY_IN_OPTION,
    labelled_prey_side,
    prey_side_of_long_diet,
    prey_side_of_matrix,
    share_of_whole_diets,
    share_summing_to,
)
from formats.tabular.table import Table

DIET_WORDS = re.compile(r"\b(diet\w*( comp\w*)?|regimes?( alimentaires?)?)\b")

_SAMPLE = 30
_EARLIEST_YEAR = 1500


@dataclass(eq=False)
class Diet:
    """Shares of each predator's diet, prey by predator, in the order of `names`."""

    names: list[str]
    shares: Array = field(repr=False)
    #: Each predator's share from outside the system.
    imported: Array = field(repr=False)


@dataclass(eq=False)
class DietTable:
    """A diet table turned so that prey are rows, with shares of 1 and no sums."""

    matrix: Matrix
    prey: list[Label]
    predators: list[Label]
    shares: Array = field(repr=False)
    imported: Array = field(repr=False)

    def arranged(self, groups: Roster) -> Diet:
        """With a row and a column for every group."""
        count = len(groups.labels)
        prey = groups.positions(self.prey, self.matrix)
        predators = groups.positions(self._predators_as_listed(groups, prey), self.matrix)
        shares, imported = np.zeros((count, count)), np.zeros(count)
        shares[np.ix_(prey, predators)] = self.shares
        imported[predators] = self.imported
        return Diet([str(label) for label in groups.labels], shares, imported)

    def _predators_as_listed(self, groups: Roster, prey: list[int]) -> list[Label]:
        """A predator's number or name is that of this table's own rows, whatever others use."""
        own = Roster(self.prey, "group", "")
        numbered = {label.number: [row] for row, label in enumerate(self.prey)}
        labels = []
        for label in self.predators:
            rows = own.named(label.name) if label.name else numbered.get(label.number, [])
            labels.append(groups.relabelled(label, prey[rows[0]]) if len(rows) == 1 else label)
        return labels


def read_diet(path: Path, options: ReadOptions | None = None) -> Diet:
    """Read a diet table on its own. The groups are its prey, then predators that are no prey."""
    matrix = read_matrix(path, options)
    table = find_diet(matrix, (options or ReadOptions()).prey_in)
    prey = Roster(table.prey, "group", "the prey")
    only_predators = [
        label
        for label in table.predators
        if label.name and not prey.named(label.name) and not re.match(r"[XV]?\d", label.name)
    ]
    if only_predators:
        names = ", ".join(f"'{label}'" for label in only_predators)
        problem = f"the predators {names} are not among the prey, and are groups of their own."
        remedy = "If they are misspelt, use the same names on both sides."
        matrix.table.findings.append(Finding("warning", matrix.table.title, problem, remedy))
    diet = table.arranged(Roster([*table.prey, *only_predators], "group", "the prey"))
    warn_of(str(path), matrix.table.findings)
    return diet


def find_diet(
    matrix: Matrix,
    prey_in: str | None,
    groups: Roster | None = None,
    usual_side: str | None = None,
    non_eaters: Collection[int] = (),
) -> DietTable:
    """Interpret a labelled table as diets. Doubts go to the table's findings.

    `usual_side` is where the table's format has the prey. It counts as a label does.
    `non_eaters` are the positions of the groups that cannot be predators.
    """
    if prey_in not in (None, "rows", "columns"):
        raise FormatError(
            f"{matrix.table.label}: prey cannot be in {prey_in!r}. Give {PREY_IN_OPTION}."
        )
    groups = groups or Roster([], "group", "")
    matrix.warn_of_unheaded()
    rows = [label for label in matrix.rows if label.name or not matrix.is_empty(label)]
    rows, columns = groups.without_totals(rows), groups.without_totals(matrix.columns)
    columns = [label for label in columns if groups.named(label.name) or not matrix.is_words(label)]
    check_counts(matrix.table.label, max(len(rows), len(columns)) - 1)
    values = np.nan_to_num(matrix.values(rows, columns))
    rows = _with_import_named(matrix, rows, values)
    sides = {"rows": rows, "columns": columns}
    imports = {side: groups.extras(labels, is_import) for side, labels in sides.items()}
    if isinstance(matrix.table, LongDiet):
        only_eaten = {
            side: imports[side] + groups.among(labels, non_eaters) for side, labels in sides.items()
        }
        side = prey_side_of_long_diet(matrix.table, only_eaten, values)
    else:
        signs = [labelled_prey_side(matrix), *filter(imports.get, imports), usual_side]
        side = prey_in or prey_side_of_matrix(matrix, next(filter(None, signs), None), values)
    if side == "columns":
        rows, columns, values = columns, rows, values.T
    eats = np.flatnonzero(values.any(axis=0))
    predators, values = [columns[index] for index in eats], values[:, eats]
    if share_summing_to(100, values.sum(axis=0)) > 0.5:
        values = values / 100
        problem = "its diets sum to 100, and are read as percentages."
        matrix.table.findings.append(Finding("note", matrix.table.title, problem, ""))
    is_prey = np.array([label not in imports[side] for label in rows], dtype=bool)
    prey = list(itertools.compress(rows, is_prey))
    return DietTable(matrix, prey, predators, values[is_prey], values[~is_prey].sum(axis=0))


def has_diet_layout(table: Table) -> bool:
    """Whether a table, or its top, has numbers for groups by groups. They may be other rates."""
    is_called_diet = not table.block and bool(
        DIET_WORDS.search(spaced(table.sheet or table.path.stem))
    )
    try:
        matrix = find_matrix(table)
    except FormatError:
        return is_called_diet and bool(table.top_rows())
    # A row of sums may hold formulas that were never calculated.
    rows = [label for label in matrix.rows[:_SAMPLE] if not is_total(label.name)]
    columns = [label for label in matrix.columns[:_SAMPLE] if not matrix.is_words(label)]
    if len(columns) <= len(matrix.columns[:_SAMPLE]) / 2:
        return False
    cells = [table.cell(row.row, column.column) for row in rows for column in columns]
    if not cells or sum(is_blank(cell) or is_number(cell) for cell in cells) < 0.8 * len(cells):
        return False
    names = {loose_key(label.name) for label in matrix.rows} - {""}
    fitting = sum(
        loose_key(label.name) in names or 0 < (label.number or 0) < _EARLIEST_YEAR
        for label in matrix.columns
    )
    is_square = bool(names) and fitting >= max(2, len(rows) / 3, min(len(rows), len(columns)) / 2)
    return is_square or is_called_diet or labelled_prey_side(matrix) is not None


def _with_import_named(matrix: Matrix, rows: list[Label], values: Array) -> list[Label]:
    """A last row with no name is the import if it makes every diet whole."""
    unnamed = [label for label in rows if not label.name and label.number is None]
    if not unnamed:
        return rows
    if unnamed != rows[-1:] or share_of_whole_diets(values.sum(axis=0)) < 1:
        raise matrix.unnamed_row_error(unnamed[0])
    problem = f"line {matrix.table.line(rows[-1].row)} has no name, and is read as the import."
    matrix.table.findings.append(Finding("warning", matrix.table.title, problem, "Name it Import."))
    return [*rows[:-1], replace(rows[-1], name="Import")]
