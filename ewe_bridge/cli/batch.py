"""`ewe-bridge batch`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge.cli import ecotroph_options as shared, folders
from ewe_bridge.cli.options import PATH, folder_reading_options, scheduler_option
from ewe_bridge.cli.printing import note


@click.command("batch")
@click.argument("folder", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, metavar="DIR", help="Folder to write to.")
@click.option("--reports", is_flag=True, help="Also write each model's own tables and report.")
@click.option("--annotate", is_flag=True, help="Also write each model's tables and annotated copy.")
@click.option("--ppr", is_flag=True, help="Add the slow network indices: PPR and cycle removal.")
@click.option("--force", is_flag=True, help="Replace edited copies, or another folder's results.")
@folders.pool_options
@scheduler_option
@shared.analysis_options(
    shared.EFFORT, shared.CONTROLS, shared.PREDATORS, shared.SEARCH, shared.SERIES, shared.SAMPLING
)
@folder_reading_options
def command(
    folder: Path,
    output: Path,
    force: bool,
    pool: dict[str, Any],
    settings: dict[str, Any],
    reading: dict[str, Any],
    **choices: Any,
) -> None:
    """Analyse and compare every model in a folder.

    It writes summary.csv, long tables and index.html. Run it again to resume: only models whose
    content or settings changed are redone. The exit status is 1 if any model failed.

    \b
    Example:
      ewe-bridge batch models -o comparison
    """
    from ewe_bridge.jobs.batch.running import run_batch

    shared.check_sampling(settings)
    options = choices | pool | settings | reading
    with folders.progress_bar() as progress:
        batch = run_batch(folder, output, overwrite=force, progress=progress, **options)
    note(f"Open {output / 'index.html'}")
    folders.conclude(batch)
