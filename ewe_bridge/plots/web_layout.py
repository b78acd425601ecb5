"""Where the groups of a food web go from left to right."""

import numpy as np

from formats.parts import Array

_ROUNDS = 8
_PLACES_TRIED = 120
_OVERLAP_COST = 100


def across(trophic_level: Array, diet: Array, boxes: Array) -> Array:
    """From 0 to 1: near a group's prey and predators, and clear of other groups where possible.

    `boxes` holds each group's width, on that scale, and its height in trophic levels.
    """
    wanted = _near_partners(trophic_level, diet)
    width, height = boxes.T
    x = np.full(len(wanted), np.nan)
    # Placing the outer groups first would leave gaps that are too narrow to use.
    for group in np.argsort(np.abs(wanted - 0.5), kind="stable"):
        beside = np.abs(trophic_level - trophic_level[group]) < (height + height[group]) / 2
        beside &= ~np.isnan(x)
        places = np.linspace(width[group] / 2, 1 - width[group] / 2, _PLACES_TRIED)
        overlap = (width[beside] + width[group]) / 2 - np.abs(places[:, None] - x[beside])
        cost = _OVERLAP_COST * overlap.clip(min=0).sum(axis=1) + np.abs(places - wanted[group])
        x[group] = places[cost.argmin()]
    return x


def _near_partners(trophic_level: Array, diet: Array) -> Array:
    """Each half level is spread evenly, in the order of its groups' partners' mean places."""
    ties = diet + diet.T + 1e-3 * np.eye(len(diet))
    tier = np.floor(2 * trophic_level)
    x = np.arange(len(diet), dtype=float)
    for _ in range(_ROUNDS):
        for half_level in np.unique(tier):
            members = np.flatnonzero(tier == half_level)
            pull = ties[members] @ x / ties[members].sum(axis=1)
            x[members[np.argsort(pull, kind="stable")]] = (np.arange(len(pull)) + 0.5) / len(pull)
    return x
