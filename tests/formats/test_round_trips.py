"""The one write-then-read test that every writable format goes through."""

from math import isnan, nan

import numpy as np
import pytest

import ewe_bridge
from formats.registry import all_formats
from tests.ewe_bridge.checks.lake import PERCH, PIKE, SNAILS, lake
from tests.ewe_bridge.ecopath.webs import random_web
from tests.formats.samples import WHOLE, bay, blanks, through
from tests.support import SAMPLES, shared
from validation import round_trips
from validation.round_trips import TARGETS, TOLERANCES

SOURCES = round_trips.sources()
NAMES = [
    "Pelagics, small, carniv.",
    "Raie d’été…",
    'The "true" cod',
    "小型中上层鱼类",
    "=A1+<b> & 5%",
]


def assert_come_back(path, targets, folder):
    made = round_trips.trips(path, targets, folder, blanks(*targets))
    for trip in made:
        assert trip.difference is None or trip.difference <= TOLERANCES[trip.target], trip
        assert trip.same_names, trip
        assert not trip.changed_tables, trip
    return made


@pytest.mark.parametrize("turn", range(len(TARGETS)), ids=TARGETS)
@pytest.mark.slow
def test_the_corpus(tmp_path, turn):
    """The models take the formats in turn. `python -m validation` runs every pair."""
    shared("corpus")
    paths = SOURCES[turn :: len(TARGETS)]
    made = [trip for path in paths for trip in assert_come_back(path, [TARGETS[turn]], tmp_path)]
    assert sum(trip.difference is not None for trip in made) >= 0.8 * len(paths) > 0


@pytest.mark.parametrize("target", TARGETS)
def test_the_sample(tmp_path, target):
    (trip,) = assert_come_back(SAMPLES / "bay.eiixml", [target], tmp_path)
    assert trip.difference is not None


@pytest.mark.parametrize("target", TARGETS)
def test_a_web_with_every_kind_of_flow(tmp_path, target):
    model = random_web(seed=TARGETS.index(target))[0]
    copy = through(model, target, tmp_path)
    assert round_trips.difference(round_trips.results(model), copy) <= TOLERANCES[target]


@pytest.mark.parametrize("target", TARGETS)
def test_names_survive(tmp_path, target):
    model = lake()
    for part, name in zip([*model.groups[:5], *model.fleets], [*NAMES, *NAMES[:2]], strict=True):
        part.name = name
    copy = through(model, target, tmp_path)
    assert (copy.group_names, copy.fleet_names) == (model.group_names, model.fleet_names)


@pytest.mark.parametrize("target", TARGETS)
def test_repeated_names_stay_apart(tmp_path, target):
    model = lake()
    model.groups[SNAILS].name, model.fleets[1].name = "Perch", "Rods"
    model = model.with_values(accessibility=np.full(6, nan))  # Rpath has no place for it.
    copy = through(model, target, tmp_path)
    assert copy.group_names == model.group_names
    assert round_trips.difference(round_trips.results(model), copy) <= TOLERANCES[target]


@pytest.mark.parametrize("target", WHOLE)
def test_zero_and_unknown_stay_distinct(tmp_path, target):
    model = lake()
    model.landings[PIKE] = 0
    model.groups[PIKE].ee, model.groups[PIKE].unassimilated_share = 0, 0
    model.groups[PERCH].biomass, model.groups[PERCH].ee = nan, 0.25
    pike, perch, roach, *_ = through(model, target, tmp_path).groups
    assert (pike.ee, pike.unassimilated_share, perch.ee) == (0, 0, pytest.approx(0.25))
    assert isnan(perch.biomass)
    assert isnan(roach.ee)


@pytest.mark.parametrize("target", TARGETS)
def test_writing_changes_neither_the_model_nor_its_file(tmp_path, target):
    copy = through(lake(), target, tmp_path)
    before = repr(copy), copy.diet.copy(), copy.landings.copy()
    with pytest.raises(ewe_bridge.EweBridgeError, match="inputs are never modified"):
        ewe_bridge.write(copy, copy.source, format=target, overwrite=True)
    assert repr(copy) == before[0]
    assert np.array_equal(copy.diet, before[1])
    assert np.array_equal(copy.landings, before[2])


@pytest.mark.parametrize("target", ["time-series", *round_trips.CONTAINERS])
def test_time_series_come_back(tmp_path, target):
    def content(model):
        (dataset,) = model.time_series
        series = [(s.name, s.type_code, s.group, s.fleet, str(s.values)) for s in dataset.series]
        return dataset.first_year, series

    assert content(through(bay(), target, tmp_path)) == content(bay())


def test_no_writable_format_is_left_out():
    assert {name for name, offered in all_formats().items() if offered.write} == {
        *TARGETS,
        "time-series",
    }
    assert len(all_formats()) == 15
