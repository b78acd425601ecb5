"""The motif census of a food web, by matrix products instead of a loop over triples.

A triple's pathway depends only on its motif and on the effects on its three members. So it is
enough to count each group's triples by the effects on the other two. The counts are whole numbers
or halves, which floats add exactly: the order of groups cannot change even the last digit.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ewe_bridge.stressors.motifs import MOTIFS, Motif
from ewe_bridge.stressors.pathways import Pathways
from formats.inputs.effects import BEHAVIOUR, MORTALITY, PHYSIOLOGY, Effects
from formats.parts import Array

#: Every combination of the three effects.
_EFFECT_SETS = 8
CONNECTED_MOTIFS = ("tt", "om", "ex", "ap")
#: Two positions that mirror each other count as one in the frequencies.
_POOLED = {"exy": "exz", "apy": "apx"}

Links = NDArray[np.bool_]


def take_census(
    links: Links, effects: Effects, pathways: dict[str, Pathways]
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Each group's number of triples by position, and its scores (the paper's Eqs. 4 and 5).

    `links` is prey by predator.
    """
    triples: dict[str, Array] = {}
    totals = {name: np.zeros(len(links)) for name in ("sensitivity", "amplification")}
    for name in CONNECTED_MOTIFS:
        motif, table = MOTIFS[name], pathways[name]
        relations = _relations(motif, links, table.as_published)
        realised = realised_pathways(motif)
        for species, position in enumerate(motif.positions):
            counts = _count(relations, species, effects)
            pooled = _POOLED.get(position, position)
            triples[pooled] = triples.get(pooled, 0) + counts.sum(axis=1)
            if table.is_scored(position):
                pathway = np.moveaxis(realised, species, 0).reshape(_EFFECT_SETS, -1)[effects]
                for score, total in totals.items():
                    values = np.nan_to_num(getattr(table, score)[species])
                    total += (counts * values[pathway]).sum(axis=1)
    return triples, totals


def realised_pathways(motif: Motif) -> NDArray[np.int64]:
    """The number of a triple's pathway, by the effects on x, on y and on z."""
    effects = np.indices((_EFFECT_SETS,) * 3)
    hit = {rate: effects[species] & MORTALITY for species, rate in enumerate(motif.rates)}
    for link in motif.links:
        either_end = effects[link.prey] | effects[link.predator]
        hit[link.attack], hit[link.conversion] = either_end & BEHAVIOUR, either_end & PHYSIOLOGY
    bits = [(hit[name] > 0) << bit for bit, name in enumerate(motif.stressable)]
    return np.asarray(np.sum(bits, axis=0))


def _relations(motif: Motif, links: Links, as_published: bool) -> dict[tuple[int, int], Array]:
    """For each two species of a motif, which two groups can stand in their places."""
    # A cannibal's link to itself is mutual, so it drops out with the other mutual links.
    one_way = (links & ~links.T).astype(float)
    apart = (~(links | links.T | np.eye(len(links), dtype=bool))).astype(float)
    linked = {(link.prey, link.predator) for link in motif.links}
    relations = {}
    for pair in combinations(range(3), 2):
        relation = one_way if pair in linked else apart
        if pair == motif.twins:
            # The authors label twins in the order of groups. We give each labelling half.
            relation = np.triu(relation) if as_published else relation / 2
        relations[pair], relations[pair[1], pair[0]] = relation, relation.T
    return relations


def _count(relations: dict[tuple[int, int], Array], species: int, effects: Effects) -> Array:
    """The triples with each group as `species`, by the effects on the other two (flattened)."""
    second, third = (other for other in range(3) if other != species)
    has_effects = np.eye(_EFFECT_SETS)[effects]
    counts = np.zeros((len(effects), _EFFECT_SETS, _EFFECT_SETS))
    for on_third in np.unique(effects):
        thirds = effects == on_third
        shared = relations[species, third][:, thirds] @ relations[third, second][thirds]
        counts[:, :, on_third] = (shared * relations[species, second]) @ has_effects
    return counts.reshape(len(effects), -1)
