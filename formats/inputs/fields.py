"""One quantity as a map, as a series by year, or as both. Its values are read a year at a time."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs import units
from formats.inputs.layers import NAMED, Layer
from formats.inputs.map_grid import MapGrid
from formats.inputs.years import Years, spans
from formats.parts import Array

#: From positions along the time axis to values[step, latitude, longitude].
StepReader = Callable[[NDArray[np.intp]], NDArray[Any]]

_VALUES_AT_ONCE = 2**22


@dataclass(frozen=True, eq=False, kw_only=True)
class MapField:
    source: str
    quantity: str
    #: None for a series that holds in all cells. It is read as a map of one cell.
    grid: MapGrid | None
    #: Of its NetCDF variable.
    attributes: dict[str, Any]
    #: The steps of each year that it covers. None if it has no time axis.
    steps: dict[int, NDArray[np.intp]] | None
    opened: Callable[[], AbstractContextManager[StepReader]]

    @property
    def unit(self) -> str | None:
        return str(self.attributes.get("units", "")).strip() or None

    def layer(
        self,
        years: Years,
        to_cells: Callable[[NDArray[Any]], NDArray[Any]],
        *,
        is_regridded: bool = False,
    ) -> Layer:
        """Its values, with `to_cells` applied to each year's map."""
        with self.opened() as read:
            if self.steps is not None:
                values = self._by_year(read, self.steps, years, to_cells)
            elif self.quantity in NAMED:
                values = to_cells(self._names(read(np.arange(1))[0]))
            else:
                values = self._numbers(read(np.arange(1))[0])
                values = to_cells(self._checked(values) if is_regridded else values)
        says_carbon = "expressed_as_carbon" in str(self.attributes.get("standard_name"))
        return Layer(self.source, values, self.unit, says_carbon, is_regridded)

    def _by_year(
        self,
        read: StepReader,
        steps: dict[int, NDArray[np.intp]],
        years: Years,
        to_cells: Callable[[Array], Array],
    ) -> Array:
        years_with_gaps = []

        def of_year(year: int) -> Array:
            mean, has_gaps = self._mean_of(read, steps[year])
            if has_gaps:
                years_with_gaps.append(year)
            return to_cells(mean)

        values = years.values(self.source, steps, of_year)
        if years_with_gaps:
            warn(
                f"{self.source}: in {spans(years_with_gaps)}, some cells have values for only a "
                "part of the year, and the mean of that part is used. If the gaps are under ice or "
                "in the polar night, that mean is too high: fill the gaps first."
            )
        return values

    def _mean_of(self, read: StepReader, steps: NDArray[np.intp]) -> tuple[Array, bool]:
        """The mean map, and whether any cell has a value in only some of the steps."""
        shape = self.grid.shape if self.grid else (1, 1)
        total, count = np.zeros(shape), np.zeros(shape, dtype=np.int32)
        at_once = max(_VALUES_AT_ONCE // math.prod(shape), 1)
        for start in range(0, len(steps), at_once):
            values = self._checked(self._numbers(read(steps[start : start + at_once])))
            total += np.nansum(values, axis=0)
            count += (~np.isnan(values)).sum(axis=0)
        mean = np.divide(total, count, out=np.full(shape, np.nan), where=count > 0)
        return mean, bool(((count > 0) & (count < len(steps))).any())

    def _numbers(self, values: NDArray[Any]) -> Array:
        if values.dtype.kind not in "iuf":
            raise FormatError(f"{self.source} holds no numbers. Choose another variable.")
        return values.astype(float)

    def _checked(self, values: Array) -> Array:
        """Before any averaging, which could hide a code for land among real values."""
        lowest, highest = 0.0, units.LARGEST_AMOUNT
        if self.quantity == "temperature":
            offset = units.celsius_offset(self.unit, self.source)
            lowest, highest = (limit - offset for limit in units.SEA_TEMPERATURES)
        if (impossible := values[(values < lowest) | (values > highest)]).size:
            raise FormatError(
                f"{self.source}: a {self.quantity.replace('_', ' ')} is {impossible[0]:g}, which "
                "is not possible in the sea. Check the unit. If the value stands for land, make it "
                "blank, or the variable's _FillValue."
            )
        return values

    def _names(self, values: NDArray[Any]) -> NDArray[np.object_]:
        """Codes as text, by CF's flag_meanings if there are any. Missing ones are empty."""
        meanings = str(self.attributes.get("flag_meanings", "")).split()
        codes = np.atleast_1d(self.attributes.get("flag_values", [])).tolist()
        if len(codes) != len(meanings):
            raise FormatError(
                f"{self.source} has {len(codes)} flag_values but {len(meanings)} flag_meanings. "
                "Give one name for each code."
            )
        named = dict(zip(codes, meanings, strict=True))
        positions, found = pd.factorize(values.ravel(), use_na_sentinel=False)
        names = [named.get(code) or _as_text(code) for code in found.tolist()]
        return np.array(names, dtype=object)[positions].reshape(values.shape)


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
