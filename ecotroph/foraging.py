"""Foraging-arena control of the flow (Colléter et al. 2015).

The paper's Eq. 5 was not available. The modifier here is derived from the properties that its
supplement states, and docs/ecotroph.md gives the derivation.
"""

import numpy as np
from numpy.typing import ArrayLike

from ecotroph.arrays import Array, numbers
from ecotroph.classes import class_gaps
from ecotroph.errors import EcoTrophError

_MODIFIER_WIDTH = 0.1


def modifier(
    relative_flow: Array, omega: Array | float, compensation_ratio: Array | float
) -> Array:
    """H(x) = ω + (1 - ω) G x / (1 + (G - 1) x), with x the flow over its reference value.

    >>> modifier(np.array([0.1, 1.0, 2.0]), 0, 5).round(4).tolist()
    [0.3571, 1.0, 1.1111]
    """
    x, g = relative_flow, compensation_ratio
    return omega + (1 - omega) * g * x / (1 + (g - 1) * x)


def chosen_compensation_ratio(
    compensation_ratio: ArrayLike | None, vulnerability: ArrayLike | None, default: ArrayLike
) -> tuple[str, Array]:
    """The name of the option that sets G, and G.

    An Ecosim vulnerability k gives G = 2k / (k - 1) (the paper's Supplement 2).
    """
    if vulnerability is None:
        given = default if compensation_ratio is None else compensation_ratio
        return "compensation_ratio", numbers("compensation_ratio", given, 1, low_excluded=True)
    if compensation_ratio is not None:
        raise EcoTrophError("vulnerability sets the compensation ratio. Give only one of the two.")
    vulnerability = numbers("vulnerability", vulnerability, 1, low_excluded=True)
    return "vulnerability", 2 * (vulnerability / (vulnerability - 1))


def modifier_powers(levels: Array) -> Array:
    """How often H acts on entering each class: once per 0.1 level, and once from level 1 to 2."""
    return np.concatenate([[0.0, 1.0], class_gaps(levels)[2:] / _MODIFIER_WIDTH])


def amplification(levels: Array, omega: Array, compensation_ratio: Array) -> Array:
    """By class: how many times a small relative change of the flow at level 1 has grown."""
    damping = 1 - modifier_powers(levels) * (1 - omega) / compensation_ratio
    return 1 / np.maximum(np.cumprod(np.maximum(damping, 0)), 1e-100)


def is_extreme(levels: Array, omega: Array, compensation_ratio: Array) -> bool:
    """Whether a small change grows over a millionfold on its way to the top class."""
    return bool(amplification(levels, omega, compensation_ratio)[-1] > 1e6)
