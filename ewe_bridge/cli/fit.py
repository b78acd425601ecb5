"""`ewe-bridge fit`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge.cli import options
from ewe_bridge.cli.ecosim_options import ecosim_options, link_of
from ewe_bridge.cli.folders import progress_bar
from ewe_bridge.cli.printing import note, print_table

_COUNT = click.IntRange(min=0)
_MOST_ROWS_FOR_PEOPLE = 16


def _links(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> Any:
    for text in texts:
        if "->" not in text:
            raise click.BadParameter(f"'{text}' is not a link. Write it as \"PREY->PREDATOR\".")
    return tuple(map(link_of, texts))


_search_options = options.bundle(
    "search",
    **options.option(
        "predators",
        _COUNT,
        "Fit the vulnerabilities of the K predators that affect the fit most.",
        "the predators that have a series",
        metavar="K",
    ),
    **options.option(
        "predator",
        str,
        "Fit this predator's vulnerability. Repeatable.",
        metavar="NAME",
        multiple=True,
    ),
    **options.option(
        "links", _COUNT, "Fit the K feeding links that affect the fit most.", metavar="K"
    ),
    **options.option(
        "link",
        str,
        "Fit this link's vulnerability. Repeatable.",
        metavar="PREY->PREDATOR",
        multiple=True,
        callback=_links,
    ),
    **options.option(
        "anomaly",
        _COUNT,
        "Fit a production anomaly with this many spline points.",
        metavar="POINTS",
    ),
    **options.option(
        "producers",
        str,
        "Let the anomaly act on this producer. Repeatable.",
        "the producers that the scenario forces, or else all",
        flag="--producer",
        metavar="NAME",
        multiple=True,
    ),
    **options.option(
        "stepwise",
        None,
        "Try many hypotheses, up to the numbers given, and choose by AICc.",
        is_flag=True,
    ),
    **options.option(
        "hold_out",
        _COUNT,
        "Fit without the last YEARS years, and report how well the fit predicts them.",
        metavar="YEARS",
    ),
    **options.option(
        "keep_vulnerabilities",
        None,
        "Start from the scenario's vulnerabilities, not 2.",
        is_flag=True,
    ),
    **options.option("workers", click.IntRange(min=1), "Cores to use.", "all"),
)


@click.command("fit")
@options.model_argument
@click.option(
    "--time-series",
    metavar="NAME|FILE",
    required=True,
    help="The dataset to fit to: a stored one, or one in a CSV file.",
)
@_search_options
@ecosim_options
@options.scheduler_option
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    metavar="DIR|MODEL2",
    help="Write a copy of the model with the fit as a new scenario, a report and the tables.",
)
@click.option("--name", help="Name of the new scenario.  [default: 'Fit to' the dataset]")
@click.option("--force", is_flag=True, help="Replace the files of an earlier fit.")
@click.option(
    "--table",
    type=click.Choice(["hypotheses", "estimates", "series"]),
    default="hypotheses",
    show_default=True,
    help="The hypotheses; the parameters with their intervals; or the fit of each series.",
)
@options.style_options
@options.balancing_options
@options.reading_options
def command(
    model_path: Path,
    time_series: str,
    search: dict[str, Any],
    ecosim: dict[str, Any],
    scheduler: str | None,
    output: Path | None,
    name: str | None,
    force: bool,
    table: str,
    style: str,
    balancing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Fit Ecosim to time series: vulnerabilities, a production anomaly or both.

    A stepwise fit with -o saves each search. Run the same command again to continue.

    \b
    Example:
      ewe-bridge fit bay_surveys.eiixml --time-series Surveys -o fitted
    """
    from ewe_bridge.ecopath.balance import balance
    from ewe_bridge.jobs.fit.files import FitFiles
    from ewe_bridge.jobs.fit.fitting import fit
    from ewe_bridge.workflow.model_files import read
    from ewe_bridge.workflow.simulation import choose_dataset

    for kind in ("predator", "link"):
        if kind in search and f"{kind}s" in search:
            raise click.UsageError(f"Give --{kind}s or --{kind}, not both.")
        if kind in search:
            search[f"{kind}s"] = search.pop(kind)
    model = read(model_path, **reading)
    files = output and FitFiles.at(output, model, overwrite=force, inputs=[Path(time_series)])
    if search.get("stepwise") and not output:
        note("With -o, a stepwise fit saves its progress, and can continue after an interruption.")
    dataset = choose_dataset(model, time_series, options.for_tables(reading))
    balanced = balance(model, **balancing)
    with progress_bar("Hypotheses" if search.get("stepwise") else "Runs of Ecosim") as progress:
        fitted = fit(
            balanced,
            time_series=dataset,
            name=name,
            output=output,
            overwrite=force,
            scheduler=scheduler,
            progress=progress,
            **search,
            **ecosim,
        )
    note(fitted.caption)
    if files:
        note(f"Wrote {files.copy}: run scenario '{fitted.scenario}' with '{fitted.time_series}'.")
        note(f"Open {files.report}")
    rows = fitted.to_frame(table)
    if style != "people" or table != "hypotheses":
        print_table(rows, style)
        return
    print_table(rows[(rows.index < _MOST_ROWS_FOR_PEOPLE) | rows["best"]], style)
    if len(rows) > _MOST_ROWS_FOR_PEOPLE:
        note(f"--csv prints all {len(rows)} hypotheses.")
    if len(estimates := fitted.to_frame("estimates")):
        print_table(estimates, style, title="\nEstimates, with 95% intervals")
