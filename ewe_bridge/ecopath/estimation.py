"""Estimating the missing B, P/B, Q/B and EE, by EwE's rules and in EwE's order.

The rules are numbered as in docs/ecopath.md. Each returns whether it estimated anything.
"""

import numpy as np

from ewe_bridge.ecopath.balanced import ROUNDING, ratio
from ewe_bridge.ecopath.equations import Equations
from ewe_bridge.ecopath.estimation_errors import estimation_errors
from ewe_bridge.ecopath.ewe_differences import difference_from_ewe
from ewe_bridge.ecopath.inputs import Inputs, Mask, blank_as_zero
from formats.findings import UnsolvableError
from formats.model import Model
from formats.parts import Array

# EwE can estimate a predator's consumption from the production of a prey that nothing else
# explains. It ignores a prey whose unexplained production is below this flow.
_LEAST_UNEXPLAINED_FLOW = 1e-4
_RULE_4_IN_EWE = (
    "it estimates this group's consumption only from its living prey. It ignores detritus and "
    "imported food, and gives the immigration of the prey the wrong sign"
)


def estimate(model: Model, inputs: Inputs) -> None:
    """Fill in every living group's missing values, or raise UnsolvableError."""
    with np.errstate(divide="ignore", invalid="ignore"):
        _Estimation(model, inputs).run()


