import numpy as np
import pytest
from pytest import approx

from ewe_bridge import Group, ModelError, ModelWarning, read, simulate
from tests.ewe_bridge.ecosim.webs import (
    ALGAE,
    DETRITUS,
    FISH,
    KRILL,
    chain,
    link,
    meadow,
    store,
    store_scenario,
    two_stocks,
)
from tests.support import SAMPLES


def test_effort_by_fleet_and_by_year():
    result = simulate(chain(), years=3, effort={"nets": [0, 2], "*": 3})
    mortality = result.catch / result.biomass
    assert mortality[:, FISH] == approx([0, 0.5, 0.5])
    assert mortality[:, KRILL] == approx([0.6] * 3)


def test_values_for_more_years_than_are_run_are_not_dropped_silently():
    assert len(simulate(meadow(), effort=np.ones(25)).year) == 25
    with pytest.warns(ModelWarning, match="effort is given for 3 years, but only 2 are run"):
        simulate(meadow(), effort=[1, 2, 3], years=2)


def test_the_most_precise_vulnerability_wins():
    matrix = np.full((4, 4), 1.5)
    matrix[[ALGAE, DETRITUS], KRILL] = 3, 4
    named = {("Detritus", "Krill"): 4, "Krill": 3, "*": 1.5}
    by_name, by_matrix, default = (
        simulate(chain(), effort=2, vulnerability=given).biomass for given in (named, matrix, None)
    )
    assert np.array_equal(by_name, by_matrix)
    assert by_name != approx(default, rel=0.01)


def test_annual_values_are_the_means_of_the_months():
    annual, monthly = (simulate(chain(), years=2, effort=2, monthly=flag) for flag in (False, True))
    months = monthly.to_frame()
    assert months["month"].tolist()[::4] == [*range(1, 13)] * 2
    means = months.groupby(["year", "number"])[["biomass", "catch"]].mean().to_numpy()
    table = annual.to_frame()
    assert list(table)[:5] == ["year", "number", "group", "biomass", "catch"]
    assert table[["biomass", "catch"]].to_numpy() == approx(means)


def test_a_scenario_is_chosen_by_name_or_number_and_the_first_by_default():
    model = store_scenario(store_scenario(meadow(), "Later", 9, totaltime=3), "Earlier", 4)
    assert len(simulate(model, scenario="later").year) == 3
    assert simulate(model, scenario=2).scenario == "Later"
    assert len(simulate(model, scenario="defaults").year) == 20
    with pytest.warns(ModelWarning, match="'Earlier' is run, as the first of 2.*Later"):
        assert simulate(model).scenario == "Earlier"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scenario": "Fit"}, "no scenario 'Fit'"),
        ({"years": 0}, "years is 0"),
        ({"years": 2.5}, "years is 2.5"),
        ({"effort": -1}, "effort is -1"),
        ({"effort": np.nan}, "effort is nan"),
        ({"effort": "double"}, "effort is 'double'"),
        ({"effort": [[1, 2]]}, "effort has shape"),
        ({"effort": {"Trawl": 2}}, "no fleet 'Trawl'"),
        ({"nutrient_load": np.inf}, "nutrient_load is inf"),
        ({"vulnerability": 0.5}, "group 2 'Krill' to group 1 'Fish' is 0.5"),
        ({"vulnerability": [2, 2]}, "vulnerability has shape"),
        ({"vulnerability": {("Fish", "Krill"): 3}}, "no such link"),
        ({"free_nutrient_share": 60}, "free_nutrient_share is 60. Give a share"),
        ({"free_nutrient_share": 1 - 1e-9}, "free_nutrient_share is 1"),
        ({"max_relative_pb": {"Algae": 0.5}}, "max_relative_pb of group 3 'Algae' is 0.5"),
        ({"feeding_time_adjustment": {"Fish": 0}}, "feeding_time_adjustment is {'Fish': 0}"),
        ({"feeding_time_adjustment": [0, 1]}, "feeding_time_adjustment has shape"),
        ({"max_relative_pb": 0.5}, "max_relative_pb"),
        ({"max_feeding_time": {"Whale": 2}}, "no group 'Whale'"),
        ({"feeding_time_adjustment": 2}, "adjustment rate of group 1 'Fish' is 2"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ModelError, match=message):
        simulate(chain(), **options)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"group_cells": {"cmco": 1}}, "QBmax/QBo of group 1 'Fish' is 1"),
        ({"group_cells": {"qmqo": 0}}, "catchability of group 1 'Fish' is 0"),
        ({"nutbasefreeprop": 1}, "free nutrients is 1"),
        ({"sorwt": 1.5}, "relaxation weight is 1.5"),
    ],
)
def test_impossible_stored_values_are_named(cells, message):
    with pytest.raises(ModelError, match=f"scenario 'Stored'.*{message}"):
        simulate(store_scenario(chain(), **cells))


