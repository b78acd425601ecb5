"""The scenario that a user names, and the changes that they make to it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecotroph.arrays import Mask
from ewe_bridge.common.names import position_of
from ewe_bridge.common.parameters import number
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecosim.web import LEAST_FREE_NUTRIENT_SHARE, feeding_links
from formats.errors import ModelError
from formats.ewe_database.scenario_parts import (
    MOST_YEARS,
    Mediation,
    Scenario,
    Shape,
    as_stored,
    default_scenario,
)
from formats.ewe_database.scenario_reading import read_scenario, scenario_names
from formats.findings import warn
from formats.model import Model
from formats.parts import Array

Name = str | int
Effort = ArrayLike | Mapping[Name, ArrayLike]
Vulnerability = ArrayLike | Mapping[Any, float]
ByGroup = float | Mapping[Any, float]

DEFAULTS = "defaults"
#: As a key, all the fleets, groups or links that no other key names.
THE_REST = "*"


def choose_scenario(model: Model, wanted: Name | None) -> Scenario:
    """A new copy of the scenario named, or of the first stored, or else EwE's defaults."""
    names = scenario_names(model)
    if (wanted is None and not names) or (wanted == DEFAULTS and DEFAULTS not in names):
        return default_scenario(model, DEFAULTS)
    if wanted is None and len(names) > 1:
        warn(
            f"{model.label}: scenario '{names[0]}' is run, as the first of {len(names)}. "
            f"--scenario (in Python, scenario=) chooses another: {', '.join(names[1:])}."
        )
    position = 0 if wanted is None else position_of(wanted, names, "scenario", model.label)
    return read_scenario(model, position)


