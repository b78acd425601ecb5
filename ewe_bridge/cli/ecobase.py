"""`ewe-bridge ecobase`"""

import sys
from pathlib import Path
from typing import Any

import click

from ewe_bridge.cli import folders, options
from ewe_bridge.cli.printing import note, print_table

_SHOWN_COLUMNS = ("number", "name", "country", "year", "groups")

_filter_options = options.bundle(
    "filters",
    search=click.option(
        "--search", metavar="WORDS", help="Words in any text about a model, such as its name."
    ),
    country=click.option("--country", metavar="WORDS", help="Words in the country."),
    ecosystem=click.option("--ecosystem", metavar="WORDS", help="Words in the type of ecosystem."),
    author=click.option("--author", metavar="WORDS", help="Words in the author's name."),
    from_year=click.option(
        "--from-year", type=int, help="Only models that start in this year or later."
    ),
    to_year=click.option(
        "--to-year", type=int, help="Only models that start in this year or earlier."
    ),
    min_groups=click.option(
        "--min-groups", type=int, help="Only models with at least this many groups."
    ),
    max_groups=click.option(
        "--max-groups", type=int, help="Only models with at most this many groups."
    ),
)
_service_options = options.bundle(
    "service",
    refresh=click.option(
        "--refresh", is_flag=True, help="Ask EcoBase again, and ignore the replies saved earlier."
    ),
    url=click.option("--url", metavar="ADDRESS", help="Use this address of EcoBase's web service."),
    timeout=click.option(
        "--timeout",
        type=click.FloatRange(min=0, min_open=True),
        metavar="SECONDS",
        help="How long to wait for a reply. A request is tried three times.  [default: 60]",
    ),
)


@click.group("ecobase")
def command() -> None:
    """List and download the published models of EcoBase.

    This needs the internet. It was tested only with a local test server, not with EcoBase itself.

    \b
    Example:
      ewe-bridge ecobase list --country France
      ewe-bridge ecobase fetch 58 312 -o models
    """


@command.command("list")
@_filter_options
@click.option("--open", "open_only", is_flag=True, help="Only models that may be downloaded.")
@_service_options
@options.style_options
def list_models(
    filters: dict[str, Any], open_only: bool, service: dict[str, Any], style: str
) -> None:
    """List the models of EcoBase.

    The column "open" says whether a model's authors allow downloads. --csv and --json also give
    each model's author, reference and description.

    \b
    Example:
      ewe-bridge ecobase list --ecosystem lagoon --min-groups 20 --open
    """
    from ewe_bridge.jobs.ecobase.listing import ecobase_list

    table = ecobase_list(open_only=open_only, **filters, **service)
    print_table(table, style, columns=[*_SHOWN_COLUMNS, "ecosystem", "open"])
    note(f"Models: {len(table)}. Open for download: {table['open'].sum()}.")


@command.command("fetch")
@click.argument("numbers", metavar="[NUMBER]...", type=int, nargs=-1)
@click.option(
    "--all", "fetch_all", is_flag=True, help="Download every open model that matches the filters."
)
@click.option("-o", "--output", type=options.PATH, required=True, help="Folder to write to.")
@click.option("--accept-terms", is_flag=True, help="Accept EcoBase's terms without being asked.")
@_filter_options
@options.force_option
@_service_options
@options.style_options
def fetch(
    numbers: tuple[int, ...],
    fetch_all: bool,
    output: Path,
    accept_terms: bool,
    filters: dict[str, Any],
    force: bool,
    service: dict[str, Any],
    style: str,
) -> None:
    """Download models into a folder, each with its reference.

    Models that are already in the folder are not downloaded again. If a download stops, run the
    same command to continue.

    \b
    Example:
      ewe-bridge ecobase fetch 58 312 -o models
      ewe-bridge ecobase fetch --all --country Mexico -o models --accept-terms
      ewe-bridge batch models -o results
    """
    if fetch_all == bool(numbers):
        raise click.UsageError("Give either the numbers of the models to download, or --all.")
    if filters and not fetch_all:
        raise click.UsageError(
            f"{options.flag_of(min(filters))} needs --all. Leave out the numbers of the models."
        )
    from ewe_bridge.jobs.ecobase.fetching import ecobase_fetch
    from ewe_bridge.jobs.ecobase.listing import ecobase_list

    _show_terms(is_accepted=accept_terms)
    wanted = list(numbers) or None
    if filters:
        wanted = ecobase_list(open_only=True, **filters, **service)["number"].tolist()
    with folders.progress_bar() as progress:
        table = ecobase_fetch(
            wanted, output, accept_terms=True, overwrite=force, progress=progress, **service
        )
    if table.empty:
        raise click.ClickException(
            "No model that is open for download was found. Try `ewe-bridge ecobase list`."
        )
    print_table(table, style, columns=[*_SHOWN_COLUMNS, "status", "message"])
    counts = table["status"].value_counts(sort=False)
    note(" ".join(f"{str(status).capitalize()}: {count}." for status, count in counts.items()))
    if "failed" in counts:
        note("To try the missing models again, run the same command.")
    if "failed" in counts or "closed" in counts:
        raise click.exceptions.Exit(1)
    note(f"Next: ewe-bridge batch {output} -o results")


def _show_terms(*, is_accepted: bool) -> None:
    """As in EwE, nothing is downloaded until the user agrees."""
    from ewe_bridge.jobs.ecobase.citation import TERMS

    note(TERMS)
    if not is_accepted and not (
        sys.stdin.isatty() and click.confirm("Do you accept these terms?", err=True)
    ):
        raise click.ClickException(
            "Nothing was downloaded. To accept the terms, add --accept-terms."
        )