def test_what_is_not_simulated_stops_the_run_unless_it_is_skipped():
    model = store_scenario(chain())
    store(model, "EcosimShapeTime", {"shapeid": 7, "title": "Wind", "zscale": "2"})
    store(model, "EcosimScenarioPredPreyShape", link(KRILL, FISH, shapeid=7, functiontype=9))
    with pytest.raises(ModelError, match=r"function type 9.*--skip-unsupported"):
        simulate(model)
    with pytest.warns(ModelWarning, match="is run without shape 'Wind'"):
        skipped = simulate(model, skip_unsupported=True)
    assert np.array_equal(skipped.biomass, simulate(store_scenario(chain())).biomass)


def test_a_stanza_with_another_growth_exponent_runs_as_separate_groups():
    model = two_stocks()
    model.stanzas[1].growth_exponent = 0.6
    with pytest.warns(ModelWarning, match="'Hake' has the growth exponent 0.6"):
        result = simulate(model)
    assert result.biomass[-1] == approx(result.start_biomass, rel=0.01)
    assert set(result.to_frame("weights")["group"]) == {"Cod young", "Cod adult"}


def test_a_group_with_no_biomass_stays_at_none():
    model = chain()
    absent = model.add_group(Group("Seal", biomass=0, pb=0.1, qb=5))
    model.diet[FISH, absent] = 1
    with pytest.warns(ModelWarning, match="'Seal' takes no part"):
        result = simulate(model, effort=2)
    assert result.biomass[:, absent].max() < 1e-19
    assert result.biomass[:, :absent] == approx(simulate(chain(), effort=2).biomass[:, :absent])


def test_a_model_that_moves_when_undisturbed_is_named_in_any_run(recwarn):
    simulate(meadow(), effort=2)
    assert not recwarn
    model = meadow()
    model.groups[0].accumulation = 2
    with pytest.warns(ModelWarning, match=r"run drifts.*'Kelp' varies between 1 and 1\.22 "):
        simulate(model, effort=2)


@pytest.mark.parametrize(
    ("rate", "limit", "message"),
    [
        (0, 3, "has no effect: every feeding time adjustment rate is 0"),
        ([0, 0.5, 0, 0], {"Fish": 3}, "no effect on group 1 'Fish', whose feeding time adjustment"),
        (0.5, {"Algae": 3}, "no effect on group 3 'Algae', which does not feed"),
    ],
)
def test_a_feeding_limit_that_changes_nothing_is_named(rate, limit, message):
    options = {"effort": 2, "feeding_time_adjustment": rate}
    with pytest.warns(ModelWarning, match=message):
        limited = simulate(chain(), max_feeding_time=limit, **options)
    assert np.array_equal(limited.biomass, simulate(chain(), **options).biomass)


def test_a_feeding_limit_below_1_is_named_as_the_cause_of_drift():
    with pytest.warns(ModelWarning, match="below 1 makes group 1 'Fish' feed less"):
        simulate(chain(), max_feeding_time={"Fish": 0.8})


def test_a_model_is_read_from_its_path():
    pond = SAMPLES / "pond.eiixml"
    assert np.array_equal(simulate(str(pond)).biomass, simulate(read(pond)).biomass)


def test_shapes_and_links_that_do_nothing_are_named():
    model = store_scenario(chain())
    store(model, "EcosimShapeTime", {"shapeid": 7, "title": "Wind", "zscale": "2"})
    store(model, "EcosimScenarioPredPreyShape", link(ALGAE, FISH, shapeid=7, functiontype=1))
    store(model, "EcosimScenarioForcingMatrix", link(DETRITUS, KRILL, vulnerability=0.3))
    with pytest.warns(ModelWarning) as caught:
        simulate(model)
    text = " ".join(str(warning.message) for warning in caught)
    assert "shape 'Wind' on group 1 'Fish' has no effect" in text
    assert "all feeding of group 2 'Krill' on group 4 'Detritus'" in text


def test_blank_detritus_starts_at_the_floor_and_still_feeds_the_web():
    model = chain()
    model.groups[DETRITUS].biomass = np.nan
    with pytest.warns(ModelWarning, match="'Detritus' starts at EwE's floor"):
        result = simulate(model)
    assert result.biomass[-1, :3] == approx([2, 10, 30], rel=0.01)
