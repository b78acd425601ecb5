"""`ewe-bridge from-catch`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ewe_bridge import plots
from ewe_bridge.cli import figures, options, table_files
from ewe_bridge.cli.ecotroph_options import PREDATORS
from ewe_bridge.cli.printing import note, print_table

if TYPE_CHECKING:
    from ewe_bridge.catch_biomass.result import CatchBiomass

_MOST_ROWS_FOR_PEOPLE = 2000


def _number_or_file(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    try:
        return text if text is None else float(text)
    except ValueError:
        return text


def _efficiency(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    if text is None or text[:1].isalpha():
        return text
    return options.NUMBERS.convert(text, param, ctx)


def _map_option(name: str, help: str, default: str | None = None) -> options.Options:
    return options.option(name, str, help, default, metavar="NUMBER|FILE", callback=_number_or_file)


#: Also for catch-spectra.
TAXON_LEVELS = {
    **options.option(
        "trophic_levels",
        options.PATH,
        "A table or an Ecopath model with the trophic levels, if CATCH has none.",
    ),
    **options.option(
        "taxon_groups", options.PATH, "A table that puts each taxon in a group of that model."
    ),
}
_method_options = options.bundle(
    "method",
    **_map_option(
        "primary_production",
        "Net primary production: a number, a table by year, or NetCDF as FILE[:VARIABLE].",
    ),
    **_map_option("temperature", "Mean sea surface temperature in °C, given in the same ways."),
    **_map_option("area_km2", "Area of each cell.", "on a grid, the whole cell"),
    **options.option(
        "cells",
        options.PATH,
        "A table with any of primary_production, temperature, area_km2, biome and region by cell, "
        "or by cell and year.",
    ),
    **TAXON_LEVELS,
    **options.option(
        "uncovered_years",
        click.Choice(["error", "nearest", "mean"]),
        "What to use in years that yearly production or temperature does not cover.",
        "error",
    ),
    **options.in_section(
        "Cells and maps",
        options.option(
            "cell_degrees",
            float,
            "Cell size of the catches, in degrees. Maps are regridded to it.",
            "that of a map",
        )
        | options.option("region", str, "NetCDF map of region codes.", metavar="FILE"),
    ),
    **options.in_section(
        "Units",
        options.option("catch_unit", str, "Such as t/km2, t or kg.", "the file's, else t/km2")
        | options.option(
            "production_unit",
            str,
            "Such as t/year or mgC/m2/day.",
            "the file's, else t/km2/year wet weight",
        )
        | options.option("wet_weight_per_carbon", float, "For a unit of carbon.", 9),
    ),
    **options.option(
        "transfer_efficiency",
        str,
        "A share, a list of them for a sensitivity table, or du Pontavice's function of "
        "temperature and biome.",
        0.1,
        metavar="NUMBERS|du-pontavice",
        callback=_efficiency,
    ),
    **options.option(
        "biome",
        str,
        "For du-pontavice: polar, temperate, tropical, upwelling, or a NetCDF map of them.",
        metavar="NAME|FILE",
    ),
    **options.option(
        "plankton_efficiency", float, "For du-pontavice: the efficiency up to trophic level 2.", 0.1
    ),
    **PREDATORS,
    **options.option(
        "decades", None, "Give decades, under the paper's three scenarios.", is_flag=True
    ),
    **options.option(
        "catch_exponent",
        float,
        "How closely overexploited biomass follows the catch, from 0 to 1.",
        1,
    ),
    **options.option(
        "printed_s3", None, "Use equation S3 as the paper's supplement prints it.", is_flag=True
    ),
    **options.in_section(
        "Processes",
        options.option("chunk_cells", int, "Number of cells that are computed at a time.", 250),
    ),
    scheduler=options.scheduler_option,
)
_mapping_options = options.bundle(
    "mapping",
    **options.in_section(
        "Cells and maps",
        options.option("map_year", int, "Year or decade of the map.", "the last")
        | options.option("map_scenario", click.IntRange(1, 3), "Scenario of the map.", 1)
        | options.option(
            "map_region",
            str,
            "A region of the percentile map. Repeat it for several.",
            "each region",
            metavar="NAME",
            multiple=True,
        ),
    ),
)


@click.command("from-catch")
@click.argument("catch_path", metavar="CATCH", type=options.PATH)
@_method_options
@click.option(
    "--by",
    type=click.Choice(["cell", "class", "region", "taxon"]),
    help="What a row stands for: a cell; a trophic class of a cell; a region, after a row for all "
    "cells; or a taxon, as matched with --trophic-levels."
    "  [default: cell]",
)
@click.option(
    "-o",
    "--output",
    type=options.OUTPUT,
    help="Write the result to a .nc, .csv, .json or .xlsx file.",
)
@figures.figure_option
@click.option(
    "--map", "map_path", type=figures.FIGURE, metavar="FILE", help="Also draw a map of the decline."
)
@click.option(
    "--percentile-map",
    type=figures.FIGURE,
    metavar="FILE",
    help="Also draw the rank of each cell's decline, by region and transfer efficiency.",
)
@_mapping_options
@options.style_options
@options.table_reading_options
def command(
    catch_path: Path,
    method: dict[str, Any],
    by: str | None,
    output: Path | None,
    figure: Path | None,
    map_path: Path | None,
    percentile_map: Path | None,
    mapping: dict[str, Any],
    style: str,
    reading: dict[str, Any],
) -> None:
    """Estimate biomass from catches and primary production.

    It needs no Ecopath model. CATCH is a CSV, Excel or Parquet table with year, taxon,
    trophic_level and catch, and perhaps cell, or latitude and longitude. Or it is a download from
    Sea Around Us or FAO, with --trophic-levels. The method is that of Tremblay-Boyer et al. (2011).

    \b
    Example:
      ewe-bridge from-catch catch.csv --primary-production 2000 --temperature 14
    """
    from ewe_bridge.workflow.catch_biomass import from_catch

    _check_usage(method, output)
    regions = mapping.pop("map_region", None)
    if regions and not percentile_map:
        raise click.UsageError("--map-region needs --percentile-map.")
    if mapping and not (map_path or percentile_map):
        raise click.UsageError(f"{options.flag_of(min(mapping))} needs --map or --percentile-map.")
    result = from_catch(catch_path, classes=by == "class", **method, **reading)
    note(result.caption)
    drawn = {figure: plots.plot_biomass_ratio(result)} if figure else {}
    choices = {name.removeprefix("map_"): value for name, value in mapping.items()}
    if map_path:
        drawn[map_path] = plots.plot_decline_map(result, **choices)
    if percentile_map:
        drawn[percentile_map] = plots.plot_percentile_map(result, regions=regions, **choices)
    with figures.staged_figures(drawn):
        if output:
            _write(result, by or "cell", output)
    # A NetCDF file has no table by region or by taxon.
    if not output or style != "people" or (by in ("region", "taxon") and _is_netcdf(output)):
        _print(result, by, style)


def _check_usage(method: dict[str, Any], output: Path | None) -> None:
    for name in ("primary_production", "temperature"):
        if name not in method and "cells" not in method:
            raise click.UsageError(f"Give {options.flag_of(name)}, or a table with --cells.")
    if output and output.suffix.lower() not in (".nc", *table_files.SUFFIXES):
        raise click.UsageError(f"{output}: end the output's name with .nc or .csv, .json or .xlsx.")


def _is_netcdf(output: Path) -> bool:
    return output.suffix.lower() == ".nc"


def _write(result: CatchBiomass, by: str, output: Path) -> None:
    from ewe_bridge.catch_biomass.result import arrays_of
    from formats.output import staged_file
    from formats.tabular.result_writing import write_result_table

    if _is_netcdf(output):
        result.write_netcdf(output)
    else:
        with staged_file(output, inputs=arrays_of(result).inputs) as scratch:
            write_result_table(result.to_frame(by=by), scratch)
    note(f"Wrote {output}")


def _print(result: CatchBiomass, by: str | None, style: str) -> None:
    if style == "people" and by is None and _is_long(result):
        note("The cells are taken together here. For each cell, add --by cell, --csv or -o FILE.")
        by = "region"
    table = result.to_frame(by=by or "cell")
    # People get a narrower table.
    hidden = {"unexploited_predator_biomass", "area_km2"}
    if "status" in table and (table["status"] == "ok").all():
        hidden.add("status")
    hidden |= {str(name) for name in table.filter(like="earlier_catch") if not table[name].any()}
    print_table(table, style, columns=[name for name in table.columns if name not in hidden])


def _is_long(result: CatchBiomass) -> bool:
    from ewe_bridge.catch_biomass.result import arrays_of

    arrays = arrays_of(result)
    return len(arrays.cells) > 1 and arrays.totals["biomass"].size > _MOST_ROWS_FOR_PEOPLE
