"""The result of a comparison."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecotroph
from ecotroph.cautions import Caution, caution_column, for_each_item, in_force
from ecotroph.result import PlottableResult
from ewe_bridge.common.parameters import check_choice
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecosim.equilibrium import Equilibrium
from ewe_bridge.workflow.comparison.cautions import (
    cycle_cautions,
    drift_cautions,
    ecotroph_cautions,
    fit_cautions,
    in_whole_levels,
)
from ewe_bridge.workflow.comparison.fit import ControlFit
from ewe_bridge.workflow.comparison.misfit import Target
from formats.parts import Array
from formats.phrases import joined

_TABLES = ("class", "level", "effort")
_AMOUNTS = ("ecosim_biomass", "ecotroph_biomass", "ecosim_catch", "ecotroph_catch")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(PlottableResult):
    """Ecosim's and EcoTroph's equilibria, in the model's own units.

    Biomass and catch are (effort, class), and NaN where that model has no equilibrium.

    Attributes
    ----------
    scenario
        The name of the Ecosim scenario.
    diagnosis
        EcoTroph's full results. After a fit, they are those of the fitted controls.
    fit
        None unless one was asked for and could be made.

    Examples
    --------
    >>> import ewe_bridge
    >>> comparison = ewe_bridge.compare("sample_models/pond.eiixml", effort=[0.5, 2])
    >>> comparison.to_frame(by="effort")["status"].tolist()
    ['ok', 'ok']
    """

    balanced: Balanced
    scenario: str
    diagnosis: ecotroph.Diagnosis
    fit: ControlFit | None
    _runs: list[Equilibrium]
    _target: Target
    #: What Ecosim does at effort 1, if it does not stay at the Ecopath state.
    _drift: str

    def __repr__(self) -> str:
        return f"<Comparison of {self.balanced.model.label}: {self.caption}>"

    @property
    def caption(self) -> str:
        """What was compared and how well it matches, in a line."""
        text = f"Ecosim scenario '{self.scenario}' beside EcoTroph"
        efforts = self.diagnosis.effort_by_fleet
        if (efforts != self.effort[:, None]).any():
            varied = compress(self.diagnosis.spectra.fleet_names, (efforts != 1).any(axis=0))
            text = f"Effort of {joined(list(varied))}: {text}"
        if self.fit:
            return f"{text} fitted at {self.fit}"
        return text if np.isnan(self.misfit) else f"{text}: misfit {self.misfit:#.2g}"

    @property
    def effort(self) -> Array:
        return self.diagnosis.effort

    @property
    def trophic_level(self) -> Array:
        return self.diagnosis.trophic_level

    @property
    def status(self) -> NDArray[np.object_]:
        """By effort: ok, ecosim_cycles, ecosim_no_equilibrium, or ecotroph_ and its own status."""
        status = np.where([bool(run.cycle) for run in self._runs], "ecosim_cycles", "ok")
        status = np.where(
            self.diagnosis.status == "ok", status, "ecotroph_" + self.diagnosis.status
        )
        unsettled = [bool(run.problem) for run in self._runs]
        return np.where(unsettled, "ecosim_no_equilibrium", status).astype(object)

    @property
    def message(self) -> NDArray[np.object_]:
        """By effort: the cause of the status, which is empty when ok."""
        messages = [
            f"{_ecosim_message(run)} {of_ecotroph}".strip()
            for run, of_ecotroph in zip(self._runs, self.diagnosis.message, strict=True)
        ]
        return np.array(messages, dtype=object)

    @property
    def ecosim_biomass(self) -> Array:
        return transposed(self.diagnosis.spectra, self._runs)[0, ...]

    @property
    def ecosim_catch(self) -> Array:
        return transposed(self.diagnosis.spectra, self._runs)[1, ...]

    @property
    def ecotroph_biomass(self) -> Array:
        return self.diagnosis.biomass

    @property
    def ecotroph_catch(self) -> Array:
        return self.diagnosis.catch

    @property
    def misfit(self) -> float:
        """The typical relative difference in a class's response to effort: 0.1 is about 10%.

        NaN if Ecosim settled at no effort other than 1.
        """
        return float(self._target.misfit(self.diagnosis))

    def cautions(self, *, by: str = "class") -> list[Caution]:
        """The reasons to doubt rows of ``to_frame(by=by)``.

        Parameters
        ----------
        by
            "class", "level" or "effort".

        Returns
        -------
        list of Caution
            Those of EcoTroph's biomass and catch, then those of Ecosim's runs and of the fit.
        """
        check_choice("by", by, _TABLES)
        by_effort = [
            *cycle_cautions(self.diagnosis, self._runs),
            *drift_cautions(self._drift, self._runs),
            *fit_cautions(self.fit, len(self.effort)),
        ]
        if by == "effort":
            return in_force([*ecotroph_cautions(self.diagnosis, "scenario"), *by_effort])
        bands, firsts = self._bands(by)
        of_classes = ecotroph_cautions(self.diagnosis, "class")
        if by == "level":
            of_classes = in_whole_levels(of_classes, self.diagnosis, firsts)
        return in_force([*of_classes, *for_each_item(by_effort, len(bands))])

    def to_frame(self, *, by: str = "class") -> pd.DataFrame:
        """Both models' biomass and catch, as a table.

        Parameters
        ----------
        by
            A row for each effort and "class", for each effort and whole trophic "level", or for
            each "effort". The level of the highest group includes all classes above it. By effort,
            biomass is that of level 2 and above.

        Returns
        -------
        DataFrame
            In the model's units. After a fit, every row also has `top_down`, `omega`, `misfit`,
            and each fitted strength's range and whether it is on a bound. The last column,
            `caution`, says why a row is impossible or easy to misread.

        Raises
        ------
        ModelError
            If `by` is none of the three.
        """
        check_choice("by", by, _TABLES)
        table = pd.DataFrame(self._by_effort() if by == "effort" else self._by_band(by))
        if self.fit:
            table = table.assign(**fit_columns(self.fit))
        return table.assign(caution=caution_column(self.cautions(by=by), len(table)))

    def _bands(self, by: str) -> tuple[Array, NDArray[np.intp]]:
        """The trophic level of each row of a table, and the first class that the row sums."""
        levels, top = self.trophic_level, self.balanced.trophic_level.max()
        whole = np.floor(np.minimum(levels, top) + 1e-5)
        return np.unique(levels if by == "class" else whole, return_index=True)

    def _efforts(self) -> dict[str, Array]:
        """As in the diagnosis, each fleet has a column of its own if they differ."""
        columns = self.diagnosis._scenario_columns()
        return {name: values for name, values in columns.items() if name != "status"}

    def _by_band(self, by: str) -> dict[str, Any]:
        bands, firsts = self._bands(by)
        sums = {name: np.add.reduceat(getattr(self, name), firsts, axis=1) for name in _AMOUNTS}
        return {
            **{name: np.repeat(values, len(bands)) for name, values in self._efforts().items()},
            "trophic_level": np.tile(bands, len(self.effort)),
            "status": np.repeat(self.status, len(bands)),
            **{name: values.ravel() for name, values in sums.items()},
        }

    def _by_effort(self) -> dict[str, Any]:
        biomass_misfit, catch_misfit = self._target.misfit(self.diagnosis, axis=(2,))
        return {
            **self._efforts(),
            "status": self.status,
            "ecosim_years": [run.years for run in self._runs],
            "ecosim_biomass": self.ecosim_biomass[:, 1:].sum(axis=1),
            "ecotroph_biomass": self.ecotroph_biomass[:, 1:].sum(axis=1),
            "ecosim_catch": self.ecosim_catch.sum(axis=1),
            "ecotroph_catch": self.ecotroph_catch.sum(axis=1),
            "biomass_misfit": biomass_misfit,
            "catch_misfit": catch_misfit,
            "message": self.message,
        }


def fit_columns(fit: ControlFit) -> dict[str, Any]:
    columns: dict[str, Any] = {"top_down": fit.top_down, "omega": fit.omega, "misfit": fit.misfit}
    for name, (low, high) in fit.ranges.items():
        columns |= {f"{name}_low": low, f"{name}_high": high}
        columns[f"{name}_on_bound"] = name in fit.on_bound
    return columns


def _ecosim_message(run: Equilibrium) -> str:
    if run.cycle:
        return f"Ecosim cycles: {run.cycle}."
    return f"Ecosim: {run.problem}." if run.problem else ""


def transposed(spectra: ecotroph.Spectra, runs: list[Equilibrium]) -> Array:
    """Biomass and catch as (quantity, run, class). Each group keeps its Ecopath classes."""
    by_group = np.array([[run.biomass for run in runs], [run.catch for run in runs]])
    return np.asarray(by_group @ spectra.transposed_groups()[1])