class _Estimation(Equations):
    def __init__(self, model: Model, inputs: Inputs) -> None:
        super().__init__(inputs)
        self.model = model

    def run(self) -> None:
        ewe_threshold = np.full_like(self.loss_flows, _LEAST_UNEXPLAINED_FLOW)
        while self.is_incomplete().any():
            self.inputs.apply_pq()
            if self.pb_from_demand() or self.ee_from_demand() or self.biomass_from_demand():
                continue
            # EwE tries all the remaining rules before it returns to the first three.
            progress = self.consumption_from_all_prey()
            progress |= self.consumption_from_one_prey(ewe_threshold)
            if self.has_unknown_consumption().any():
                progress |= self.biomass_and_qb_from_one_prey() or self.joint_solution()
            # EwE's fixed threshold fails a model whose flows are tiny in its unit of biomass.
            relative_threshold = ROUNDING * self.inputs.biomass * self.inputs.pb
            progress = progress or self.consumption_from_one_prey(relative_threshold)
            if not progress and self.is_incomplete().any():
                raise UnsolvableError(self.model.label, estimation_errors(self.model, self))
        self.inputs.apply_pq()

    def fill(self, values: Array, estimates: Array, where: Mask) -> bool:
        where = where & self.inputs.living & np.isnan(values) & np.isfinite(estimates)
        values[where] = estimates[where]
        return bool(where.any())

    def pb_from_demand(self) -> bool:
        """P/B from the group's own equation, once all predation on it is known (rule 1)."""
        inputs = self.inputs
        if not np.isnan(inputs.pb[inputs.living]).any():
            return False
        pb = (self.demand() / inputs.biomass + self.loss_rates) / inputs.ee
        return self.fill(inputs.pb, pb, (self.unknown_predator_count() == 0) & (pb > 0))

    def ee_from_demand(self) -> bool:
        """EE from the group's own equation, once all predation on it is known (rule 2)."""
        ee = efficiencies(self.inputs)
        ready = (self.unknown_predator_count() == 0) & (ee >= -ROUNDING)
        return self.fill(self.inputs.ee, ee, ready)

    def biomass_from_demand(self) -> bool:
        """Biomass from the group's own equation, allowing for cannibalism (rule 3)."""
        inputs = self.inputs
        left = self.production_left_per_biomass()
        biomass = self.demand() / left
        ready = self.other_predators_known() & ~np.isnan(inputs.qb) & (inputs.pb * inputs.ee > 0)
        return self.fill(inputs.biomass, biomass, ready & (left > 0) & (biomass > 0))

    def set_consumption(self, predator: int, consumption: float) -> bool:
        """Give a predator whichever one of B and Q/B it lacks."""
        inputs = self.inputs
        for unknown, known in ((inputs.biomass, inputs.qb), (inputs.qb, inputs.biomass)):
            if np.isnan(unknown[predator]) and known[predator] > 0:
                unknown[predator] = consumption / known[predator]
                return True
        return False

    def consumption_from_all_prey(self) -> bool:
        """A predator's B or Q/B from what is unexplained in all its living prey (rule 4)."""
        inputs = self.inputs
        progress = False
        unexplained, unknown_count = self.unexplained_production(), self.unknown_predator_count()
        for predator in np.flatnonzero(self.has_unknown_consumption()).tolist():
            prey = self.is_eaten_by[:, predator] & inputs.living
            eaten = unexplained[prey].sum()
            if not (eaten > _LEAST_UNEXPLAINED_FLOW and (unknown_count[prey] == 1).all()):
                continue
            living_share = inputs.diet[prey, predator].sum()
            other_food = (
                inputs.imported_diet_share[predator] + inputs.diet[~inputs.living, predator].sum()
            )
            consumption = eaten / living_share if other_food else eaten
            if self.set_consumption(predator, consumption):
                progress = True
                in_ewe = eaten - 2 * inputs.immigration[prey].sum()
                if not np.isclose(in_ewe, consumption, rtol=1e-4, atol=0):
                    self.note_difference(predator, _RULE_4_IN_EWE)
                unexplained, unknown_count = (
                    self.unexplained_production(),
                    self.unknown_predator_count(),
                )
        return progress

    def consumption_from_one_prey(self, threshold: Array) -> bool:
        """A predator's B or Q/B from a prey that has no other unknown predator (rule 5)."""
        progress = False
        unexplained, unknown_count = self.unexplained_production(), self.unknown_predator_count()
        for prey in np.flatnonzero(self.inputs.living):
            if unknown_count[prey] != 1 or not unexplained[prey] > threshold[prey]:
                continue
            predator = int(np.argmax(self.is_eaten_by[prey] & self.has_unknown_consumption()))
            if self.set_consumption(predator, unexplained[prey] / self.inputs.diet[prey, predator]):
                progress = True
                unexplained, unknown_count = (
                    self.unexplained_production(),
                    self.unknown_predator_count(),
                )
        return progress

    def biomass_and_qb_from_one_prey(self) -> bool:
        """A predator's B and Q/B from one fully known prey and its own equation (rule 6)."""
        inputs = self.inputs
        known_prey = inputs.living & ~self.is_incomplete() & (self.unknown_predator_count() == 1)
        for group in np.flatnonzero(inputs.living & np.isnan(inputs.biomass) & np.isnan(inputs.qb)):
            candidates = np.flatnonzero(known_prey & self.is_eaten_by[:, group])
            if not candidates.size or not self.other_predators_known()[group]:
                continue
            consumption = (
                self.unexplained_production()[candidates[-1]] / inputs.diet[candidates[-1], group]
            )
            biomass = (self.demand()[group] + self.cannibalism[group] * consumption) / (
                inputs.pb[group] * inputs.ee[group] - self.loss_rates[group]
            )
            if 0 < biomass < np.inf and consumption >= 0:
                inputs.biomass[group], inputs.qb[group] = biomass, consumption / biomass
                return True
        return False

    def joint_solution(self) -> bool:
        """All unknown B and Q/B together, by least squares over their equations (rule 7).

        Unknowns that the equations do not determine stay unknown, since P/Q may yet give them.
        """
        inputs = self.inputs
        unknowns = np.flatnonzero(self.has_unknown_consumption())
        lacks_biomass = np.isnan(inputs.biomass[unknowns])
        known_factor = np.where(lacks_biomass, inputs.qb[unknowns], inputs.biomass[unknowns])
        if np.isnan(known_factor).any():
            return False
        net_rate = inputs.pb * inputs.ee - self.loss_rates
        matrix = -inputs.diet[:, unknowns] * known_factor
        matrix[unknowns, np.arange(unknowns.size)] += np.where(lacks_biomass, net_rate[unknowns], 0)
        target = self.demand() - blank_as_zero(inputs.biomass) * net_rate
        rows = inputs.living & ~np.isnan(net_rate) & (matrix != 0).any(axis=1)
        # Columns are scaled so that the rank does not depend on the units of the unknowns.
        scale = np.linalg.norm(matrix[rows], axis=0)
        if not scale.any() or not np.isfinite(scale.sum() + target[rows].sum()):
            return False
        scale[scale == 0] = 1.0
        scaled = matrix[rows] / scale
        inverse = np.linalg.pinv(scaled, rcond=1e-12)
        solution = inverse @ target[rows] / scale
        fixed = np.abs(inverse @ scaled - np.eye(unknowns.size)).max(axis=1) < 1e-8
        if not fixed.any() or not (solution[fixed] > 0).all():
            return False
        for values, chosen in (
            (inputs.biomass, fixed & lacks_biomass),
            (inputs.qb, fixed & ~lacks_biomass),
        ):
            values[unknowns[chosen]] = solution[chosen]
        self.note_rates_in_joint_solution(unknowns[fixed], lacks_biomass[fixed], unknowns)
        return True

    def note_rates_in_joint_solution(
        self, solved: np.ndarray, lacked_biomass: Mask, unknowns: np.ndarray
    ) -> None:
        """EwE's joint solution mishandles accumulation and emigration that are entered as rates."""
        for group in solved[lacked_biomass & (self.loss_rates[solved] != 0)]:
            cause = "it leaves out this group's accumulation and emigration rates"
            self.note_difference(group, f"{cause} when it estimates several groups together")
        emigrants = np.flatnonzero(self.inputs.living & (self.inputs.emigration_rate > 0))
        for group in np.setdiff1d(emigrants, unknowns):
            self.inputs.findings.append(
                difference_from_ewe(
                    self.model.describe_group(group),
                    f"other estimates for {', '.join(map(self.model.describe_group, solved))}",
                    "it wrongly adds this group's emigration rate to the losses of every group "
                    "that it estimates together",
                    "Enter the emigration as a flow to get the same numbers in both programs.",
                )
            )

    def note_difference(self, group: int, cause: str) -> None:
        self.inputs.findings.append(
            difference_from_ewe(
                self.model.describe_group(group),
                "other estimates",
                f"{cause}. Our estimates agree with the entered values, and EwE's may not",
                "Enter its biomass and Q/B to get the same numbers in both programs.",
            )
        )


def efficiencies(inputs: Inputs) -> Array:
    """EE from the flows. A life stage's accumulation is left out: its age structure carries it.

    The inputs may be a stack of models, along a first axis.
    """
    accumulation = inputs.accumulation + inputs.accumulation_rate * inputs.biomass
    used = (
        (inputs.diet @ blank_as_zero(inputs.biomass * inputs.qb)[..., None])[..., 0]
        + inputs.catch_by_fleet.sum(axis=-1)
        + np.where(inputs.in_stanza, 0.0, accumulation)
        + inputs.emigration
        + inputs.emigration_rate * inputs.biomass
        - inputs.immigration
    )
    production = inputs.biomass * inputs.pb
    return ratio(used, production)
