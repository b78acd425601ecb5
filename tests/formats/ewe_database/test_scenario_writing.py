"""Every file that these tests write is also checked for what EwE needs to load and save it."""

import copy

import numpy as np
import pytest
from pytest import approx

import ewe_bridge
from formats.ewe_database.scenario_parts import Application, Effect, Shape, default_scenario
from formats.ewe_database.scenario_reading import read_scenario, scenario_names
from formats.ewe_database.writing.scenarios import with_scenario
from tests.ewe_bridge.ecosim.webs import ALGAE, chain, store
from tests.support import EWE_SAMPLES, shared


def biomass(model, scenario):
    return ewe_bridge.simulate(model, scenario=scenario, years=5).biomass


def with_sun(scenario, producer, months=60):
    sun = Shape("Sun", np.linspace(1, 1.2, months))
    scenario.applications.append(Application(sun, producer, producer, Effect.PRODUCTION))
    return scenario


@pytest.fixture(scope="module")
def bay():
    return ewe_bridge.read(EWE_SAMPLES / "ecosim/bay_ecosim.eiixml")


@pytest.mark.parametrize(
    "name",
    [
        "feeding_time",
        "force_missing_shape",
        "nutrient",
        "mediation_consumer",
        "mediation_fleet",
        "response_several",
    ],
)
def test_a_copy_of_a_scenario_runs_as_the_original(bay, name):
    scenario = read_scenario(bay, scenario_names(bay).index(name))
    scenario.name = "Copy"
    assert biomass(with_scenario(bay, scenario, ""), "Copy") == approx(biomass(bay, name), rel=1e-6)


@pytest.mark.parametrize(
    "source",
    [
        EWE_SAMPLES / "ecosim/bay_version_6_4.eiixml",
        pytest.param("corpus/access/tampa_bay_kearney", marks=pytest.mark.slow),
    ],
    ids=["eiixml", "old access"],
)
def test_a_new_scenario_is_written_and_no_stored_row_changes(source, tmp_path):
    path = shared(source) if isinstance(source, str) else source
    model = ewe_bridge.read(next(path.iterdir()) if path.is_dir() else path)
    before = copy.deepcopy(model.database)
    scenario = with_sun(read_scenario(model, 0), int(model.values("producer_share").argmax()))
    scenario.name, scenario.years = "New", 5
    scenario.vulnerability[:] = 1.5
    changed = with_scenario(model, scenario, "Described")
    for table in before:
        assert model.database[table.name] == table
        if table.name.startswith("Ecosim"):
            assert changed.database.rows(table.name)[: len(table.rows)] == table.rows
    target = tmp_path / f"copy{model.source.suffix}"
    ewe_bridge.write(changed, target)
    back = ewe_bridge.read(target)
    assert scenario_names(back) == [*scenario_names(model), "New"]
    assert biomass(back, 1) == approx(biomass(model, 1), rel=1e-6)
    assert biomass(back, "New") == approx(biomass(changed, "New"), rel=1e-6)
    assert biomass(back, "New") != approx(biomass(back, 1), rel=1e-2)


def test_a_new_shape_does_not_fill_in_for_one_that_another_scenario_lacks():
    model = with_scenario(chain(), default_scenario(chain(), "Old"), "")
    algae = model.database.rows("EcosimScenarioGroup")[ALGAE]["groupid"]
    missing = len(model.database.rows("EcosimShape")) + 1
    link = {"scenarioid": 1, "predid": algae, "preyid": algae, "functiontype": 6}
    model.database["EcosimScenario"].rows[0]["nutforcingshapeid"] = missing
    store(model, "EcosimScenarioPredPreyShape", link | {"shapeid": missing})
    model.database["EcosimScenarioPredPreyShape"].columns |= dict.fromkeys(
        [*link, "shapeid"], "long"
    )
    changed = with_scenario(model, with_sun(default_scenario(model, "New"), ALGAE), "")
    assert np.array_equal(biomass(changed, "Old"), biomass(model, "Old"))


def test_shapes_are_made_long_enough_for_a_long_scenario():
    scenario = with_sun(default_scenario(chain()), ALGAE, months=1320)
    scenario.years = 110
    with pytest.warns(ewe_bridge.ModelWarning, match="1320 months of each forcing shape"):
        stored = read_scenario(with_scenario(chain(), scenario, ""), 0)
    assert stored.applications[0].shape.over(1320)[-1] == approx(1.2)
