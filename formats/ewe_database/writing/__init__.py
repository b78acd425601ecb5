"""From a Model back to EwE's tables. Only cells that no longer give its values change."""

import math

from formats.ewe_database.draft import Draft
from formats.ewe_database.fields import naming_bad_cells
from formats.ewe_database.losses import Losses
from formats.ewe_database.tables import Database
from formats.ewe_database.upgrades import upgraded
from formats.ewe_database.writing.descriptions import write_metadata, write_pedigree, write_remarks
from formats.ewe_database.writing.loadable import make_loadable, make_savable, retype_numbers
from formats.ewe_database.writing.matrices import write_matrices
from formats.ewe_database.writing.members import write_members
from formats.ewe_database.writing.series import write_time_series
from formats.ewe_database.writing.stanzas import write_stanzas
from formats.model import Model


def to_database(model: Model, base: Database, losses: Losses, *, stays_in_file: bool) -> Database:
    """The tables of `base` with a model put into them. Neither is changed.

    Parameters
    ----------
    losses
        Is told of what EwE's tables cannot hold.
    stays_in_file
        True if the tables go back into a copy of their own file, which EwE upgrades itself.
        Otherwise they get EwE's upgrades of data, and every table and cell that it needs.
    """
    with naming_bad_cells(model.label):
        tables = base if stays_in_file else upgraded(base, losses, model.label)
        draft = Draft(tables, model.label, losses)
        _put_model(draft, model, stays_in_file)
    if not model.has_diet and any(not math.isnan(group.trophic_level) for group in model.groups):
        losses.add("the trophic levels, as EwE computes them from diets, and the model has no diet")
    return draft.database


def _put_model(draft: Draft, model: Model, stays_in_file: bool) -> None:
    retype_numbers(draft)
    write_metadata(draft, model.metadata)
    ids = write_members(draft, model)
    write_matrices(draft, model, ids)
    if not stays_in_file and draft.database.rows("Stanza"):
        draft.add_column("Stanza", "LeadingLifeStage")  # The oldest files do not have it.
    write_stanzas(draft, model, ids["group"])
    write_pedigree(draft, model, ids["group"])
    write_time_series(draft, model, ids)
    write_remarks(draft, model, ids)
    if not stays_in_file:
        make_loadable(draft, ids)
    make_savable(draft)
