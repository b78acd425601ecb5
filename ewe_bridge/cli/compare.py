"""`ewe-bridge compare`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge import plots
from ewe_bridge.cli import ecotroph_options as shared, figures, options
from ewe_bridge.cli.ecosim_options import ecosim_options
from ewe_bridge.cli.printing import note, print_table

_settling_options = options.bundle(
    "settling",
    **options.option("max_years", int, "The most years that a run may take to settle.", 1000),
    **options.option(
        "tolerance", float, "Share by which a settled biomass may still move in ten years.", 0.001
    ),
)
# Here --vulnerability is Ecosim's.
_CONTROLS = {name: option for name, option in shared.CONTROLS.items() if name != "vulnerability"}
# The caption gives people the fit.
_NOT_FOR_PEOPLE = ("message", "top_down", "omega", "misfit")


@click.command("compare")
@options.model_argument
@click.option(
    "--fit",
    is_flag=True,
    help="Find the top-down strength and omega at which EcoTroph best matches Ecosim. If you give "
    "one of the two, it stays fixed.",
)
@click.option(
    "--by",
    type=click.Choice(["class", "level", "effort"]),
    help="A row per effort and class, per effort and whole trophic level, or per effort.  "
    "[default: level; with --csv or --json, class]",
)
@ecosim_options
@_settling_options
@shared.analysis_options(shared.EFFORT, _CONTROLS)
@figures.figure_option
@options.style_options
@options.reading_options
def command(
    model_path: Path,
    fit: bool,
    by: str | None,
    ecosim: dict[str, Any],
    settling: dict[str, Any],
    settings: dict[str, Any],
    figure: Path | None,
    style: str,
    reading: dict[str, Any],
) -> None:
    """Compare EcoTroph with Ecosim's equilibria.

    It runs Ecosim until it settles at each effort, and gives both models' biomass and catch by
    trophic level.

    \b
    Example:
      ewe-bridge compare bay.eiixml --effort 0,0.5,1,2 --fit --figure compare.png
    """
    from ewe_bridge.workflow.comparison.comparing import compare
    from ewe_bridge.workflow.model_files import read

    model = read(model_path, **reading)
    settings = shared.with_tables_read(settings, model, reading)
    comparison = compare(model, fit=fit, **ecosim, **settling, **settings)
    if figure:
        figures.save(plots.plot_comparison(comparison), figure)
    table = comparison.to_frame(by=by or ("level" if style == "people" else "class"))
    note(comparison.caption)
    columns = [name for name in table.columns if not name.startswith(_NOT_FOR_PEOPLE)]
    print_table(table, style, columns=columns)
