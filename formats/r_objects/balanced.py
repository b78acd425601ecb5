"""The balanced model that Rpath's `rpath()` returns.

It does not record which values were entered. Biomass, P/B and Q/B are taken as the inputs, and
life stages are separate groups.
"""

from pathlib import Path

import numpy as np

from formats.findings import Finding
from formats.limits import check_counts
from formats.model import Model
from formats.parts import Array, Fleet, Metadata
from formats.r_objects.values import RValue
from formats.read_options import ReadOptions
from formats.rpath.differences import adapt_to_ewe
from formats.rpath.vocabulary import DETRITUS_TYPE, FLEET_TYPE, group_of_type, is_valid_type

# For each attribute of Group: Rpath's name, then that of its early versions.
_VECTORS = {
    "biomass": ("Biomass", "BB"),
    "pb": ("PB",),
    "qb": ("QB",),
    "ee": ("EE",),
    "accumulation": ("BA",),
    "unassimilated_share": ("Unassim", "GS"),
    "trophic_level": ("TL",),
}
_ROUNDING = 1e-6


def is_balanced_object(value: RValue) -> bool:
    return all(value.get(name) for name in ("Group", "type", "DC", "DetFate"))


def read(value: RValue, path: Path, name: str, options: ReadOptions) -> Model:
    names = [text.strip() for text in _part(value, "Group").texts()]
    types = _numbers(value, (len(names),), "type")
    if not is_valid_type(types).all() or (np.diff(np.maximum(types, 1)) < 0).any():
        raise ValueError("its types are not living groups, then detritus, then fleets")
    count, pool_count = int((types < FLEET_TYPE).sum()), int((types == DETRITUS_TYPE).sum())
    check_counts(path, count, len(names) - count)
    fates = _numbers(value, (len(names), pool_count), "DetFate")
    by_fleet = (count, len(names) - count)
    model = Model(
        groups=list(map(group_of_type, names[:count], types.tolist())),
        fleets=list(map(Fleet, names[count:])),
        detritus_fate=fates[:count],
        discard_fate=fates[count:],
        landings=_numbers(value, by_fleet, "Landings", "Catch"),
        discards=_numbers(value, by_fleet, "Discards"),
        metadata=Metadata(name="".join(value.attribute_texts("eco.name")[:1])),
    )
    columns = {key: _numbers(value, (count,), *keys) for key, keys in _VECTORS.items()}
    columns["imported_diet_share"] = _read_diet(model, value)
    model = model.with_values(**_as_inputs(model, columns))
    _restore_diets_of_mixotrophs(model)
    problem = "it is a balanced model, so its B, P/B and Q/B are taken as the inputs."
    remedy = "To get the stanzas, the pedigree and the original inputs, give its parameter object."
    model.findings = [Finding("note", name, problem, remedy), *adapt_to_ewe(model)]
    return model


def _part(value: RValue, *names: str) -> RValue:
    part = value.get(*names)
    if part is None:
        raise ValueError(f"it has no {names[0]}")
    return part


def _numbers(value: RValue, shape: tuple[int, ...], *names: str) -> Array:
    """The first rows of a vector or matrix, whose last rows may be for the fleets."""
    numbers = _part(value, *names).numbers()
    if numbers[: shape[0]].shape != shape or np.isinf(numbers[: shape[0]]).any():
        raise ValueError(f"its {names[0]} is infinite, or does not fit its groups and fleets")
    return np.nan_to_num(numbers[: shape[0]])


def _read_diet(model: Model, value: RValue) -> Array:
    """Fill in the diet, and return the imported shares. Early versions have no row for them."""
    count, living_count = len(model.groups), int((~model.is_detritus).sum())
    has_import = len(_part(value, "DC").numbers()) > count
    shares = _numbers(value, (count + has_import, living_count), "DC")
    model.diet[:, :living_count] = shares[:count]
    return np.pad(shares[count:].sum(axis=0), (0, count - living_count))


def _as_inputs(model: Model, columns: dict[str, Array]) -> dict[str, Array]:
    """Blank what the balance computes, and recover the import of detritus, which is not kept."""
    pools, ee = model.is_detritus, columns["ee"]
    production = columns["biomass"] * columns["pb"]  # For detritus, Rpath makes this its inflow.
    consumption = np.where(pools, 0.0, columns["biomass"] * columns["qb"])
    losses = production * (1 - ee) + consumption * columns["unassimilated_share"]
    inflow = (losses * ~pools) @ model.detritus_fate
    inflow += model.discards.sum(axis=0) @ model.discard_fate
    imported = np.zeros(len(pools))
    imported[pools] = production[pools] - inflow

    catch = (model.landings + model.discards).sum(axis=1)
    used = model.diet @ consumption + catch + columns["accumulation"]
    # Rpath keeps an entered EE that the flows contradict. Then it stays, so that we warn of it.
    is_contradicted = ~pools & (production > 0) & ~np.isclose(used, production * ee, atol=0)
    # The balance refuses to estimate a negative EE, but replaces an entered one, with a warning.
    is_entered = is_contradicted | (~pools & ((ee < 0) | (columns["biomass"] < 0)))
    return columns | {
        "ee": np.where(is_entered, np.maximum(ee, 0), np.nan),
        "pb": np.where(pools, np.nan, columns["pb"]),
        "qb": np.where(pools, np.nan, columns["qb"]),
        "detritus_import": np.where(imported > _ROUNDING * np.abs(production), imported, 0.0),
    }


def _restore_diets_of_mixotrophs(model: Model) -> None:
    """`rpath()` has multiplied them by the share that is not primary production."""
    for position, group in enumerate(model.groups):
        if 0 < group.producer_share < 1:
            model.diet[:, position] /= 1 - group.producer_share
            group.imported_diet_share /= 1 - group.producer_share
