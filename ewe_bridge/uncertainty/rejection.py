"""Balanced draws by rejection: all groups are redrawn at once, and most such draws are dropped."""

import math
from collections.abc import Iterator

import numpy as np

from ewe_bridge.ecopath.balance import Remainder, solve_if_possible
from ewe_bridge.ecopath.balanced import Balanced, has_negative_respiration, overdrawn
from ewe_bridge.uncertainty.redrawing import Redrawer
from ewe_bridge.uncertainty.screening import can_screen, surely_overdrawn, with_biomass
from formats.model import Model

_DIET_CELLS_PER_STACK = 500_000
_MOST_DRAWS_PER_STACK = 500
# Work is counted in draws. A whole mass balance takes about as long as this many quick tests.
_WORK_PER_BALANCE = 50
_WORK_IN_ADVANCE, _WORK_PER_SAMPLE = 30_000, 250
# The chance of giving up early on a run that would have found all its draws.
_CHANCE_OF_ERROR = 1e-9
_MOST_GROUPS_NAMED = 5


class Rejection:
    """Redrawn models that balance, with a count of those that did not."""

    def __init__(self, base: Balanced, redrawer: Redrawer, when_all_entered: Remainder) -> None:
        self.base, self.redrawer, self.when_all_entered = base, redrawer, when_all_entered
        self.kept_count = self.rejected_count = self._work = 0
        self._fault_counts = np.zeros(len(base.model.groups), dtype=int)

    def take(self, count: int, *, all_or_none: bool) -> Iterator[Balanced]:
        """That many, or those that the limit of work allows.

        With `all_or_none`, it stops as soon as it is sure to fall short.
        """
        most_work = _WORK_IN_ADVANCE + _WORK_PER_SAMPLE * count
        for balanced in self._candidates():
            if balanced:
                self.kept_count += 1
                yield balanced
            else:
                self.rejected_count += 1
            is_hopeless = self._work > _WORK_IN_ADVANCE and not self.kept_count
            if self.kept_count == count or is_hopeless or self._work > most_work:
                return
            if all_or_none and _is_far_behind(self.kept_count, count * self._work / most_work):
                return

    def explanation(self, outcome: str, remedy: str) -> str:
        """Why there are too few draws."""
        model, total = self.base.model, self.rejected_count + self.kept_count
        worst = np.argsort(-self._fault_counts, kind="stable")[:_MOST_GROUPS_NAMED]
        culprits = "; ".join(
            f"{model.describe_group(group)} in {self._fault_counts[group] / total:.0%} of the "
            f"draws (its EE in the model is {self.base.ee[group]:.3g})"
            for group in worst
            if self._fault_counts[group]
        )
        cause = f"EE went above 1, or respiration below 0, for {culprits}."
        return (
            f"{model.label}: nearly all draws were rejected as unbalanced "
            f"({self.rejected_count:,} of {total:,}), so {outcome}. "
            f"{cause if culprits else 'Their equations had no solution.'} {remedy}"
        )

    def _candidates(self) -> Iterator[Balanced | None]:
        """Without end, and None for each draw that is unbalanced."""
        group_count = len(self._fault_counts)
        size = int(np.clip(_DIET_CELLS_PER_STACK // group_count**2, 1, _MOST_DRAWS_PER_STACK))
        screens = can_screen(self.redrawer.prepared, self.base)
        while True:
            stack = self.redrawer.draw(size)
            faults = np.zeros((size, group_count), dtype=bool)
            if screens:
                stack = with_biomass(stack)
                faults = surely_overdrawn(stack)
            for draw, fault_count in enumerate(faults.sum(axis=1).tolist()):
                self._work += 1 if fault_count else _WORK_PER_BALANCE
                self._fault_counts += faults[draw]
                yield None if fault_count else self._balance(self.redrawer.model_of(stack, draw))

    def _balance(self, model: Model) -> Balanced | None:
        if (balanced := solve_if_possible(model, self.when_all_entered)) is None:
            return None
        at_fault = overdrawn(balanced) | has_negative_respiration(balanced)
        self._fault_counts += at_fault
        return None if at_fault.any() else balanced


def _is_far_behind(kept_count: int, expected_count: float) -> bool:
    """By Chernoff's bound. `expected_count` is what a run that just succeeds has kept by now."""
    margin = math.sqrt(-2 * expected_count * math.log(_CHANCE_OF_ERROR))
    return kept_count < expected_count - margin
