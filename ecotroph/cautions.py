"""Cautions: marks on numbers that were computed, but are impossible or easy to misread.

A result lists its cautions in `cautions()`, and its table gets the column `caution` from that
list. Whatever prints, draws or stores the numbers takes its marks from one of the two.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ecotroph.arrays import Mask
from ecotroph.errors import warn

#: Between the texts of several cautions in one cell.
SEPARATOR = " | "


@dataclass(frozen=True, eq=False)
class Caution:
    """One reason to doubt some rows of a result's table.

    Attributes
    ----------
    kind : str
        A fixed word for programs, such as "impossible". docs/cautions.md lists them.
    title : str
        A few words, for the legend of a figure.
    text : str
        What is the matter, with the groups that cause it. The column `caution` holds this.
    rows : array of bool
        True for each row of the table that the caution is about.
    advice : str
        What to do about it. Only a caution with advice is also given as a warning.
    columns : tuple of str
        The columns that it is about. It is empty if they all are.

    Examples
    --------
    >>> import ewe_bridge
    >>> diagnosis = ewe_bridge.analyse("sample_models/bay.eiixml").diagnosis
    >>> "projection" in [caution.kind for caution in diagnosis.cautions(by="group")]
    True
    """

    kind: str
    title: str
    text: str
    rows: Mask = field(repr=False)
    advice: str = ""
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.text} {self.advice}".strip()

    def concerns(self, column: str) -> bool:
        """Whether the caution is about a column of the table, or about its relative values."""
        return not self.columns or column.removeprefix("relative_") in self.columns


def in_force(cautions: Iterable[Caution]) -> list[Caution]:
    """The cautions that mark at least one row."""
    return [caution for caution in cautions if caution.rows.any()]


def for_each_item(cautions: Iterable[Caution], item_count: int) -> list[Caution]:
    """Cautions by scenario, for a table with a row for each scenario and class, fleet or group."""
    return [replace(caution, rows=np.repeat(caution.rows, item_count)) for caution in cautions]


def caution_column(cautions: Sequence[Caution], row_count: int) -> NDArray[np.object_]:
    """The texts of each row's cautions. A row with none gets an empty text.

    >>> rows = np.array([[1, 1, 0], [0, 1, 0]], dtype=bool)
    >>> caution_column([Caution("", "", "A.", rows[0]), Caution("", "", "B.", rows[1])], 3).tolist()
    ['A.', 'A. | B.', '']
    """
    # Rows with the same cautions share one text, since a table may have a million rows.
    texts, choice = [""], np.zeros(row_count, dtype=np.intp)
    for caution in cautions:
        before = choice[caution.rows]
        earlier = np.bincount(before).nonzero()[0]
        choice[caution.rows] = len(texts) + earlier.searchsorted(before)
        texts += [SEPARATOR.join(filter(None, [texts[index], caution.text])) for index in earlier]
    return np.array(texts, dtype=object)[choice]


def footnotes(cells: Iterable[object]) -> tuple[list[str], list[str]]:
    """A column of cautions made short for people: a mark for each cell, and the numbered texts.

    >>> footnotes(["A.", "A. | B.", ""])
    (['[1]', '[1][2]', ''], ['[1] A.', '[2] B.'])
    """
    marks: dict[str, str] = {}
    short = [
        "".join(marks.setdefault(text, f"[{len(marks) + 1}]") for text in cell.split(SEPARATOR))
        if isinstance(cell, str) and cell
        else ""
        for cell in cells
    ]
    return short, [f"{mark} {text}" for text, mark in marks.items()]


def warn_of(cautions: Iterable[Caution]) -> None:
    """Warn of the first caution of each kind that has advice. Lists put the gravest first."""
    kinds = set()
    for caution in cautions:
        if caution.advice and caution.kind not in kinds:
            kinds.add(caution.kind)
            warn(str(caution), stacklevel=3, gravity="grave", advice=caution.advice)
