"""Opening a catch table, with trophic levels from a second table or from a model."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ecotroph.classes import TOP_LEVEL
from ewe_bridge.common.parameters import number
from ewe_bridge.ecopath.balance import balance
from ewe_bridge.ecopath.group_table import needs_balance
from formats import registry
from formats.errors import EweBridgeError
from formats.findings import warn
from formats.inputs import catches, units
from formats.inputs.catch_by_fleet import is_catch_by_fleet, read_catch_by_fleet
from formats.inputs.downloads.download import Download, download_header
from formats.inputs.downloads.tables import refuse_table
from formats.inputs.downloads.taxa import Taxa
from formats.inputs.downloads.trophic_levels import ByName, TrophicLevels, read_groups, read_levels
from formats.inputs.sheets import Sheet, unit_in_heading
from formats.inputs.sources import TableSource
from formats.model import Model
from formats.read_options import ReadOptions

LevelSource = TableSource | Model


def read_catch(
    catch: TableSource,
    *,
    trophic_levels: LevelSource | None = None,
    taxon_groups: TableSource | None = None,
    area_km2: float | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> pd.DataFrame:
    """Read catches as Sea Around Us or FAO give them, for `ecotroph.catch_spectra`.

    Countries, gears and areas are added up. A warning names the taxa that have no trophic level,
    with their share of the catch. Their catch is ignored.

    Parameters
    ----------
    catch, trophic_levels, taxon_groups, encoding, decimal
        As for `from_catch`.
    area_km2
        The area that the catch is from. The catch is divided by it.

    Returns
    -------
    DataFrame
        year, taxon, trophic_level and catch, and any cell, latitude and longitude. The catch is
        in t/km²/year if `area_km2` is given. Otherwise a download's is in t/year.

    Raises
    ------
    EweBridgeError
        If a file cannot be read, no taxon has a trophic level, or the catch is already per area.

    Examples
    --------
    >>> catch = read_catch(
    ...     "sample_models/catch/bay_fao.csv",
    ...     trophic_levels="sample_models/bay.eiixml",
    ...     taxon_groups="sample_models/catch/bay_taxa.csv",
    ... )
    >>> catch.columns.tolist()
    ['year', 'taxon', 'trophic_level', 'catch']
    """
    options = ReadOptions(encoding=encoding, decimal=decimal)
    sheets, _ = open_catch(catch, trophic_levels, taxon_groups, options)
    first = next(sheets)
    catches.warn_of_unused_columns(first)
    table = pd.concat(_as_frame(sheet, area_km2) for sheet in itertools.chain([first], sheets))
    return table.groupby(list(table.columns.drop("catch")), as_index=False, dropna=False).sum()


def catch_for_spectra(path: Path, options: ReadOptions, **download: Any) -> pd.DataFrame:
    """The table of `catch-spectra`. `download` holds the given options of `read_catch`."""
    is_download = not is_catch_by_fleet(path) and download_header(path, has_levels=False)
    if not (download or is_download):
        return read_catch_by_fleet(path, options, TOP_LEVEL)
    table = read_catch(path, **download, encoding=options.encoding, decimal=options.decimal)
    if is_download and "area_km2" not in download:
        warn(
            f"{path}: the catch is not divided by an area. A download is in tonnes for its whole "
            "area, so production must be a total too, in t/year. If it is per km², give --area-km2."
        )
    return table


def open_catch(
    catch: TableSource,
    trophic_levels: LevelSource | None,
    taxon_groups: TableSource | None,
    options: ReadOptions,
    *,
    unit: str | None = None,
    areas_are_cells: bool = False,
) -> tuple[Iterator[Sheet], Taxa | None]:
    """The sheets of records; and the taxa, which are complete when the sheets have been read."""
    levels = _trophic_levels(trophic_levels, taxon_groups, options)
    header = download_header(catch, has_levels=levels is not None)
    if header is not None:
        download = Download(
            catch, header, levels, options, unit=unit, areas_are_cells=areas_are_cells
        )
        return download.sheets(), download.taxa
    if levels is not None:
        needs = "a column of taxa, and columns year and catch or a column for each year"
        refuse_table(catch, "The catch table", needs, options)
    return catches.plain_sheets(catch, options), None


def _trophic_levels(
    source: LevelSource | None, groups: TableSource | None, options: ReadOptions
) -> TrophicLevels | None:
    if source is None:
        if groups is not None:
            raise EweBridgeError(
                "The taxa's groups need trophic levels. Give an Ecopath model or a table with "
                "--trophic-levels (in Python, trophic_levels=)."
            )
        return None
    if isinstance(source, str | Path) and _is_model(Path(source)):
        source = registry.read_model(Path(source), None, options)
    levels = _of_model(source) if isinstance(source, Model) else read_levels(source, options)
    return TrophicLevels(levels, None if groups is None else read_groups(groups, options))


def _is_model(path: Path) -> bool:
    return path.is_dir() or (path.is_file() and registry.recognise(path) is not None)


def _of_model(model: Model) -> ByName[float]:
    levels = balance(model).trophic_level if needs_balance(model) else model.values("trophic_level")
    pairs = zip(model.group_names, levels.tolist(), strict=True)
    return ByName(model.label, ((name, level) for name, level in pairs if not np.isnan(level)))


def _as_frame(sheet: Sheet, area_km2: float | None) -> pd.DataFrame:
    table = pd.DataFrame({"year": catches.years_of(sheet).astype(int)})
    for name in ("cell", "taxon"):
        if name in sheet:
            codes, texts = sheet.texts(name)
            table[name] = np.array(texts, dtype=object)[codes]
    for name in catches.POSITION:
        if name in sheet:
            table[name] = sheet.numbers(name)
    table["trophic_level"] = catches.levels_of(sheet, catches.HIGHEST_LEVEL)
    table["catch"] = catches.catches_of(sheet) * _scale(sheet, area_km2)
    return table


def _scale(sheet: Sheet, area_km2: float | None) -> float:
    """From the unit that the file states to tonnes, and then to tonnes per km²."""
    stated = unit_in_heading(sheet.heading("catch"))
    rate = units.catch_rate(None, stated or "t", sheet.source)
    if area_km2 is None:
        return rate.scale
    if rate.per_area or not 0 < number("area_km2", area_km2) < np.inf:
        raise EweBridgeError(
            f"{sheet.source}: a catch in {rate.text} cannot be divided by an area of "
            f"{area_km2:g} km². The catch must be a total, and the area above 0."
        )
    return rate.scale / area_km2
