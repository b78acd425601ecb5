"""PREBAL: rules of thumb for the biomasses and rates of a food web (Link 2010).

They are notes, since a sound model may break any of them. That production is below consumption,
and the catch below production, is checked with the other plausible values.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecotroph.arrays import Mask
from ewe_bridge.ecopath.balanced import Balanced, ratio
from formats.findings import Finding
from formats.model import Model
from formats.parts import Array

_SUBJECT = "PREBAL"
_USUAL_ORDERS_OF_MAGNITUDE = (5, 7)
# These limits are ours: Link gives no number for "far", "of the order of" or "near".
_FAR_DEVIATIONS, _SAME_ORDER_FACTOR, _NEAR_SHARE = 2, 10, 0.5
_FEWEST_GROUPS_FOR_A_LINE = 4
_LEAST_LEVEL_RANGE = 0.5
_ROUNDING_DECADES = 1e-9


@dataclass(frozen=True, eq=False)
class Trend:
    """The least-squares line of a quantity's common logarithm on trophic level.

    `expected` is by group: its value on the line, or NaN if the group is not counted.
    """

    slope: float
    expected: Array
    is_far: Mask


def quantities(balanced: Balanced) -> dict[str, Array]:
    """Those that should fall with trophic level, with NaN for detritus and for 0."""
    values = {
        "biomass": balanced.biomass,
        "P/B": balanced.pb,
        "Q/B": balanced.qb,
        "R/B": ratio(balanced.respiration, balanced.biomass),
        "production": balanced.production,
        "consumption": balanced.consumption,
        "respiration": balanced.respiration,
    }
    living = ~balanced.model.is_detritus
    return {name: np.where(living & (value > 0), value, np.nan) for name, value in values.items()}


def trend_of(trophic_level: Array, values: Array) -> Trend | None:
    """None if the groups are too few, or too near one level."""
    counted = np.isfinite(values)
    levels, logarithms = trophic_level[counted], np.log10(values[counted])
    if counted.sum() < _FEWEST_GROUPS_FOR_A_LINE or np.ptp(levels) < _LEAST_LEVEL_RANGE:
        return None
    slope, intercept = np.polyfit(levels, logarithms, 1)
    on_line = np.where(counted, intercept + slope * trophic_level, np.nan)
    distance = np.abs(np.log10(values) - on_line)
    deviation = np.sqrt(np.nansum(distance**2) / (counted.sum() - 2))
    is_far = distance > _FAR_DEVIATIONS * deviation + _ROUNDING_DECADES
    return Trend(float(slope), 10**on_line, is_far)


def prebal_findings(balanced: Balanced) -> list[Finding]:
    notes = [*_biomass_notes(balanced), *_rate_notes(balanced), *_flow_notes(balanced)]
    return [Finding("note", _SUBJECT, problem, remedy) for problem, remedy in notes]


def _biomass_notes(balanced: Balanced) -> Iterator[tuple[str, str]]:
    model, biomass = balanced.model, quantities(balanced)["biomass"]
    if not (trend := trend_of(balanced.trophic_level, biomass)):
        return
    far = f" Far from that line: {_names(model, trend.is_far)}." if trend.is_far.any() else ""
    yield (
        f"the slope of log10 biomass on trophic level is {trend.slope:.2f}.{far}",
        "`ewe-bridge plot --kind prebal` shows the line.",
    )
    span = np.log10(np.nanmax(biomass) / np.nanmin(biomass))
    fewest, most = _USUAL_ORDERS_OF_MAGNITUDE
    if not fewest <= span <= most:
        remedy = "Check the smallest and the largest biomass."
        yield (
            f"the biomasses span {span:.1f} orders of magnitude. {fewest} to {most} are usual.",
            "A smaller span is normal in lakes and estuaries." if span < fewest else remedy,
        )
    detritus = np.nansum(balanced.biomass[model.is_detritus])
    producers = np.nansum(biomass * model.values("producer_share"))
    if detritus and producers and abs(np.log(detritus / producers)) > np.log(_SAME_ORDER_FACTOR):
        yield (
            f"the biomass of detritus is {detritus / producers:.2g} times that of the producers.",
            "The two usually have the same order of magnitude.",
        )


def _rate_notes(balanced: Balanced) -> Iterator[tuple[str, str]]:
    for name, values in quantities(balanced).items():
        trend = None if name == "biomass" else trend_of(balanced.trophic_level, values)
        if trend and trend.slope > _ROUNDING_DECADES:
            yield (
                f"{name} rises with trophic level: the slope of its log10 is {trend.slope:.2f}.",
                "It usually falls, except among birds and mammals.",
            )


def _flow_notes(balanced: Balanced) -> Iterator[tuple[str, str]]:
    model, production = balanced.model, balanced.production
    producer_share = model.values("producer_share")
    primary = producer_share @ production
    too_productive = (producer_share == 0) & (production > _NEAR_SHARE * primary) & (primary > 0)
    if too_productive.any():
        yield (
            f"the production of {_names(model, too_productive)} is more than half of all the "
            "primary production.",
            "Check the biomass and P/B, unless the food is imported.",
        )
    mostly_fished = ~model.is_detritus & (balanced.catch > balanced.predation)
    if mostly_fished.any():
        yield (
            "the catch is larger than the amount that predators eat, for "
            f"{_names(model, mostly_fished)}.",
            "Unless these are top predators or heavily fished, look for missing predators.",
        )


def _names(model: Model, chosen: Mask) -> str:
    return ", ".join(map(model.describe_group, np.flatnonzero(chosen)))
