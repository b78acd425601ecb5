"""EwE's .eiixml export: its database tables as XML, which EwE opens read-only."""

from pathlib import Path

from formats.ewe_database.draft import Draft
from formats.ewe_database.eiixml.equivalents import write_equivalents
from formats.ewe_database.eiixml.misread import report_misread_values
from formats.ewe_database.eiixml.reading import ROOT, read_database
from formats.ewe_database.eiixml.writing import write_database
from formats.ewe_database.fields import naming_bad_cells
from formats.ewe_database.losses import Losses
from formats.ewe_database.reading import to_model
from formats.ewe_database.writing import to_database
from formats.findings import warn
from formats.format import Format, WriteOptions
from formats.model import Model
from formats.read_options import ReadOptions
from formats.xml import root_name


def _read(path: Path, options: ReadOptions) -> Model:
    return to_model(read_database(path, options.encoding), path)


def _write(model: Model, path: Path, options: WriteOptions) -> list[str]:
    if options.template:
        warn(f"{options.template} is not used: an .eiixml file needs no template.")
    losses = Losses()
    tables = to_database(model, model.database, losses, stays_in_file=False)
    draft = Draft(tables, model.label, losses)
    with naming_bad_cells(model.label):
        write_equivalents(draft)
        report_misread_values(draft)
    write_database(draft.database, path, losses)
    return losses.phrases()


FORMAT = Format(
    name="eiixml",
    description="EwE's XML export of a whole model",
    extensions=(".eiixml",),
    recognise=lambda path: root_name(path) == ROOT,
    read=_read,
    write=_write,
)
