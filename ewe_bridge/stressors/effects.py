"""Which stressor affects which group, and how."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ewe_bridge.common.names import position_of
from ewe_bridge.stressors.rows import match_rows
from ewe_bridge.stressors.web import FoodWeb
from formats.findings import warn
from formats.inputs.effects import EffectRows, Effects
from formats.tabular.labels import name_key


@dataclass(frozen=True)
class EffectsTable:
    """`effects` is group by stressor. `label` is what messages call the table."""

    label: str
    stressors: list[str]
    effects: Effects

    def only(self, wanted: Sequence[str | int] | None) -> "EffectsTable":
        """The table with the stressors of these names or numbers. None keeps all."""
        if wanted is None:
            return self
        names = [wanted] if isinstance(wanted, str | int) else wanted
        kept = sorted({position_of(name, self.stressors, "stressor", self.label) for name in names})
        return EffectsTable(self.label, [self.stressors[k] for k in kept], self.effects[:, kept])

    def combined(self) -> Effects:
        """The union on each group: several stressors on one parameter change it only once."""
        return np.asarray(np.bitwise_or.reduce(self.effects, axis=1))

    def joined(self, other: "EffectsTable") -> "EffectsTable":
        """The stressors of both tables. A stressor that both name has the effects of both."""
        stressors, columns = list(self.stressors), list(self.effects.T)
        known = [name_key(name) for name in stressors]
        shared = []
        for name, column in zip(other.stressors, other.effects.T, strict=True):
            if name_key(name) in known:
                position = known.index(name_key(name))
                columns[position] = columns[position] | column
                shared.append(name)
            else:
                stressors.append(name)
                columns.append(column)
        if shared:
            warn(
                f"{self.label} and {other.label} both give effects for these stressors, and the "
                f"effects of both are applied: {', '.join(shared)}."
            )
        return EffectsTable(f"{self.label} and {other.label}", stressors, np.column_stack(columns))


def effects_of_rows(rows: EffectRows, web: FoodWeb) -> EffectsTable:
    effects = np.zeros((len(web.group_names), len(rows.stressors)), dtype=np.int64)
    for row, group in match_rows(rows, web, "effects").items():
        effects[group] = rows.effects[row]
    return EffectsTable(rows.label, rows.stressors, effects)
