"""`ewe-bridge network`"""

from pathlib import Path
from typing import Any

import click

import ewe_bridge
from ewe_bridge.cli import ecotroph_options as shared, figures, options
from ewe_bridge.cli.printing import note, print_table, units_title

_UNIT_FREE_TITLES = {
    "summary": "",
    "impacts": "The impact of each row on each column. Columns are groups and fleets, by number",
    "prey_overlap": "Overlap of diets, from 0 to 1. Columns are groups, by number",
    "predator_overlap": "Overlap of predators, from 0 to 1. Columns are groups, by number",
    "electivity": "Electivity, from -1 to 1. Rows are prey, and columns are predators, by number",
}
_BY_PREDATOR = ("predation_mortality", "search_rates")
_TABLES = ("system", "groups", "levels", *_UNIT_FREE_TITLES, *_BY_PREDATOR)
#: Of the wide tables, people get these columns.
_FOR_PEOPLE = {
    "groups": (
        *("number", "group", "fishing_mortality", "predation_mortality", "other_mortality"),
        *("omnivory_index", "relative_total_impact", "keystone_index_1", "keystone_index_3"),
        "ppr_catch",
    ),
    "levels": (
        *("level", "throughput", "predation", "export", "flow_to_detritus", "respiration"),
        *("transfer_efficiency", "transfer_efficiency_cycles_removed"),
    ),
}
_FIGURES = {"groups": "plot_keystoneness", "impacts": "plot_impacts"}
#: The sampling options that are about the model, and not about EcoTroph.
DRAW_OPTIONS = ("samples", "seed", "cv", "pedigree", "interval", "sampler")

_network_options = options.bundle(
    "settings",
    **options.option(
        "ppr", None, "Compute the primary production required.", "ppr", flag="--ppr/--no-ppr"
    ),
    **options.option(
        "remove_cycles",
        None,
        "Also give the flows by level with cycles removed.",
        "remove-cycles",
        flag="--remove-cycles/--no-remove-cycles",
    ),
    **{name: shared.SAMPLING[name] for name in DRAW_OPTIONS},
    **options.BALANCING,
)


@click.command("network")
@options.model_argument
@click.option(
    "--table",
    type=click.Choice(_TABLES),
    default="system",
    show_default=True,
    help="What to print. Without --csv or --json, system prints the summary.",
)
@_network_options
@options.reading_options
@figures.figure_option
@options.style_options
def command(
    model_path: Path,
    table: str,
    settings: dict[str, Any],
    reading: dict[str, Any],
    figure: Path | None,
    style: str,
) -> None:
    """Give EwE's statistics and network indices.

    The printed table has the indices that papers usually quote. --csv and --json give all indices,
    in one row. --figure draws the Lindeman spine. With --table groups it draws keystoneness, and
    with --table impacts the matrix of impacts.

    \b
    Example:
      ewe-bridge network bay.eweaccdb
      ewe-bridge network bay.eweaccdb --table impacts --csv --figure impacts.pdf
      ewe-bridge network bay.eweaccdb --samples 500 --seed 1
    """
    # The seed is also that of the sampled paths.
    shared.check_sampling({name: value for name, value in settings.items() if name != "seed"})
    if style == "people" and table == "system":
        table = "summary"
    result = ewe_bridge.network(ewe_bridge.read(model_path, **reading), **settings)
    frame = result.to_frame(table)
    if result.uncertainty:
        note(str(result.uncertainty))
    if figure:
        from ewe_bridge import plots

        figures.save(getattr(plots, _FIGURES.get(table, "plot_spine"))(result), figure)
    title = _UNIT_FREE_TITLES.get(table, units_title(result.balanced.model))
    if table in _BY_PREDATOR:
        title += ". Rows are prey, and columns are predators, by number"
    wanted = ("index", "value", "unit") if table == "summary" else _FOR_PEOPLE.get(table)
    columns = shared.for_people(frame, *wanted) if wanted else None
    print_table(frame, style, title=title, columns=columns)
