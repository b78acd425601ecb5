"""`ewe-bridge plot`"""

from pathlib import Path
from typing import Any

import click

import ewe_bridge
from ewe_bridge import plots
from ewe_bridge.cli import ecotroph_options as shared, figures, options
from ewe_bridge.cli.network import DRAW_OPTIONS

# Each kind is the function plot_KIND. With it, the options that it takes.
_KINDS = {
    "overview": (),
    "spectrum": ("quantity", "by", "log"),
    "smoothing": (),
    "mortality": (),
    "losses": ("quantity",),
    "spectra-by-effort": ("quantity", "relative", "log"),
    "totals": ("quantity", "relative"),
    "reference-points": ("quantity",),
    "isopleths": ("quantity",),
    "food-web": (),
    "spine": ("cycles",),
    "impacts": (),
    "keystoneness": ("index",),
    "prebal": (),
}
#: The kinds that show a diagnosis. The others show the model as it is, or all fleets together.
_BY_EFFORT = ("overview", "spectra-by-effort", "totals", "isopleths")
#: The kinds that show the mass balance, and so need nothing of EcoTroph.
_OF_THE_NETWORK = ("spine", "impacts", "keystoneness", "prebal")

_drawing_options = options.bundle(
    "drawing",
    **options.option(
        "quantity",
        str,
        "biomass, accessible_biomass, production or catch. Isopleths also take predator_biomass "
        "and predator_catch; reference points take effort or fishing_mortality; losses take "
        "fishing or natural.",
        metavar="NAME",
    ),
    **options.option(
        "by",
        click.Choice(["group", "fleet", "total"]),
        "Split a spectrum by group or fleet, or not at all.",
    ),
    **options.option("log", None, "Put spectra on a logarithmic axis.", flag="--log/--no-log"),
    **options.option(
        "relative", None, "Divide by the values at effort 1.", flag="--relative/--no-relative"
    ),
    **options.option(
        "cycles",
        click.Choice(["kept", "removed", "all-removed"]),
        "How the spine treats feeding cycles. removed is EwE's method.",
        "kept",
    ),
    **options.option("index", click.IntRange(1, 3), "Which keystone index.", 3),
)


@click.command("plot")
@options.model_argument
@click.option(
    "-o", "--output", type=figures.FIGURE, required=True, help="A .png, .svg or .pdf file."
)
@click.option(
    "--kind",
    type=click.Choice(list(_KINDS)),
    default="overview",
    show_default=True,
    help="What to draw.",
)
@_drawing_options
@click.option(
    "--dpi", type=click.IntRange(30, 1200), default=200, show_default=True, help="For a .png file."
)
@shared.analysis_options(
    shared.SCENARIOS, shared.CONTROLS, shared.PREDATORS, shared.SEARCH, shared.SAMPLING
)
@options.reading_options
def command(
    model_path: Path,
    output: Path,
    kind: str,
    drawing: dict[str, Any],
    dpi: int,
    settings: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Draw one figure of a model.

    \b
    Example:
      ewe-bridge plot bay.eweaccdb -o bay.png
      ewe-bridge plot bay.eweaccdb --kind spectrum --by fleet -o catch.pdf
      ewe-bridge plot bay.eweaccdb --kind totals --samples 500 -o totals.svg
      ewe-bridge plot bay.eweaccdb --kind isopleths --fleet Trawl -o trawl.png
      ewe-bridge plot bay.eweaccdb --kind spine -o spine.pdf
    """
    for name in sorted(drawing.keys() - _KINDS[kind]):
        kinds = ", ".join(other for other, taken in _KINDS.items() if name in taken)
        raise click.UsageError(f"--{name} does not apply to --kind {kind}, but to: {kinds}.")
    if kind not in _BY_EFFORT and settings.keys() & shared.SCENARIOS:
        raise click.UsageError(
            f"A choice of efforts, fleets or groups does not apply to --kind {kind}, but to: "
            f"{', '.join(_BY_EFFORT)}."
        )
    if "samples" in settings and kind in _OF_THE_NETWORK and kind != "keystoneness":
        raise click.UsageError(f"--kind {kind} shows no bands. `network --samples` prints them.")
    if drawing.get("by") == "fleet":
        drawing.setdefault("quantity", "catch")
    read_source = _network_of if kind in _OF_THE_NETWORK else shared.analysis_of
    draw = getattr(plots, f"plot_{kind.replace('-', '_')}")
    figures.save(draw(read_source(model_path, reading, settings), **drawing), output, dpi=dpi)


def _network_of(model_path: Path, reading: dict[str, Any], settings: dict[str, Any]) -> Any:
    for name in sorted(settings.keys() - options.BALANCING.keys() - set(DRAW_OPTIONS)):
        raise click.UsageError(f"{options.flag_of(name)} is for EcoTroph's figures only.")
    shared.check_sampling(settings)
    return ewe_bridge.network(ewe_bridge.read(model_path, **reading), ppr=False, **settings)
