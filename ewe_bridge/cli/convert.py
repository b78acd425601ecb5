"""`ewe-bridge convert`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge.cli import folders, options
from ewe_bridge.cli.printing import note

_writing_options = options.bundle(
    "writing",
    template=click.option(
        "--template",
        type=options.PATH,
        help="A blank EwE database to copy and fill. An .eweaccdb target needs none.",
    ),
    dataset=click.option(
        "--dataset", metavar="NAME", help="The time-series dataset, for a target that holds one."
    ),
)


@click.command("convert")
@click.argument("source", type=options.PATH)
@click.argument("target", type=options.PATH)
@click.option("--to", metavar="FORMAT", help="Format of the target. Default: from its extension.")
@_writing_options
@options.force_option
@folders.pool_options
@options.reading_options
def command(
    source: Path,
    target: Path,
    to: str | None,
    writing: dict[str, Any],
    force: bool,
    pool: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Write a model in another format.

    A warning lists what the new format cannot hold. SOURCE can be a folder of many models. TARGET
    is then a folder, and --to is needed.

    \b
    Example:
      ewe-bridge convert bay.eweaccdb bay.eiixml
      ewe-bridge convert bay.eiixml bay.eweaccdb
      ewe-bridge convert bay.eiixml bay_for_r --to rpath
      ewe-bridge convert models converted --to eiixml
    """
    from ewe_bridge.workflow.model_files import read, write

    if not source.is_dir() or "format" in reading or _is_one_model(source, target, to):
        write(read(source, **reading), target, format=to, overwrite=force, **writing)
        note(f"Wrote {target}")
        return
    if to is None:
        raise click.UsageError(f"Give --to FORMAT to convert the models in the folder {source}.")
    from ewe_bridge.jobs.batch.converting import convert_folder

    more = writing | pool | reading
    with folders.progress_bar() as progress:
        batch = convert_folder(
            source, target, format=to, overwrite=force, progress=progress, **more
        )
    folders.conclude(batch)


def _is_one_model(folder: Path, target: Path, to: str | None) -> bool:
    """A target that is named like one file asks for one model, whatever else the folder holds."""
    from ewe_bridge.jobs.batch.finding import is_one_set
    from formats.registry import all_formats, recognise

    if any(target.suffix.lower() in known.extensions for known in all_formats().values()):
        return to is None or recognise(folder) is not None
    return is_one_set(folder, target)
