"""Telling which part of one model is which part of another, by name and by content."""

import operator
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from ewe_bridge.common.names import distinct

#: A part counts as renamed if half of its values are the same. Fewer are enough if it has a
#: similar name, or the same key in EwE's tables.
_LEAST_LIKENESS = 0.5
_WEIGHT_OF_NAME = _WEIGHT_OF_KEY = 0.24
# The order decides only between parts that are alike in everything else.
_WEIGHT_OF_ORDER = 1e-9


@dataclass(frozen=True)
class NamedPart:
    """A group, a fleet or another named part.

    Attributes
    ----------
    traits
        The values by which it is recognised under another name.
    details
        Its other values, in a fixed order. They tell it from parts of the same name and traits.
    """

    name: str
    database_id: object
    traits: Counter[Hashable]
    details: tuple[Hashable, ...] = ()


@dataclass(frozen=True)
class Matching:
    """The parts of one kind in two models. A part that is in both has its new label in both.

    Attributes
    ----------
    pairs
        The new position of each old position that has one.
    """

    old_labels: list[str]
    new_labels: list[str]
    pairs: dict[int, int]


def match(old: Sequence[NamedPart], new: Sequence[NamedPart]) -> Matching:
    """Pair parts of the same name, and then those of the rest that are alike."""
    old_named, new_named = _by_name(old), _by_name(new)
    pairs: dict[int, int] = {}
    for name in old_named.keys() & new_named.keys():
        pairs |= _best_pairs(old, new, old_named[name], new_named[name], least=0)
    old_left = sorted(set(range(len(old))) - pairs.keys())
    new_left = sorted(set(range(len(new))) - set(pairs.values()))
    pairs |= _best_pairs(old, new, old_left, new_left, least=_LEAST_LIKENESS)

    old_labels, new_labels = labels(old), labels(new)
    taken = set(new_labels)
    for position, label in enumerate(old_labels):
        if position in pairs:
            old_labels[position] = new_labels[pairs[position]]
        elif label in taken:
            old_labels[position] = f"{label} (removed)"
    return Matching(old_labels, new_labels, dict(sorted(pairs.items())))


def labels(members: Sequence[NamedPart]) -> list[str]:
    return distinct([member.name.strip() or "(no name)" for member in members])


def _by_name(members: Sequence[NamedPart]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for position, member in enumerate(members):
        positions.setdefault(" ".join(member.name.casefold().split()), []).append(position)
    return positions


def _best_pairs(
    old: Sequence[NamedPart],
    new: Sequence[NamedPart],
    rows: list[int],
    columns: list[int],
    least: float,
) -> dict[int, int]:
    if not rows or not columns:
        return {}
    if len(rows) == len(columns) == 1 and not least:
        return {rows[0]: columns[0]}
    from scipy.optimize import linear_sum_assignment  # Slow to load, and seldom needed.

    likeness = np.array(
        [[_likeness(old[row], new[column], least) for column in columns] for row in rows]
    )
    distance = np.subtract.outer(np.arange(len(rows)), np.arange(len(columns))) ** 2
    score = np.where(likeness >= least, likeness - _WEIGHT_OF_ORDER * distance, -1e-3)
    chosen = zip(*linear_sum_assignment(score, maximize=True), strict=True)
    return {rows[row]: columns[column] for row, column in chosen if likeness[row, column] >= least}


def _likeness(old: NamedPart, new: NamedPart, least: float) -> float:
    """The share of traits in common, with a little more for the name and the key."""
    total = old.traits.total() + new.traits.total()
    shared = 2 * (old.traits & new.traits).total() / total if total else _LEAST_LIKENESS
    # EwE gives a deleted group's key to the next new one, so a key alone proves nothing.
    has_same_key = old.database_id is not None and old.database_id == new.database_id
    if not least:
        # Among parts of one name, the key of a file that was renumbered must not outvote content.
        equal_details = sum(map(operator.eq, old.details, new.details))
        return shared + 1e-3 * (old.name == new.name) + 1e-5 * equal_details + 1e-6 * has_same_key
    if not shared:
        return 0.0
    similar_name = SequenceMatcher(None, old.name.casefold(), new.name.casefold()).ratio()
    return shared + _WEIGHT_OF_KEY * has_same_key + _WEIGHT_OF_NAME * similar_name
