"""Giving each record its taxon's trophic level, and accounting for the taxa that have none."""

import numpy as np
import pandas as pd

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs.downloads.headings import GROUP_NAMES, NAMES, TAXON_NAMES
from formats.inputs.downloads.trophic_levels import TrophicLevels
from formats.inputs.downloads.wild_catch import listed_names
from formats.parts import Array

_MOST_TAXA_SHOWN = 10


class Taxa:
    """Matches records part by part, and adds up their catch by taxon and year."""

    def __init__(self, levels: TrophicLevels, highest_level: float) -> None:
        self._levels, self._highest_level = levels, highest_level
        self._matches: dict[tuple[str, ...], tuple[str, float]] = {}
        self._columns: list[str] = []
        self._sums: list[pd.DataFrame] = []

    def levels_of(self, records: pd.DataFrame) -> Array:
        """The trophic level of each record, and NaN for a taxon that is not matched."""
        self._columns = [name for name in NAMES if name in records]
        taxon = records.groupby(self._columns, observed=True, sort=False).ngroup().to_numpy()
        examples = records[self._columns].iloc[np.unique(taxon, return_index=True)[1]]
        levels = [self._match(names)[1] for names in examples.itertuples(index=False, name=None)]
        by_year = records.groupby([*self._columns, "year"], observed=True)["catch"].sum()
        self._sums.append(by_year.reset_index().astype(dict.fromkeys(self._columns, object)))
        return np.array(levels, dtype=float)[taxon]

    def to_frame(self) -> pd.DataFrame:
        """A row for each taxon, with its catch in all years. The largest catch is first."""
        table = self._matched(
            pd.concat(self._sums).groupby(self._columns)["catch"].sum().reset_index()
        )
        table["share_of_catch"] = table["catch"] / (table["catch"].sum() or 1.0)
        order = [*self._columns, "matched_name", "trophic_level", "catch", "share_of_catch"]
        return table[order].sort_values("catch", ascending=False, kind="stable", ignore_index=True)

    def report(self, source: str) -> None:
        taxa = self.to_frame()
        is_unmatched = taxa["trophic_level"].isna()
        shares = self._shares_by_name(taxa[is_unmatched & (taxa["catch"] > 0)])
        if shares.empty:
            return
        texts = [f"{name} ({_percent(share)})" for name, share in shares.items()]
        largest = listed_names(texts, _MOST_TAXA_SHOWN)
        if is_unmatched.all():
            raise FormatError(
                f"{source}: none of its taxa has a trophic level in {self._levels.levels.source}. "
                f"They are: {largest}. Give levels under these names, or put the taxa in groups "
                "with --taxon-groups (in Python, taxon_groups=)."
            )
        warn(
            f"{source}: {len(shares):,} of {len(self._shares_by_name(taxa)):,} taxa have no "
            f"trophic level in {self._levels.levels.source}. Their catch is ignored: "
            f"{_percent(shares.sum())} of the total{self._worst_year()}. They are: {largest}. "
            "`from-catch --by taxon` lists all taxa."
        )

    def _match(self, names: tuple[str, ...]) -> tuple[str, float]:
        if names not in self._matches:
            named = dict(zip(self._columns, names, strict=True))
            name, level = self._levels.find(
                *(
                    [named[kind] for kind in kinds if kind in named]
                    for kinds in (TAXON_NAMES, GROUP_NAMES)
                )
            )
            if level < 1 or level > self._highest_level:
                raise FormatError(
                    f"{self._levels.levels.source}: the trophic level of '{name}' is {level:g}. "
                    f"Give one from 1 to {self._highest_level:g}."
                )
            self._matches[names] = name, level
        return self._matches[names]

    def _matched(self, table: pd.DataFrame) -> pd.DataFrame:
        matches = map(self._match, table[self._columns].itertuples(index=False, name=None))
        names, levels = zip(*matches, strict=True)
        return table.assign(matched_name=list(names), trophic_level=list(levels))

    def _worst_year(self) -> str:
        """A share that changes between years also changes the trend of the result."""
        table = self._matched(pd.concat(self._sums, ignore_index=True))
        ignored = table["catch"].where(table["trophic_level"].isna(), 0.0)
        shares = ignored.groupby(table["year"]).sum() / table.groupby("year")["catch"].sum()
        if len(shares) == 1:
            return ""
        return f", and up to {_percent(shares.max())} in one year ({shares.idxmax():g})"

    def _shares_by_name(self, taxa: pd.DataFrame) -> pd.Series:
        """Largest first. A taxon has several rows if it is in several groups."""
        rows = taxa[self._columns].itertuples(index=False)
        names = np.array([next(filter(None, row), "no name") for row in rows])
        return taxa["share_of_catch"].groupby(names).sum().sort_values(ascending=False)


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
