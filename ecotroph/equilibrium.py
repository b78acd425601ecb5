"""The equilibrium of both compartments under given fishing, and why there may be none."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ecotroph import fixed_point
from ecotroph.arrays import Array, Mask
from ecotroph.classes import describe_classes
from ecotroph.controls import Controls
from ecotroph.equations import Compartment, compartment, predator_classes, shares
from ecotroph.errors import EcoTrophError, warn
from ecotroph.foraging import amplification
from ecotroph.spectra import Spectra
from ecotroph.whole_system import WholeSystem, consumer_shares

#: How a scenario ended, and the status that each end is reported as.
SOLVED, STALLED, RUNAWAY, UNSETTLED = range(4)
STATUSES = np.array(["ok", "no_equilibrium", "no_equilibrium", "not_converged"], dtype=object)
# An input this many times above or below its reference is on its way to infinity or to zero.
_RUNAWAY_INPUT = 100.0


@dataclass(frozen=True, eq=False)
class State:
    """One compartment as (class, scenario), relative to the reference. NaN where unsolved.

    `stalled` marks the classes whose kinetics cannot be positive.
    """

    flow: Array
    biomass: Array
    outcome: NDArray[np.intp]
    stalled: Mask


@dataclass(frozen=True, eq=False)
class Ecosystem:
    """Spectra and controls, made ready for solving."""

    whole: Compartment
    accessible: Compartment

    @classmethod
    def of(cls, spectra: Spectra, controls: Controls, eats: Mask | None = None) -> "Ecosystem":
        levels, catch = spectra.trophic_level, spectra.catch
        eats = predator_classes(levels) if eats is None else eats
        predators = shares(eats, spectra.biomass * (spectra.production > 0))
        whole = compartment(levels, spectra.biomass, spectra.production, catch, predators, controls)
        # Accessible prey answer to all their predators. As in R, class 1 is the exception.
        biomass, production = spectra.accessible_biomass, spectra.accessible_production
        predators = predators.copy()
        predators[0] = shares(eats[0], biomass * (production > 0))
        accessible = compartment(levels, biomass, production, catch, predators, controls)
        unproductive = (catch > 0) & ~(whole.active & accessible.active)
        if unproductive.any():
            raise EcoTrophError(
                "There is catch but no accessible production in "
                f"{describe_classes(levels, unproductive)}, so fishing there cannot be diagnosed. "
                "Lower the catch or raise the production."
            )
        warn_of_unstable_reference(whole)
        return cls(whole, accessible)

    def solve(self, nominal_catch: Array) -> tuple[State, State]:
        """The whole and the accessible state. Both carry the outcome of the two together.

        `nominal_catch` is what each scenario's effort would take from the reference biomass.
        """
        whole = solve_whole(self.whole, self.whole.mortality_of(nominal_catch))
        with np.errstate(all="ignore"):
            fishing = self.accessible.mortality_of(nominal_catch)
            accessible = _solve_accessible(self.accessible, fishing, whole)
        if (failed := accessible.outcome != SOLVED).any():
            whole.flow[:, failed] = whole.biomass[:, failed] = np.nan
        return replace(whole, outcome=accessible.outcome, stalled=accessible.stalled), accessible


def solve_whole(part: Compartment, fishing: Array) -> State:
    """The equilibrium of a compartment that holds its own predators, under `fishing` mortality."""
    stalled = _cannot_be_positive(part, fishing)
    has_stalled = stalled.any(axis=0)
    if has_stalled.any():  # They get no result, so the solver is given an easy case instead.
        fishing = np.where(has_stalled, part.fishing_mortality, fishing)
    system = WholeSystem(part)
    with np.errstate(all="ignore"):
        state, flow, converged = system.solve(fishing)
        outcome = np.where(converged, SOLVED, UNSETTLED)
        inflow = system.inflow(state)
        if inflow is not None:
            outcome[~converged & (np.abs(np.log(inflow)) > np.log(_RUNAWAY_INPUT))] = RUNAWAY
        outcome[has_stalled] = STALLED
        return _state(part, system.kinetics(state), flow, outcome, stalled)


def warn_of_unstable_reference(part: Compartment) -> None:
    """Where a change of the input returns to it enlarged. Top-down control is not counted."""
    controls = part.controls
    if not (part.arena and controls.biomass_input_control):
        return
    growth = amplification(part.levels, controls.omega, controls.compensation_ratio)
    if controls.biomass_input_control * (consumer_shares(part) @ growth) > 1 + 1e-9:
        warn(
            "Biomass input control and foraging-arena control feed each other so strongly that the "
            "reference state may be unstable. Results can jump or go the wrong way, even with the "
            "status ok. Lower biomass_input_control, or raise omega or the compensation ratio.",
            stacklevel=3,
        )


def _cannot_be_positive(part: Compartment, fishing: Array) -> Mask:
    """The classes whose kinetics are 0 or less with any biomass of predators.

    Where catch exceeds production, natural mortality is negative, and predators only lower it.
    """
    stalled = np.zeros(fishing.shape, dtype=bool)
    rows = np.flatnonzero(part.predation_mortality[part.controlled, 0] <= 0)
    stalled[rows] = part.other_mortality[rows] + fishing[rows] <= 0
    return stalled


def _solve_accessible(part: Compartment, fishing: Array, whole: State) -> State:
    """The predators are known by now, so only class 1 can need iterating."""
    outcome = whole.outcome.copy()
    kinetics = part.controlled_kinetics(whole.biomass, fishing, out=np.empty_like(fishing))
    stalled = kinetics <= 0
    if part.predation_mortality[0, 0]:
        stalled[0] = _cannot_be_positive(part, fishing)[0]
    outcome[(outcome == SOLVED) & stalled.any(axis=0)] = STALLED
    inflow = whole.flow[0]
    if part.predation_mortality[0, 0]:
        remaining = np.flatnonzero(outcome == SOLVED)
        kinetics[0, remaining], converged = _first_class_kinetics(
            part, kinetics[:, remaining], fishing[:, remaining], inflow[remaining]
        )
        outcome[remaining[~converged]] = UNSETTLED
    flow = part.relative_flow(kinetics, fishing, inflow)
    return _state(part, kinetics, flow, outcome, stalled | whole.stalled)


def _first_class_kinetics(
    part: Compartment, kinetics: Array, fishing: Array, inflow: Array
) -> tuple[Array, Mask]:
    """The accessible kinetics of class 1, which follow accessible predators, and which converged.

    Only the `count` classes up to its last predator matter. What drives them is stacked in one
    array: their fishing mortality, the known kinetics from class 2, and the input.
    """
    count = np.flatnonzero(part.predator_shares[0])[-1] + 1

    def update(first: Array, drivers: Array) -> Array:
        fishing, kinetics = drivers[:count], np.vstack([first, drivers[count:-1]])
        flow = part.relative_flow(kinetics, fishing, drivers[-1])
        predators = part.predator_shares[:1, :count] @ part.relative_biomass(flow, kinetics)
        predation = part.predation_mortality[0] * predators ** part.controls.top_down_shape[0]
        following: Array = predation + part.other_mortality[0] + fishing[0]
        return following

    state, converged = fixed_point.solve(
        update,
        part.kinetics[:1] - part.fishing_mortality[:1] + fishing[:1],
        np.vstack([fishing[:count], kinetics[1:count], inflow]),
        part.kinetics[:1],
        np.vstack([part.fishing_mortality[:count], part.kinetics[1:count], [[1.0]]]),
    )
    return state[0], converged


def _state(
    part: Compartment, kinetics: Array, flow: Array, outcome: NDArray[np.intp], stalled: Mask
) -> State:
    biomass = part.relative_biomass(flow, kinetics)
    biomass[~part.active] = 1.0
    outcome[(outcome == SOLVED) & ~np.isfinite((flow + biomass).sum(axis=0))] = UNSETTLED
    if (failed := outcome != SOLVED).any():
        flow[:, failed] = biomass[:, failed] = np.nan
    return State(flow, biomass, outcome, stalled)
