"""The figures that papers quote, with their plain names and units."""

from formats.parts import Metadata

_FLOW, _BIOMASS = "{biomass} per {time}", "{biomass}"
#: By the name of its column: the plain name and the unit.
HEADLINES = {
    "total_system_throughput": ("Total system throughput", _FLOW),
    "net_primary_production": ("Net primary production", _FLOW),
    "total_biomass": ("Total biomass, without detritus", _BIOMASS),
    "total_catch": ("Total catch", _FLOW),
    "mean_trophic_level_of_catch": ("Mean trophic level of the catch", "trophic level"),
    "primary_production_over_respiration": ("Primary production / respiration", "ratio"),
    "connectance_index": ("Connectance", "share of possible links"),
    "system_omnivory_index": ("System omnivory", "variance of trophic level"),
    "ascendency_percent": ("Relative ascendency", "% of capacity"),
    "finn_cycling_index": ("Finn's cycling index", "% of throughput"),
    "mean_path_length": ("Mean path length", "steps"),
    "mean_transfer_efficiency": ("Mean transfer efficiency, cycles kept", "%"),
    "mean_transfer_efficiency_cycles_removed": (
        "Mean transfer efficiency, cycles removed as in EwE",
        "%",
    ),
    "ppr_catch_percent": (
        "Primary production required for the catch",
        "% of primary production and detritus",
    ),
}


def unit_of(column: str, metadata: Metadata) -> str:
    """The unit of one of the headlines.

    >>> unit_of("total_catch", Metadata())
    't/km² per year'
    """
    return HEADLINES[column][1].format(biomass=metadata.biomass_unit, time=metadata.time_unit)
