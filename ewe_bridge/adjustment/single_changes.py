"""For a group whose EE is above 1: how far each input would have to change on its own.

Each value is found on the whole mass balance, since a change comes back to the group through
cannibalism, estimated biomasses and the stages of a stanza.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ewe_bridge.adjustment.adjustable import (
    entered_rates,
    leaders,
    solved,
    with_diet,
    with_rate,
)
from ewe_bridge.adjustment.conditions import shortfall
from ewe_bridge.ecopath.balance import Remainder
from ewe_bridge.ecopath.balanced import Balanced, has_negative_respiration, overdrawn
from formats.model import Model
from formats.model_matrices import diet_with_import

_MOST_PREDATORS = 3
#: A main predator takes at least this share of what is eaten of the group.
_LEAST_SHARE_OF_PREDATION = 0.1
_ALMOST_NOTHING = 1e-6
_PRECISION = 1e-7
_ACCEPTED_MISS = 1e-4


@dataclass(frozen=True)
class SingleChange:
    """A value of one input that brings the EE of `group` to 1. Groups are positions, from 0.

    Attributes
    ----------
    input
        "biomass", "pb", "qb", "pq", "ee" or "detritus_import" of the group `of`; the share of
        `group` in the "diet" of the group `of`; or the "catch" of `group`, by all fleets alike.
    new
        NaN if no value was found that is enough.
    unbalances
        The groups that were balanced, and would not be.
    """

    group: int
    input: str
    of: int
    old: float
    new: float = np.nan
    unbalances: tuple[int, ...] = ()

    @property
    def is_enough(self) -> bool:
        return not np.isnan(self.new)


@dataclass(frozen=True)
class _Lever:
    """An input, the model with another value of it, and ever farther values that may overshoot."""

    input: str
    of: int
    old: float
    edit: Callable[[float], Model]
    trials: tuple[float, ...]


class _NoSolutionError(Exception):
    """The mass balance fails at a value that was tried."""


def single_changes(
    balanced: Balanced, group: int, when_all_entered: Remainder
) -> Iterator[SingleChange]:
    """One for each of the group's main inputs."""
    for lever in _levers(balanced, group):
        change = SingleChange(group, lever.input, lever.of, lever.old)
        if found := _enough(lever, balanced, group, when_all_entered):
            value, after = found
            harmed = np.flatnonzero((_faults(after) & ~_faults(balanced)).any(axis=0))
            change = replace(change, new=value, unbalances=tuple(harmed.tolist()))
        yield change


def _faults(balanced: Balanced) -> np.ndarray:
    lacks_detritus = balanced.detritus_inflow < 0
    return np.array([overdrawn(balanced) | lacks_detritus, has_negative_respiration(balanced)])


def _enough(
    lever: _Lever, start: Balanced, group: int, when_all_entered: Remainder
) -> tuple[float, Balanced] | None:
    from scipy.optimize import brentq  # Slow to load, and a balanced model does not need it.

    tried = {lever.old: start}

    def missing(value: float) -> float:
        balanced = tried.get(value) or solved(lever.edit(value), when_all_entered)
        if balanced is None:
            raise _NoSolutionError
        tried[value] = balanced
        return float(shortfall(balanced)[group])

    for trial in lever.trials:
        try:
            if missing(trial) <= 0:
                value = float(
                    brentq(missing, lever.old, trial, xtol=1e-300, rtol=_PRECISION, disp=False)
                )
                is_root = abs(tried[value].ee[group] - 1) < _ACCEPTED_MISS
                return (value, tried[value]) if is_root else None
        except _NoSolutionError:
            continue
    return None


def _levers(balanced: Balanced, group: int) -> Iterator[_Lever]:
    model, ee = balanced.model, float(balanced.ee[group])
    rates = entered_rates(model)

    def rate(name: str, of: int, *factors: float) -> Iterator[_Lever]:
        if (old := float(rates[name][of])) > 0:
            trials = tuple(old * factor for factor in factors)
            yield _Lever(name, of, old, partial(with_rate, model, name, of), trials)

    if model.groups[group].is_detritus:
        old = float(np.nan_to_num(model.groups[group].detritus_import))
        edit = partial(with_rate, model, "detritus_import", group)
        yield _Lever("detritus_import", group, old, edit, (old + 2 * shortfall(balanced)[group],))
    elif abs(rates["ee"][group] - ee) < _ACCEPTED_MISS:
        yield from rate("ee", group, 0.99 / ee)
    rises = (1.1 * ee, 3 * ee, 100 * ee)
    if not model.groups[group].is_detritus:  # The EE of detritus depends only on its flows.
        yield from rate("biomass", int(leaders(model, "biomass")[group]), *rises)
        yield from rate("pb" if rates["pb"][group] > 0 else "pq", group, *rises)
    for predator in _main_predators(balanced, group):
        share = float(model.diet[group, predator])
        if diet_with_import(model)[:, predator].sum() > share:
            edit = partial(_with_share, model, group, predator)
            yield _Lever("diet", predator, share, edit, (0.0, share / 10, share / 2))
        yield from rate("qb", int(leaders(model, "qb")[predator]), _ALMOST_NOTHING, 0.1, 0.5)
        if not rates["qb"][predator] > 0:
            yield from rate("pq", predator, 2, 10, 1 / _ALMOST_NOTHING)
    if (catch := float(balanced.catch[group])) > 0 and not model.groups[group].is_detritus:
        edit = partial(_with_catch, model, group, catch)
        yield _Lever("catch", group, catch, edit, (0.0, catch / 10, catch / 2))


def _main_predators(balanced: Balanced, group: int) -> list[int]:
    eaten = balanced.diet[group] * balanced.consumption
    largest = np.argsort(-eaten, kind="stable")[:_MOST_PREDATORS]
    # The first is a main predator however many others there are.
    least = min(_LEAST_SHARE_OF_PREDATION * eaten.sum(), eaten.max())
    return [int(predator) for predator in largest if eaten[predator] >= least > 0]


def _with_share(model: Model, prey: int, predator: int, share: float) -> Model:
    """The rest of the diet, with its import, grows in proportion."""
    shares = diet_with_import(model)
    total = shares[:, predator].sum()
    shares[:, predator] *= (total - share) / (total - shares[prey, predator])
    shares[prey, predator] = share
    return with_diet(model, shares)


def _with_catch(model: Model, group: int, old: float, new: float) -> Model:
    factors = np.where(np.arange(len(model.groups)) == group, new / old, 1.0)[:, None]
    return replace(model, landings=model.landings * factors, discards=model.discards * factors)
