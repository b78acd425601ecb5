"""Each group's sensitivity to combined stressors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ecotroph.arrays import ratio
from ecotroph.result import PlottableResult
from ewe_bridge.common.parameters import check_choice
from ewe_bridge.stressors.census import take_census
from ewe_bridge.stressors.classes import amplification_class, entry_point_class
from ewe_bridge.stressors.effects import EffectsTable
from ewe_bridge.stressors.pathways import Pathways
from ewe_bridge.stressors.web import DEFAULT_DIET_THRESHOLD, FoodWeb
from formats.findings import warn
from formats.inputs.effects import effect_cells
from formats.parts import Array


@dataclass(frozen=True, eq=False, repr=False)
class StressorScores(PlottableResult):
    """What `score_stressors` returns. Arrays have one value per group, in the web's order.

    Attributes
    ----------
    stressor_names
        The stressors that were applied.
    sensitivity
        The relative change in a group's abundance, summed over its triples. Negative is a loss.
    amplification
        The sensitivity to all effects together, minus the sum of the sensitivities to each alone.

    Examples
    --------
    >>> import ewe_bridge
    >>> scores = ewe_bridge.score_stressors("sample_models/pond.eiixml")
    >>> scores.stressor_names
    ['Anglers']
    """

    group_names: list[str]
    stressor_names: list[str]
    sensitivity: Array
    amplification: Array
    _triples: dict[str, Array]
    _pathways: dict[str, Pathways]
    _effects: EffectsTable

    def __repr__(self) -> str:
        groups, stressors = len(self.group_names), len(self.stressor_names)
        return f"<StressorScores: {groups} groups, {stressors} stressors>"

    def to_frame(self, *, by: str = "group") -> pd.DataFrame:
        """Each group's sensitivity and amplification, or one of the tables behind them.

        Parameters
        ----------
        by
            - "group": each group's scores.
            - "class": their means over the group's triples, with its `entry_point` (negative,
              positive or none) and `amplification_class` (buffer, amplifier or none). The paper
              gives classes to positions. Giving them to groups is our extension.
            - "effect": the letters of each stressor on each group, as `effects` takes them.
            - "position": for each group and position, its `triple_count` there, and that count's
              share of its triples, the `frequency`, which is NaN if it has none.
            - "pathway": each position's sensitivity, amplification, variance and two classes
              under each pathway.
            - "motif": each motif's stability, as its leading eigenvalue before and under each
              pathway. This and "pathway" are means over the parameter sets, for any web.

        Returns
        -------
        DataFrame
            Scores are relative changes, and eigenvalues are per unit of the motifs' own time.

        Raises
        ------
        ModelError
            If `by` is none of these.
        """
        check_choice("by", by, ("group", "class", "effect", "position", "pathway", "motif"))
        if by in ("pathway", "motif"):
            table_of = Pathways.position_table if by == "pathway" else Pathways.stability_table
            return pd.concat(map(table_of, self._pathways.values()), ignore_index=True)
        numbers = np.arange(1, len(self.group_names) + 1)
        groups = pd.DataFrame({"number": numbers, "group": self.group_names})
        if by == "group":
            return groups.assign(sensitivity=self.sensitivity, amplification=self.amplification)
        if by == "effect":
            cells = effect_cells(self.stressor_names, self._effects.effects)
            return pd.concat([groups, cells], axis="columns")
        counts = np.column_stack(list(self._triples.values()))
        if by == "class":
            return groups.assign(**self._classes(counts.sum(axis=1)))
        return groups.merge(pd.DataFrame({"position": list(self._triples)}), how="cross").assign(
            triple_count=counts.ravel().astype(int),
            frequency=ratio(counts, counts.sum(axis=1, keepdims=True)).ravel(),
        )

    def _classes(self, triple_count: Array) -> dict[str, Any]:
        """By the mean, as the thresholds are for one triple. A sum over many would exceed them."""
        sensitivity = ratio(self.sensitivity, triple_count)
        amplification = ratio(self.amplification, triple_count)
        return {
            "triple_count": triple_count.astype(int),
            "mean_sensitivity": sensitivity,
            "mean_amplification": amplification,
            "entry_point": entry_point_class(sensitivity),
            "amplification_class": amplification_class(amplification),
        }


def score_web(
    web: FoodWeb,
    table: EffectsTable,
    pathways: dict[str, Pathways],
    *,
    stressors: Sequence[str | int] | None = None,
    diet_threshold: float = DEFAULT_DIET_THRESHOLD,
) -> StressorScores:
    links = web.links(diet_threshold)
    chosen = table.only(stressors)
    triples, totals = take_census(links, chosen.combined(), pathways)
    if not chosen.combined().any():
        warn(
            f"{table.label}: no stressor affects any group, so every score is 0. Give effects "
            "with --effects (in Python, effects=); --write-effects writes a table to fill in."
        )
    isolated = np.flatnonzero(np.sum(list(triples.values()), axis=0) == 0).tolist()
    if isolated:
        warn(
            f"{web.label}: these groups are in no motif at a diet threshold of {diet_threshold:g}, "
            f"so they score 0 under any stressor: {', '.join(map(web.describe_group, isolated))}."
        )
    sensitivity, amplification = totals["sensitivity"], totals["amplification"]
    return StressorScores(
        web.group_names, chosen.stressors, sensitivity, amplification, triples, pathways, chosen
    )
