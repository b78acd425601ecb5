"""Reference points: where catch peaks, and where its slope falls to a tenth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ecotroph.arrays import Array, number, ratio
from ecotroph.catch_diagnosis import ecosystem_for
from ecotroph.causes import messages
from ecotroph.cautions import Caution, caution_column, warn_of
from ecotroph.classes import between
from ecotroph.diagnosis import check_spectra
from ecotroph.equilibrium import SOLVED, STATUSES, Ecosystem
from ecotroph.options import ControlOptions
from ecotroph.point_cautions import point_cautions
from ecotroph.point_search import Texts, locate_points
from ecotroph.result import PlottableResult, Result
from ecotroph.solutions import blocks
from ecotroph.spectra import Spectra

_GRID_STEPS = 64
_NOT_LOCATED = (
    "The point could not be located, probably because the catch jumps as the effort changes. Try "
    "weaker controls."
)


@dataclass(frozen=True, eq=False, repr=False)
class ReferencePoint(Result):
    """One kind of point, for each class and then for the whole ecosystem.

    Attributes
    ----------
    effort
        The multiplier of the reference effort that reaches the point.
    fishing_mortality, catch
        At the point: per year, and in the unit of biomass per year.
    status
        ok, not_fished, beyond_max_effort, no_equilibrium or not_converged. The numbers are NaN
        unless it is ok.

    Examples
    --------
    >>> import ewe_bridge
    >>> analysis = ewe_bridge.analyse("sample_models/pond.eiixml")
    >>> analysis.reference_points.tenth.status[0]
    'not_fished'
    """

    effort: Array
    fishing_mortality: Array
    catch: Array
    status: Texts

    def __repr__(self) -> str:
        return f"<ReferencePoint: {len(self.status) - 1} classes and the ecosystem>"


@dataclass(frozen=True, eq=False, repr=False)
class ReferencePoints(PlottableResult):
    """The result of `reference_points`.

    Attributes
    ----------
    trophic_level
        The lower bound of each class that has points.
    msy, tenth
        The points at MSY and at 0.1. Their last entry is the ecosystem's.
    message
        Why some efforts have no equilibrium or a point was not located, or empty.

    Examples
    --------
    >>> import ewe_bridge
    >>> analysis = ewe_bridge.analyse("sample_models/pond.eiixml")
    >>> len(analysis.reference_points.msy.effort) - len(analysis.reference_points.trophic_level)
    1
    """

    trophic_level: Array
    msy: ReferencePoint
    tenth: ReferencePoint
    message: str
    _cautions: tuple[Caution, ...] = ()

    def __repr__(self) -> str:
        return f"<ReferencePoints: {len(self.trophic_level)} classes and the ecosystem>"

    def cautions(self) -> list[Caution]:
        """The reasons to doubt rows of `to_frame`, with the gravest first."""
        return list(self._cautions)

    def to_frame(self) -> pd.DataFrame:
        """One row per class, then one for the ecosystem, which has no trophic level."""
        columns: dict[str, Any] = {
            "scope": ["class"] * len(self.trophic_level) + ["ecosystem"],
            "trophic_level": np.append(self.trophic_level, np.nan),
        }
        for suffix, point in (("msy", self.msy), ("01", self.tenth)):
            columns |= {f"{name}_{suffix}": values for name, values in vars(point).items()}
        unsolved = np.isin([self.msy.status, self.tenth.status], STATUSES[1:]).any(axis=0)
        columns["message"] = np.where(unsolved, self.message, "")
        return pd.DataFrame(
            columns | {"caution": caution_column(self._cautions, len(self.msy.status))}
        )


def reference_points(
    spectra: Spectra,
    *,
    max_effort: float = 10,
    max_trophic_level: float = 5.5,
    **controls: Unpack[ControlOptions],
) -> ReferencePoints:
    """Effort and fishing mortality at MSY and at 0.1, with all fleets scaled together.

    MSY is where a class's catch peaks. The 0.1 point is where the slope of its catch against effort
    first falls to a tenth of the slope at no effort. Both are located to about six digits. Fishing
    mortality is the effort times the reference catch over the reference biomass, from level 2 for
    the ecosystem.

    Parameters
    ----------
    spectra
        The reference state, as `transpose` gives it.
    max_effort
        The end of the range that is searched, as a multiplier of the reference effort.
    max_trophic_level
        The last class that is reported.
    **controls
        The options of `diagnose` for top-down, biomass input and foraging-arena control, and
        `extrapolation`.

    Returns
    -------
    ReferencePoints
        Efforts are multipliers. Fishing mortality and catch are per unit of time of P/B.

    Raises
    ------
    EcoTrophError
        If an option is out of range, or a class has catch but no accessible production.

    Warns
    -----
    EcoTrophWarning
        If a point rests on an impossible result. `ReferencePoints.cautions` says which.

    Examples
    --------
    >>> import ewe_bridge
    >>> points = reference_points(ewe_bridge.analyse("sample_models/pond.eiixml").spectra)
    >>> points.to_frame()["scope"].iloc[-1]
    'ecosystem'

    References
    ----------
    Gascuel, Guénette and Pauly (2011). ICES Journal of Marine Science 68:1403-1416.
    doi:10.1093/icesjms/fsr062
    """
    check_spectra(spectra)
    levels, catch = spectra.trophic_level, spectra.catch
    limit = number("max_effort", max_effort, 0.001, 1000)
    shown = between(levels, 1, number("max_trophic_level", max_trophic_level, 1))
    catches = np.vstack([np.diag(catch)[shown], catch])
    curves = _Curves(spectra, ecosystem_for(spectra, **controls), catches)

    # Finer at low efforts, where heavily fished classes peak, and a little beyond the limit.
    grid = limit * (np.arange(_GRID_STEPS + 3) / _GRID_STEPS) ** 2
    per_effort, failure, message = curves.on_grid(grid)
    effort, point_catch, status = locate_points(curves.at, grid, per_effort, failure)
    status[(effort > limit) & (status == "ok")] = "beyond_max_effort"
    status[:, ~catches.any(axis=1)] = "not_fished"
    if not message and (status == "not_converged").any():
        message = _NOT_LOCATED
    effort[status != "ok"] = point_catch[status != "ok"] = np.nan

    whole = ratio(catch[1:].sum(), spectra.biomass[1:].sum(), 0.0)
    mortality = effort * np.append(spectra.fishing_mortality[shown], whole)
    msy, tenth = map(ReferencePoint, effort, mortality, point_catch, status)
    cautions = point_cautions(spectra, curves.ecosystem, msy.effort, tenth.effort)
    warn_of(cautions)
    return ReferencePoints(levels[shown], msy, tenth, message, tuple(cautions))


@dataclass(frozen=True, eq=False)
class _Curves:
    """Catch against effort. Each row of `catches` is the reference catch that one curve sums."""

    spectra: Spectra
    ecosystem: Ecosystem
    catches: Array

    def on_grid(self, effort: Array) -> tuple[Array, str, str]:
        """Catch per effort as (curve, effort), and the first failure's status and message."""
        state = self.ecosystem.solve(np.outer(self.spectra.catch, effort))[1]
        first = (state.outcome != SOLVED).argmax()
        message = messages(state, self.spectra)[first]
        return self.catches @ state.biomass, STATUSES[state.outcome[first]], message

    def at(self, curve: NDArray[np.intp], effort: Array) -> Array:
        """The catch of each curve at its own column of efforts."""
        flat, catch = effort.ravel(), self.spectra.catch
        biomass = np.hstack(
            [
                self.ecosystem.solve(np.outer(catch, flat[block]))[1].biomass
                for block in blocks(len(flat), len(catch))
            ]
        ).reshape(-1, *effort.shape)
        on_curves: Array = effort * (biomass * self.catches[curve].T[:, None]).sum(axis=0)
        return on_curves
