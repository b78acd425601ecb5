"""`ewe-bridge stressors`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ewe_bridge import plots
from ewe_bridge.cli import figures, options, table_files
from ewe_bridge.cli.printing import note, print_table

if TYPE_CHECKING:
    from ewe_bridge.stressors.scores import StressorScores
    from ewe_bridge.stressors.web import FoodWeb

_FIGURES = {
    "scores": "plot_stressors",
    "groups": "plot_stressor_groups",
    "positions": "plot_stressor_positions",
    "stability": "plot_stressor_stability",
}
#: The tables that depend on the stressors.
_OF_STRESSORS = ("group", "class", "effect")

_scoring_options = options.bundle(
    "scoring",
    **options.option(
        "stressors",
        str,
        "Apply only these stressors. Repeatable.",
        "all",
        flag="--stressor",
        metavar="NAME ...",
        multiple=True,
    ),
    **options.option(
        "diet_threshold",
        float,
        "Link a prey to a predator if its share of the diet is above this.",
        0.001,
    ),
    **options.option(
        "catch_threshold",
        float,
        "Without --effects: ignore catches below this share of their group's production.",
        0.01,
    ),
    **options.option(
        "parameters",
        options.PATH,
        "Use the motifs' parameter sets in this folder instead of ours.",
        metavar="FOLDER",
    ),
    **options.option(
        "as_published",
        None,
        "Keep the conventions of Beauchesne et al. (2021). Group order then matters.",
        is_flag=True,
    ),
)


# Click's options take a fixed number of values, so the further names of --stressor are extras.
@click.command("stressors", context_settings={"allow_extra_args": True})
@options.model_argument
@click.option(
    "--effects",
    type=options.PATH,
    metavar="TABLE",
    help="Groups by stressors, with m, b, p for mortality, behaviour, physiology.  "
    "[default: each fleet is m on what it catches]",
)
@click.option(
    "--write-effects",
    "template",
    type=options.OUTPUT,
    metavar="FILE",
    help="Write the effects to a .csv or .xlsx table to fill in.",
)
@click.option(
    "--traits",
    type=options.PATH,
    metavar="TABLE",
    help="Each group's depth and mobility, and whether it is calcifying or large. Adds "
    "acidification, hypoxia, bottom and surface temperature, and shipping as stressors.",
)
@click.option(
    "--write-traits",
    "traits_template",
    type=options.OUTPUT,
    metavar="FILE",
    help="Only write a .csv or .xlsx table of traits to fill in.",
)
@click.option(
    "--force", is_flag=True, help="Let --write-effects or --write-traits replace an existing file."
)
@_scoring_options
@options.by_option(
    "group",
    "class",
    "effect",
    "position",
    "pathway",
    "motif",
    help="Each group's scores; its class (entry point, buffer or amplifier); the effects on it; "
    "its position frequencies; the position scores under each pathway; or each motif's stability.",
)
@figures.figure_option
@click.option(
    "--figure-kind",
    type=click.Choice(list(_FIGURES)),
    help="What --figure draws: bars of the scores; groups, with their effects, positions and "
    "classes too; the scores of each position; or the motifs' stability.  [default: scores]",
)
@options.style_options
@options.reading_options
def command(
    model_path: Path,
    effects: Path | None,
    template: Path | None,
    traits: Path | None,
    traits_template: Path | None,
    force: bool,
    scoring: dict[str, Any],
    by: str,
    figure: Path | None,
    figure_kind: str | None,
    style: str,
    reading: dict[str, Any],
) -> None:
    """Score each group's sensitivity to combined stressors.

    MODEL may also be a table that holds only a diet matrix.

    \b
    Example:
      ewe-bridge stressors bay.eiixml --stressor Trawl --figure trawl.png
      ewe-bridge stressors bay.eiixml --write-traits traits.csv
      ewe-bridge stressors bay.eiixml --traits traits.csv --by class
    """
    from ewe_bridge.stressors.scores import score_web
    from ewe_bridge.stressors.web import food_web
    from ewe_bridge.workflow.stressors import choose_effects, motif_pathways, read_model_or_diet
    from formats.inputs.effects import write_effects
    from formats.registry import source_files

    _add_further_stressors(scoring)
    if figure_kind and not figure:
        raise click.UsageError("--figure-kind chooses what --figure draws. Give --figure FILE too.")
    wants_more = effects or traits or template or figure or scoring or by != "group"
    if traits_template and (wants_more or table_files.chosen_file()):
        raise click.UsageError(
            "--write-traits only writes a table to fill in. Give the other options in a second run."
        )
    format_name = reading.pop("format", None)
    web = food_web(read_model_or_diet(model_path, format_name, **reading))
    inputs = [model_path] if web.model is None else source_files(model_path, format_name)
    if traits_template:
        _write_traits(web, traits_template, force, inputs)
        return
    threshold = scoring.pop("catch_threshold", None)
    chosen = choose_effects(web, effects, options.for_tables(reading), threshold, traits)
    has_result = web.model is not None or effects or traits or by not in _OF_STRESSORS
    if not has_result and (figure or not template):
        raise click.ClickException(
            f"{model_path}: a diet matrix has no fleets to act as stressors. Give a table with "
            "--effects or --traits; --write-effects FILE or --write-traits FILE writes one to fill "
            "in."
        )
    parameters = scoring.pop("parameters", None)
    pathways = motif_pathways(parameters, scoring.pop("as_published", False))
    scores = score_web(web, chosen, pathways, **scoring) if has_result else None
    plot_name = _FIGURES[figure_kind or "scores"]
    drawn = {figure: getattr(plots, plot_name)(scores)} if figure and scores else {}
    with figures.staged_figures(drawn):
        if template:
            inputs += parameters.iterdir() if parameters else []
            write_effects(
                web.group_names,
                chosen.stressors,
                chosen.effects,
                template,
                overwrite=force,
                inputs=[*inputs, effects, traits],
            )
            note(f"Wrote {template}. Fill it in with m, b and p, and give it to --effects.")
    if scores:
        _print_scores(scores, by, style)


def _add_further_stressors(scoring: dict[str, Any]) -> None:
    if further := click.get_current_context().args:
        if "stressors" not in scoring:
            raise click.UsageError(
                f"Give one MODEL. Put --stressor or --effects before '{further[0]}'."
            )
        scoring["stressors"] += tuple(further)


def _write_traits(web: FoodWeb, path: Path, overwrite: bool, inputs: list[Path]) -> None:
    from formats.inputs.traits import write_traits

    is_detritus = [False] * len(web.group_names) if web.model is None else web.model.is_detritus
    write_traits(web.group_names, is_detritus, path, overwrite=overwrite, inputs=inputs)
    note(f"Wrote {path}. Fill it in with the words in its headings, and give it to --traits.")


def _print_scores(scores: StressorScores, by: str, style: str) -> None:
    has_scores = by in ("group", "class")
    if has_scores and scores.sensitivity.any() and not scores.amplification.any():
        note(
            "Amplification is 0, because effects on mortality simply add up. Add effects on "
            "behaviour or physiology with --traits or --effects."
        )
    title = f"Stressors: {', '.join(scores.stressor_names) or 'none'}" if has_scores else ""
    print_table(scores.to_frame(by=by), style, title=title)
