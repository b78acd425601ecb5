"""The accessibility of the groups that the user gave none for."""

import contextlib
from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd

import ecotroph
from ecotroph.arrays import Mask, ratio
from ecotroph.options import SmoothingOptions
from ecotroph.rebound import groups_at_fault
from ewe_bridge.common.accessibility_rules import ACCESSIBILITY_RULES
from ewe_bridge.common.warnings import silenced_warnings
from formats.errors import ModelError
from formats.findings import warn
from formats.model import Model
from formats.parts import Array

#: One of `ACCESSIBILITY_RULES`, or one share for every group that is caught.
Rule = str | float
#: A rule, or shares by group name or number.
Accessibility = Mapping[str | int, float] | Rule

#: The EwE plug-in's value for any group that is caught.
DEFAULT_ACCESSIBILITY = 0.8
#: The rule "exploitation": catch over production, and the accessibility there. It is our fit to the
#: values that EcoTroph's authors chose for Guinea, as validation/accessibility.py shows.
EXPLOITATION_CURVE = ((0.0, 0.1, 0.3), (0.1, 0.7, 1.0))


def checked_rule(rule: object, source: str) -> Rule:
    """`rule`, or a ModelError that names `source` and the choices."""
    if isinstance(rule, str) and rule in ACCESSIBILITY_RULES:
        return rule
    if isinstance(rule, Real) and not isinstance(rule, bool) and 0 < float(rule) <= 1:
        return float(rule)
    raise ModelError(
        f"{source}: accessibility is {rule!r}. Give a share above 0 and at most 1, one of the "
        f"rules {' and '.join(ACCESSIBILITY_RULES)}, or a share for each of some groups."
    )


def describe_rule(rule: Rule) -> str:
    """A rule in words, to follow "accessibility is".

    >>> describe_rule(0.5)
    '0.5 for caught groups and 0 for others'
    """
    if rule == "exploitation":
        points, values = (", ".join(map("{:g}".format, row)) for row in EXPLOITATION_CURVE)
        return (
            f"interpolated between {values} at a catch/production of {points} for caught groups "
            "(the exploitation rule of ewe-bridge), and 0 for others"
        )
    share = DEFAULT_ACCESSIBILITY if rule == "default" else rule
    return f"{share:g} for caught groups and 0 for others"


def chosen_accessibility(
    model: Model, table: pd.DataFrame, given: Array, rule: Rule, smoothing: SmoothingOptions
) -> Array:
    """By group: `given` where that is not NaN, and the rule's value elsewhere.

    `table` is the model's group table, whose own accessibility is ignored. Only the default rule
    is ever changed, with a warning.
    """
    fleets = [heading for heading in table.columns.tolist() if heading.startswith("catch.")]
    caught = sum((table[heading].to_numpy(float) for heading in fleets), np.zeros(len(table)))
    production = table["biomass"].to_numpy(float) * table["pb"].to_numpy(float)
    with np.errstate(over="ignore"):  # The production of a damaged file may be next to nothing.
        exploitation = ratio(caught, production, np.inf)
    if rule == "exploitation":
        by_rule = np.interp(exploitation, *EXPLOITATION_CURVE)
    else:
        by_rule = np.full(len(table), DEFAULT_ACCESSIBILITY if rule == "default" else rule)
    chosen = np.where(np.isnan(given), by_rule * (caught > 0), given)
    is_free = np.isnan(given) & (caught > 0)
    if rule == "default" and is_free.any():
        # A table that EcoTroph refuses is still a table. The step that needs spectra says why.
        with contextlib.suppress(ecotroph.EcoTrophError):
            heavily_fished = is_free & (exploitation > DEFAULT_ACCESSIBILITY)
            _raise_default(model, table, chosen, is_free, heavily_fished, smoothing)
    return chosen


def _raise_default(
    model: Model,
    table: pd.DataFrame,
    chosen: Array,
    is_free: Mask,
    heavily_fished: Mask,
    smoothing: SmoothingOptions,
) -> None:
    """Set `chosen` to 1 for the groups that make a class's catch or the totals impossible."""
    if heavily_fished.any():
        spectra = _spectra(table, chosen, smoothing)
        if (spectra.catch > spectra.accessible_production).any():
            chosen[heavily_fished] = 1.0
            problem = "the catch of some trophic classes would exceed their accessible production"
            _warn(model, problem, heavily_fished)
    if (raised := _groups_to_raise(table, chosen, is_free, smoothing)).any():
        chosen[raised] = 1.0
        problem = "the accessible biomass would exceed the total biomass at some efforts"
        _warn(model, problem, raised)


def _groups_to_raise(
    table: pd.DataFrame, accessibility: Array, is_free: Mask, smoothing: SmoothingOptions
) -> Mask:
    """The groups at fault, worst first, until the totals are possible or no group helps."""
    raised = np.zeros(len(table), dtype=bool)
    untried = is_free & (accessibility < 1)
    share, at_fault = _highest_accessible_share(_spectra(table, accessibility, smoothing))
    while share > 1 + 1e-9 and (candidates := [group for group in at_fault if untried[group]]):
        untried[candidates[0]] = False
        trial = raised.copy()
        trial[candidates[0]] = True
        spectra = _spectra(table, np.where(trial, 1.0, accessibility), smoothing)
        trial_share, trial_at_fault = _highest_accessible_share(spectra)
        if trial_share < share:
            raised, share, at_fault = trial, trial_share, trial_at_fault
    return raised


def _highest_accessible_share(spectra: ecotroph.Spectra) -> tuple[float, list[int]]:
    """Total accessible over total biomass at its highest, and the groups at fault if over 1.

    The efforts and controls are the defaults, so that a model has the same accessibilities
    whatever is then asked of it.
    """
    with silenced_warnings():
        diagnosis = ecotroph.diagnose(spectra)
    shares = ratio(diagnosis.totals["accessible_biomass"], diagnosis.totals["biomass"], 0.0)
    worst = int(np.nanargmax(shares))
    if shares[worst] <= 1:
        return float(shares[worst]), []
    excess = np.maximum(diagnosis.accessible_biomass[worst] - diagnosis.biomass[worst], 0)
    return float(shares[worst]), groups_at_fault(spectra, excess).tolist()


def _spectra(
    table: pd.DataFrame, accessibility: Array, smoothing: SmoothingOptions
) -> ecotroph.Spectra:
    with silenced_warnings():  # The final spectra give them.
        return ecotroph.transpose(table.assign(accessibility=accessibility), **smoothing)


def _warn(model: Model, problem: str, raised: Mask) -> None:
    names = ", ".join(model.describe_group(int(group)) for group in np.flatnonzero(raised))
    warn(
        f"{model.label}: at the default accessibility of {DEFAULT_ACCESSIBILITY}, {problem}, so it "
        f"is raised to 1 for {names}. Choose other values with --accessibility."
    )
