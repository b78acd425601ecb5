"""The three scenarios of Tremblay-Boyer et al. (2011) for biomass under a falling catch.

The plain method reads every fall in catch as less fishing. Scenarios 2 and 3 read it as less
biomass wherever the catches signal overexploitation. The signal and the recovery share are the
paper's. The equations for biomass are our derivation: its Table 2 was not available.

Arrays are (class, decade, cell), (band, decade, cell) or (decade, cell), from trophic level 2.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecotroph.arrays import Array, Mask, ratio

BAND_WIDTH = 0.5
#: A tenth of the biomass at maximum sustainable yield, which is half the unexploited biomass.
ACCESSED_DEPLETION = 0.1 * 0.5
SHARE_OF_RECORD_CATCH = 0.2
#: Ours. Smoothing puts a trace of every taxon in every band, and a trace must not signal for it.
LEAST_BAND_SHARE = 1e-3
# Means of equal catches over different numbers of years differ in their last digits.
_ROUNDING = 1e-9


def band_of_class(trophic_level: Array) -> NDArray[np.intp]:
    """Bands half a level wide from 2. A top class that would begin a band joins the one below.

    >>> band_of_class(np.array([2.0, 2.4, 2.5, 2.9, 3.0])).tolist()
    [0, 0, 1, 1, 1]
    """
    bands = np.floor((trophic_level - 2) / BAND_WIDTH + _ROUNDING).astype(np.intp)
    return np.asarray(np.minimum(bands, bands[-2]))


def recovery_share(trophic_level: Array) -> Array:
    """How much of the way back to the plain prediction a class goes in one decade."""
    return np.clip(1.67 - 0.33 * trophic_level, 0.0, 1.0)


def criteria(band_catch: Array, biomass_ratio: Array) -> tuple[Mask, Mask, Mask]:
    """The paper's three criteria, which broadcast to (band, decade, cell).

    1. The band's catch is below that of the decade before.
    2. In some decade fishing lowers the cell's biomass by a tenth of its biomass at MSY.
    3. The cell's catch of the decade before is a fifth of its record, or the record has passed.
    """
    earlier = _of_decade_before(band_catch)
    cell_catch, earlier_cell_catch = band_catch.sum(axis=0), earlier.sum(axis=0)
    declined = (band_catch < earlier * (1 - _ROUNDING)) & (
        earlier >= LEAST_BAND_SHARE * earlier_cell_catch
    )
    accessed = np.logical_or.reduce(1 - biomass_ratio >= ACCESSED_DEPLETION - _ROUNDING, axis=0)
    record = cell_catch.max(axis=0)
    record_passed = np.logical_or.accumulate(earlier_cell_catch >= record, axis=0)
    large = earlier_cell_catch >= SHARE_OF_RECORD_CATCH * record * (1 - _ROUNDING)
    return declined, accessed, large | record_passed


def overexploited_bands(band_catch: Array, biomass_ratio: Array) -> Mask:
    """Overexploitation begins when all three criteria hold, and lasts until the catch rises."""
    declined, accessed, large = criteria(band_catch, biomass_ratio)
    rose = band_catch > _of_decade_before(band_catch) * (1 + _ROUNDING)
    state = declined & accessed & large
    for decade in range(1, state.shape[1]):
        state[:, decade] |= state[:, decade - 1] & ~rose[:, decade]
    return state


@dataclass(frozen=True, eq=False, kw_only=True)
class PlainEstimate:
    """Scenario 1 by class, from each decade's mean catch."""

    trophic_level: Array
    catch: Array
    production: Array
    biomass: Array
    unexploited_biomass: Array
    #: Per year. It may have one decade, which then stands for all.
    natural_mortality: Array


def scenario_biomass(plain: PlainEstimate, *, catch_exponent: float = 1.0) -> tuple[Array, Mask]:
    """Biomass as (scenario, class, decade, cell), and which bands are overexploited.

    While a band is overexploited, its exploited share follows its catch to the power
    `catch_exponent`: 1 holds fishing mortality constant, and 0 holds biomass constant.
    """
    band = band_of_class(plain.trophic_level)
    band_catch = np.add.reduceat(plain.catch, np.unique(band, return_index=True)[1], axis=0)
    biomass_ratio = ratio(plain.biomass.sum(axis=0), plain.unexploited_biomass.sum(axis=0))
    overexploited = overexploited_bands(band_catch, biomass_ratio)
    earlier = _of_decade_before(band_catch)
    change = np.divide(band_catch, earlier, out=np.ones_like(earlier), where=earlier > 0)
    trend = (change**catch_exponent)[band]
    recovery = recovery_share(plain.trophic_level)[:, None]
    recovering = _follow(plain, overexploited[band], trend, recovery, ceiling=plain.biomass)
    lasting = _follow(plain, overexploited[band], trend, 0.0, ceiling=recovering)
    return np.stack([plain.biomass, recovering, lasting]), overexploited


def inherits_exhaustion(biomass: Array, exhausted: Mask) -> Mask:
    """Where a scenario's biomass is still too low because an earlier decade's was set to zero.

    `biomass` and the result are (scenario, class, decade, cell). `exhausted` has no scenarios: it
    marks the classes whose catch exceeds their production.
    """
    inherits: Mask = biomass < biomass[0] * (1 - _ROUNDING)
    inherits[:, :, 0] = False
    for now in range(1, inherits.shape[2]):
        inherits[:, :, now] &= exhausted[:, now - 1] | inherits[:, :, now - 1]
    return inherits


def _follow(
    plain: PlainEstimate,
    overexploited: Mask,
    trend: Array,
    recovery: Array | float,
    *,
    ceiling: Array,
) -> Array:
    """One scenario's biomass, decade after decade."""
    # Catches do not show how much of a class is fished. We take the biomass that would yield them
    # at a fishing mortality equal to natural mortality, as in a fully exploited stock.
    yielding_biomass = plain.catch / plain.natural_mortality
    natural = np.broadcast_to(plain.natural_mortality, plain.biomass.shape)
    biomass = plain.biomass.copy()
    for now in range(1, biomass.shape[1]):
        before = now - 1
        exploited = np.minimum(yielding_biomass[:, before], biomass[:, before])
        # The rest of the class is not fished, and changes only with its food and temperature.
        food_change = ratio(plain.production[:, now], plain.production[:, before], 1.0)
        unfished_change = food_change * (natural[:, before] / natural[:, now])
        declining = exploited * trend[:, now] + (biomass[:, before] - exploited) * unfished_change
        shortfall = 1 - ratio(biomass[:, before], plain.biomass[:, before], 1.0)
        otherwise = plain.biomass[:, now] * (1 - shortfall * (1 - recovery))
        followed = np.where(overexploited[:, now], declining, otherwise)
        biomass[:, now] = np.minimum(followed, ceiling[:, now])
    return biomass


def _of_decade_before(band_catch: Array) -> Array:
    earlier = np.full_like(band_catch, np.nan)
    earlier[:, 1:] = band_catch[:, :-1]
    return earlier
