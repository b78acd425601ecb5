"""The stable age structure that ties the life stages of a multi-stanza group together."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from formats.findings import Finding
from formats.model import Model
from formats.parts import EWE_GROWTH_EXPONENT, Array, Stanza
from formats.rpath.growth import relative_biomass_and_qb

OLDEST_MONTH = 400
# Divided by K, this is the month at which a fish reaches 90% of its final weight.
_MONTHS_TO_FULL_GROWTH = 40.3978
_NOTICEABLE_ROUNDING = 0.01


@dataclass(frozen=True)
class AgeStructure:
    """One value for each month of age, from 0. The last is a plus group of all older fish.

    Attributes
    ----------
    stage
        Position in `Stanza.stages`.
    survivors
        Per recruit.
    weight, ration
        As shares of their asymptotic values.
    walford_slope, walford_intercept
        Next month's weight in the plus group is intercept + slope x this month's.
    """

    stage: NDArray[np.intp]
    survivors: Array
    weight: Array
    ration: Array
    walford_slope: float
    walford_intercept: float

    def by_stage(self, per_fish: Array) -> Array:
        """The sum over each stage's survivors."""
        return np.bincount(self.stage, self.survivors * per_fish).astype(float)


def stanza_lack(model: Model, stanza: Stanza) -> str | None:
    """What a stanza lacks for its age structure to be computed, or None."""
    leader = stanza.stages[stanza.leading_biomass_stage].group
    qb_leader = stanza.stages[stanza.leading_qb_stage].group
    needs = [
        ("biomass", leader, model.groups[leader].biomass),
        ("Q/B", qb_leader, model.groups[qb_leader].qb),
        ("growth rate K", leader, model.groups[leader].growth_k_per_year),
        *(
            ("total mortality", stage.group, model.groups[stage.group].pb)
            for stage in stanza.stages
        ),
    ]
    lacking = [
        f"the {name} of {model.describe_group(group)}"
        for name, group, value in needs
        if not value > 0
    ]
    return " and ".join(lacking) or None


def age_structure(
    model: Model, stanza: Stanza, precision: type[np.floating] = np.float32
) -> AgeStructure:
    """The age structure that EwE gives a stanza that lacks nothing.

    The plus group rests on ratios of tiny differences. EwE takes them in single precision, and
    its numbers can only be matched by doing the same.
    """
    leader = model.groups[stanza.stages[stanza.leading_biomass_stage].group]
    growth_k = float(precision(leader.growth_k_per_year))
    starts = np.array([0, *(stage.start_age_months for stage in stanza.stages[1:])])
    grown = round(min(OLDEST_MONTH, _MONTHS_TO_FULL_GROWTH / growth_k))
    months = np.arange(min(OLDEST_MONTH, max(grown, starts[-1] + 12)) + 1)
    stage = np.searchsorted(starts, months, side="right") - 1

    mortality = np.array([model.groups[member.group].pb for member in stanza.stages])
    monthly_survival = np.exp(-(mortality[stage] + stanza.accumulation_rate) / 12)
    survivors = np.concatenate([[1.0], np.cumprod(monthly_survival[:-1])])
    exponent = precision(growth_k) * months.astype(precision) / precision(12)
    weight = ((1 - np.exp(-exponent.astype(float))) ** 3).astype(precision)
    ration = (weight.astype(float) ** (2 / 3)).astype(precision)

    survival = precision(monthly_survival[-1])
    if survival < 1:
        survivors[-1] /= 1 - survival
    # Long after growth has ended the gains round to 0. EwE divides by them all the same.
    with np.errstate(all="ignore"):
        slope, ration_slope = _walford_slope(weight), _walford_slope(ration)
        slope = slope if np.isfinite(slope) else precision(0)
        # EwE takes the ration's intercept with the slope of the weight.
        intercept = weight[-1] - slope * weight[-2]
        ration_intercept = ration[-1] - slope * ration[-2]
        weight[-1] = _plus_group_mean(weight[-1], intercept, slope, survival)
        ration[-1] = _plus_group_mean(ration[-1], ration_intercept, ration_slope, survival)
    return AgeStructure(
        stage, survivors, weight.astype(float), ration.astype(float), float(slope), float(intercept)
    )


