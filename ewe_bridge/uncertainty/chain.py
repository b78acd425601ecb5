"""Balanced draws from Markov chains, for models in which few joint draws balance.

A chain starts at the balanced model. A move redraws one group, or one stanza, and is kept if the
whole model still balances. The new values come from the same distribution as in rejection, so
this is a Metropolis sampler of the same draws. Many chains move in step, as one stack of models.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ewe_bridge.ecopath.balance import Remainder
from ewe_bridge.ecopath.inputs import Inputs
from ewe_bridge.uncertainty.mixing import HIGHEST_R_HAT, Mixing, autocorrelation, split_r_hat
from ewe_bridge.uncertainty.moves import StackBalance
from ewe_bridge.uncertainty.redrawing import Redrawer
from formats.findings import warn
from formats.model import Model
from formats.parts import Array

#: The work of a sweep grows faster than the cube of the number of groups.
MOST_GROUPS = 200
_CHAIN_COUNT = 20
_TUNING_SWEEPS = 10
# A group whose moves are seldom kept gets several in a sweep, so that about this many are kept.
_KEPT_MOVES_PER_SWEEP, _MOST_MOVES_PER_SWEEP = 0.6, 10
# Tried in turn until the chains have mixed: sweeps of warm-up, and then sweeps between draws.
_SCHEDULES = ((40, 5), (80, 10), (160, 20))
_MOST_GROUPS_NAMED = 5
_DRAWN = ("biomass", "pb", "qb", "ee", "imported_diet_share", "catch_by_fleet", "diet")


class Chains:
    """Chains that have warmed up. `mixing` says how well."""

    def __init__(self, redrawer: Redrawer, when_all_entered: Remainder) -> None:
        model, entered = redrawer.model, redrawer.prepared
        self._redrawer = redrawer
        self._balance = StackBalance(model, entered, when_all_entered)
        starts: dict[str, Any] = {
            name: np.array([getattr(entered, name)] * _CHAIN_COUNT) for name in _DRAWN
        }
        self._state = replace(entered, **starts)
        # A block is the groups that move together.
        self._blocks = [[stage.group for stage in stanza.stages] for stanza in model.stanzas]
        self._blocks += np.argwhere(entered.living & ~entered.in_stanza).tolist()
        self._kept, self._tried = np.zeros((2, len(self._blocks)))
        self._moves_per_sweep = np.ones(len(self._blocks), dtype=int)
        self._tune()
        self._spacing, self.mixing = self._warm_up()

    def models(self) -> Iterator[Model]:
        """Without end: each chain's state, every few sweeps."""
        while True:
            for chain in range(_CHAIN_COUNT):
                yield self._redrawer.model_of(self._state, chain)
            # The models above are views of the state.
            copies = {name: getattr(self._state, name).copy() for name in _DRAWN}
            self._state = replace(self._state, **copies)
            for _ in range(self._spacing):
                self._sweep()

    def _tune(self) -> None:
        for _ in range(_TUNING_SWEEPS):
            self._sweep()
        wanted = _KEPT_MOVES_PER_SWEEP * self._tried / np.maximum(self._kept, 1)
        self._moves_per_sweep = wanted.round().clip(1, _MOST_MOVES_PER_SWEEP).astype(int)

    def _warm_up(self) -> tuple[int, Mixing]:
        for sweep_count, spacing in _SCHEDULES:  # noqa: B007
            trace = self._trace(sweep_count)
            r_hat = split_r_hat(trace)
            if r_hat.max() <= HIGHEST_R_HAT:
                break
        self._warn_of_slow_groups(r_hat.reshape(2, -1).max(axis=0))
        return spacing, Mixing(
            r_hat=float(r_hat.max()),
            correlation=float(autocorrelation(trace, spacing).max()),
            accepted_share=float(self._kept.sum() / self._tried.sum()),
        )

    def _trace(self, sweep_count: int) -> Array:
        """The logarithm of each group's production and consumption, after each sweep."""
        flows = []
        for _ in range(sweep_count):
            self._sweep()
            flows.append(self._balance.solve(self._state)[1])
        return np.log(np.where(np.array(flows) > 0, flows, 1.0))

    def _sweep(self) -> None:
        for turn in range(self._moves_per_sweep.max()):
            proposals = _by_group(self._redrawer.draw(_CHAIN_COUNT))
            for block in np.flatnonzero(self._moves_per_sweep > turn):
                self._kept[block] += self._move(self._blocks[block], proposals)
                self._tried[block] += _CHAIN_COUNT

    def _move(self, groups: list[int], proposals: list[Array]) -> int:
        """Give these groups new values in every chain. Return how many chains keep them."""
        inputs = _by_group(self._state)
        before = [values[:, groups] for values in inputs]
        for values, proposed in zip(inputs, proposals, strict=True):
            values[:, groups] = proposed[:, groups]
        undone = np.flatnonzero(~self._balance.solve(self._state)[0])
        for values, earlier in zip(inputs, before, strict=True):
            values[undone[:, None], groups] = earlier[undone]
        return _CHAIN_COUNT - len(undone)

    def _warn_of_slow_groups(self, r_hat: Array) -> None:
        # R-hat cannot see a group that has stayed at the start in all chains.
        for block in np.flatnonzero(self._kept < _CHAIN_COUNT):
            r_hat[self._blocks[block]] = np.inf
        slowest = np.argsort(-r_hat, kind="stable")[:_MOST_GROUPS_NAMED]
        if slow := [group for group in slowest if r_hat[group] > HIGHEST_R_HAT]:
            model = self._redrawer.model
            warn(
                f"{model.label}: the chains did not mix: they still depend on where they started. "
                "So the bands may be too narrow. Nearly every new draw of "
                f"{', '.join(map(model.describe_group, slow))} unbalances the model. Lower the EE "
                "of their prey, or use a smaller --cv."
            )


def _by_group(stack: Inputs) -> list[Array]:
    """Views of the drawn inputs, with the chain on the first axis and the group on the second."""
    return [*(getattr(stack, name) for name in _DRAWN[:-1]), stack.diet.swapaxes(1, 2)]
