"""From catch records and the values of their cells to a result."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ewe_bridge.catch_biomass.arrays import ResultArrays
from ewe_bridge.catch_biomass.cells import Cells, checked_cells, production_unit_of
from ewe_bridge.catch_biomass.chunks import CLASSES, Chunk, run_chunks
from ewe_bridge.catch_biomass.method import Method
from ewe_bridge.catch_biomass.quantities import CELL_AXIS, Arrays
from ewe_bridge.catch_biomass.result import CatchBiomass
from formats.errors import EweBridgeError
from formats.findings import warn
from formats.inputs import units
from formats.inputs.catches import Records
from formats.inputs.layers import Places

#: Each takes about 100 bytes by the time that it is a row of a table.
MOST_CLASS_ROWS = 20_000_000
# A user who gives a ratio or an area expects a conversion, but it happens only with a unit.
_UNUSED_CARBON_RATIO = (
    "The wet weight per carbon has no effect, as production is read as wet weight, in {}. If it "
    "is carbon, give --production-unit, such as gC/m2/year."
)
_UNUSED_AREA = (
    "The catch is read as {}, so it is not divided by the area. If the catch is a total in "
    "tonnes, give --catch-unit t."
)


def estimate_biomass(
    method: Method,
    records: Records,
    places: Places,
    *,
    taxa: pd.DataFrame | None,
    catch_unit: str | None,
    production_unit: str | None,
    scheduler: str | None,
    inputs: tuple[Path, ...],
) -> CatchBiomass:
    """`records` must be numbered as the cells of `places` are. `inputs` are the files read."""
    production_rate = production_unit_of(places, production_unit)
    catch_rate = units.catch_rate(catch_unit, records.unit, records.source)
    if method.is_carbon_ratio_given and not (production_rate.carbon or catch_rate.carbon):
        warn(_UNUSED_CARBON_RATIO.format(production_rate.text))
    has_single_area = "area_km2" in places.layers and not places.layers["area_km2"].source
    if has_single_area and production_rate.per_area and not (catch_unit or records.unit):
        warn(_UNUSED_AREA.format(catch_rate.text))
    production_scale = production_rate.in_wet_tonnes(method.wet_weight_per_carbon)
    checked = checked_cells(places, production_scale, needs_biome=method.by_biome)
    catch_scale = _catch_scale(checked, catch_rate, production_rate)
    catch_scale *= catch_rate.in_wet_tonnes(method.wet_weight_per_carbon)
    _warn_of_gaps(records, checked)

    axes, totals, by_class = _run(method, records, checked, catch_scale, scheduler)
    _warn_of_flags(records.source, totals, checked)
    settings = {"catch_unit": catch_rate.text, "production_unit": production_rate.text}
    if regridded := [name for name, layer in places.layers.items() if layer.is_regridded]:
        settings["regridded"] = ", ".join(regridded)
    arrays = ResultArrays(
        unit="t/km2" if production_rate.per_area else "t",
        axes=axes,
        cells=checked,
        totals=totals,
        classes=by_class,
        trophic_level=CLASSES[1:],
        settings=settings | method.settings(),
        taxa=taxa,
        inputs=inputs,
    )
    return CatchBiomass(arrays)


def _catch_scale(cells: Cells, catch: units.Rate, production: units.Rate) -> NDArray[np.float64]:
    """What makes each cell's catch a total, or an amount per area, as production is."""
    scale = np.where(cells.is_missing, np.nan, 1.0)
    if catch.per_area == production.per_area:
        return scale
    if cells.area_km2 is None:
        raise EweBridgeError(
            f"The catch is in {catch.text} and production in {production.text}, and only one is "
            "per area. Give --area-km2 (in Python, area_km2=), or correct --catch-unit or "
            "--production-unit."
        )
    return scale * cells.area_km2 if catch.per_area else scale / cells.area_km2


def _run(
    method: Method,
    records: Records,
    cells: Cells,
    catch_scale: NDArray[np.float64],
    scheduler: str | None,
) -> tuple[tuple[pd.DataFrame, ...], Arrays, Arrays]:
    starts = records.years // 10 * 10 if method.decades else records.years
    periods, period_of_year = np.unique(starts, return_inverse=True)
    axes = method.axes(periods)
    class_rows = math.prod(len(axis) for axis in axes) * len(cells) * len(CLASSES[1:])
    if method.classes and class_rows > MOST_CLASS_ROWS:
        raise EweBridgeError(
            f"The classes would make {class_rows:,} rows, and the limit is {MOST_CLASS_ROWS:,}. "
            "Remove --by class (in Python, classes=True), or use fewer years or cells."
        )
    parts = [slice(at, at + method.chunk_cells) for at in range(0, len(cells), method.chunk_cells)]
    chunks = (
        Chunk(
            rows=records.between(part.start, min(part.stop, len(cells))),
            levels=records.levels,
            period_of_year=period_of_year,
            catch_scale=catch_scale[part],
            primary_production=cells.primary_production[:, part],
            temperature=cells.temperature[:, part],
            biome=cells.biome[part],
        )
        for part in parts
    )
    results = run_chunks(method, chunks, threads=cells.grid is not None, scheduler=scheduler)
    return axes, *_assemble(results, parts, len(cells))


def _assemble(
    results: Iterator[tuple[Arrays, Arrays]], parts: list[slice], cell_count: int
) -> tuple[Arrays, Arrays]:
    """Fill whole arrays as the chunks arrive, as joining them later takes twice the room."""
    wholes: tuple[Arrays, Arrays] = ({}, {})
    for part, result in zip(parts, results, strict=True):
        for whole, arrays in zip(wholes, result, strict=True):
            for name, values in arrays.items():
                if name not in whole:
                    shape = list(values.shape)
                    shape[CELL_AXIS] = cell_count
                    whole[name] = np.empty(shape, values.dtype)
                whole[name][:, :, :, part] = values
    return wholes


def _warn_of_gaps(records: Records, cells: Cells) -> None:
    if cells.is_missing.any() and (share := records.share_in(cells.is_missing)):
        warn(
            f"{records.source}: {100 * share:.3g}% of the catch is in cells with no value for "
            "production, temperature, area or biome"
            f"{' in at least one year' if cells.varies_by_year else ''}. These cells have no "
            "result, and their catch is in no summary."
        )
    # On a grid, most of the open sea has no record.
    if cells.grid is None and (count := records.count_unrecorded(~cells.is_missing)):
        warn(
            f"{records.source}: in {count:,} case(s) a cell has no record in a year for which "
            "other cells have records. A missing record counts as no catch. If the catch is "
            "unknown, run that cell on its own."
        )


def _warn_of_flags(source: str, totals: Arrays, cells: Cells) -> None:
    flagged = totals["catch_exceeds_production"][..., ~cells.is_missing]
    if flagged.any():
        warn(
            f"{source}: in {100 * flagged.mean():.3g}% of the results the catch of a class exceeds "
            "its production. The biomass of that class is set to zero (see the column "
            "catch_exceeds_production). If that is unexpected, check the units and the transfer "
            "efficiency."
        )
    if np.any(totals.get("earlier_catch_exceeded_production", False)):
        warn(
            f"{source}: scenarios 2 and 3 carry a biomass that was set to zero into later decades. "
            "Do not rely on the rows that earlier_catch_exceeded_production marks."
        )
