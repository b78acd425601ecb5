"""Catch trophic spectrum analysis: the spectra that would yield a catch, with no Ecopath model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecotroph import catch_flow, fixed_point
from ecotroph.arrays import Array, number, ratio
from ecotroph.catch_diagnosis import CatchSpectra, emptied_classes
from ecotroph.catch_table import caught_groups
from ecotroph.classes import class_gaps, class_levels, describe_classes
from ecotroph.controls import Controls, by_class, controls_by_class
from ecotroph.empirical import logistic_selectivity, unfished_kinetics
from ecotroph.equations import Extension, predator_classes
from ecotroph.errors import EcoTrophError, warn
from ecotroph.smoothing import smoothing_weights, uses_omnivory
from ecotroph.spectra import Spectra


def catch_spectra(
    table: pd.DataFrame,
    *,
    primary_production: float | None = None,
    primary_biomass: float | None = None,
    temperature: float | None = None,
    transfer_efficiency: ArrayLike = 0.1,
    year: ArrayLike | None = None,
    top_down: ArrayLike = 0.2,
    top_down_shape: ArrayLike = 0.5,
    top_down_pattern: str = "constant",
    selectivity_asymptote: float = 0.7,
    selectivity_midpoint: float = 3.0,
    selectivity_slope: float = 5.0,
    selectivity: ArrayLike | None = None,
    kinetics: ArrayLike | None = None,
    accessible_kinetics: ArrayLike | None = None,
    smoothing: str = "constant",
    sigma: float | None = None,
    shift: float | None = None,
    class_width: float = 0.1,
) -> Spectra:
    """Rebuild an ecosystem's spectra from its catches, upwards from trophic level 1.

    This is the catch trophic spectrum analysis of the EcoTroph R package 1.6. A diagnosis of the
    result keeps its top-down control and its selectivity, and gives its unfished state at effort 0.

    Parameters
    ----------
    table
        taxon (or group), trophic_level, and catch or catch.FLEET for each fleet. The R package's
        names will do. Rows of the same taxon and level are added up.
    primary_production, primary_biomass
        One of the two, for trophic level 1, in the unit of the catch, such as t/km²/year and t/km².
    temperature
        In °C. It sets the unfished kinetics of all biomass and of fish (Gascuel et al. 2008).
    transfer_efficiency
        The share of production that is left after one level: one value, or one for each class.
    year
        For a table with that column: one year, or several for their mean catch. By default all.
    top_down, top_down_shape, top_down_pattern
        As in `diagnose`, but acting against the unfished state. The defaults are the R package's.
    selectivity_asymptote, selectivity_midpoint, selectivity_slope
        The logistic curve of the accessible share. The defaults are the R package's example.
    selectivity, kinetics, accessible_kinetics
        By class, in place of that curve and of the temperature's unfished kinetics (per year).
    smoothing, sigma, shift, class_width
        As in `transpose`.

    Returns
    -------
    Spectra
        In the unit of the catch. Its groups have a catch but no biomass. Where the catch exceeds
        production, biomass is 0, with a warning and a mark in the table.

    Raises
    ------
    EcoTrophError
        If the table or a value cannot be used, or top-down control finds no equilibrium.

    References
    ----------
    Colléter M, Guitton J, Gascuel D (2013). The R Journal 5:98-107.

    Gascuel D, Morissette L, Palomares MLD, Christensen V (2008). Ecological Modelling 217:33-47.

    Tremblay-Boyer L et al. (2011). Marine Ecology Progress Series 442:169-185.
    doi:10.3354/meps09375

    Examples
    --------
    >>> table = pd.DataFrame({"taxon": ["Sprat"], "trophic_level": [3.0], "catch": [0.5]})
    >>> spectra = catch_spectra(table, primary_production=2000, temperature=14)
    >>> print(spectra.production[1].round(6), spectra.catch.sum().round(6))
    20.0 0.5
    """
    levels = class_levels(class_width)
    groups = caught_groups(table, year, needs_omnivory=uses_omnivory(smoothing))
    weights = smoothing_weights(
        levels,
        groups.trophic_level,
        groups.omnivory_index,
        smoothing=smoothing,
        sigma=sigma,
        shift=shift,
        class_width=float(class_width),
    )
    catch_by_fleet = groups.catch.T @ weights
    catch = catch_by_fleet.sum(axis=0)[:, None]
    if selectivity is None:
        selectivity = logistic_selectivity(
            levels,
            number("selectivity_asymptote", selectivity_asymptote, 0, 1, low_excluded=True),
            number("selectivity_midpoint", selectivity_midpoint, 1, 7),
            number("selectivity_slope", selectivity_slope, 0, 100),
        )
    whole_kinetics, fish_kinetics = _kinetics(levels, temperature, kinetics, accessible_kinetics)
    chain = _FoodChain(
        levels,
        *_base(primary_production, primary_biomass),
        _positive_by_class("transfer_efficiency", transfer_efficiency, levels, 1),
        whole_kinetics,
        controls_by_class(
            levels,
            top_down=top_down,
            top_down_shape=top_down_shape,
            top_down_pattern=top_down_pattern,
        ),
    )

    pressure = chain.solve(catch)
    production, biomass = chain.state(pressure, catch)
    accessible = biomass * _positive_by_class("selectivity", selectivity, levels, 1)
    accessible_rate = chain.extended(fish_kinetics * pressure + ratio(catch, accessible, np.inf))
    unfished_production, unfished_biomass = chain.unfished_state(pressure, catch)
    spectra = CatchSpectra(
        trophic_level=levels,
        biomass=biomass[:, 0],
        accessible_biomass=accessible[:, 0],
        production=production[:, 0],
        accessible_production=(accessible * np.where(accessible > 0, accessible_rate, 0))[:, 0],
        catch_by_fleet=catch_by_fleet,
        fleet_names=groups.fleet_names,
        groups=groups,
        weights=weights,
        _unfished_biomass=unfished_biomass[:, 0],
        _unfished_production=unfished_production[:, 0],
        _controls=chain.controls,
    )
    _warn_of_empty_classes(spectra)
    return spectra


@dataclass(frozen=True, eq=False)
class _FoodChain:
    """Arrays are (class, trial). `pressure` is natural mortality over its unfished value."""

    levels: Array
    #: Production or biomass at level 1.
    base: float
    base_is_biomass: bool
    transfer_efficiency: Array
    unfished_kinetics: Array
    controls: Controls

    def solve(self, catch: Array) -> Array:
        unfished = np.ones_like(catch)
        with np.errstate(all="ignore"):
            pressure, converged = fixed_point.solve(
                self._pressure, unfished, catch, unfished, np.zeros_like(catch)
            )
        if not converged.all():
            raise EcoTrophError(
                "Top-down control finds no equilibrium. This can happen when the catch leaves a "
                "class with no predators, and so with no mortality. Lower top_down, or raise the "
                "production."
            )
        return pressure

    def state(self, pressure: Array, catch: Array) -> tuple[Array, Array]:
        """Production and biomass."""
        natural = self.unfished_kinetics * pressure
        production = self._production(natural, catch, catch)
        return production, self._biomass(production, natural, catch)

    def unfished_state(self, pressure: Array, catch: Array) -> tuple[Array, Array]:
        """Production and biomass, if the same primary production were left unfished."""
        no_catch = np.zeros_like(catch)
        production = self._production(self.unfished_kinetics * pressure, catch, no_catch)
        return production, self._biomass(production, self.unfished_kinetics, no_catch)

    def extended(self, kinetics: Array) -> Array:
        """Above level 5.6, which has no predators, ln K goes on in a straight line."""
        line = Extension.above_last_controlled(self.levels, np.ones(len(self.levels), dtype=bool))
        result = kinetics.copy()
        if line:
            with np.errstate(invalid="ignore", over="ignore"):
                line.apply(result)
            # An emptied class has infinite kinetics, and no line goes through that.
            result = np.where(np.isfinite(kinetics[line.fitted]).all(axis=0), result, kinetics)
        return result

    def _production(self, natural: Array, catch: Array, removed: Array) -> Array:
        primary = self.base * natural[0] + catch[0] if self.base_is_biomass else self.base
        width = class_gaps(self.levels)[1]
        return catch_flow.production_by_class(primary, removed, self.transfer_efficiency, width)

    def _biomass(self, production: Array, natural: Array, catch: Array) -> Array:
        loss_rate = catch_flow.fishing_loss_rate(production, catch)
        return production / self.extended(catch_flow.fished_kinetics(natural, loss_rate))

    def _pressure(self, pressure: Array, catch: Array) -> Array:
        """The top-down equation, against the unfished state."""
        unfished = self.unfished_state(pressure, catch)[1]
        predators = ratio(self._eats @ self.state(pressure, catch)[1], self._eats @ unfished, 1.0)
        strength, shape = self.controls.top_down[:, None], self.controls.top_down_shape[:, None]
        return 1 + strength * (predators**shape - 1)

    @cached_property
    def _eats(self) -> Array:
        eats = predator_classes(self.levels).astype(float)
        if line := Extension.above_last_controlled(self.levels, np.ones(len(eats), dtype=bool)):
            eats[line.fitted.stop :] = 0
        return eats


def _base(production: float | None, biomass: float | None) -> tuple[float, bool]:
    if (production is None) == (biomass is None):
        raise EcoTrophError("Give either primary_production or primary_biomass.")
    if biomass is None:
        return number("primary_production", production, 0, low_excluded=True), False
    return number("primary_biomass", biomass, 0, low_excluded=True), True


def _kinetics(
    levels: Array, temperature: float | None, whole: ArrayLike | None, accessible: ArrayLike | None
) -> tuple[Array, Array]:
    """Unfished, of all biomass and of its accessible part, which is taken to be fish."""
    if whole is None or accessible is None:
        if temperature is None:
            raise EcoTrophError("Give temperature, or both kinetics and accessible_kinetics.")
        degrees = number("temperature", temperature, -2, 40)
        whole = unfished_kinetics(levels, degrees) if whole is None else whole
        if accessible is None:
            accessible = 2.31 * levels**-1.72 * np.exp(0.053 * degrees)  # Gascuel et al. (2008)
    return (
        _positive_by_class("kinetics", whole, levels),
        _positive_by_class("accessible_kinetics", accessible, levels),
    )


def _positive_by_class(name: str, given: ArrayLike, levels: Array, high: float = np.inf) -> Array:
    return by_class(name, given, levels, 0, high, low_excluded=True)[:, None]


def _warn_of_empty_classes(spectra: Spectra) -> None:
    levels = spectra.trophic_level
    if (emptied := emptied_classes(spectra)).any():
        warn(
            f"The catch exceeds the production of {describe_classes(levels, emptied)}, so biomass "
            "there is set to zero, and the spectra cannot be diagnosed. Check that catch and "
            "production are in the same unit, and the transfer efficiency.",
            stacklevel=3,
        )
