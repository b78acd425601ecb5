"""Writing a model as a new Access database, with no file of EwE's to start from."""

from pathlib import Path

from formats.ewe_database.access.adapter import AccessFile
from formats.ewe_database.access.building import blank_file, blank_tables
from formats.ewe_database.blank import versions
from formats.ewe_database.blank.pedigree import usual_levels
from formats.ewe_database.copies import fill_blank, with_starting_tables
from formats.ewe_database.losses import Losses
from formats.ewe_database.writing import to_database
from formats.findings import warn
from formats.model import Model
from formats.phrases import listed

_MOST_NAMED = 3


def write_new(model: Model, path: Path) -> list[str]:
    """Write a model to `path`, and return a phrase for each thing that it could not hold."""
    losses = Losses()
    if not model.metadata.name:  # The table forbids an empty name, so EwE could not save it.
        model = model.copy()
        model.metadata.name = path.stem
    base = with_starting_tables(model, [usual_levels()])
    wanted = to_database(model, base, losses, stays_in_file=False)
    newer_parts = versions.lost_in_older(wanted)
    version = versions.NEWER if newer_parts else versions.OLDER
    container = AccessFile(Path(path.name), blank_file(version))
    fill_blank(container, blank_tables(version), wanted, losses)
    container.save(path)
    if newer_parts:
        warn(
            f"{path.name}: this database needs EwE 6.7 or later, as a database for EwE 6.6 would "
            f"lose {listed(newer_parts, _MOST_NAMED)}"
            f"{' and more' if len(newer_parts) > _MOST_NAMED else ''}."
        )
    return losses.phrases()