def set_years(model: Model, scenario: Scenario, years: int | None, given: list[Shape]) -> None:
    """Unless the user sets the length, a run lasts through all the yearly values that they gave."""
    lengths = sorted({(shape.name, len(shape.values) // 12) for shape in given})
    wanted = max([scenario.years, *(length for _, length in lengths)]) if years is None else years
    scenario.years = checked_years(model, "years", wanted)
    scenario.remarks += [
        f"{name} is given for {length} years, but only {scenario.years} are run"
        for name, length in lengths
        if length > scenario.years
    ]


def checked_years(model: Model, name: str, years: float, *, least: int = 1) -> int:
    in_range = isinstance(years, int | float | np.number) and least <= years <= MOST_YEARS
    if not in_range or years % 1:
        raise ModelError(
            f"{model.label}: {name} is {years}. Give a whole number from {least} to {MOST_YEARS:,}."
        )
    return int(years)


def effort_shapes(model: Model, scenario: Scenario, effort: Effort) -> dict[int, Shape]:
    """The monthly effort of each fleet that the user gave one, by the fleet's position."""
    chosen: Mapping[Any, Any] = effort if isinstance(effort, Mapping) else {THE_REST: effort}
    if not model.fleets:
        scenario.remarks.append("effort changes nothing, as the model has no fleet")
    shapes = {}
    for key in sorted(chosen, key=lambda key: key != THE_REST):
        shape = yearly_shape(model, "effort", chosen[key])
        if key == THE_REST:
            shapes = dict.fromkeys(range(len(model.fleets)), shape)
        else:
            fleet = position_of(key, model.fleet_names, "fleet", model.label)
            shapes[fleet] = shape
            if is_idle_fleet(model, scenario, fleet):
                scenario.remarks.append(f"the effort of '{key}' has no effect: it has no catch")
    return shapes


def is_idle_fleet(model: Model, scenario: Scenario, fleet: int) -> bool:
    """Whether a fleet catches no living group, and has no weight in a mediation."""
    mediates = any(
        isinstance(use.shape, Mediation) and use.shape.fleet_weights[fleet] > 0
        for use in scenario.applications
    )
    catches = (model.landings + model.discards)[~model.is_detritus, fleet]
    return not mediates and not (catches > 0).any()


def yearly_shape(model: Model, name: str, values: ArrayLike) -> Shape:
    """One value for all time, or one for each year."""
    yearly = _numbers(model, name, values)
    if yearly.ndim > 1 or not yearly.size:
        raise ModelError(
            f"{model.label}: {name} has shape {yearly.shape}. Give one number, or one per year."
        )
    if not (usable := np.isfinite(yearly) & (yearly >= 0)).all():
        raise ModelError(
            f"{model.label}: {name} is {yearly[~usable][0]:g}. Give a multiplier of 0 or more."
        )
    return Shape(name, np.repeat(yearly, 12))


def set_foraging(
    balanced: Balanced,
    scenario: Scenario,
    vulnerability: Vulnerability | None,
    feeding_time_adjustment: float | None,
) -> None:
    """Change the vulnerabilities and the adjustment of feeding time, if they are given."""
    if vulnerability is not None:
        _set_vulnerability(balanced, scenario, vulnerability)
    if feeding_time_adjustment is not None:
        model = balanced.model
        rates = _numbers(model, "feeding_time_adjustment", feeding_time_adjustment)
        if rates.size != 1 and rates.shape != (len(model.groups),):
            raise ModelError(
                f"{model.label}: feeding_time_adjustment has shape {rates.shape}. Give one number."
            )
        scenario.parameters["feeding_time_adjustment"][:] = rates


def set_limits(
    balanced: Balanced,
    scenario: Scenario,
    free_nutrient_share: float | None,
    max_relative_pb: ByGroup | None,
    max_feeding_time: ByGroup | None,
) -> None:
    """Change the limits on production and feeding that are given. `set_foraging` goes first."""
    model, eats = balanced.model, balanced.consumption > 0
    if free_nutrient_share is not None:
        scenario.free_nutrient_share = _free_nutrient_share(model, free_nutrient_share)
    if max_relative_pb is not None:
        produces = ~eats & ~model.is_detritus
        named = _set_by_group(model, scenario, "max_relative_pb", max_relative_pb, produces, 1)
        scenario.remarks += [
            f"max_relative_pb has no effect on {model.describe_group(group)}, which is not a pure "
            "producer"
            for group in named
            if not produces[group]
        ]
    if max_feeding_time is not None:
        named = _set_by_group(model, scenario, "max_feeding_time", max_feeding_time, eats, 0)
        scenario.remarks += _idle_feeding_limits(model, scenario, named, eats)


def _free_nutrient_share(model: Model, given: float) -> float:
    share = number("free_nutrient_share", given)
    # EwE stores it in single precision, which rounds a share very near 1 up to 1.
    if not (0 <= share < 1 and np.float32(share) < 1):
        raise ModelError(
            f"{model.label}: free_nutrient_share is {share:g}. Give a share from "
            f"{LEAST_FREE_NUTRIENT_SHARE:g} to 0.9999999, such as 0.6 for 60%."
        )
    return share


def _set_by_group(
    model: Model, scenario: Scenario, name: str, given: ByGroup, applies: Mask, least: float
) -> list[int]:
    """A value for all groups is set where it `applies`. Returns the groups that are named."""
    values = dict(given) if isinstance(given, Mapping) else {THE_REST: given}
    if THE_REST in values:
        scenario.parameters[name][applies] = number(name, values.pop(THE_REST), least)
    named = [position_of(key, model.group_names, "group", model.label) for key in values]
    for group, value in zip(named, values.values(), strict=True):
        subject = f"{name} of {model.describe_group(group)}"
        scenario.parameters[name][group] = number(subject, value, least)
    return named


def _idle_feeding_limits(
    model: Model, scenario: Scenario, named: list[int], eats: Mask
) -> list[str]:
    """A feeding time that is never adjusted stays at 1, so a higher limit is never reached."""
    parameters = scenario.parameters
    is_fixed = (parameters["feeding_time_adjustment"] == 0) & (parameters["max_feeding_time"] >= 1)
    if is_fixed[eats].all():
        return ["max_feeding_time has no effect: every feeding time adjustment rate is 0"]
    return [
        f"max_feeding_time has no effect on {model.describe_group(group)}, "
        + ("whose feeding time adjustment rate is 0" if eats[group] else "which does not feed")
        for group in named
        if is_fixed[group] or not eats[group]
    ]


def _set_vulnerability(
    balanced: Balanced, scenario: Scenario, vulnerability: Vulnerability
) -> None:
    model = balanced.model
    chosen = vulnerability if isinstance(vulnerability, Mapping) else {THE_REST: vulnerability}
    # The more precise key wins: all links, then a predator's, then a single one.
    for key in sorted(chosen, key=lambda key: (key != THE_REST, isinstance(key, tuple))):
        values = _numbers(model, "vulnerability", chosen[key])
        if values.shape not in ((), model.diet.shape):
            raise ModelError(
                f"{model.label}: vulnerability has shape {values.shape}. Give one number, a "
                f"dictionary, or a matrix of prey by predator with shape {model.diet.shape}."
            )
        links = links_named(balanced, key)
        values = np.broadcast_to(values, model.diet.shape)[links]
        for link in np.flatnonzero(~(values >= 1)):
            prey, predator = (model.describe_group(groups[link]) for groups in links)
            raise ModelError(
                f"{model.label}: the vulnerability of {prey} to {predator} is {values[link]:g}. "
                "Give 1 or more; 2 is EwE's default."
            )
        scenario.vulnerability[links] = as_stored(values)


def links_named(balanced: Balanced, key: Name | tuple[Name, Name]) -> tuple[Any, Any]:
    """The prey and the predator of each link of a predator, or of a (prey, predator) pair."""
    model, links = balanced.model, feeding_links(balanced)
    names = key if isinstance(key, tuple) else (THE_REST, key)
    chosen = np.ones(len(links[0]), dtype=bool)
    for name, groups in zip(names, links, strict=True):
        if name != THE_REST:
            chosen &= groups == position_of(name, model.group_names, "group", model.label)
    if not chosen.any() and key != THE_REST:
        prey, predator = (f"'{name}'" if name != THE_REST else "any group" for name in names)
        raise ModelError(
            f"{model.label}: there is no vulnerability for {predator} eating {prey}, as the diet "
            "has no such link. Name a predator, or a prey and then its predator."
        )
    return links[0][chosen], links[1][chosen]


def _numbers(model: Model, name: str, values: ArrayLike) -> Array:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ModelError(f"{model.label}: {name} is {values!r}. Give numbers.") from error
