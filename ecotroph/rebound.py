"""Accessible biomass that exceeds the total biomass, and the groups that cause it.

EcoTroph solves the accessible part as a flow of its own. Where the catch takes nearly all of the
accessible production, little natural mortality is left, and with less fishing that part rebounds
without regard to the whole. The catch is computed from it, and so rests on the same rebound.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecotroph.arrays import Array, Mask, ratio
from ecotroph.catch_diagnosis import CatchSpectra, fish_kinetics_caution
from ecotroph.cautions import Caution, in_force
from ecotroph.classes import between, class_gaps
from ecotroph.occupancy import above_every_group
from ecotroph.solutions import Solution
from ecotroph.spectra import Spectra
from ecotroph.table import describe_groups

#: How far the excess of a scenario reaches, from the least to the gravest.
NOWHERE, IN_SOME_CLASSES, AMONG_PREDATORS, OVERALL = range(4)
_PLACES = {
    OVERALL: "in the whole ecosystem",
    AMONG_PREDATORS: "among the predators",
    IN_SOME_CLASSES: "in some trophic classes",
}
#: The totals and indicators that are computed from the accessible part.
RESTING_COLUMNS = (
    *("accessible_biomass", "accessible_production", "catch", "predator_catch"),
    *("accessible_biomass_trophic_level", "accessible_biomass_depletion"),
    *("catch_trophic_level", "whole_catch_trophic_level"),
)
_ADVICE = (
    "Do not rely on any result that is marked with such a caution. Try other accessibilities, and "
    "check the catch against Ecosim with compare."
)
_SOLVER_ERROR = 1e-9
# Above every group, a class with less than this share of the consumers' biomass marks only its
# own row, and not its scenario.
_LEAST_BIOMASS_SHARE = 0.001
# A group is at fault if it has at least this share of the blame of the worst group.
_LEAST_BLAME = 0.2
# A loss rate of 1 or more rebounds without limit. This keeps the blame for it finite.
_HIGHEST_LOSS_RATE = 0.999


@dataclass(frozen=True, eq=False)
class Excess:
    """Where the accessible part exceeds the whole.

    `reach` is by scenario, from NOWHERE to OVERALL. `amount` is by class: the accessible biomass
    where it is too high, summed over the scenarios.
    """

    reach: NDArray[np.int8]
    amount: Array

    @classmethod
    def of(cls, spectra: Spectra, solution: Solution, predator_level: float) -> "Excess":
        exceeds = exceeding_classes(spectra, solution)
        reach = np.full(len(exceeds), NOWHERE, dtype=np.int8)
        if not exceeds.any():
            return cls(reach, np.zeros(exceeds.shape[1]))
        is_large = spectra.biomass > _LEAST_BIOMASS_SHARE * spectra.biomass[1:].sum()
        reach[(exceeds & (is_large | ~above_every_group(spectra))).any(axis=1)] = IN_SOME_CLASSES
        for place, lowest_level in ((AMONG_PREDATORS, predator_level), (OVERALL, 2.0)):
            counted = between(spectra.trophic_level, lowest_level)
            accessible = solution.accessible_biomass @ (spectra.accessible_biomass * counted)
            whole = solution.biomass @ (spectra.biomass * counted)
            reach[accessible > whole * (1 + _SOLVER_ERROR)] = place
        relative = solution.accessible_biomass.sum(axis=0, where=exceeds)
        return cls(reach, relative * spectra.accessible_biomass)

    @classmethod
    def joined(cls, parts: list["Excess"]) -> "Excess":
        reach = np.concatenate([part.reach for part in parts])
        return cls(reach, np.sum([part.amount for part in parts], axis=0))

    def scenario_cautions(self, spectra: Spectra) -> list[Caution]:
        """The gravest first. A scenario gets at most one."""
        return [
            self.caution(spectra, self.reach == reach, place, columns=RESTING_COLUMNS)
            for reach, place in _PLACES.items()
            if (self.reach == reach).any()
        ]

    def class_cautions(self, spectra: Spectra, solution: Solution) -> list[Caution]:
        rows = exceeding_classes(spectra, solution).ravel()
        return in_force([self.caution(spectra, rows, "in this class", columns=RESTING_COLUMNS)])

    def caution(
        self, spectra: Spectra, rows: Mask, place: str, *, columns: tuple[str, ...]
    ) -> Caution:
        if isinstance(spectra, CatchSpectra):
            return fish_kinetics_caution(rows, place)
        at_fault = groups_at_fault(spectra, self.amount)
        names = describe_groups(spectra.group_names, at_fault) if at_fault.size else ""
        cause = f" The cause is the heavy fishing of {names}." if names else ""
        return Caution(
            "impossible",
            "Impossible accessible biomass" + (f", from {names}" if names else ""),
            f"The accessible biomass or its production exceeds the total {place}. That is "
            f"impossible, and the catch is computed from the accessible biomass.{cause}",
            rows,
            _ADVICE,
            columns,
        )


def exceeding_classes(spectra: Spectra, solution: Solution) -> Mask:
    """As (scenario, class): where the accessible biomass or production is above the total."""
    biomass_share = ratio(spectra.accessible_biomass, spectra.biomass, 0.0)
    production_share = ratio(spectra.accessible_production, spectra.production, 0.0)
    margin = 1 - _SOLVER_ERROR
    return (solution.accessible_biomass * (margin * biomass_share) > solution.biomass) | (
        solution.accessible_production * (margin * production_share) > solution.production
    )


def groups_at_fault(spectra: Spectra, amount: Array) -> NDArray[np.intp]:
    """The groups whose catch drives the rebound of the classes that hold `amount`, worst first.

    Without fishing or top-down control, the accessible biomass of a class grows by the factor
    exp(Σ φ Δτ) / (1 - φ), where φ is catch over accessible production and the sum is over the
    classes below. A group is blamed for each term by its share in the catch of that class.
    """
    if spectra.groups is None:
        return np.array([], dtype=np.intp)
    loss_rate = ratio(spectra.catch, spectra.accessible_production, 0.0)
    amount_above = amount.sum() - np.cumsum(amount)
    effect = loss_rate * class_gaps(spectra.trophic_level) * amount_above
    effect -= np.log1p(-np.minimum(loss_rate, _HIGHEST_LOSS_RATE)) * amount
    blame = ratio(spectra.catch_by_group, spectra.catch, 0.0) @ effect
    worst_first = np.argsort(-blame, kind="stable")
    at_fault: NDArray[np.intp] = worst_first[blame[worst_first] > _LEAST_BLAME * blame.max()]
    return at_fault
