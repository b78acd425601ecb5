"""The result of an Ecosim run."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ecotroph.result import PlottableResult
from ewe_bridge._version import __version__
from ewe_bridge.common.parameters import check_choice
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecosim.misfit import Curve, Misfit
from ewe_bridge.ecosim.run import Months, Run, annual_means, diet_trophic_levels
from ewe_bridge.ecosim.web import start_biomass
from formats.ecosim_results import QUANTITIES, ResultHeader, write_results
from formats.model_matrices import eaters
from formats.output import staged
from formats.parts import Array

if TYPE_CHECKING:
    import pandas as pd

TABLES = ("groups", "fleets", "weights", "fit", "observations")


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(PlottableResult):
    """An Ecosim run, in the model's own units.

    Each array is step by group. A monthly step is the state at the month's end, and an annual
    step is the mean of twelve of those, as in EwE. Flows are per year in either case.

    Attributes
    ----------
    scenario, time_series
        The names of the scenario, and of the dataset that was loaded, if any.
    first_year
        The dataset's first year, or else the model's, or else 1.
    status
        "ok", or when and in which group the run blew up.

    Examples
    --------
    >>> from ewe_bridge import simulate
    >>> run = simulate("sample_models/pond.eiixml", years=2)
    >>> list(run.to_frame("fleets"))
    ['year', 'number', 'group', 'fleet', 'landings', 'discards']
    """

    balanced: Balanced
    scenario: str
    time_series: str | None
    first_year: int
    is_monthly: bool
    status: str
    _months: Months
    _run: Run
    _misfit: Misfit
    _is_driven: bool

    def __repr__(self) -> str:
        return f"<Simulation of {self.balanced.model.label}: {self.caption}>"

    @property
    def caption(self) -> str:
        """What was run, in a line."""
        role = "driven by" if self._is_driven else "with the dataset"
        dataset = f", {role} '{self.time_series}'" if self.time_series else ""
        return (
            f"Ecosim scenario '{self.scenario}'{dataset}, years {self.year[0]} to {self.year[-1]}"
        )

    @property
    def start_biomass(self) -> Array:
        """One value per group: Ecopath's, or 1e-20 for a group that has none."""
        return start_biomass(self.balanced)

    @property
    def year(self) -> NDArray[np.int_]:
        """The year of each step."""
        months = np.arange(0, len(self._months.biomass), 1 if self.is_monthly else 12)
        return self.first_year + months // 12

    @property
    def biomass(self) -> Array:
        return self._by_step(self._months.biomass)

    @property
    def catch(self) -> Array:
        """Landings and dead discards."""
        return self._by_step(self._months.catch)

    @property
    def primary_production(self) -> Array:
        """0 for a group that grows by eating."""
        return self._by_step(self._months.states["primary_rate"] * self._months.biomass)

    @property
    def trophic_level(self) -> Array:
        """As the diets change."""
        return self._by_step(self._monthly_trophic_level)

    @property
    def mean_weight(self) -> Array:
        """A life stage's biomass per fish, as a share of the asymptotic weight. Else NaN."""
        weight = self._by_step(self._months.states["mean_weight"])
        return np.where(self._run.web.groups["is_stage"], weight, np.nan)

    @property
    def landings(self) -> Array:
        """Step by group by fleet. The fleets share a forced catch by their effort."""
        return self._by_fleet()[0]

    @property
    def discards(self) -> Array:
        """Step by group by fleet: dead and alive."""
        return self._by_fleet()[1]

    @property
    def sum_of_squares(self) -> float:
        """EwE's weighted sum of squared log residuals. It is NaN if nothing was observed."""
        return self._misfit.sum_of_squares

    def to_frame(self, table: str = "groups") -> pd.DataFrame:
        """One of the run's tables. With monthly steps it also has `month`, from 1 to 12.

        Parameters
        ----------
        table
            "groups": biomass, catch and primary production, by step and group.
            "fleets": landings and discards, by step, group and the fleets that catch it.
            "weights": mean weight, by step and life stage.
            "fit": the weight, points, scale `q` (a logarithm) and `ss` of each observed series.
            "observations": each observed value, and its prediction in the same units.
        """
        check_choice("table", table, TABLES)
        model = self.balanced.model
        if table == "fit":
            return self._misfit.series_frame()
        if table == "observations":
            return self._misfit.point_frame()
        if table == "fleets":
            groups, fleets = np.nonzero(model.landings + model.discards > 0)
            landings, discards = self._by_fleet()
            return self._frame(
                groups,
                fleet=[model.fleets[fleet].name for fleet in fleets] * len(self.year),
                landings=landings[:, groups, fleets].ravel(),
                discards=discards[:, groups, fleets].ravel(),
            )
        if table == "weights":
            stages = np.flatnonzero(self._run.web.groups["is_stage"])
            return self._frame(stages, mean_weight=self.mean_weight[:, stages].ravel())
        return self._frame(
            np.arange(len(model.groups)),
            biomass=self.biomass.ravel(),
            catch=self.catch.ravel(),
            primary_production=self.primary_production.ravel(),
        )

    def write_ewe_csv(self, folder: str | PathLike[str]) -> None:
        """Write biomass, catch, mortality and trophic level as EwE does, annual and monthly.

        As in EwE's files, catch includes surviving discards, and a producer's "mortality" is
        its P/B. Earlier files of the same names are replaced.
        """
        model, months = self.balanced.model, self._months
        header = ResultHeader(
            software=f"ewe-bridge {__version__}",
            model_name=model.metadata.name,
            model_source=model.source.name if model.source else "",
            scenario=self.scenario,
            time_series=self.time_series,
            first_year=self.first_year,
        )
        eats = eaters(model)
        mortality = np.where(eats, months.states["mortality"], months.states["primary_rate"])
        hauled = months.catch * self._run.fishery.ewe_catch_factor()[1:]
        tables = (months.biomass, hauled, mortality, self._monthly_trophic_level)
        with staged(Path(folder), inputs=[model.source]) as scratch:
            for quantity, values in zip(QUANTITIES, tables, strict=True):
                write_results(scratch, header, quantity, values)

    def _frame(self, groups: NDArray[np.intp], **columns: Array | list[str]) -> pd.DataFrame:
        """A row for each step and each of some groups."""
        import pandas as pd

        names, steps = self.balanced.model.group_names, len(self.year)
        table = pd.DataFrame(
            {
                "year": np.repeat(self.year, len(groups)),
                "number": np.tile(groups + 1, steps),
                "group": [names[group] for group in groups] * steps,
                **columns,
            }
        )
        if self.is_monthly:
            table.insert(1, "month", np.repeat(np.arange(steps) % 12 + 1, len(groups)))
        return table

    @cached_property
    def _monthly_trophic_level(self) -> Array:
        return np.array(
            [diet_trophic_levels(self.balanced, flows) for flows in self._months.consumption]
        )

    def _by_fleet(self) -> tuple[Array, Array]:
        """Landings and discards."""
        landings, discards = np.zeros((2, len(self.year), *self.balanced.model.landings.shape))
        for fleet in range(landings.shape[2]):
            landed, discarded = self._run.fishery.shares_of_catch(fleet)
            landings[:, :, fleet] = self._by_step(self._months.catch * landed[1:])
            released = self._months.biomass * self._run.fishery.released_rate(fleet)[1:]
            discards[:, :, fleet] = self._by_step(self._months.catch * discarded[1:] + released)
        return landings, discards

    def _by_step(self, monthly: Array) -> Array:
        return monthly.copy() if self.is_monthly else annual_means(monthly)


def observed_curves(simulation: Simulation) -> list[Curve]:
    """For figures: each observed series with the run's prediction of it."""
    return simulation._misfit.curves()
