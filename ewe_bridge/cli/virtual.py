"""`ewe-bridge virtual`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge import plots
from ewe_bridge.cli import ecotroph_options as shared, figures, options
from ewe_bridge.cli.printing import note, print_table

_ecosystem_options = options.bundle(
    "settings",
    **options.option(
        "fishing_mortality",
        options.NUMBERS,
        "Per year, for a fully selected class. A list or a range.",
        "0:2:0.1",
    ),
    **options.option("primary_production", float, "Sets the scale of biomass and catch.", 100),
    **options.option(
        "transfer_efficiency", float, "Share of the flow left after one trophic level.", 0.1
    ),
    **options.option("temperature", float, "Of the water, in °C.", 15),
    **options.option(
        "selectivity_asymptote", float, "Maximum of the logistic selectivity curve.", 1
    ),
    **shared.SELECTIVITY,
    **options.option("predator_trophic_level", float, "Lowest class counted as predators.", 3.3),
    class_width=shared.SMOOTHING["class_width"],
    **{name: option for name, option in shared.CONTROLS.items() if name != "extrapolation"},
)
_NOT_FOR_PEOPLE = ("biomass", "predator_biomass", "message")
_OF_MODIFIER = ("omega", "compensation_ratio", "vulnerability")


@click.command("virtual")
@_ecosystem_options
@click.option(
    "--patterns",
    is_flag=True,
    help="Compare no control with top-down and with foraging-arena control, each alone and in each "
    "pattern. Omega then defaults to 0.5.",
)
@click.option(
    "--modifier",
    is_flag=True,
    help="Give only the curve of the foraging-arena modifier H, as in Figure S3. Lists for --omega "
    "(default 0.5) and --compensation-ratio (default 5,20) then give a curve for each value.",
)
@click.option(
    "--relative-flow",
    type=options.NUMBERS,
    help="With --modifier: the flows, divided by their reference value.  [default: 0:2:0.02]",
)
@figures.figure_option
@options.style_options
def command(
    settings: dict[str, Any],
    patterns: bool,
    modifier: bool,
    relative_flow: list[float] | None,
    figure: Path | None,
    style: str,
) -> None:
    """Fish a theoretical ecosystem, with no model.

    It gives the same quantities as Figure S4 of Colléter et al. (2015). Each ratio is a value
    divided by its unfished value. The defaults and the foraging-arena equation are ours, so the
    values differ from the paper's.

    \b
    Example:
      ewe-bridge virtual --temperature 20 --fishing-mortality 0:1:0.25 --omega 0.5
      ewe-bridge virtual --modifier --figure modifier.png
    """
    from ecotroph.virtual import pattern_table, virtual_ecosystem

    if modifier and patterns:
        raise click.UsageError("--modifier and --patterns give different tables. Choose one.")
    if modifier:
        _show_modifier(settings, relative_flow, figure, style)
        return
    if relative_flow:
        raise click.UsageError("--relative-flow is for the curve of --modifier. Give that too.")
    if patterns and settings.keys() & {"top_down_pattern", "foraging_pattern"}:
        raise click.UsageError("--patterns runs every pattern, so do not choose one as well.")
    table = pattern_table(**settings) if patterns else virtual_ecosystem(**settings).to_frame()
    if figure:
        figures.save(plots.plot_virtual(table), figure)
    print_table(
        table, style, columns=[name for name in table.columns if name not in _NOT_FOR_PEOPLE]
    )
    for message in table["message"].unique():
        if message:
            note(message)


def _show_modifier(
    settings: dict[str, Any], relative_flow: list[float] | None, figure: Path | None, style: str
) -> None:
    from ecotroph.foraging_curve import foraging_modifier

    if unused := [options.flag_of(name) for name in settings if name not in _OF_MODIFIER]:
        raise click.UsageError(f"The curve of --modifier does not use {', '.join(unused)}.")
    flows = [relative_flow] if relative_flow else []
    table = foraging_modifier(*flows, **settings)
    if figure:
        figures.save(plots.plot_foraging_modifier(table), figure)
    print_table(table, style, columns=list(table.columns.drop("note")))
    note(table["note"].iloc[0])
