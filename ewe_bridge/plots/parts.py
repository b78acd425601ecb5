"""Which groups or fleets a figure names, and the colour of each.

A group has the same colour in every figure of a model, and no group has a fleet's colour.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecotroph import Spectra
from ecotroph.arrays import Array, Mask, ratio
from ewe_bridge.common.names import distinct
from ewe_bridge.plots.classes import shown_classes
from ewe_bridge.plots.style import FISHERY_COLOURS, PALE_GREY, SERIES_COLOURS, label
from formats.phrases import counted

_NAME_WIDTH = 30


@dataclass(frozen=True, eq=False)
class Part:
    """One group or fleet, or all those that are not named. `amount` is by class."""

    name: str
    colour: str
    amount: Array


def parts_of(spectra: Spectra, quantity: str, by: str, shown: Mask) -> list[Part]:
    """The named parts from the highest trophic level down, and then the others together."""
    amounts: Array = getattr(spectra, f"{quantity}_by_{by}")[:, shown]
    names = distinct(getattr(spectra, f"{by}_names"))
    colours = group_colours(spectra) if by == "group" else {}
    if quantity in ("biomass", "production"):
        named = np.array([group for group in colours if amounts[group].any()], dtype=np.intp)
    else:
        named = _most_prominent(amounts.sum(axis=1))
    mean_level = amounts[named] @ spectra.trophic_level[shown] / amounts[named].sum(axis=1)
    order = named[np.argsort(-mean_level.round(9), kind="stable")].tolist()
    # A figure of the catch shows fleets or groups, so the fleets' colours are free for groups.
    spare = iter(FISHERY_COLOURS)
    parts = [
        Part(label(names[index], _NAME_WIDTH), colours.get(index) or next(spare), amounts[index])
        for index in order
    ]
    others = np.setdiff1d(np.flatnonzero(amounts.any(axis=1)), named)
    if others.size:
        name = (
            label(names[others[0]], _NAME_WIDTH)
            if others.size == 1
            else others_name(others.size, by)
        )
        parts.append(Part(name, PALE_GREY, amounts[others].sum(axis=0)))
    return parts


def group_colours(spectra: Spectra) -> dict[int, str]:
    """By position, from the highest level down: the groups that stand out in the spectra."""
    shown = shown_classes(spectra)
    amounts = [spectra.biomass_by_group[:, shown], spectra.production_by_group[:, shown]]
    if np.isnan(amounts).any():  # Spectra from catches know only each group's catch.
        amounts = [spectra.catch_by_group[:, shown]]
    named = _most_prominent(np.sum([_prominence(amount) for amount in amounts], axis=0))
    level = spectra.transposed_groups()[0].trophic_level
    return dict(
        zip(named[np.argsort(-level[named], kind="stable")].tolist(), SERIES_COLOURS, strict=False)
    )


def others_name(count: int, kind: str) -> str:
    return counted(count, f"other {kind}")


def _most_prominent(prominence: Array) -> NDArray[np.intp]:
    count = min(int(np.count_nonzero(prominence)), len(SERIES_COLOURS))
    return np.argsort(-prominence, kind="stable")[:count]


def _prominence(amounts: Array) -> Array:
    """Each group's share of the whole. A group that fills a small class counts too."""
    in_classes = ratio(amounts, amounts.sum(axis=0), 0.0).mean(axis=1)
    prominence: Array = ratio(amounts.sum(axis=1), amounts.sum(), 0.0) + in_classes
    return prominence
