"""Which classes hold a group, and which hold only the tails of the groups' smoothing curves."""

import numpy as np

from ecotroph.arrays import Mask
from ecotroph.cautions import Caution, in_force
from ecotroph.classes import between, floored_levels
from ecotroph.spectra import Spectra

#: A group's curve is a tail where it is below this share of its peak.
TAIL = 0.1
# A class holds only a trace if, for each trophic level of its width, it has less than this share
# of the whole. That is 0.1% for a class of the usual width.
_TRACE_DENSITY = 0.01


def above_every_group(spectra: Spectra) -> Mask:
    """By class. No class counts as such in spectra that do not come from groups' biomasses."""
    if not has_biomass_by_group(spectra):
        return np.zeros(len(spectra.trophic_level), dtype=bool)
    groups = spectra.transposed_groups()[0]
    highest = groups.trophic_level[groups.biomass > 0].max(keepdims=True)
    return ~between(spectra.trophic_level, 1, floored_levels(highest, spectra.class_width)[0])


def without_group(spectra: Spectra) -> Mask:
    """The classes above every group, and those in a gap that only tails reach."""
    if not has_biomass_by_group(spectra):
        return above_every_group(spectra)
    groups, weights = spectra.transposed_groups()
    curves = weights[groups.biomass > 0]
    is_reached = (curves >= TAIL * curves.max(axis=1, keepdims=True)).any(axis=0)
    is_trace = spectra.biomass <= _TRACE_DENSITY * spectra.class_width * spectra.biomass[1:].sum()
    has_none: Mask = above_every_group(spectra) | (~is_reached & is_trace)
    return has_none


def without_catch(spectra: Spectra) -> Mask:
    """The classes whose catch is nothing, or only a trace of the whole catch."""
    is_trace: Mask = np.less_equal(
        spectra.catch, _TRACE_DENSITY * spectra.class_width * spectra.catch.sum()
    )
    return is_trace


def has_group_from(spectra: Spectra, level: float) -> bool:
    """Whether a group lies at that trophic level or above it."""
    if not has_biomass_by_group(spectra):
        return True
    groups = spectra.transposed_groups()[0]
    return bool(between(np.round(groups.trophic_level[groups.biomass > 0], 5), level).any())


def has_biomass_by_group(spectra: Spectra) -> bool:
    """False for spectra that were built from class arrays or from catches."""
    return spectra.groups is not None and bool((spectra.groups.biomass > 0).any())


def no_group_cautions(rows: Mask) -> list[Caution]:
    text = "No group lies in this class. Smoothing spreads its biomass from other classes."
    return in_force([Caution("no_group", "No group at this level", text, rows)])


def no_catch_cautions(rows: Mask) -> list[Caution]:
    text = "Almost nothing is caught in this class, so its reference points mean little."
    return in_force([Caution("no_catch", "Almost no catch at this level", text, rows)])


def no_predator_cautions(spectra: Spectra, level: float, row_count: int) -> list[Caution]:
    if has_group_from(spectra, level):
        return []
    text = (
        f"No group reaches trophic level {level:g}, so the predator totals are only the smoothed "
        "tails of lower groups."
    )
    amounts = ("biomass", "production", "catch", "biomass_depletion")
    columns = tuple(f"predator_{amount}" for amount in amounts)
    rows = np.ones(row_count, dtype=bool)
    return [Caution("no_predators", "No group is a predator", text, rows, columns=columns)]
