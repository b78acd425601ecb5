"""The group table: what EcoTroph needs to know of each group."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Unpack

import numpy as np
import pandas as pd

from ecotroph.options import SmoothingOptions
from ewe_bridge.common.errors import as_model_errors
from ewe_bridge.common.names import distinct, position_of
from ewe_bridge.ecopath.accessibility import Accessibility, Rule, checked_rule, chosen_accessibility
from ewe_bridge.ecopath.balance import balance
from ewe_bridge.ecopath.balanced import ROUNDING, Balanced
from ewe_bridge.ecopath.inputs import dead_catch
from formats.errors import ModelError
from formats.findings import Finding, UnsolvableError, warn_of
from formats.model import Model
from formats.parts import Array

_ESTIMATES = ("trophic_level", "biomass", "pb", "qb", "ee", "omnivory_index")


def group_table(
    model: Balanced | Model,
    *,
    accessibility: Accessibility | None = None,
    **smoothing: Unpack[SmoothingOptions],
) -> pd.DataFrame:
    """EcoTroph's input, with one row per group. `ewe_bridge.group_table` has the details."""
    source = balance(model) if isinstance(model, Model) and needs_balance(model) else model
    entered = _model_of(source)
    given = given_accessibility(entered, accessibility)
    rule = given_rule(entered, accessibility) or stored_rule(entered)
    with as_model_errors(entered.label):
        return checked_table(source, given, rule, smoothing)


def checked_table(
    source: Balanced | Model, given: Array, rule: Rule, smoothing: SmoothingOptions
) -> pd.DataFrame:
    """`given` is the user's accessibility by group, and NaN where the rule applies."""
    model = _model_of(source)
    findings = table_findings(model, given)
    if errors := [finding for finding in findings if finding.severity == "error"]:
        raise UnsolvableError(model.label, errors)
    warn_of(model.label, findings)
    table, rule = unchecked_table(source, given), checked_rule(rule, model.label)
    table["accessibility"] = chosen_accessibility(model, table, given, rule, smoothing)
    return table


def unchecked_table(source: Balanced | Model, accessibility: Array) -> pd.DataFrame:
    """The table of a balance, or of a model that states its estimates, with nothing checked."""
    if isinstance(source, Balanced):
        model, columns = source.model, {name: getattr(source, name).copy() for name in _ESTIMATES}
    else:
        model, columns = source, {name: source.values(name) for name in _ESTIMATES}
    pools = model.is_detritus
    columns["trophic_level"][pools & np.isnan(columns["trophic_level"])] = 1.0
    columns["biomass"][pools & np.isnan(columns["biomass"])] = 0.0
    columns["pb"][pools] = 0.0
    catches = zip(distinct(model.fleet_names), _living_catch(model).T, strict=True)
    return pd.DataFrame(
        {
            "number": np.arange(1, len(model.groups) + 1),
            "group": model.group_names,
            **columns,
            "accessibility": accessibility,
            **{f"catch.{name}": catch for name, catch in catches},
        }
    )


def needs_balance(model: Model) -> bool:
    """False for a model that states its trophic levels and has no diet to compute them from."""
    return model.has_diet or bool(np.isnan(model.values("trophic_level")).all())


def given_rule(model: Model, chosen: Accessibility | None) -> Rule | None:
    """The rule that the option `accessibility` names. None if it gives values by group."""
    is_by_group = chosen is None or isinstance(chosen, Mapping | pd.Series)
    return None if is_by_group else checked_rule(chosen, model.label)


def stored_rule(model: Model) -> Rule:
    """The rule of the run that annotated the model, or else the default."""
    rule: Rule = model.settings.get("accessibility_rule", "default")
    return rule


def given_accessibility(model: Model, chosen: Accessibility | None = None) -> Array:
    """The user's own values, given now or stored earlier; NaN for the other groups."""
    if given_rule(model, chosen):
        return np.full(len(model.groups), np.nan)
    stored_by_default = model.values("accessibility_is_default") > 0
    given = np.where(stored_by_default, np.nan, model.values("accessibility"))
    for name, value in chosen.items() if isinstance(chosen, Mapping | pd.Series) else ():
        group = position_of(name, model.group_names, "group", model.label)
        try:
            given[group] = value
        except (TypeError, ValueError, OverflowError):
            raise ModelError(
                f"{model.label}: the accessibility of {model.describe_group(group)} is {value!r}. "
                "Give a share from 0 to 1."
            ) from None
    return given


def table_findings(model: Model, given: Array) -> list[Finding]:
    """What stops or qualifies a model's group table, with the accessibilities given."""
    return [
        *(() if needs_balance(model) else _stated_findings(model)),
        *_detritus_findings(model),
        *_accessibility_findings(model, given),
    ]


def _model_of(source: Balanced | Model) -> Model:
    return source.model if isinstance(source, Balanced) else source


def _living_catch(model: Model) -> Array:
    return np.where(model.is_detritus[:, None], 0.0, dead_catch(model))


def _stated_findings(model: Model) -> Iterator[Finding]:
    """With no diet, no balance has looked at these values."""
    living = ~model.is_detritus
    for name, values, least in (
        ("trophic level", model.values("trophic_level"), 1),
        ("biomass", model.values("biomass"), 0),
        ("P/B", np.where(living, model.values("pb"), 0.0), 0),
        ("catch", _living_catch(model).min(axis=1, initial=0), 0),
    ):
        for group in np.flatnonzero(np.isnan(values) & living):
            problem = f"its {name} is blank, and with no diet it cannot be estimated."
            remedy = "Fill it in, or add the diet."
            yield Finding("error", model.describe_group(group), problem, remedy)
        for group in np.flatnonzero((values < least * (1 - ROUNDING)) | np.isinf(values)):
            problem, remedy = f"its {name} is {values[group]:.4g}.", f"Enter {least} or more."
            yield Finding("error", model.describe_group(group), problem, remedy)
    for group in np.flatnonzero(model.values("ee") > 1 + ROUNDING):
        problem = f"not balanced: the file gives an EE of {model.groups[group].ee:.4g}."
        remedy = "Check the model with its diet, to see which predators and fleets take it."
        yield Finding("warning", model.describe_group(group), problem, remedy)


def _detritus_findings(model: Model) -> Iterator[Finding]:
    caught = dead_catch(model).sum(axis=1)
    for pool in np.flatnonzero(model.is_detritus):
        name = model.describe_group(pool)
        if not model.groups[pool].biomass >= 0:
            problem = "its biomass is blank, and counts as 0 at trophic level 1."
            yield Finding("warning", name, problem, "Enter it if that level matters to you.")
        if caught[pool]:
            problem = f"its catch of {caught[pool]:.4g} is left out of EcoTroph."
            reason = "EcoTroph takes the catch from production, and detritus has no production."
            yield Finding("warning", name, problem, reason)


def _accessibility_findings(model: Model, given: Array) -> Iterator[Finding]:
    for group in np.flatnonzero((given < 0) | (given > 1)):
        problem = f"its accessibility is {given[group]:g}."
        yield Finding("error", model.describe_group(group), problem, "Give a share from 0 to 1.")
    caught = _living_catch(model).sum(axis=1)
    for group in np.flatnonzero((given == 0) & (caught > 0)):
        problem = f"its catch is {caught[group]:.4g}, but its accessibility is 0."
        remedy = "Give an accessibility above 0, in the file or with --accessibility."
        yield Finding("error", model.describe_group(group), problem, remedy)
