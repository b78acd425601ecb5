"""The cells of an estimate, with their values checked and in our units."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ecotroph.arrays import Array
from ecotroph.catch_efficiency import BIOMES
from formats.errors import EweBridgeError
from formats.findings import warn
from formats.inputs import units
from formats.inputs.layers import Layer, Places, describe
from formats.inputs.map_grid import MapGrid
from formats.tabular.numbers import is_blank


@dataclass(frozen=True, eq=False, kw_only=True)
class Cells:
    """Production and temperature are [year, cell], with one row if they are the same every year.

    A cell that lacks a value in any year is missing in all, and has NaN for its production.
    """

    labels: pd.DataFrame
    #: Wet weight, in t/km²/year or in t/year.
    primary_production: Array
    temperature: Array
    #: A position in `BIOMES`.
    biome: NDArray[np.intp]
    area_km2: Array | None
    region: NDArray[np.object_] | None
    grid: MapGrid | None
    grid_position: NDArray[np.intp] | None

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def is_missing(self) -> NDArray[np.bool_]:
        return np.asarray(np.isnan(self.primary_production[0]))

    @property
    def varies_by_year(self) -> bool:
        return max(len(self.primary_production), len(self.temperature)) > 1

    def by_region(self) -> Iterator[tuple[str, NDArray[np.intp]]]:
        """The cells that are not missing: all, then those of each region."""
        present = np.flatnonzero(~self.is_missing)
        yield "all", present
        if self.region is not None:
            members = pd.Series(present).groupby(self.region[present])
            for name, part in sorted(members, key=lambda member: _sort_key(str(member[0]))):
                if name:
                    yield str(name), part.to_numpy()

    def on_grid(self, values: NDArray[Any]) -> NDArray[Any]:
        """Spread the last axis over latitude and longitude, with NaN elsewhere."""
        assert self.grid is not None
        spread = np.full((*values.shape[:-1], np.prod(self.grid.shape)), np.nan, values.dtype)
        spread[..., self.grid_position] = values
        return spread.reshape(*values.shape[:-1], *self.grid.shape)


def checked_cells(places: Places, production_scale: float, *, needs_biome: bool) -> Cells:
    layers = places.layers
    production = np.atleast_2d(_checked_amount(places, "primary_production")) * production_scale
    temperature = np.atleast_2d(_checked_temperature(places))
    area = _area_km2(places)
    biome = _biomes(places) if needs_biome else np.zeros(len(places.labels), dtype=np.intp)
    missing = np.isnan(production).any(axis=0) | np.isnan(temperature).any(axis=0) | (biome < 0)
    if area is not None:
        missing |= ~(area > 0)
    if missing.all():
        raise EweBridgeError(
            "No cell has all its values: production, temperature, and any area or biome. "
            "Check that they are for the same places, and that no year is blank."
        )
    production[:, missing] = np.nan
    return Cells(
        labels=places.labels.reset_index(drop=True),
        primary_production=production,
        temperature=temperature,
        biome=biome,
        area_km2=None if area is None else np.where(missing, np.nan, area),
        region=layers["region"].values if "region" in layers else None,
        grid=places.grid,
        grid_position=places.grid_position,
    )


def production_unit_of(places: Places, given: str | None) -> units.Rate:
    layer = required_layer(places, "primary_production")
    if places.grid and layer.source and not (layer.unit or given):
        warn(
            f"{layer.source} states no unit, so it is read as {units.DEFAULT_UNIT} wet weight. "
            "If that is wrong, give --production-unit."
        )
    return units.production_rate(given, layer.unit, layer.source, says_carbon=layer.says_carbon)


def required_layer(places: Places, name: str) -> Layer:
    if name not in places.layers:
        raise EweBridgeError(
            f"The {name.replace('_', ' ')} is not given. Give --{name.replace('_', '-')} "
            f"(in Python, {name}=), or a column '{name}' in the table of cells."
        )
    return places.layers[name]


def _checked_amount(places: Places, name: str) -> Array:
    layer = required_layer(places, name)
    # A cell may have none, but one number for all cells may not be 0.
    valid = layer.values >= 0 if layer.source else layer.values > 0
    valid &= layer.values <= units.LARGEST_AMOUNT
    _require(places, name, layer.values, valid, f"above 0 and below {units.LARGEST_AMOUNT:g}")
    return layer.values


def _checked_temperature(places: Places) -> Array:
    layer = required_layer(places, "temperature")
    celsius = np.asarray(layer.values + units.celsius_offset(layer.unit, layer.source))
    lowest, highest = units.SEA_TEMPERATURES
    valid = (celsius >= lowest) & (celsius <= highest)
    _require(places, "temperature", celsius, valid, f"from {lowest:g} to {highest:g} °C")
    return celsius


def _require(places: Places, name: str, values: Array, valid: NDArray[np.bool_], rule: str) -> None:
    """Name the first value that is not valid. A table or a map may have missing values."""
    source = places.layers[name].source
    if source:
        valid = valid | np.isnan(values)
    if valid.all():
        return
    first = np.unravel_index(valid.argmin(), valid.shape)
    problem = f"{name.replace('_', ' ')} is {values[first]:g}, but must be {rule}."
    if not source:
        raise EweBridgeError(f"The {problem}")
    raise EweBridgeError(
        f"{source}, {describe(places.labels, int(first[-1]))}: the {problem} Check the unit. "
        "If the value stands for land, make it blank, or the variable's _FillValue."
    )


def _area_km2(places: Places) -> Array | None:
    if "area_km2" not in places.layers:
        return places.grid.area_km2().ravel()[places.grid_position] if places.grid else None
    layer = places.layers["area_km2"]
    scale = units.area_in_km2(layer.unit or "km2")
    if scale is None:
        raise EweBridgeError(
            f"{layer.source}: the area's unit '{layer.unit}' is none of km2, m2 and ha. "
            "Convert it, or correct the unit."
        )
    return _checked_amount(places, "area_km2") * scale


def _biomes(places: Places) -> NDArray[np.intp]:
    """Positions in `BIOMES`, and -1 for a blank."""
    layer = required_layer(places, "biome")
    names = pd.Series(layer.values, dtype=object).str.lower()
    biome = pd.Index(BIOMES).get_indexer(pd.Index(names))
    if (unknown := np.flatnonzero((biome < 0) & ~names.map(is_blank).astype(bool))).size:
        place = f"{layer.source}, {describe(places.labels, unknown[0])}: " if layer.source else ""
        raise EweBridgeError(
            f"{place}'{layer.values[unknown[0]]}' is not a biome. Give one of "
            f"{', '.join(BIOMES)}. In NetCDF, name the codes with flag_values and flag_meanings."
        )
    return biome


def _sort_key(region: str) -> str:
    """Numbers are padded with zeros, so that region 2 comes before region 10."""
    return region.zfill(20) if region.isdecimal() else region
