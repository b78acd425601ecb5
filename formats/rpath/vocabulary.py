"""Rpath's kinds of table, their headings, and its types of group."""

import numpy as np

from formats.parts import Array, Group

MODEL, DIET, PEDIGREE = "parameters", "diets", "pedigrees"
STANZAS, STAGES, OLD_STANZAS = "stanza groups", "life stages", "juvenile-adult pairs"
FATES, LANDINGS, DISCARDS = "detritus fates", "landings", "discards"

#: Rpath's heading of each numeric column, and the attribute of Group that it holds.
ATTRIBUTES = {
    "Biomass": "biomass",
    "PB": "pb",
    "QB": "qb",
    "EE": "ee",
    "ProdCons": "pq",
    "BioAcc": "accumulation",
    "Unassim": "unassimilated_share",
    "DetInput": "detritus_import",
}
#: In Rpath's order.
HEADINGS = {
    MODEL: ("Group", "Type", *ATTRIBUTES),
    PEDIGREE: ("Group", "Biomass", "PB", "QB", "Diet"),
    STANZAS: (
        *("StGroupNum", "StanzaGroup", "nstanzas"),
        *("VBGF_Ksp", "VBGF_d", "Wmat", "BAB", "RecPower"),
    ),
    STAGES: ("StGroupNum", "StanzaNum", "GroupNum", "Group", "First", "Last", "Z", "Leading"),
    OLD_STANZAS: ("JuvNum", "AduNum"),
}
DETRITUS_TYPE, FLEET_TYPE = 2, 3
#: Where Rpath's parameter object keeps each kind of table.
PLACES_IN_OBJECT = {
    MODEL: ("model",),
    DIET: ("diet",),
    STANZAS: ("stanzas", "stgroups"),
    STAGES: ("stanzas", "stindiv"),
    PEDIGREE: ("pedigree",),
}
_OTHER_HEADINGS = {"Biomass": ("B",), "ProdCons": ("PB/QB",)}


def aliases(kind: str) -> dict[str, tuple[str, ...]]:
    return {name: _OTHER_HEADINGS.get(name, ()) for name in HEADINGS[kind]}


def flow_headings(pools: list[str], fleets: list[str]) -> list[str]:
    """The headings that follow DetInput: fates, then landings, then discards."""
    return [*pools, *fleets, *(f"{name}.disc" for name in fleets)]


def is_valid_type(types: Array) -> np.ndarray:
    """From 0 to 1, the type is the share of a living group's production that is primary."""
    return ((types >= 0) & (types <= 1)) | np.isin(types, (DETRITUS_TYPE, FLEET_TYPE))


def group_of_type(name: str, group_type: float) -> Group:
    if group_type == DETRITUS_TYPE:
        return Group(name, is_detritus=True)
    return Group(name, producer_share=group_type)
