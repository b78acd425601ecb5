"""Runs and sums of squares of EwE's own core. Those of our invented samples need no ../shared."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ewe_bridge
from ewe_bridge.common.warnings import collected_warnings
from tests.support import EWE_SAMPLES, shared
from validation import ecosim_runs
from validation.ecosim_runs import RUNS, balanced_model, difference, listed_runs

SAMPLE_RUNS = {row["file"].removesuffix(".csv"): row for row in listed_runs("samples")}


def runs(kind):
    if not RUNS[kind][0].exists():
        return [pytest.param(kind, None, marks=pytest.mark.skip("needs ../shared/reference"))]
    return [pytest.param(kind, row, id=row["file"]) for row in listed_runs(kind)]


def warnings_of(name):
    messages = []
    with collected_warnings(messages):
        difference("samples", SAMPLE_RUNS[name])
    return " ".join(messages)


@pytest.mark.parametrize(("kind", "row"), [*runs("samples"), *runs("corpus")])
def test_a_run_equals_that_of_ewe(kind, row):
    assert difference(kind, row) <= row["tolerance"]
    if "anchovy_bay_spatial" in row["file"]:  # Its first years are chaotic.
        assert difference(kind, row, slice(20, None)) <= 2e-3


@pytest.mark.parametrize(
    ("name", "option", "other", "stored"),
    [
        ("nutrient", "free_nutrient_share", 0.9999, 0.6),
        ("force_production", "max_relative_pb", 2, {"Seaweeds": 1.5, "*": 3}),
        ("nutrient", "max_feeding_time", 2.1, 2),
    ],
)
def test_an_option_sets_what_the_scenario_of_ewe_stores(name, option, other, stored):
    row = SAMPLE_RUNS[name]
    assert difference("samples", row, **{option: stored}) <= row["tolerance"]
    assert difference("samples", row, **{option: other}) > 100 * row["tolerance"]


def test_variable_pq_equals_that_of_ewe_once_it_is_switched_on():
    row = SAMPLE_RUNS["variable_pq"] | {"file": "variable_pq_switched_on.csv"}
    assert difference("samples", row, variable_pq=True) <= 5e-6


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("biomass_last_group", "last group cannot be forced"),
        ("cancelled", "observes the same group, cancels it"),
        ("catchability", "has no effect, as in EwE: catchability acts only while"),
        ("catchability_with_discards", "no effect in 24 of its 96 months"),
        ("discard_cancels_forcing", "not forced while any discard series"),
        ("energy", "'Seabirds' from the first month"),
        ("force_missing_shape", "comes after a shape that is not in the file"),
        ("force_seasonal_short", "keeps its last value after month 12"),
        ("force_six", "only 5 shapes"),
        ("forced_landings", "does not use forced landings"),
        ("mediation_idle", "only if a feeding link or a producer"),
        ("mediation_no_weights", "no group or fleet has a weight"),
        ("monthly_z", "only the first 10 months"),
        ("no_spawners", "recruitment declines"),
        ("response_gaps", "where the driver is -9999"),
        ("response_several", "a later curve replaces it"),
        ("seasonal_fixed_fecundity", "with 1 in December"),
        ("shared_arenas", "each link is its own arena"),
        ("short_effort", "keeps the effort of the dataset's last month"),
        ("two_of_a_kind", "replaces it, even where that has gaps"),
    ],
)
def test_the_user_is_told_of_what_ewe_ignores(name, phrase):
    assert phrase in warnings_of(name)


@pytest.mark.parametrize(
    "name",
    ["variable_pq", "discard_all_groups", "mediation_mortality", "salinity_temperature", "f"],
)
def test_what_works_as_entered_gives_no_warning(name):
    assert warnings_of(name) == ""


def test_drivers_act_the_same_after_a_round_trip_through_csv(tmp_path):
    balanced = balanced_model(EWE_SAMPLES / "ecosim/bay_ecosim.eiixml")
    for dataset in balanced.model.time_series:
        if dataset.name != "forced_landings":
            path = tmp_path / f"{dataset.name}.csv"
            ewe_bridge.write(balanced.model, path, format="time-series", dataset=dataset.name)
            stored, read = (
                ewe_bridge.simulate(balanced, scenario="plain", time_series=source).biomass
                for source in (dataset, path)
            )
            assert np.array_equal(stored, read), dataset.name


@pytest.mark.parametrize("kind", ["samples", "corpus"])
def test_sums_of_squares_equal_those_of_ewe(kind):
    folders = [EWE_SAMPLES / "fitting"] * 2
    if kind == "corpus":
        folders = [shared("reference/ewe_core/fitting"), shared("corpus")]
    compared = list(ecosim_runs.sums_of_squares(*folders))
    assert len(compared) >= 4
    for name, ours, theirs in compared:
        labels = ["series", "type", "points"]
        pd.testing.assert_frame_equal(ours[labels], theirs[labels], check_dtype=False)
        tolerance = 2e-2 if "anchovy" in name else 5e-6
        assert ours["q"].to_numpy() == approx(theirs["q"], abs=tolerance)
        assert ours["ss"].to_numpy() == approx(theirs["ss"], abs=tolerance * theirs["ss"].sum())


def test_kaloko_honokohau_does_not_stay_put():
    path = shared("corpus/eiixml_pairs/kaloko_honokohau/Kaloko Honokohau.eiixml")
    with pytest.warns(ewe_bridge.ModelWarning, match="an undisturbed run drifts"):
        ewe_bridge.simulate(path)
