"""ET-Diagnosis: the equilibrium of an ecosystem under other fishing efforts."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ecotroph.arrays import number
from ecotroph.catch_diagnosis import Default, ecosystem_for
from ecotroph.cautions import warn_of
from ecotroph.diagnosis_result import Diagnosis
from ecotroph.equilibrium import STATUSES, Ecosystem
from ecotroph.errors import EcoTrophError
from ecotroph.names import Selection
from ecotroph.rebound import Excess
from ecotroph.scenarios import DEFAULT_EFFORT, Effort, Scenarios, build_scenarios
from ecotroph.solutions import solutions
from ecotroph.spectra import Spectra
from ecotroph.totals import Totals

# Scenarios times classes. Up to here results by class are kept, and beyond it solved on demand.
_MOST_CELLS_KEPT = 500_000
_TOP_DOWN, _TOP_DOWN_SHAPE = Default(0.4), Default(0.5)


def diagnose(
    spectra: Spectra,
    effort: Effort = DEFAULT_EFFORT,
    *,
    fleets: Selection | None = None,
    groups: Selection | None = None,
    top_down: ArrayLike = _TOP_DOWN,
    top_down_shape: ArrayLike = _TOP_DOWN_SHAPE,
    top_down_pattern: str = "constant",
    biomass_input_control: float = 0.0,
    omega: ArrayLike = 1.0,
    compensation_ratio: ArrayLike | None = None,
    vulnerability: ArrayLike | None = None,
    foraging_pattern: str = "constant",
    extrapolation: str = "absolute",
    predator_trophic_level: float = 3.5,
) -> Diagnosis:
    """Solve the equilibrium of every scenario, to a relative 1e-10 or with a status saying why not.

    The equations are S5 to S16 of Colléter et al. (2015). Defaults are the R package's. Memory
    grows with the table of totals only, until results by class or group are asked for.

    Parameters
    ----------
    spectra
        The reference state, as `transpose` or `catch_spectra` gives it.
    effort
        Multipliers of the reference effort. A list gives one scenario each, for all fleets
        together. A 2-D array is (scenario, fleet). A DataFrame, such as `effort_grid` makes, has
        fleets' names as its columns, and fleets that it does not name stay at 1. A dictionary
        such as ``{"Trawl": 0}`` does the same, and the name "*" stands for all other fleets.
    fleets
        The fleets that `effort` applies to, by name or by number from 1. Others stay at 1.
    groups
        The groups whose catches `effort` applies to, likewise.
    top_down, top_down_shape
        The share of natural mortality that follows the predators' biomass, and the exponent with
        which it does. Each is from 0 to 1: one number, or one per class. The result of
        `catch_spectra` keeps by default the values that it was built with.
    top_down_pattern, foraging_pattern
        How that control's strength varies with trophic level: "constant", "focus" (on level 3),
        "exponential" (rising to level 5.5) or "step" (from level 3.5).
    biomass_input_control
        The share of the production at level 1 that follows the consumers' biomass, from 0 to 1.
        True means 0.2.
    omega
        The share of the flow that escapes foraging-arena control, from 0 to 1: one number, or one
        per class. At 1 that control is off.
    compensation_ratio, vulnerability
        G, above 1 and by default 5, where less is a stronger limit; or an Ecosim vulnerability k,
        above 1, which gives G = 2k / (k - 1). One number, or one per class.
    extrapolation
        What is extrapolated to the classes above level 5.6. "absolute" is R's way: the kinetics,
        which makes all results step beside effort 1. "relative" is ours: the kinetics over their
        reference values, which makes no step.
    predator_trophic_level
        The lowest class that counts in the predator totals.

    Returns
    -------
    Diagnosis
        Biomass, production and catch of each scenario, in the units of the spectra.

    Raises
    ------
    EcoTrophError
        If an option is out of range or names no fleet or group, or a class has catch but no
        accessible production.

    Warns
    -----
    EcoTrophWarning
        If a result is impossible. `Diagnosis.cautions` says which.

    Examples
    --------
    >>> import ewe_bridge
    >>> spectra = ewe_bridge.analyse("sample_models/pond.eiixml").spectra
    >>> diagnose(spectra, [0, 1]).to_frame()["relative_catch"].round(6).tolist()
    [0.0, 1.0]

    References
    ----------
    Gascuel, Guénette and Pauly (2011). ICES Journal of Marine Science 68:1403-1416.
    doi:10.1093/icesjms/fsr062

    Colléter, Walters, Gatti and Gascuel (2015). Marine Ecology Progress Series 534:17-37.
    """
    check_spectra(spectra)
    levels = spectra.trophic_level
    ecosystem = ecosystem_for(
        spectra,
        top_down=top_down,
        top_down_shape=top_down_shape,
        top_down_pattern=top_down_pattern,
        biomass_input_control=biomass_input_control,
        omega=omega,
        compensation_ratio=compensation_ratio,
        vulnerability=vulnerability,
        foraging_pattern=foraging_pattern,
        extrapolation=extrapolation,
    )
    predator_level = number("predator_trophic_level", predator_trophic_level, 2, levels[-1])
    scenarios = build_scenarios(spectra, effort, fleets, groups)
    diagnosis = solve_scenarios(spectra, ecosystem, scenarios, predator_level)
    warn_of(diagnosis._grave_cautions)
    return diagnosis


def check_spectra(spectra: object) -> None:
    if not isinstance(spectra, Spectra):
        raise EcoTrophError(
            f"Spectra are needed, not a {type(spectra).__name__}. Make them with "
            "ecotroph.transpose."
        )


def solve_scenarios(
    spectra: Spectra, ecosystem: Ecosystem, scenarios: Scenarios, predator_level: float
) -> Diagnosis:
    count = len(scenarios.effort)
    status, message = np.empty(count, dtype=object), np.empty(count, dtype=object)
    sums = Totals.defined_for(spectra, predator_level)
    totals = {name: np.empty(count) for name in sums.terms}
    catch_by_fleet = np.empty((len(spectra.fleet_names), count)).T
    kept, excesses = [], []
    for solution in solutions(spectra, ecosystem, scenarios):
        rows = solution.rows
        status[rows], message[rows] = STATUSES[solution.outcome], solution.message
        for name, values in sums.of(solution).items():
            totals[name][rows] = values
        catch_by_fleet[rows] = solution.catch_by_fleet(scenarios)
        excesses.append(Excess.of(spectra, solution, predator_level))
        if count * len(spectra.trophic_level) <= _MOST_CELLS_KEPT:
            kept.append(solution)
    return Diagnosis(
        spectra,
        ecosystem.whole.controls,
        predator_level,
        status,
        message,
        totals,
        catch_by_fleet,
        scenarios,
        ecosystem,
        kept,
        Excess.joined(excesses),
        sums,
    )
