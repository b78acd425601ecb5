"""The result of `diff`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ecotroph.result import Result
from formats.phrases import counted

if TYPE_CHECKING:
    import pandas as pd


class Change(NamedTuple):
    """One row of the table. None is a blank."""

    part: str
    item: str
    field: str
    old: object
    new: object

    @property
    def relative(self) -> float:
        """The change as a share of the old value. NaN unless both are numbers, and from 0."""
        if isinstance(self.old, float) and isinstance(self.new, float) and self.old != 0:
            return (self.new - self.old) / abs(self.old)
        return math.nan


@dataclass(frozen=True, eq=False, repr=False)
class Differences(Result):
    """What changed from one model to another.

    Attributes
    ----------
    old_label, new_label
        The files of the two models, or else their names.
    changes
        The rows of `to_frame`, as named tuples.

    Examples
    --------
    >>> import ewe_bridge
    >>> ewe_bridge.diff("sample_models/bay.eiixml", "sample_models/bay.eiixml").is_same
    True
    """

    old_label: str
    new_label: str
    changes: list[Change]

    def __repr__(self) -> str:
        return f"<Differences: {self.old_label} to {self.new_label}: {self.summary()}>"

    @property
    def is_same(self) -> bool:
        """Whether the models differ in nothing but order and rounding."""
        return not self.changes

    def summary(self) -> str:
        """The numbers of changes, in words."""
        if self.is_same:
            return "no differences"
        estimates = sum(change.part == "estimate" for change in self.changes)
        inputs = len(self.changes) - estimates
        return f"{counted(inputs, 'change')} of inputs, {estimates} of estimates"

    def to_frame(self) -> pd.DataFrame:
        """One row per change: the inputs, and then the estimates with the largest change first.

        Returns
        -------
        DataFrame
            `part`, `item` and `field` say what changed. `old` and `new` hold numbers in the
            models' units, texts or blanks. `change` is (new - old) / old, where that exists.
        """
        import pandas as pd

        table = pd.DataFrame(self.changes, columns=list(Change._fields), dtype=object)
        relative = pd.Series([change.relative for change in self.changes], dtype=float)
        return table.assign(change=relative)
