"""The equations of a compartment that holds its own predators, as a fixed point."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecotroph import fixed_point
from ecotroph.arrays import Array, Mask
from ecotroph.equations import Compartment, shares
from ecotroph.limited_flow import Arena, flow_of

# After this many passes the flow is solved closely. Single steps may never settle if a class is on
# the edge of dying out.
_QUICK_PASSES = 24


def consumer_shares(part: Compartment) -> Array:
    """The share of each class in the reference biomass from level 2."""
    return shares(part.levels > 1.5, part.biomass * part.active)


@dataclass(frozen=True, eq=False)
class WholeSystem:
    """Its state is the kinetics and, under biomass input control, a row for the relative input."""

    part: Compartment

    def kinetics(self, state: Array) -> Array:
        return state[: len(self.part.levels)]

    def inflow(self, state: Array) -> Array | None:
        return state[len(self.part.levels)] if self._feedback else None

    def solve(self, fishing: Array) -> tuple[Array, Array, Mask]:
        """The state and the relative flow under `fishing` mortality, and where they converged."""
        start = self._response(np.ones_like(fishing), fishing)
        if self.part.arena:
            return self._solve_with_flow_carried(self.part.arena, start, fishing)
        return self._solve_from(start, fishing)

    def _solve_from(self, start: Array, fishing: Array) -> tuple[Array, Array, Mask]:
        part = self.part
        reference = np.vstack([part.kinetics, [[1.0]]]) if self._feedback else part.kinetics
        state, converged = fixed_point.solve(
            self._update, start, fishing, reference, part.fishing_mortality
        )
        return state, self._flow(state, fishing), converged

    def _solve_with_flow_carried(
        self, arena: Arena, start: Array, fishing: Array
    ) -> tuple[Array, Array, Mask]:
        """The limited flow is slow to solve, so each pass only improves that of the pass before.

        The logarithm of the flow is carried in rows below the state. A scenario counts as solved
        only if its state then holds with the exact flow. The others are solved with the exact flow
        in every pass.
        """
        size, passes = len(start), itertools.count()

        def update(carried: Array, fishing: Array) -> Array:
            state = carried[:size]
            log_flow = arena.improved_guess(
                carried[size:],
                self._log_passing(state, fishing),
                closely=next(passes) >= _QUICK_PASSES,
            )
            return np.concatenate([self._next(state, flow_of(log_flow), fishing), log_flow])

        carried = np.concatenate([start, np.zeros_like(fishing)])
        carried, settled = fixed_point.iterate(update, carried, fishing, unknowns=size)
        state = carried[:size]
        flow = arena.flow(self._log_passing(state, fishing), carried[size:])
        change = fixed_point.largest_change(state, self._next(state, flow, fishing))
        converged = settled & (change <= fixed_point.TOLERANCE)
        if (left := ~converged).any():
            start = np.where(settled, state, start)
            state[:, left], flow[:, left], converged[left] = self._solve_from(
                start.compress(left, axis=1), fishing.compress(left, axis=1)
            )
        return state, flow, converged

    def _flow(self, state: Array, fishing: Array) -> Array:
        return self.part.relative_flow(self.kinetics(state), fishing, self.inflow(state))

    def _log_passing(self, state: Array, fishing: Array) -> Array:
        return self.part.log_passing(self.kinetics(state), fishing, self.inflow(state))

    def _update(self, state: Array, fishing: Array) -> Array:
        return self._next(state, self._flow(state, fishing), fishing)

    def _next(self, state: Array, flow: Array, fishing: Array) -> Array:
        return self._response(self.part.relative_biomass(flow, self.kinetics(state)), fishing)

    def _response(self, relative_biomass: Array, fishing: Array) -> Array:
        """The state that a biomass leads to."""
        feedback = self._feedback
        state = np.empty((len(fishing) + bool(feedback), fishing.shape[1]))
        self.part.controlled_kinetics(relative_biomass, fishing, out=self.kinetics(state))
        if feedback:
            state[-1] = 1 - feedback + feedback * (self._consumers @ relative_biomass)
        return state

    @cached_property
    def _consumers(self) -> Array:
        return consumer_shares(self.part)

    @cached_property
    def _feedback(self) -> float:
        """The strength of biomass input control. It is 0 if there are no consumers."""
        strength = self.part.controls.biomass_input_control
        return strength if strength and self._consumers.any() else 0.0
