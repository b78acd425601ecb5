"""Diagnosing spectra that were built from catches, so that effort 0 gives their unfished state.

A diagnosis describes changes from the fished state, but these spectra were built as changes from
the unfished one. The usual equations would not lead back there, for three reasons: they lose less
flow to the same catch, they measure predators against their fished biomass, and they let the
accessible share of a class change. The corrections here are our own derivation.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecotroph.arrays import Array, Mask, ratio
from ecotroph.catch_flow import exceeds_production
from ecotroph.cautions import Caution, caution_column
from ecotroph.classes import class_gaps, describe_classes
from ecotroph.controls import Controls, controls_by_class
from ecotroph.equations import Compartment
from ecotroph.equilibrium import Ecosystem, State, solve_whole
from ecotroph.errors import EcoTrophError, warn
from ecotroph.spectra import Spectra

# Below this loss to fishing in a class, rounding errors would decide the class's loss factor.
_LEAST_LOSS = 1e-9
_EMPTIED = "The catch exceeds production in this class or below it, so its biomass is not valid."


class Default(float):
    """The default of an option, as distinct from the same number given by the caller."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CatchSpectra(Spectra):
    """Spectra that keep the state and the top-down control that they were built from."""

    _unfished_biomass: Array
    _unfished_production: Array
    _controls: Controls

    def to_frame(self, *, by: str = "class") -> pd.DataFrame:
        """As for any spectra. By class, the column `caution` marks impossible values."""
        table = super().to_frame(by=by)
        if by == "class":
            emptied = exceeds_production(self.production, self.catch) | emptied_classes(self)
            cautions = [
                Caution("emptied", "Catch exceeds production", _EMPTIED, emptied),
                fish_kinetics_caution(
                    self.accessible_production > self.production, "in this class"
                ),
            ]
            table["caution"] = caution_column(cautions, len(table))
        return table


def fish_kinetics_caution(rows: Mask, place: str) -> Caution:
    """The accessible share is fixed, so only its production can exceed the total."""
    text = (
        f"The accessible production exceeds the total {place}, which is impossible. The cause is "
        "that the kinetics of fish, which it uses, are faster there than those of all biomass. "
        "Biomass and catch do not depend on it."
    )
    columns = ("accessible_production", "accessible_kinetics")
    return Caution("impossible", "Impossible accessible production", text, rows, columns=columns)


def emptied_classes(spectra: Spectra) -> Mask:
    """The classes whose biomass is set to zero, by their own catch or by a catch below them."""
    return spectra.biomass <= 0


def ecosystem_for(spectra: Spectra, **options: Any) -> Ecosystem:
    """Any spectra, ready for solving under the control `options` of `diagnose`.

    Spectra from catches keep the top-down control that they were built with, unless one is given.
    """
    if not isinstance(spectra, CatchSpectra):
        return Ecosystem.of(spectra, controls_by_class(spectra.trophic_level, **options))
    if (emptied := emptied_classes(spectra)).any():
        raise EcoTrophError(
            f"The catch leaves no accessible production in "
            f"{describe_classes(spectra.trophic_level, emptied)}, so fishing there cannot be "
            "diagnosed. Lower the catch or raise the production."
        )
    built = {name: getattr(spectra._controls, name) for name in ("top_down", "top_down_shape")}
    given = {name: value for name, value in options.items() if not isinstance(value, Default)}
    controls = controls_by_class(spectra.trophic_level, **built | given)
    if caution := control_caution(spectra, controls):
        warn(caution, stacklevel=3)
    plain = Ecosystem.of(spectra, controls)
    whole = _anchored(plain.whole, spectra)
    accessible = replace(plain.accessible, predator_shares=whole.predator_shares)
    return _FixedSelectivity(whole, _anchored(accessible, spectra))


def control_caution(spectra: Spectra, controls: Controls) -> str:
    """Why effort 0 will miss the unfished state of spectra from catches. Empty if it will not."""
    if not isinstance(spectra, CatchSpectra):
        return ""
    built = spectra._controls
    # The shape has no effect in a class where the strength is 0.
    differs = {
        "this top-down control": not np.allclose(
            [controls.top_down, controls.top_down * controls.top_down_shape],
            [built.top_down, built.top_down * built.top_down_shape],
        ),
        "biomass input control": controls.biomass_input_control > 0,
        "foraging-arena control": (controls.omega < 1).any(),
    }
    if names := [name for name, is_different in differs.items() if is_different]:
        return (
            f"The spectra were built from catches without {' or '.join(names)}, so effort 0 does "
            "not give the unfished state that they were built from."
        )
    return ""


@dataclass(frozen=True, eq=False)
class _AnchoredCompartment(Compartment):
    """A compartment whose equations pass through the unfished state as well as the fished one.

    Attributes
    ----------
    loss_factor
        The flow that the catch of a class really removed, over what Eq. S7 would remove.
    predator_ratio
        The fished biomass of each class's predators, over their unfished biomass.
    """

    loss_factor: Array
    predator_ratio: Array

    @cached_property
    def predation_mortality(self) -> Array:
        """The share `top_down` holds in the unfished state, and has changed with the predators."""
        strength = self.controls.top_down * self.predator_shares.any(axis=1)
        predation = strength * self.predator_ratio**self.controls.top_down_shape
        share = predation / (1 - strength + predation)
        return np.asarray(share[:, None] * (self.kinetics - self.fishing_mortality))

    def _spared(self, kinetics: Array, fishing: Array) -> Array:
        return super()._spared(kinetics, fishing * self.loss_factor[: len(fishing)])

    @cached_property
    def _loss_rate(self) -> Array:
        return self.loss_factor * self.fishing_mortality / self.kinetics


def _anchored(part: Compartment, spectra: CatchSpectra) -> _AnchoredCompartment:
    flow_lost = -np.diff(np.log(spectra.production / spectra._unfished_production), append=np.nan)
    usual_loss = spectra.fishing_loss_rate * class_gaps(spectra.trophic_level)
    is_measurable = (usual_loss > _LEAST_LOSS) & np.isfinite(flow_lost)
    eats = part.predator_shares > 0
    return _AnchoredCompartment(
        **{field.name: getattr(part, field.name) for field in fields(part)},
        loss_factor=np.where(is_measurable, ratio(flow_lost, usual_loss), 1.0)[:, None],
        predator_ratio=ratio(eats @ spectra.biomass, eats @ spectra._unfished_biomass, 1.0),
    )


class _FixedSelectivity(Ecosystem):
    """The accessible biomass stays the same share of its class, as when the spectra were built."""

    def solve(self, nominal_catch: Array) -> tuple[State, State]:
        whole = solve_whole(self.whole, self.whole.mortality_of(nominal_catch))
        fishing = self.accessible.mortality_of(nominal_catch)
        with np.errstate(all="ignore"):
            kinetics = self.accessible.controlled_kinetics(
                whole.biomass, fishing, out=np.empty_like(fishing)
            )
        flow = whole.biomass * kinetics / self.accessible.kinetics
        return whole, replace(whole, flow=flow, biomass=whole.biomass.copy())
