"""`compare`: both models at the same efforts."""

from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

import numpy as np

import ecotroph
from ecotroph.arrays import ratio
from ecotroph.options import ControlOptions, SmoothingOptions
from ecotroph.scenarios import DEFAULT_EFFORT, Effort
from ewe_bridge.common.errors import as_model_errors
from ewe_bridge.common.parameters import number, numbers
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.ecopath.balance import BalanceOptions, balance
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecosim import choices
from ewe_bridge.ecosim.choices import ByGroup, Name, Vulnerability
from ewe_bridge.ecosim.equilibrium import WINDOW_YEARS, Equilibrium, settle, without_time
from ewe_bridge.ecosim.review import review
from ewe_bridge.ecosim.simulation import NOTICEABLE_DRIFT
from ewe_bridge.ecosim.web import start_biomass
from ewe_bridge.workflow.analysis import Analysis, analyse
from ewe_bridge.workflow.comparison.cautions import fit_cautions
from ewe_bridge.workflow.comparison.fit import STRENGTHS, fit_strengths
from ewe_bridge.workflow.comparison.misfit import Target
from ewe_bridge.workflow.comparison.results import Comparison, transposed
from ewe_bridge.workflow.effort_labels import effort_label
from ewe_bridge.workflow.model_files import Choice, PathOrName, as_model
from ewe_bridge.workflow.settings import select
from formats.errors import ModelError
from formats.findings import warn
from formats.model import Model

_STEPS = (BalanceOptions, SmoothingOptions, ControlOptions)
_MOST_EFFORTS = 1000


@as_model_errors()
def compare(
    model: Model | Balanced | PathOrName,
    effort: Effort = DEFAULT_EFFORT,
    *,
    fit: bool = False,
    scenario: Name | None = None,
    vulnerability: Vulnerability | None = None,
    feeding_time_adjustment: float | None = None,
    free_nutrient_share: float | None = None,
    max_relative_pb: ByGroup | None = None,
    max_feeding_time: ByGroup | None = None,
    skip_unsupported: bool = False,
    max_years: int = 1000,
    tolerance: float = 1e-3,
    choose: Choice = None,
    **settings: Any,
) -> Comparison:
    """Run Ecosim to equilibrium at each effort, and compare it with EcoTroph's equilibria.

    An effort at which either has no equilibrium gets a status and a ModelWarning that say why.
    Where Ecosim cycles, its values are the means over the cycle. The misfit and the fit are our
    own methods.

    Parameters
    ----------
    model
        A model, its balance, or its path.
    effort
        Multipliers of the effort of all fleets together; or a dictionary by fleet, such as
        ``{"Trawl": 0}``, in which "*" stands for the others. Those stay at 1 by default.
    fit
        Find the `top_down` and `omega` with the least misfit. If you give one, it stays fixed.
    scenario, vulnerability, feeding_time_adjustment, skip_unsupported
        As for `simulate`. The scenario's effort and forcing shapes are left out, with a warning.
    free_nutrient_share, max_relative_pb, max_feeding_time
        As for `simulate`.
    max_years, tolerance
        A run stops when it no longer moves, or at `max_years`. It has settled if, in its last ten
        years, no group's annual biomass moved by more than the share `tolerance`.
    choose
        For a file that holds several models: the name of the one to read.
    **settings
        As for `analyse`: accessibility, ignore_stored, and the options of the balance, the
        smoothing and the controls. `compensation_ratio` sets G, as `vulnerability` is Ecosim's.

    Returns
    -------
    Comparison
        Both models' biomass and catch by effort and trophic class, in the model's units.

    Raises
    ------
    FormatError
        If the file cannot be read.
    ModelError
        If the model cannot be balanced or simulated, or a value is out of range.

    References
    ----------
    Christensen V, Walters CJ (2004). Ecopath with Ecosim: methods, capabilities and limitations.
    Ecological Modelling 172:109-139. doi:10.1016/j.ecolmodel.2003.09.003

    Colléter M, Walters CJ, Gatti P, Gascuel D (2015). Marine Ecology Progress Series 534:17-37.

    Examples
    --------
    >>> comparison = compare("sample_models/pond.eiixml", effort=[0.5, 2])
    >>> comparison.ecosim_catch.shape
    (2, 52)
    """
    free = [name for name in STRENGTHS if name not in settings]
    if fit and not free:
        raise ModelError("With top_down and omega both given, nothing is left to fit. Give one.")
    analysis = _analysis(model, choose, effort, settings)
    balanced = analysis.balanced or balance(analysis.model)  # It says why a diet is needed.
    with as_model_errors(balanced.model.label):
        efforts = _checked_efforts(balanced.model, effort)
        limits = _checked_limits(balanced.model, max_years, tolerance)
    chosen = without_time(choices.choose_scenario(balanced.model, scenario))
    choices.set_foraging(balanced, chosen, vulnerability, feeding_time_adjustment)
    choices.set_limits(balanced, chosen, free_nutrient_share, max_relative_pb, max_feeding_time)
    review(balanced, chosen, skip_unsupported=skip_unsupported)
    spectra, controls = analysis.spectra, select(analysis.settings, ControlOptions)
    # After a fit, the diagnosis that is shown gives its own warnings.
    with silenced_warnings() if fit else nullcontext():
        diagnosis = ecotroph.diagnose(spectra, efforts, **controls)

    scenarios = list(map(tuple, diagnosis.effort_by_fleet.tolist()))
    own = (1.0,) * len(balanced.model.fleets)
    settled = {
        multipliers: settle(balanced, chosen, multipliers, **limits)
        for multipliers in {own, *scenarios}
    }
    runs = [settled[multipliers] for multipliers in scenarios]
    base, drift = _base(balanced, settled[own])
    relative = ratio(transposed(spectra, runs), transposed(spectra, [base]))
    target, fitted = Target.of(diagnosis, relative), None
    if fit and _can_fit(balanced.model, target, spectra):
        fitted = fit_strengths(target, diagnosis, controls, free)
        controls.update({"top_down": fitted.top_down, "omega": fitted.omega})
    if fit:
        diagnosis = ecotroph.diagnose(spectra, efforts, **controls)
    comparison = Comparison(balanced, chosen.name, diagnosis, fitted, runs, target, drift)
    _warn_of_doubts(comparison, runs, drift)
    return comparison


