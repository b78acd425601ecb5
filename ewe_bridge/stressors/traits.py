"""Effects of stressors from traits, by rules 1 to 4 of Beauchesne et al. (2021, Appendix S1)."""

import numpy as np

from ewe_bridge.stressors.effects import EffectsTable
from ewe_bridge.stressors.rows import match_rows
from ewe_bridge.stressors.web import FoodWeb
from formats.findings import warn
from formats.inputs.effects import BEHAVIOUR, PHYSIOLOGY
from formats.inputs.traits import TraitRows, Traits

STRESSORS = ("Acidification", "Hypoxia", "Bottom temperature", "Surface temperature", "Shipping")


def effects_on(traits: Traits) -> dict[str, int]:
    """The effect of each stressor on a group, as bits.

    Depth decides which stressors reach the group (rule 1). Hypoxia and temperature affect the
    physiology of a group of low mobility; a mobile group changes its behaviour, under hypoxia only
    (rule 2). Acidification affects the physiology of calcifying groups (rule 3), and shipping the
    behaviour of large ones (rule 4).
    """
    temperature = 0 if traits.is_mobile else PHYSIOLOGY
    effects = dict.fromkeys(STRESSORS, 0)
    if traits.in_deep_water:
        effects["Acidification"] = PHYSIOLOGY if traits.is_calcifying else 0
        effects["Hypoxia"] = BEHAVIOUR if traits.is_mobile else PHYSIOLOGY
        effects["Bottom temperature"] = temperature
    if traits.at_surface:
        effects["Surface temperature"] = temperature
        effects["Shipping"] = BEHAVIOUR if traits.is_large else 0
    return effects


def effects_of_traits(rows: TraitRows, web: FoodWeb) -> EffectsTable:
    """Match a user's traits with the web, and apply the rules."""
    effects = np.zeros((len(web.group_names), len(STRESSORS)), dtype=np.int64)
    unfilled = []
    for row, group in match_rows(rows, web, "traits").items():
        if traits := rows.traits[row]:
            effects[group] = list(effects_on(traits).values())
        else:
            unfilled.append(web.describe_group(group))
    if unfilled:
        warn(
            f"{rows.label}: these groups have no traits, so the rules give them no effect: "
            f"{', '.join(unfilled)}. If that is what you want, give them the depth none."
        )
    return EffectsTable(rows.label, list(STRESSORS), effects)
