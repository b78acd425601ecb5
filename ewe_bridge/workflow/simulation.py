"""`simulate`: Ecosim on a model and a time-series dataset, either of which may be a file."""

from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from ewe_bridge.common.names import position_of
from ewe_bridge.ecopath.balance import balance
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecosim import choices, datasets
from ewe_bridge.ecosim.choices import ByGroup, Effort, Name, Vulnerability
from ewe_bridge.ecosim.results import Simulation
from ewe_bridge.ecosim.review import review
from ewe_bridge.ecosim.simulation import run_scenario, warn_of_drift
from ewe_bridge.workflow.model_files import Choice, PathOrName, as_model
from formats.ewe_database.scenario_parts import Shape
from formats.model import Model
from formats.parts import TimeSeriesDataset
from formats.read_options import ReadOptions

DatasetChoice = Name | PathLike[str] | TimeSeriesDataset


def simulate(
    model: Model | Balanced | PathOrName,
    *,
    scenario: Name | None = None,
    years: int | None = None,
    effort: Effort | None = None,
    vulnerability: Vulnerability | None = None,
    nutrient_load: ArrayLike | None = None,
    feeding_time_adjustment: float | None = None,
    free_nutrient_share: float | None = None,
    max_relative_pb: ByGroup | None = None,
    max_feeding_time: ByGroup | None = None,
    time_series: DatasetChoice | None = None,
    monthly: bool = False,
    skip_unsupported: bool = False,
    variable_pq: bool = False,
    choose: Choice = None,
) -> Simulation:
    """Run Ecosim, as EwE does. An option that is not given keeps the scenario's value.

    Parameters
    ----------
    model
        A model, its path, or its balance if that needs options.
    scenario
        A stored scenario's name or number, or "defaults" for EwE's defaults. By default the
        first stored scenario is run, and EwE's defaults if the model has none.
    years
        The length of the run. By default that of the dataset, or else of the scenario, but at
        least as many years as `effort` and `nutrient_load` are given for.
    effort
        A multiplier of the model's own effort, or one for each year, of which the last is kept.
        Or a dictionary of these by fleet, in which "*" stands for all the others.
    vulnerability
        One number for all links, a matrix of prey by predator, or a dictionary whose keys are
        predators, (prey, predator) pairs or "*". None may be below 1.
    nutrient_load
        A multiplier of the total nutrient, or one for each year, of which the last is kept.
    feeding_time_adjustment
        How fast all groups adjust their feeding time, from 0 (never) to 1.
    free_nutrient_share
        The share of all nutrient that is free at the start, from 0.1 to below 1. At EwE's default
        of 0.9999, growing biomass does not use up the nutrient.
    max_relative_pb, max_feeding_time
        A producer's greatest P/B (1 or more), and a consumer's greatest feeding time, each as a
        multiple of its Ecopath value. One number for all groups, or a dictionary by group, in
        which "*" stands for all the others.
    time_series
        A dataset: a stored one's name or number, or the path of a CSV file. Its drivers drive
        the run, and its observations are compared with it.
    monthly
        Give every month, instead of annual means.
    skip_unsupported
        Warn of, and run without, what is not simulated, instead of raising an error.
    variable_pq
        Let P/Q follow mortality, as EwE does once its switch is set by hand.
    choose
        For a file that holds several models: the name of the one to read.

    Returns
    -------
    Simulation
        Biomass and catch by year and group, in the model's units, and the fit to observations.

    Raises
    ------
    ModelError
        If an option is impossible, the scenario uses what is not simulated, or a biomass
        overflows. A run that blows up short of that is returned, with a ModelWarning and a
        `status` that say when and where.

    Examples
    --------
    >>> run = simulate("sample_models/pond.eiixml", years=10, effort=2)
    >>> run.biomass.shape
    (10, 6)
    >>> bool(run.biomass[-1, 0] < run.start_biomass[0])  # Pike decline.
    True

    References
    ----------
    Walters, Christensen and Pauly (1997). Reviews in Fish Biology and Fisheries 7:139-172.

    Christensen and Walters (2004). Ecological Modelling 172:109-139.
    doi:10.1016/j.ecolmodel.2003.09.003
    """
    balanced = as_balanced(model, choose)
    model = balanced.model
    chosen = choices.choose_scenario(model, scenario)
    chosen.variable_pq = variable_pq
    dataset = None if time_series is None else choose_dataset(model, time_series)
    drivers = None if dataset is None else datasets.apply_dataset(model, chosen, dataset)
    shapes: list[Shape] = []
    if effort is not None:
        by_fleet = choices.effort_shapes(model, chosen, effort)
        chosen.effort |= by_fleet
        chosen.remarks += datasets.clashes_with_effort(model, drivers, by_fleet)
        shapes += by_fleet.values()
    if nutrient_load is not None:
        chosen.nutrient_load = choices.yearly_shape(model, "nutrient_load", nutrient_load)
        shapes.append(chosen.nutrient_load)
    choices.set_years(model, chosen, years, shapes)
    choices.set_foraging(balanced, chosen, vulnerability, feeding_time_adjustment)
    choices.set_limits(balanced, chosen, free_nutrient_share, max_relative_pb, max_feeding_time)
    review(balanced, chosen, skip_unsupported=skip_unsupported)
    simulation = run_scenario(balanced, chosen, drivers, dataset, monthly=monthly)
    warn_of_drift(simulation, chosen)
    return simulation


def as_balanced(model: Model | Balanced | PathOrName, choose: Choice) -> Balanced:
    """The balance of a model that is given in any of these forms."""
    if not isinstance(model, Balanced):
        return balance(as_model(model, choose))
    as_model(model.model, choose)  # Refuses a choice, which comes too late.
    return model


def choose_dataset(
    model: Model, wanted: DatasetChoice, options: ReadOptions | None = None
) -> TimeSeriesDataset:
    """A stored dataset, or else the one in a file."""
    if isinstance(wanted, TimeSeriesDataset):
        return wanted
    names = [dataset.name for dataset in model.time_series]
    if isinstance(wanted, PathLike) or (
        isinstance(wanted, str) and wanted not in names and _is_a_path(wanted)
    ):
        from formats.time_series import read_time_series

        return read_time_series(Path(wanted), model, options)
    return model.time_series[position_of(wanted, names, "time-series dataset", model.label)]


def _is_a_path(text: str) -> bool:
    return text.lower().endswith((".csv", ".txt", ".tsv", ".xlsx")) or Path(text).is_file()
