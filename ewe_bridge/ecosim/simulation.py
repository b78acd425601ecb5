"""From a scenario and a dataset to a finished run, with warnings of what went wrong in it."""

import numpy as np
from numpy.typing import NDArray

from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecosim.drivers import Driver
from ewe_bridge.ecosim.equilibrium import without_time
from ewe_bridge.ecosim.layout import MOST_FORCED_FISHING_PER_YEAR
from ewe_bridge.ecosim.misfit import Misfit
from ewe_bridge.ecosim.results import Simulation
from ewe_bridge.ecosim.run import Months, Run
from ewe_bridge.ecosim.web import start_biomass
from formats.errors import ModelError
from formats.ewe_database.scenario_parts import Scenario
from formats.findings import warn
from formats.parts import TimeSeriesDataset

# An undisturbed run wobbles by about 0.1%. A user should know if it moves by this much.
NOTICEABLE_DRIFT = 0.05
# An unstable model can stay near its start for twenty years before it swings.
_UNDISTURBED_YEARS = 50


def run_scenario(
    balanced: Balanced,
    scenario: Scenario,
    drivers: TimeSeriesDataset | None = None,
    dataset: TimeSeriesDataset | None = None,
    *,
    monthly: bool = False,
) -> Simulation:
    """Run a scenario that has passed its review.

    `drivers` is what `apply_dataset` gave for `dataset`, whose observations are compared.
    """
    model, month_count = balanced.model, 12 * scenario.years
    first_year = (drivers.first_year if drivers else model.metadata.first_year) or 1
    run = Run(balanced, scenario, month_count, drivers)
    months = run.advance(month_count, keeps_consumption=True)
    status = _status(balanced, scenario, months, first_year)
    misfit = Misfit(model, dataset or TimeSeriesDataset("", first_year, []), run, months)
    for remark in (*_unmet_forcing(run, months, drivers), *misfit.remarks()):
        warn(f"{_subject(balanced, scenario)}: {remark}.")
    return Simulation(
        balanced,
        scenario.name,
        drivers.name if drivers else None,
        first_year,
        monthly,
        status,
        _months=months,
        _run=run,
        _misfit=misfit,
        _is_driven=bool(drivers and drivers.series),
    )


def warn_of_drift(simulation: Simulation, scenario: Scenario) -> None:
    """Warn if the model leaves its Ecopath state with no change in fishing and no forcing.

    Such movement is in every run of the scenario, where a user could mistake it for a response.
    """
    balanced, months = simulation.balanced, simulation._months
    is_disturbed = (
        simulation._is_driven
        or scenario.responses
        or any((shape.values != 1).any() for shape in scenario.time_shapes())
    )
    if is_disturbed or scenario.years < _UNDISTURBED_YEARS:
        run = Run(balanced, without_time(scenario), driven_months=1)
        months = run.advance(12 * _UNDISTURBED_YEARS)
    years = max(len(months.biomass) // 12, 1)
    relative = np.vstack([start_biomass(balanced), months.biomass]) / start_biomass(balanced)
    drift = np.abs(np.log(relative)).max(axis=0) * ~balanced.model.is_detritus
    moving, group = drift > np.log1p(NOTICEABLE_DRIFT), int(drift.argmax())
    if not moving.any():
        return
    low, high = relative[:, group].min(), relative[:, group].max()
    cause = "Check the vulnerabilities, feeding times and imported food of fast-growing groups"
    if (balanced.accumulation[~balanced.model.is_detritus] != 0).any():
        cause = "Biomass accumulation in Ecopath is the usual cause"
    warn(
        f"{_subject(balanced, scenario)}: an undisturbed run drifts from the Ecopath state. With "
        f"no change in fishing and no forcing, {moving.sum()} group(s) move by more than "
        f"{NOTICEABLE_DRIFT:.0%} within {years} years, and {balanced.model.describe_group(group)} "
        f"varies between {low:.3g} and {high:.3g} times its Ecopath biomass. Do not mistake "
        f"this drift for a response to fishing or forcing. {cause}."
    )


def _subject(balanced: Balanced, scenario: Scenario) -> str:
    return f"{balanced.model.label}, scenario '{scenario.name}'"


def _status(balanced: Balanced, scenario: Scenario, months: Months, first_year: int) -> str:
    """Refuse a run that overflowed, and warn of one that blew up."""
    events = [blow_up.describe(balanced, first_year) for blow_up in months.blow_ups]
    subject = _subject(balanced, scenario)
    remedy = "Check that group's vulnerabilities, feeding time, switching and forcing."
    if len(months.biomass) < 12 * scenario.years:
        sound_years = len(months.biomass) // 12
        shorter = f" --years {sound_years} (in Python, years=) gives the years before the overflow."
        raise ModelError(f"{subject}: {'; '.join(events)}. {remedy}{shorter * bool(sound_years)}")
    if events:
        warn(f"{subject}: {events[0]}. Do not trust the numbers from then on. {remedy}")
    return events[0] if events else "ok"


def _unmet_forcing(run: Run, months: Months, drivers: TimeSeriesDataset | None) -> list[str]:
    """Forced catches and mortalities that the stock did not allow."""
    rate, forced = months.states["fishing_rate"], run.drivers.fishing[1:]
    unmet: dict[int, tuple[str, NDArray[np.bool_]]] = {
        Driver.CATCH: (
            f"the catch needs a fishing mortality above {MOST_FORCED_FISHING_PER_YEAR:g} a year",
            (forced["forced_catch"] > 0) & (rate == MOST_FORCED_FISHING_PER_YEAR),
        ),
        Driver.TOTAL_MORTALITY: (
            "natural mortality alone is higher",
            (forced["forced_mortality"] > 0) & (rate == 0),
        ),
    }
    remarks = []
    for series in drivers.series if drivers else []:
        if series.type_code in unmet:
            reason, is_unmet = unmet[series.type_code]
            if count := is_unmet[:, series.group].sum():
                remarks.append(f"series '{series.name}' is not reached in {count} months: {reason}")
    return remarks
