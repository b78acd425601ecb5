"""The choices that hold for all cells, checked before any file is read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewe_bridge.catch_biomass.quantities import STANDARD_EFFICIENCY
from ewe_bridge.common.parameters import check_choice
from formats.errors import EweBridgeError
from formats.inputs.years import UncoveredYears

BY_BIOME = "du-pontavice"
WET_WEIGHT_PER_CARBON = 9.0


@dataclass(frozen=True, kw_only=True)
class Method:
    #: With `by_biome`, one value: that of the plankton.
    efficiencies: tuple[float, ...]
    by_biome: bool
    predator_trophic_level: float
    decades: bool
    catch_exponent: float
    printed_s3: bool
    uncovered_years: UncoveredYears
    classes: bool
    chunk_cells: int
    wet_weight_per_carbon: float
    is_carbon_ratio_given: bool

    def axes(self, periods: NDArray[Any]) -> tuple[pd.DataFrame, ...]:
        """Labels for efficiency, scenario and period. An axis that is not in use has no column."""
        unused = pd.DataFrame(index=[0])
        efficiencies = pd.DataFrame({"transfer_efficiency": self.efficiencies})
        return (
            efficiencies if len(efficiencies) > 1 else unused,
            pd.DataFrame({"scenario": [1, 2, 3]}) if self.decades else unused,
            pd.DataFrame({"decade" if self.decades else "year": periods}),
        )

    def settings(self) -> dict[str, Any]:
        """What a stored result says of how it was made."""
        settings: dict[str, Any] = {
            "transfer_efficiencies": BY_BIOME
            if self.by_biome
            else np.squeeze(self.efficiencies)[()],
            "predator_trophic_level": self.predator_trophic_level,
            "wet_weight_per_carbon": self.wet_weight_per_carbon,
        }
        if self.by_biome:
            settings["plankton_efficiency"] = self.efficiencies[0]
        if self.decades:
            settings["catch_exponent"] = self.catch_exponent
        if self.printed_s3:
            settings["equation_s3"] = "as printed"
        if self.uncovered_years != "error":
            settings["uncovered_years"] = self.uncovered_years
        return settings


def choose_method(
    *,
    transfer_efficiency: float | Sequence[float] | str,
    plankton_efficiency: float | None,
    has_biome: bool,
    catch_exponent: float | None,
    wet_weight_per_carbon: float | None,
    **others: Any,
) -> Method:
    by_biome = isinstance(transfer_efficiency, str)
    if by_biome and str(transfer_efficiency).lower().replace("_", "-") != BY_BIOME:
        raise EweBridgeError(
            f"The transfer efficiency '{transfer_efficiency}' is not known. Give a share such as "
            f"0.1, a list of them, or {BY_BIOME}."
        )
    if by_biome:
        transfer_efficiency = (
            STANDARD_EFFICIENCY if plankton_efficiency is None else plankton_efficiency
        )
    elif has_biome or plankton_efficiency is not None:
        raise EweBridgeError(
            f"A biome or plankton efficiency has an effect only with the transfer efficiency "
            f"{BY_BIOME}. Choose that efficiency, or remove these options."
        )
    if catch_exponent is not None and not others["decades"]:
        raise EweBridgeError("The catch exponent is for the scenarios. Add --decades, or omit it.")
    is_carbon_ratio_given = wet_weight_per_carbon is not None
    if wet_weight_per_carbon is None:
        wet_weight_per_carbon = WET_WEIGHT_PER_CARBON
    method = Method(
        efficiencies=tuple(dict.fromkeys(np.ravel(transfer_efficiency).astype(float).tolist())),
        by_biome=by_biome,
        catch_exponent=1.0 if catch_exponent is None else catch_exponent,
        wet_weight_per_carbon=wet_weight_per_carbon,
        is_carbon_ratio_given=is_carbon_ratio_given,
        **others,
    )
    _check(method)
    return method


def _check(method: Method) -> None:
    check_choice("uncovered_years", method.uncovered_years, get_args(UncoveredYears))
    share = "a share between 0 and 1, such as 0.1 for 10%"
    for value in method.efficiencies or [math.nan]:
        _require(0 < value < 1, "transfer efficiency", value, share)
    level, exponent, cells = (
        method.predator_trophic_level,
        method.catch_exponent,
        method.chunk_cells,
    )
    _require(2 <= level <= 5, "predator level", level, "from 2 to 5")
    _require(0 <= exponent <= 1, "catch exponent", exponent, "from 0 to 1")
    _require(
        isinstance(cells, int | np.integer) and cells > 0, "chunk size", cells, "1 or more cells"
    )
    weight = method.wet_weight_per_carbon
    _require(1 <= weight < math.inf, "wet weight per carbon", weight, "1 or more, and is usually 9")


def _require(holds: bool, name: str, value: float, rule: str) -> None:
    if not holds:
        raise EweBridgeError(f"The {name} is {value:g}, but must be {rule}.")
