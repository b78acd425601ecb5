"""Balanced draws of a model, by rejection or by chains. The same options give the same draws."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from ecotroph.result import Result
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.ecopath.balance import Remainder, solve_if_possible
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.uncertainty.chain import MOST_GROUPS, Chains
from ewe_bridge.uncertainty.mixing import Mixing
from ewe_bridge.uncertainty.moves import linear_model
from ewe_bridge.uncertainty.options import DrawOptions, checked_count
from ewe_bridge.uncertainty.redrawing import Redrawer
from ewe_bridge.uncertainty.rejection import Rejection
from formats.errors import ModelError
from formats.findings import warn
from formats.model import Model

Outcome = TypeVar("Outcome")

_FEWEST_FOR_BANDS = 20
# Each use of random numbers has its own stream of the seed, so that one does not shift another.
REJECTION_STREAM, CONTROLS_STREAM, CHAIN_STREAM = range(3)
# The whole mass balance has the last word on a chain's draws. It hardly ever disagrees.
_MOST_STATES_PER_SAMPLE = 5


@dataclass(frozen=True, eq=False, repr=False)
class Draws(Result):
    """How the draws behind some bands were made. `str` says it in words.

    Attributes
    ----------
    interval
        The share of the draws that a band holds.
    sample_count
        The draws that balanced, which the bands describe.
    rejected_count
        The draws of all groups at once that did not balance.
    pedigree_count
        The inputs that were drawn by their pedigree, and not with the stated CV.
    mixing
        For draws from chains: their `r_hat`, `correlation` and `accepted_share`. Else None.
    """

    interval: float
    sample_count: int
    rejected_count: int
    pedigree_count: int
    mixing: Mixing | None

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.sample_count:,} draws>"

    def __str__(self) -> str:
        total = self.sample_count + self.rejected_count
        method = (
            f"{self.rejected_count:,} of {total:,} draws ({self.rejected_count / total:.1%}) were "
            "rejected as unbalanced."
        )
        if self.mixing:
            method = (
                "They come from chains that redraw one group at a time, in which "
                f"{1 - self.mixing.accepted_share:.0%} of the moves were rejected as unbalanced. "
                f"R-hat is at most {self.mixing.r_hat:.2f}, and the draws are equivalent to at "
                f"least {self.mixing.effective_count(self.sample_count):,} independent draws."
            )
        return (
            f"Bands hold {self.interval * 100:g}% of {self.sample_count:,} draws. {method} "
            f"The model's pedigree gave the uncertainty of {self.pedigree_count} inputs."
        )


def random_stream(options: DrawOptions, stream: int) -> Generator:
    return np.random.default_rng(int(options["seed"])).spawn(stream + 1)[stream]


def redrawer_of(model: Model, options: DrawOptions, stream: int) -> Redrawer:
    return Redrawer(model, options["cv"], bool(options["pedigree"]), random_stream(options, stream))


def evaluate_draws(
    base: Balanced,
    options: DrawOptions,
    when_all_entered: Remainder,
    evaluate: Callable[[Balanced], Outcome],
) -> tuple[list[Outcome], Draws]:
    """What `evaluate` makes of each balanced draw. The draws themselves are too large to keep."""
    count, sampler = checked_count(options), options["sampler"]
    obstacle = _obstacle_to_chains(base)
    if sampler == "chain" and obstacle:
        raise ModelError(f"{base.model.label}: a chain cannot be used. {obstacle}")

    rejected_count = 0
    if sampler != "chain":
        redrawer = redrawer_of(base.model, options, REJECTION_STREAM)
        rejection = Rejection(base, redrawer, when_all_entered)
        may_use_chains = sampler == "auto" and not obstacle
        results = _evaluated(rejection.take(count, all_or_none=may_use_chains), evaluate)
        rejected_count = rejection.rejected_count
        if len(results) == count or not may_use_chains:
            remedy = obstacle or "Use --sampler chain, which redraws one group at a time."
            _check_enough(len(results), count, lambda text: rejection.explanation(text, remedy))
            counts = len(results), rejected_count, redrawer.pedigree_count
            return results, Draws(options["interval"], *counts, None)

    redrawer = redrawer_of(linear_model(base, when_all_entered), options, CHAIN_STREAM)
    chains = Chains(redrawer, when_all_entered)
    states = islice(chains.models(), _MOST_STATES_PER_SAMPLE * count)
    results = _evaluated(islice(_balanced(states, when_all_entered), count), evaluate)
    cause = f"{base.model.label}: most of the chains' draws have no mass balance"
    _check_enough(len(results), count, lambda text: f"{cause}, so {text}. Use a smaller --cv.")
    counts = len(results), rejected_count, redrawer.pedigree_count
    return results, Draws(options["interval"], *counts, chains.mixing)


def _obstacle_to_chains(base: Balanced) -> str:
    if not base.is_balanced:
        return "The model itself is not balanced: balance it first."
    if len(base.model.groups) > MOST_GROUPS:
        return f"Chains take at most {MOST_GROUPS} groups. Use rejection with a smaller --cv."
    return ""


def _balanced(models: Iterable[Model], when_all_entered: Remainder) -> Iterator[Balanced]:
    solved = (solve_if_possible(model, when_all_entered) for model in models)
    return (balanced for balanced in solved if balanced and balanced.is_balanced)


def _evaluated(draws: Iterable[Balanced], evaluate: Callable[[Balanced], Outcome]) -> list[Outcome]:
    with silenced_warnings():  # Each draw would repeat the model's own warnings.
        return [evaluate(balanced) for balanced in draws]


def _check_enough(kept_count: int, count: int, explain: Callable[[str], str]) -> None:
    if kept_count < min(count, _FEWEST_FOR_BANDS):
        raise ModelError(explain("there are no bands"))
    if kept_count < count:
        warn(explain(f"the bands use only {kept_count} draws, not {count:,}"))
