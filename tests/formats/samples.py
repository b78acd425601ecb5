"""A small file in each format, for the tests that every format must pass."""

import functools
import shutil
import tempfile
from pathlib import Path

import numpy as np

import ewe_bridge
from formats.parts import TimeSeries, TimeSeriesDataset
from formats.registry import all_formats
from tests.formats.legacy_files import ECOBASE, EII, saved
from tests.formats.rpath.tarn import ONE_TABLE
from tests.support import CASES, SAMPLES, shared
from validation import round_trips

READABLE = list(all_formats())
#: Those that hold a whole Ecopath model.
WHOLE = [name for name in round_trips.TARGETS if not all_formats()[name].holds_estimates]


@functools.cache
def _scratch():
    return tempfile.TemporaryDirectory()


@functools.cache
def _blanks():
    return round_trips.templates(Path(_scratch().name))


def blanks(*targets):
    """The templates, if one of the formats needs them."""
    if not {"access", "ewesqlite"} & set(targets):
        return {}
    shared(round_trips.BLANK)
    return _blanks()


def through(model, target, folder):
    return round_trips.through(model, target, folder, blanks(target))


def bay():
    """The sample, with a dataset added."""
    model = ewe_bridge.read(SAMPLES / "bay.eiixml")
    series = [
        TimeSeries("Survey", 0, np.array([1, 0.8, np.nan, 0.7]), group=1),
        TimeSeries("Effort", 3, np.array([1, 1.5, 2, 2]), fleet=0),
    ]
    model.time_series = [TimeSeriesDataset("Observed", 2001, series)]
    return model


@functools.cache
def _written(name):
    path = Path(_scratch().name, name)
    ewe_bridge.write(bay(), path, format=name, template=blanks(name).get(name))
    return path


def sample(name, folder):
    """A file or folder that the test may change."""
    if name == "ecobase-json":
        return Path(shutil.copyfile(CASES / "ecobase_json" / "tarn.json", folder / name))
    if name == "rpath-table":
        return saved(folder, ONE_TABLE, name)
    if name in ("ecobase", "eii"):
        return saved(folder, {"ecobase": ECOBASE, "eii": EII}[name], name)
    copy = shutil.copytree if _written(name).is_dir() else shutil.copyfile
    return Path(copy(_written(name), folder / name))
