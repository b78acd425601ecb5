"""The curve of the foraging-arena modifier, after Figure S3 of Colléter et al. (2015)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecotroph.arrays import Array, numbers
from ecotroph.errors import EcoTrophError
from ecotroph.foraging import chosen_compensation_ratio, modifier

_DEFAULT_RELATIVE_FLOW = tuple(step / 50 for step in range(101))
_RATIOS_OF_FIGURE_S3 = (5.0, 20.0)
_DERIVED = "Derived equation: Eq. 5 of Colléter et al. (2015) was not available."


def foraging_modifier(
    relative_flow: ArrayLike = _DEFAULT_RELATIVE_FLOW,
    *,
    omega: ArrayLike = 0.5,
    compensation_ratio: ArrayLike | None = None,
    vulnerability: ArrayLike | None = None,
) -> pd.DataFrame:
    """The modifier H by which foraging-arena control multiplies the flow into a class.

    The equation is derived, because the paper's Eq. 5 was not available. With x the relative flow,
    H = ω + (1 - ω) G x / (1 + (G - 1) x). It is the one that `diagnose` and `virtual_ecosystem`
    use. No published number exists to check it against.

    Parameters
    ----------
    relative_flow
        The flow over its reference value, 0 or more. By default from 0 to 2, in steps of 0.02.
    omega
        The share ω of the flow that is free of the limit, from 0 to 1. The default is ours.
    compensation_ratio
        G, above 1. By default 5 and 20, as in the paper's figure.
    vulnerability
        In place of G: an Ecosim vulnerability k, above 1, for which G = 2k / (k - 1).

    Returns
    -------
    DataFrame
        The columns omega, compensation_ratio, relative_flow and modifier, which have no unit.
        Each parameter may be a list, and there is a row for each combination. The column note says
        that the equation is derived.

    Raises
    ------
    EcoTrophError
        If a parameter is out of range, or both of the last two are given.

    Examples
    --------
    >>> foraging_modifier([0.5, 1], omega=0)["modifier"].round(4).tolist()
    [0.8333, 1.0, 0.9524, 1.0]

    References
    ----------
    Colléter, Walters, Gatti and Gascuel (2015). Marine Ecology Progress Series 534:17-37, Fig. S3.
    """
    option, ratios = chosen_compensation_ratio(
        compensation_ratio, vulnerability, _RATIOS_OF_FIGURE_S3
    )
    ratios = _listed(option, ratios, 1)
    omegas, flows = _listed("omega", omega, 0, 1), _listed("relative_flow", relative_flow, 0)
    omegas, ratios, flows = map(np.ravel, np.meshgrid(omegas, ratios, flows, indexing="ij"))
    return pd.DataFrame(
        {
            "omega": omegas,
            "compensation_ratio": ratios,
            "relative_flow": flows,
            "modifier": modifier(flows, omegas, ratios),
            "note": _DERIVED,
        }
    )


def _listed(name: str, given: ArrayLike, low: float, high: float = np.inf) -> Array:
    values = np.atleast_1d(numbers(name, given, low, high))
    if values.ndim > 1 or not len(values):
        raise EcoTrophError(f"{name} must be a number, or a list of at least one number.")
    return values
