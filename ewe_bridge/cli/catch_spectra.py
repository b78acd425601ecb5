"""`ewe-bridge catch-spectra`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge.cli import ecotroph_options as shared, options
from ewe_bridge.cli.effort import check_scenario_options
from ewe_bridge.cli.from_catch import TAXON_LEVELS
from ewe_bridge.cli.printing import print_table

# The spectra are built with these, and their diagnosis keeps them.
_TOP_DOWN = ("top_down", "top_down_shape", "top_down_pattern")
_SHOWN = ("effort", "status", "trophic_level", "fleet", "biomass", "accessible_biomass")
_SHOWN_AFTER = ("predator_biomass", "production", "catch", "kinetics", "fishing_mortality")


_analysis_options = options.bundle(
    "analysis",
    **options.option("primary_production", float, "At trophic level 1, in the unit of the catch."),
    **options.option("primary_biomass", float, "At trophic level 1, in place of its production."),
    **options.option("temperature", float, "Of the water, in °C.", required=True),
    **options.option(
        "transfer_efficiency", shared.BY_CLASS, "One share, or a list with one for each class.", 0.1
    ),
    **options.option(
        "year", options.NUMBERS, "One year, or several for their mean catch, as 1990:1999:1.", "all"
    ),
    **options.option("selectivity_asymptote", float, "Greatest accessible share.", 0.7),
    **shared.SELECTIVITY,
    **shared.SMOOTHING,
    **options.option("top_down", shared.BY_CLASS, "Strength of top-down control, 0 to 1.", 0.2),
    top_down_shape=shared.CONTROLS["top_down_shape"],
    top_down_pattern=shared.CONTROLS["top_down_pattern"],
)
_download_options = options.bundle(
    "download",
    **TAXON_LEVELS,
    **options.option("area_km2", float, "Divide a catch in tonnes by this area, to have t/km²."),
)
_diagnosis_options = options.bundle(
    "diagnosis",
    **{name: shared.SCENARIOS[name] for name in ("effort", "fleets", "groups")},
    **{name: option for name, option in shared.CONTROLS.items() if name not in _TOP_DOWN},
    **shared.PREDATORS,
    **options.option(
        "by", click.Choice(["scenario", "class", "fleet"]), "Rows of the diagnosis.", "scenario"
    ),
)


@click.command("catch-spectra")
@click.argument("catch_path", metavar="CATCH", type=options.PATH)
@_analysis_options
@_download_options
@click.option(
    "--diagnose",
    is_flag=True,
    help="Print a diagnosis. Options such as --effort and --by imply it.",
)
@_diagnosis_options
@options.style_options
@options.table_reading_options
def command(
    catch_path: Path,
    analysis: dict[str, Any],
    download: dict[str, Any],
    diagnose: bool,
    diagnosis: dict[str, Any],
    style: str,
    reading: dict[str, Any],
) -> None:
    """Rebuild trophic spectra from catches (ET-CTSA).

    CATCH is a table with taxon, trophic_level, and catch or catch.FLEET for each fleet. Or it is a
    download from Sea Around Us or FAO, with --trophic-levels.

    \b
    Example:
      ewe-bridge catch-spectra bay.csv --primary-production 2000 --temperature 14
      ewe-bridge catch-spectra bay.csv --primary-biomass 50 --temperature 14
    """
    import ecotroph
    from ewe_bridge.workflow.catch_tables import catch_for_spectra

    if ("primary_production" in analysis) == ("primary_biomass" in analysis):
        raise click.UsageError("Give either --primary-production or --primary-biomass.")
    check_scenario_options(diagnosis)
    catch = catch_for_spectra(catch_path, options.for_tables(reading), **download)
    spectra = ecotroph.catch_spectra(catch, **analysis)
    if diagnose or diagnosis:
        by = diagnosis.pop("by", "scenario")
        table = ecotroph.diagnose(spectra, **diagnosis).to_frame(by=by)
    else:
        table = spectra.to_frame()
    print_table(table, style, columns=shared.for_people(table, *_SHOWN, *_SHOWN_AFTER))