def _analysis(
    model: Model | Balanced | PathOrName,
    choose: Choice,
    effort: Effort,
    settings: dict[str, Any],
) -> Analysis:
    known = [
        "accessibility",
        "ignore_stored",
        *(name for step in _STEPS for name in step.__annotations__),
    ]
    for name in settings.keys() - set(known):
        raise TypeError(f"compare has no setting {name}. Choose from: {', '.join(known)}.")
    if not isinstance(model, Balanced):
        return analyse(as_model(model, choose), effort=effort, **settings)
    analysis = analyse(as_model(model.model, choose), effort=effort, **settings)
    analysis.balanced = model
    return analysis


def _checked_efforts(model: Model, effort: Effort) -> Effort:
    if isinstance(effort, Mapping):
        for values in effort.values():
            _checked_efforts(model, values)
        return effort
    efforts = np.atleast_1d(numbers("effort", effort, 0))
    if efforts.ndim > 1 or not 1 <= len(efforts) <= _MOST_EFFORTS:
        raise ModelError(
            f"{model.label}: effort has shape {efforts.shape}. Give a list of 1 to "
            f"{_MOST_EFFORTS:,} multipliers, each for all fleets together, or such lists by fleet."
        )
    return efforts


def _checked_limits(model: Model, max_years: int, tolerance: float) -> dict[str, Any]:
    return {
        "max_years": choices.checked_years(model, "max_years", max_years, least=WINDOW_YEARS),
        "tolerance": number("tolerance", tolerance, 0, 1, low_excluded=True),
    }


def _base(balanced: Balanced, run: Equilibrium) -> tuple[Equilibrium, str]:
    """What Ecosim's responses are relative to, and a remark if it leaves the Ecopath state.

    The base is the end of the `run` at effort 1, or the Ecopath state if that run has none.
    """
    model, start = balanced.model, start_biomass(balanced)
    if run.problem:
        return Equilibrium(start, balanced.catch * ~model.is_detritus, 0), (
            "Ecosim reaches no equilibrium even at effort 1, so the misfit measures Ecosim's "
            "responses from the Ecopath state."
        )
    drift = np.where(model.is_detritus, 0, run.biomass / start - 1)
    group = int(np.abs(drift).argmax())
    if abs(drift[group]) <= NOTICEABLE_DRIFT:
        return run, ""
    cause = (
        "Ecosim cycles at that effort" if run.cycle else "Biomass accumulation is the usual cause"
    )
    return run, (
        f"At effort 1, Ecosim moves away from the Ecopath state, by {drift[group]:+.0%} for "
        f"{model.describe_group(group)}. {cause}. EcoTroph stays at the Ecopath state, so the "
        "misfit measures each model's responses from its own state at effort 1."
    )


def _can_fit(model: Model, target: Target, spectra: ecotroph.Spectra) -> bool:
    if not spectra.catch.any():
        reason = "the model has no catch for effort to change"
    elif not target.counted.any():
        reason = "Ecosim settled at no effort other than 1"
    else:
        return True
    warn(f"{model.label}: nothing is fitted, as {reason}.")
    return False


def _warn_of_doubts(comparison: Comparison, runs: list[Equilibrium], drift: str) -> None:
    label = comparison.balanced.model.label
    if drift:
        warn(f"{label}: {drift}")
    if cycling := [row for row, run in enumerate(runs) if run.cycle]:
        efforts = ", ".join(effort_label(comparison.diagnosis, row) for row in cycling)
        warn(
            f"{label}: Ecosim cycles at effort {efforts}, so its values there are means over the "
            f"cycle. At the first of these, {runs[cycling[0]].cycle}."
        )
    for caution in fit_cautions(comparison.fit, len(runs)):
        warn(f"{label}: {caution}")
    for row in np.flatnonzero(~np.isin(comparison.status, ["ok", "ecosim_cycles"])).tolist():
        effort, message = effort_label(comparison.diagnosis, row), comparison.message[row]
        warn(f"{label}: no equilibrium at effort {effort}. {message}", gravity="grave")
    if (comparison.status == "ecosim_no_equilibrium").any():
        warn(
            f"{label}: the misfit ignores Ecosim runs that did not settle. For a slow run, raise "
            "--max-years. For a run that swings, lower --feeding-time-adjustment or "
            "--vulnerability. A higher --tolerance accepts runs that still move a little."
        )
