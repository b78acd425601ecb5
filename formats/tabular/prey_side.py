"""Which side of a diet table has the prey: "rows" or "columns"."""

import re

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding
from formats.parts import Array
from formats.tabular.labels import loose_key
from formats.tabular.long_diet import LongDiet
from formats.tabular.matrix import Label, Matrix

PREY_IN_OPTION = "--prey-in rows or --prey-in columns (in Python, prey_in=)"

_PREY = re.compile("prey|proie|presa")
_PREDATOR = re.compile("predat|predad|consum")
# Diets typed from a paper are rounded, so they sum to 1 only roughly.
_SUM_TOLERANCE = 0.06


def labelled_prey_side(matrix: Matrix) -> str | None:
    r"""What a corner such as 'Prey \ predator' says: its first word is for the rows."""
    corner = loose_key(matrix.corner)
    prey, predator = _PREY.search(corner), _PREDATOR.search(corner)
    if prey and (not predator or prey.start() < predator.start()):
        return "rows"
    return "columns" if predator else None


def prey_side_of_matrix(matrix: Matrix, labelled: str | None, values: Array) -> str:
    """By the sums, and by the side that the table's labels give. The two must not disagree."""
    summed = _prey_side_by_sums(values)
    where = matrix.table.where(matrix.header, matrix.rows[0].column if matrix.rows else 0)
    if labelled and summed and labelled != summed:
        raise FormatError(
            f"{where}: the labels put the prey in {labelled}, but the diets sum to 1 only with "
            f"the prey in {summed}. Say which is right with {PREY_IN_OPTION}."
        )
    if labelled is None and summed == "columns":
        problem = "its rows sum to 1, so its prey are read from the columns."
        remedy = f"Confirm or change that with {PREY_IN_OPTION}."
        matrix.table.findings.append(Finding("warning", matrix.table.title, problem, remedy))
    if side := labelled or summed:
        return side
    raise FormatError(
        f"{where}: the headings and the sums do not show whether the prey are in rows or in "
        f"columns. Say which with {PREY_IN_OPTION}."
    )


def prey_side_of_long_diet(
    table: LongDiet, only_eaten: dict[str, list[Label]], values: Array
) -> str:
    """By the headings, or else by `only_eaten`: the labels of each side that cannot be predators.

    The sums alone do not decide. In a list of links, they may be the shares of each prey's losses.
    """
    headings = dict(zip(("rows", "columns"), table.headings, strict=True))
    sides = ["rows"] if table.has_named_sides else [side for side in headings if only_eaten[side]]
    if len(sides) != 1:
        raise FormatError(
            f"{table.label}: the headings '{headings['rows']}' and '{headings['columns']}' do not "
            "say which column has the prey, and the groups in these columns do not show it. "
            "Change the headings to Prey and Predator."
        )
    (side,) = sides
    if _prey_side_by_sums(values) not in (side, None):
        raise FormatError(
            f"{table.label}: the prey seem to be in the column '{headings[side]}', but the shares "
            "sum to 1 for each prey, and not for each predator. Check the headings, and give each "
            "share as a part of the predator's diet."
        )
    if not table.has_named_sides:
        problem = (
            f"the prey are read from the column '{headings[side]}', because "
            f"'{only_eaten[side][0]}' is in that column and is not a predator."
        )
        table.findings.append(Finding("note", table.title, problem, ""))
    return side


def sum_like_diets(sums: Array) -> bool:
    """Whether most of these sums of columns, or of rows, are 1 or 100."""
    return share_of_whole_diets(sums) > 0.5


def share_of_whole_diets(sums: Array) -> float:
    """The share of the sums that are near 1, or the share near 100 if that is larger."""
    return max(share_summing_to(1, sums), share_summing_to(100, sums))


def share_summing_to(whole: float, sums: Array) -> float:
    """Sums of 0 do not count."""
    filled = sums[sums != 0]
    return float(np.mean(np.abs(filled / whole - 1) <= _SUM_TOLERANCE)) if filled.size else 0.0


def _prey_side_by_sums(values: Array) -> str | None:
    down, across = (share_of_whole_diets(values.sum(axis=axis)) for axis in (0, 1))
    if max(down, across) > 0.75 and abs(down - across) > 0.25:
        return "rows" if down > across else "columns"
    return None
