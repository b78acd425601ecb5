"""The controls of the flow: top-down, biomass input and foraging arena, checked and by class."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ecotroph.arrays import Array, check_choice, number, numbers
from ecotroph.classes import between
from ecotroph.errors import EcoTrophError, warn
from ecotroph.foraging import chosen_compensation_ratio, is_extreme

#: The weight of a control by trophic level. Colléter et al. (2015, Fig. S4) name these four
#: patterns and give no formula: the shapes are ours.
PATTERNS: dict[str, Callable[[Array], Array]] = {
    "constant": np.ones_like,
    "focus": lambda level: np.exp(-0.5 * ((level - 3) / 0.5) ** 2),
    "exponential": lambda level: np.minimum(1.0, np.exp(level - 5.5)),
    "step": lambda level: between(level, 3.5).astype(float),
}
#: The R package's strength of biomass input control once it is switched on.
_SWITCHED_ON_INPUT_CONTROL = 0.2
#: The stronger of the two limits that the paper illustrates (Fig. S3).
_DEFAULT_COMPENSATION_RATIO = 5.0


@dataclass(frozen=True, eq=False)
class Controls:
    """The strength of each control. Arrays are by class, with any pattern applied."""

    top_down: Array
    top_down_shape: Array
    biomass_input_control: float
    omega: Array
    compensation_ratio: Array
    extrapolation: str = "absolute"


def controls_by_class(
    levels: Array,
    *,
    top_down: ArrayLike = 0.4,
    top_down_shape: ArrayLike = 0.5,
    top_down_pattern: str = "constant",
    biomass_input_control: float = 0.0,
    omega: ArrayLike = 1.0,
    compensation_ratio: ArrayLike | None = None,
    vulnerability: ArrayLike | None = None,
    foraging_pattern: str = "constant",
    extrapolation: str = "absolute",
) -> Controls:
    """Check the options that `ecotroph.diagnose` describes, and lay them out by class."""
    check_choice("top_down_pattern", top_down_pattern, PATTERNS)
    check_choice("foraging_pattern", foraging_pattern, PATTERNS)
    check_choice("extrapolation", extrapolation, ("absolute", "relative"))
    limited_share = 1 - by_class("omega", omega, levels, 0, 1)
    option, ratios = chosen_compensation_ratio(
        compensation_ratio, vulnerability, _DEFAULT_COMPENSATION_RATIO
    )
    controls = Controls(
        top_down=by_class("top_down", top_down, levels, 0, 1) * PATTERNS[top_down_pattern](levels),
        top_down_shape=by_class("top_down_shape", top_down_shape, levels, 0, 1),
        biomass_input_control=input_control_strength(biomass_input_control),
        omega=1 - limited_share * PATTERNS[foraging_pattern](levels),
        compensation_ratio=by_class(option, ratios, levels, 1),
        extrapolation=extrapolation,
    )
    is_limited = limited_share.any()
    limit_chosen = compensation_ratio is not None or vulnerability is not None
    if not is_limited and (limit_chosen or foraging_pattern != "constant"):
        warn(
            "Foraging-arena control is off while omega is 1, so its other options have no effect. "
            "Give omega below 1.",
            stacklevel=3,
        )
    if is_limited and is_extreme(levels, controls.omega, controls.compensation_ratio):
        warn(
            "This foraging-arena control is so strong that a small change at level 2 grows over a "
            "million times at higher levels. High classes may collapse, and may not be accurate "
            "to 1e-10. Raise omega or the compensation ratio.",
            stacklevel=3,
        )
    return controls


def input_control_strength(given: float) -> float:
    """The strength of biomass input control. True, also from NumPy or pandas, means 0.2."""
    strength = number("biomass_input_control", given, 0, 1)
    is_switch = isinstance(np.asarray(given).item(), bool | np.bool_)
    return _SWITCHED_ON_INPUT_CONTROL if is_switch and strength else strength


def by_class(
    name: str,
    given: ArrayLike,
    levels: Array,
    low: float,
    high: float = np.inf,
    *,
    low_excluded: bool = False,
) -> Array:
    """One number, or one for each class, checked and laid out by class."""
    values = numbers(name, given, low, high, low_excluded=low_excluded)
    if values.shape not in ((), (1,), levels.shape):
        raise EcoTrophError(
            f"{name} has {values.size} values. Give one, or a list with one for each of the "
            f"{len(levels)} classes."
        )
    return np.full(levels.shape, values)