def stage_values(model: Model) -> tuple[Array, Array, list[Finding]]:
    """Every group's biomass and Q/B, with those of life stages following their leading stage."""
    biomass, qb = model.values("biomass"), model.values("qb")
    findings: list[Finding] = []
    for stanza in model.stanzas:
        groups = [stage.group for stage in stanza.stages]
        biomass[groups], qb[groups] = values = stanza_values(model, stanza)
        if stanza.growth_exponent == EWE_GROWTH_EXPONENT and not stanza_lack(model, stanza):
            findings += _rounding_errors(model, stanza, values)
    return biomass, qb, findings


def stanza_values(model: Model, stanza: Stanza) -> tuple[Array, Array]:
    """The biomass and Q/B of each stage. They stay as entered if the stanza lacks an input."""
    members = [model.groups[stage.group] for stage in stanza.stages]
    if stanza_lack(model, stanza):
        biomass, qb = np.array([(member.biomass, member.qb) for member in members], float).T
        return biomass, qb
    if stanza.growth_exponent == EWE_GROWTH_EXPONENT:
        return _biomass_and_qb(model, stanza, np.float32)
    leader, qb_leader = members[stanza.leading_biomass_stage], members[stanza.leading_qb_stage]
    mortalities = [member.pb for member in members]
    biomass, qb = relative_biomass_and_qb(stanza, leader.growth_k_per_year, mortalities)
    return _positive_or_blank(leader.biomass * biomass), _positive_or_blank(qb_leader.qb * qb)


def _rounding_errors(
    model: Model, stanza: Stanza, values: tuple[Array, Array]
) -> Iterator[Finding]:
    exact_values = _biomass_and_qb(model, stanza, np.float64)
    for name, ours, exact in zip(("biomass", "Q/B"), values, exact_values, strict=True):
        worst = int(np.argmax(np.abs(ours - exact) / exact))
        if abs(ours[worst] - exact[worst]) > _NOTICEABLE_ROUNDING * exact[worst]:
            yield Finding(
                "warning",
                model.describe_group(stanza.stages[worst].group),
                f"its {name} is {ours[worst]:.4g}, as in EwE, but that value has a large rounding "
                f"error: exact arithmetic gives {exact[worst]:.4g}.",
                f"Lower the start age of the last stage of stanza '{stanza.name}', so that the "
                "stage starts before the fish are fully grown.",
            )


def _biomass_and_qb(
    model: Model, stanza: Stanza, precision: type[np.floating]
) -> tuple[Array, Array]:
    ages = age_structure(model, stanza, precision)
    biomass = ages.by_stage(ages.weight)
    lead, qb_lead = stanza.leading_biomass_stage, stanza.leading_qb_stage
    with np.errstate(all="ignore"):  # A stage with no survivors is left unknown.
        qb = ages.by_stage(ages.ration) / biomass
        values = (
            model.groups[stanza.stages[lead].group].biomass * biomass / biomass[lead],
            model.groups[stanza.stages[qb_lead].group].qb * qb / qb[qb_lead],
        )
    return _positive_or_blank(values[0]), _positive_or_blank(values[1])


def _positive_or_blank(values: Array) -> Array:
    return np.where(np.isfinite(values) & (values > 0), values, np.nan)


def _walford_slope(by_month: NDArray[np.floating]) -> np.floating:
    """The last month's gain over the gain of the month before."""
    slope: np.floating = (by_month[-1] - by_month[-2]) / (by_month[-2] - by_month[-3])
    return slope


def _plus_group_mean(
    first: np.floating, intercept: np.floating, slope: np.floating, survival: np.floating
) -> np.floating:
    unity = type(survival)(1)  # Keeps the arithmetic in the precision of the arguments.
    mean = (survival * intercept + (unity - survival) * first) / (unity - slope * survival)
    return mean if np.isfinite(mean) and mean >= 0 else first
