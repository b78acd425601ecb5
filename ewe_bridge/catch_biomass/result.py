"""What `from_catch` returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ecotroph.result import PlottableResult
from ewe_bridge.catch_biomass import dataset
from ewe_bridge.catch_biomass.arrays import ResultArrays
from ewe_bridge.catch_biomass.quantities import CELL_AXIS, FLAGS, Arrays, with_ratios
from ewe_bridge.common.parameters import check_choice
from formats.errors import EweBridgeError
from formats.findings import warn

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True, eq=False, repr=False)
class CatchBiomass(PlottableResult):
    """Biomass estimated from catches, by year or decade and by cell. `from_catch` makes it.

    Examples
    --------
    >>> import ewe_bridge
    >>> bay = "sample_models/catch/bay_catch.csv"
    >>> result = ewe_bridge.from_catch(bay, primary_production=2000, temperature=14)
    >>> result.unit, len(result.to_frame())
    ('t/km2', 60)
    """

    _arrays: ResultArrays

    def __repr__(self) -> str:
        return f"<CatchBiomass: {self.caption}>"

    @property
    def unit(self) -> str:
        """Of biomass: "t/km2" or "t", wet weight. Catch and production are in this per year."""
        return self._arrays.unit

    @property
    def caption(self) -> str:
        """What was estimated, and in which units."""
        periods, settings = self._arrays.axes[2], self._arrays.settings
        caption = (
            f"{len(self._arrays.cells):,} cell(s), {len(periods)} {periods.columns[0]}(s). Catch "
            f"read as {settings['catch_unit']}, and production as {settings['production_unit']}. "
            f"Biomass is in {self.unit}, wet weight."
        )
        return (
            f"{caption} Equation S3 is used as printed." if "equation_s3" in settings else caption
        )

    def to_frame(self, *, by: str = "cell") -> pd.DataFrame:
        """A row for each year, and for each scenario and efficiency if there are any.

        Parameters
        ----------
        by
            "cell". Or "class", for each cell's trophic classes with their kinetics and loss
            rates, which needs ``classes=True``. Or "region", for "all" cells together and then
            each region, without missing cells: amounts per area are means weighted by area,
            others are sums, and true/false columns become counts of cells. Or "taxon", for each
            taxon that was looked up in ``trophic_levels``, with its level and share of the catch.

        Returns
        -------
        DataFrame
            Biomass is in `unit`. Where `catch_exceeds_production`, the biomass of some class is
            set to zero. Where `earlier_catch_exceeded_production`, scenario 2 or 3 builds on
            such a zero.

        Raises
        ------
        EweBridgeError
            If `by` is not one of these, the classes were not kept, or no taxon was looked up.
        """
        check_choice("by", by, ("cell", "class", "region", "taxon"))
        arrays = self._arrays
        if by == "taxon":
            return _by_taxon(arrays)
        if by == "region":
            return _by_region(arrays)
        if by == "cell":
            return _by_cell(arrays, arrays.totals)
        if not arrays.classes:
            raise EweBridgeError("The classes were not kept. Call from_catch with classes=True.")
        levels = pd.DataFrame({"trophic_level": arrays.trophic_level})
        return _by_cell(arrays, arrays.classes, levels)

    def to_dataset(self) -> xarray.Dataset:
        """The result as a CF-style dataset, on the grid if there is one (the grid extra)."""
        return dataset.to_dataset(self._arrays)

    def write_netcdf(self, path: str | Path) -> None:
        """Write `to_dataset()` to a file, without holding all of it in memory.

        Parameters
        ----------
        path
            The NetCDF file. One that exists is replaced, unless it is an input.

        Raises
        ------
        OutputError
            If the file cannot be written. Nothing is then changed.
        """
        dataset.write(self._arrays, Path(path))


def arrays_of(result: CatchBiomass) -> ResultArrays:
    """For our own maps and files. Their layout is no part of the public interface."""
    return result._arrays


def _by_taxon(result: ResultArrays) -> pd.DataFrame:
    if result.taxa is None:
        raise EweBridgeError(
            "The table by taxon shows how taxa were matched with --trophic-levels (in Python, "
            "trophic_levels=), and that was not given. Choose another table."
        )
    return result.taxa.copy()


def _by_cell(result: ResultArrays, arrays: Arrays, *inner_axes: pd.DataFrame) -> pd.DataFrame:
    labels = result.cells.labels
    if result.cells.region is not None:
        labels = labels.assign(region=result.cells.region)
    table = _table([*result.axes, labels, *inner_axes], dict(with_ratios(arrays)))
    missing = table["biomass"].isna().to_numpy()
    if missing.any():
        for flag in table.columns.intersection(FLAGS):
            table[flag] = table[flag].astype("boolean").mask(missing)
    table["status"] = np.array(["ok", "missing_cell"], dtype=object)[missing.astype(np.int8)]
    return table


def _by_region(result: ResultArrays) -> pd.DataFrame:
    cells, per_area = result.cells, result.unit != "t"
    weights = np.ones(len(cells))
    if per_area and cells.area_km2 is not None:
        weights = cells.area_km2
    elif per_area and len(cells) > 1:
        warn("The cells' areas are not known, so each counts the same. Give them in --cells.")

    def gather(values: NDArray[Any], members: NDArray[np.intp]) -> Any:
        chosen = values.take(members, axis=CELL_AXIS)
        if values.dtype == bool:
            return chosen.sum(axis=CELL_AXIS)
        # Not a matrix product, whose order of adding could round a ratio to just above 1.
        chosen *= weights[members]
        return chosen.sum(axis=CELL_AXIS) / (weights[members].sum() if per_area else 1)

    names, members = zip(*cells.by_region(), strict=True)
    regions = pd.DataFrame({"region": names, "cells": [len(positions) for positions in members]})
    if cells.area_km2 is not None:
        regions["area_km2"] = [cells.area_km2[positions].sum() for positions in members]
    sums = {
        name: np.stack([gather(values, positions) for positions in members], axis=-1)
        for name, values in result.totals.items()
    }
    table = _table([*result.axes, regions], dict(with_ratios(sums)))
    return table.rename(columns={flag: f"cells_{flag}" for flag in FLAGS})


def _table(axes: Sequence[pd.DataFrame], arrays: Arrays) -> pd.DataFrame:
    """Arrays as columns, after the labels of each of their axes."""
    shape = tuple(len(axis) for axis in axes)
    labels = {
        str(name): axis[name].to_numpy().reshape(-1, *[1] * (len(axes) - 1 - position))
        for position, axis in enumerate(axes)
        for name in axis.columns
    }
    columns = {
        name: np.broadcast_to(values, shape).flatten() for name, values in (labels | arrays).items()
    }
    return pd.DataFrame(columns, copy=False)
