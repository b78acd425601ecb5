"""`from_catch`: read catches and maps, and estimate biomass from them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from ecotroph.classes import floored_levels
from ewe_bridge.catch_biomass.chunks import STEP
from ewe_bridge.catch_biomass.estimate import estimate_biomass
from ewe_bridge.catch_biomass.method import choose_method
from ewe_bridge.catch_biomass.result import CatchBiomass
from ewe_bridge.workflow.catch_tables import LevelSource, open_catch
from formats.errors import EweBridgeError
from formats.inputs.catches import Records
from formats.inputs.downloads.download import has_cell_column
from formats.inputs.grid_places import GridChoices
from formats.inputs.netcdf_fields import split_source
from formats.inputs.places import find_places, read_fields
from formats.inputs.sources import TableSource
from formats.inputs.years import UncoveredYears, Years
from formats.read_options import ReadOptions


def from_catch(
    catch: TableSource,
    *,
    primary_production: Any = None,
    temperature: Any = None,
    area_km2: Any = None,
    biome: Any = None,
    region: Any = None,
    cells: TableSource | None = None,
    trophic_levels: LevelSource | None = None,
    taxon_groups: TableSource | None = None,
    uncovered_years: UncoveredYears = "error",
    cell_degrees: float | None = None,
    catch_unit: str | None = None,
    production_unit: str | None = None,
    wet_weight_per_carbon: float | None = None,
    transfer_efficiency: float | Sequence[float] | str = 0.1,
    plankton_efficiency: float | None = None,
    predator_trophic_level: float = 3.5,
    decades: bool = False,
    catch_exponent: float | None = None,
    printed_s3: bool = False,
    classes: bool = False,
    chunk_cells: int = 250,
    scheduler: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> CatchBiomass:
    """Estimate biomass from catches and primary production (Tremblay-Boyer et al. 2011).

    Absolute biomass is rough: for predators it often differs tenfold from that of an Ecopath model
    of the same place. The equations of scenarios 2 and 3 are our derivation.

    Parameters
    ----------
    catch
        A DataFrame, or a CSV, Excel or Parquet file, with `year`, `taxon`, `trophic_level` and
        `catch`, and perhaps `cell`, or `latitude` and `longitude`. Or a table as Sea Around Us or
        FAO give it, which is in tonnes for its whole area and needs `trophic_levels`.
    primary_production, temperature, area_km2
        Each a number, or a map: a NetCDF `FILE` or `FILE:VARIABLE`, or an `xarray.DataArray`.
        Temperature is that of the sea surface, in °C. A grid's areas default to its whole cells.
        Production and temperature may vary by year: maps with a time axis, a table with a `year`
        column, or a Series by year. Maps on other grids are regridded by area.
    biome, region
        Maps of names or codes. A biome may be one name: polar, temperate, tropical or upwelling.
    cells
        Instead of maps: a table with a row for each cell, and any of the five columns above.
        With a `year` column, it may have a row for each cell and year.
    trophic_levels
        For a catch table that has none: a table with names and `trophic_level`, or an Ecopath
        model or its path. The catch of a taxon that is not matched is ignored, with a warning.
    taxon_groups
        A table with names and `group`, which says in which group of the model each taxon is.
    uncovered_years
        For years of the catch that yearly production or temperature does not cover: "error", or
        take the "nearest" year that it covers, or the "mean" of all of them.
    cell_degrees
        The size of the catches' cells, if they are not the cells of one of the maps.
    catch_unit, production_unit
        Such as "t", "kg/km2" or "mgC/m2/day". By default what the file states, and else
        t/km²/year of wet weight.
    wet_weight_per_carbon
        For a unit of carbon. By default 9.
    transfer_efficiency
        A share; several, for a sensitivity table; or "du-pontavice", which needs a biome.
    plankton_efficiency
        For "du-pontavice": the efficiency up to trophic level 2. By default 0.1.
    predator_trophic_level
        The lowest class that counts as predators.
    decades
        Work on each decade's mean catch, under the paper's three scenarios.
    catch_exponent
        For scenarios 2 and 3: 1, the default, holds the fishing mortality of an overexploited
        band's exploited share constant, and 0 holds its biomass constant.
    printed_s3
        Use the supplement's equation S3 as it is printed, without the class width on the catch.
        A catch then takes ten times as much from the production of the classes above it.
    classes
        Keep each trophic class, for ``to_frame(by="class")``.
    chunk_cells, scheduler
        How many cells make one task, and the address of a Dask cluster. Neither alters results.
    encoding, decimal
        Of text tables, where the file does not tell.

    Returns
    -------
    CatchBiomass
        Wet weight, in t/km²; or in t, if production is a total.

    Raises
    ------
    EweBridgeError
        If a file cannot be read, a value or a unit cannot be used, or cells do not match.

    References
    ----------
    Tremblay-Boyer L, Gascuel D, Watson R, Christensen V, Pauly D (2011). Modelling the effects of
    fishing on the biomass of the world's oceans from 1950 to 2006. Marine Ecology Progress Series
    442:169-185. doi:10.3354/meps09375

    du Pontavice et al. (2019). Global Change Biology. doi:10.1111/gcb.14944

    Examples
    --------
    >>> import pandas as pd
    >>> catch = pd.DataFrame({"year": [2000], "trophic_level": [3.2], "catch": [0.5]})
    >>> result = from_catch(catch, primary_production=2000, temperature=14)
    >>> result.to_frame()["biomass_ratio"].between(0.9, 1).item()
    True
    """
    method = choose_method(
        transfer_efficiency=transfer_efficiency,
        plankton_efficiency=plankton_efficiency,
        has_biome=biome is not None,
        predator_trophic_level=predator_trophic_level,
        decades=decades,
        catch_exponent=catch_exponent,
        printed_s3=printed_s3,
        uncovered_years=uncovered_years,
        classes=classes,
        chunk_cells=chunk_cells,
        wet_weight_per_carbon=wet_weight_per_carbon,
    )
    layers = {
        "primary_production": primary_production,
        "temperature": temperature,
        "area_km2": area_km2,
        "biome": biome,
        "region": region,
    }
    given = {name: value for name, value in layers.items() if value is not None}
    options = ReadOptions(encoding=encoding, decimal=decimal)
    fields = read_fields(given, options)
    has_maps = any(field.grid for field in fields.values())
    if has_maps and cells is not None:
        raise EweBridgeError("Give values by cell either as maps or in a table, not in both.")
    if cell_degrees is not None and not has_maps:
        raise EweBridgeError("The cell size is only for regridding maps. Give a map, or omit it.")
    sheets, taxa = open_catch(
        catch,
        trophic_levels,
        taxon_groups,
        options,
        unit=catch_unit,
        areas_are_cells=cells is not None and has_cell_column(cells),
    )
    records = Records(
        sheets, on_grid=has_maps, floor_to_tenth=lambda level: floored_levels(level, STEP)
    )
    places = find_places(
        records,
        given,
        fields,
        cells,
        years=Years(records.years, uncovered_years),
        grid_choices=GridChoices(cell_degrees=cell_degrees, production_unit=production_unit),
        options=options,
    )
    records.renumber(places.of_records)
    sources = (catch, cells, trophic_levels, taxon_groups, *given.values())
    return estimate_biomass(
        method,
        records,
        places,
        taxa=taxa.to_frame() if taxa else None,
        catch_unit=catch_unit,
        production_unit=production_unit,
        scheduler=scheduler,
        inputs=tuple(split_source(file)[0] for file in sources if isinstance(file, str | Path)),
    )
