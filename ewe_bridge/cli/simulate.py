"""`ewe-bridge simulate`"""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ewe_bridge import plots
from ewe_bridge.cli import figures, options
from ewe_bridge.cli.ecosim_options import ecosim_options
from ewe_bridge.cli.effort import effort_by_fleet
from ewe_bridge.cli.printing import note, print_table

if TYPE_CHECKING:
    from ewe_bridge.ecosim import Simulation

_OBSERVED_TABLES = ("fit", "observations")

_run_options = options.bundle(
    "run",
    **options.option("years", int, "Length of the run.", "the dataset's or the scenario's"),
    **options.option(
        "effort",
        str,
        "Effort of all fleets, or of one: a multiplier, or one for each year. Repeatable.",
        metavar="[FLEET=]NUMBERS",
        multiple=True,
        callback=effort_by_fleet,
    ),
    **options.option(
        "nutrient_load", options.NUMBERS, "Total nutrient: a multiplier, or one for each year."
    ),
    **options.option(
        "time_series",
        str,
        "A stored dataset, or one in a CSV file, to drive the run and to compare it with.",
        metavar="NAME|FILE",
    ),
    **options.option("monthly", None, "Give each month, not annual means.", is_flag=True),
    **options.option(
        "variable_pq", None, "Let P/Q follow mortality, as EwE's switch does.", is_flag=True
    ),
)


@click.command("simulate")
@options.model_argument
@ecosim_options
@_run_options
@click.option(
    "--table",
    type=click.Choice(["groups", "fleets", "weights", "fit", "observations"]),
    default="groups",
    show_default=True,
    help="Biomass and catch; landings and discards by fleet; mean weights of life stages; the sum "
    "of squares of each observed series; or each observation beside its prediction.",
)
@click.option(
    "--group", "groups", metavar="NAME", multiple=True, help="Show only this group. Repeatable."
)
@click.option(
    "--ewe-csv",
    type=options.PATH,
    metavar="DIR",
    help="Also write the results there, in the layout of EwE's own CSV files.",
)
@figures.figure_option
@options.style_options
@options.balancing_options
@options.reading_options
def command(
    model_path: Path,
    ecosim: dict[str, Any],
    run: dict[str, Any],
    table: str,
    groups: tuple[str, ...],
    ewe_csv: Path | None,
    figure: Path | None,
    style: str,
    balancing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Run Ecosim: biomass and catch through time.

    It prints each group's values at the start and at the end. With --csv, --json, --monthly or
    --group, it prints every year or month.

    \b
    Example:
      ewe-bridge simulate bay.eiixml --years 30 --effort Trawl=2 --csv
      ewe-bridge simulate bay_surveys.eiixml --time-series Surveys --table fit
    """
    from ewe_bridge.common.names import position_of
    from ewe_bridge.ecopath.balance import balance
    from ewe_bridge.workflow.model_files import read
    from ewe_bridge.workflow.simulation import choose_dataset, simulate
    from formats.ecosim_results import result_files
    from formats.output import check_target

    if table in _OBSERVED_TABLES and "time_series" not in run:
        raise click.UsageError(f"--table {table} needs the observations of a --time-series.")
    model = read(model_path, **reading)
    shown = [position_of(name, model.group_names, "group", model.label) + 1 for name in groups]
    if "time_series" in run:
        for target in result_files(ewe_csv) if ewe_csv else []:
            check_target(target, overwrite=True, inputs=[Path(run["time_series"])])
        tables = options.for_tables(reading)
        run["time_series"] = choose_dataset(model, run["time_series"], tables)
    simulation = simulate(balance(model, **balancing), **ecosim, **run)
    drawn = {figure: plots.plot_simulation(simulation, groups=shown or None)} if figure else {}
    with figures.staged_figures(drawn):
        if ewe_csv:
            simulation.write_ewe_csv(ewe_csv)
            note(f"Wrote {ewe_csv}")
    note(simulation.caption)
    if not math.isnan(simulation.sum_of_squares):
        note(f"Sum of squares: {simulation.sum_of_squares:.6g}")
    _print(simulation, table, shown, style)


def _print(simulation: Simulation, name: str, numbers: list[int], style: str) -> None:
    table = simulation.to_frame(name)
    if numbers:
        table = table[table["number"].isin(numbers)]
    elif name == "groups" and style == "people" and not simulation.is_monthly:
        balanced = simulation.balanced
        table = table[table["year"] == simulation.year[-1]]
        table = table[["number", "group"]].assign(
            start_biomass=balanced.biomass,
            end_biomass=table["biomass"],
            end_over_start=table["biomass"] / simulation.start_biomass,
            start_catch=balanced.catch,
            end_catch=table["catch"],
        )
    print_table(table, style)
