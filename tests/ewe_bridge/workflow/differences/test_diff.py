"""`diff` finds the edits that a test made, and nothing else."""

import copy
from dataclasses import replace

import numpy as np
import pytest

import ewe_bridge
from ewe_bridge import Fleet, Group, ModelWarning
from ewe_bridge.common.warnings import silenced_warnings
from ewe_bridge.workflow.differences.comparing import diff, model_lines
from formats.ewe_database.tables import DatabaseTable
from formats.parts import TimeSeries, TimeSeriesDataset
from tests.support import EWE_SAMPLES, SAMPLES, shared

BAY = SAMPLES / "bay.eiixml"
MATRICES = ("landings", "discards", "discard_mortality", "prices")


@pytest.fixture(scope="module")
def bay():
    return ewe_bridge.read(BAY)


@pytest.fixture(scope="module")
def with_ecosim():
    return ewe_bridge.read(EWE_SAMPLES / "ecosim" / "bay_ecosim.eiixml")


def inputs(old, new):
    with silenced_warnings():
        return [change for change in diff(old, new).changes if change.part != "estimate"]


def places(old, new):
    return {change[:3] for change in inputs(old, new)}


def shuffled(model, random):
    """The same model with its living groups, fleets, stanzas and series in another order."""
    living = int((~model.is_detritus).sum())
    order = np.concatenate([random.permutation(living), np.arange(living, len(model.groups))])
    fleets = random.permutation(len(model.fleets))
    new = model.copy()
    new.groups, new.fleets = [new.groups[at] for at in order], [new.fleets[at] for at in fleets]
    new.diet, new.detritus_fate = new.diet[np.ix_(order, order)], new.detritus_fate[order]
    new.discard_fate = new.discard_fate[fleets]
    for name in MATRICES:
        setattr(new, name, getattr(new, name)[np.ix_(order, fleets)])
    for stage in (stage for stanza in new.stanzas for stage in stanza.stages):
        stage.group = order.tolist().index(stage.group)
    for dataset in new.time_series:
        dataset.series.reverse()
        for series in dataset.series:
            series.group = None if series.group is None else order.tolist().index(series.group)
            series.fleet = None if series.fleet is None else fleets.tolist().index(series.fleet)
    new.stanzas.reverse()
    return new


def with_cell(model, table, column, value, row=0):
    new = replace(model.copy(), database=copy.deepcopy(model.database))
    new.database[table].rows[row][column] = value
    return new


@pytest.mark.parametrize("seed", range(12))
def test_random_edits_are_found_exactly_in_a_shuffled_model(bay, seed):
    random, new = np.random.default_rng(seed), bay.copy()
    renamed = random.integers(len(new.groups))
    new.groups[renamed].name = "Zzz"
    names, expected = new.group_names, {("group", "Zzz", "renamed")}
    for group in random.choice(np.flatnonzero(bay.values("pb") > 0), 3, replace=False):
        new.groups[group].pb *= 1 + 10 ** random.uniform(-5.5, -1)
        expected.add(("group", names[group], "pb"))
    prey, predator = random.choice(np.argwhere(bay.diet))
    new.diet[prey, predator] *= random.choice([0, 1.00001])
    group, fleet = random.choice(np.argwhere(bay.landings))
    new.landings[group, fleet] *= 0.99999
    expected.add(("diet", names[predator], names[prey]))
    expected.add(("landings", names[group], bay.fleet_names[fleet]))
    assert places(bay, shuffled(new, random)) == expected


def test_rounding_is_no_change_but_the_seventh_digit_is(bay):
    exact = bay.with_values(pb=bay.values("pb") * np.pi / 3)
    single = exact.with_values(pb=exact.values("pb").astype(np.float32))
    exported = exact.with_values(pb=[float(f"{pb:.7g}") for pb in single.values("pb")])
    assert diff(exact, single).is_same and diff(exact, exported).is_same
    for old, new in [(1.0, 1.000001), (5.0, 5.000001), (1e-12, 2e-12), (0.0, 1e-30), (np.nan, 0.0)]:
        before, after = bay.copy(), bay.copy()
        before.groups[0].ee, after.groups[0].ee = old, new
        assert places(before, after) == {("group", "Seals", "ee")}


def test_groups_of_one_name_are_told_apart_by_their_values(bay):
    old = bay.copy()
    for group in old.groups[:6]:
        group.name, group.database_id = "Fish", None
    assert diff(old, shuffled(old, np.random.default_rng(1))).is_same
    new = old.copy()
    new.remove_group(0)
    assert [change[:3] for change in inputs(old, new) if change.part == "group"] == [
        ("group", "Fish (1) (removed)", "removed")
    ]


def test_parts_of_one_name_that_differ_in_a_detail_may_be_reordered(bay):
    old = bay.copy()
    for share in (0.2, 0.4):
        twin = old.add_group(Group("Twin", biomass=0.1, pb=1, qb=5, unassimilated_share=share))
        old.diet[-1, twin] = 1
    rising = np.array([1.0, 2.0, 3.0])
    cases = ((rising, 0), (rising, 1), (rising[::-1], 0), (rising[::-1], 1))
    series = [TimeSeries("Survey", 0, values, group=group) for values, group in cases]
    old.time_series = [TimeSeriesDataset("Surveys", 1990, series)]
    for seed in range(4):
        assert diff(old, shuffled(old, np.random.default_rng(seed))).changes == []


def test_blank_years_at_the_end_of_a_dataset_are_a_change(bay):
    old, new = bay.copy(), bay.copy()
    for model, values in ((old, [1, 2]), (new, [1, 2, np.nan])):
        series = TimeSeries("Survey", 0, np.array(values, float), group=0)
        model.time_series = [TimeSeriesDataset("Surveys", 1990, [series])]
    assert diff(old, new).changes == [("dataset", "Surveys", "number of points", 2, 3)]


def test_the_text_has_the_share_of_a_prey_with_no_name(bay):
    model = bay.copy()
    model.group("Zooplankton").name = ""
    assert "diet | Herring | (no name): 0.92" in model_lines(model)


def test_a_translated_model_is_only_renamed(bay):
    new = shuffled(bay, np.random.default_rng(2))
    parts = [*new.groups, *new.fleets, *new.stanzas]
    for part in parts:
        part.name, part.database_id = part.name[::-1], None
    renamed = [change for change in inputs(bay, new) if change.field == "renamed"]
    assert len(renamed) == len(parts)
    assert all(change.new == change.old[::-1] for change in renamed)


def test_a_new_group_with_the_key_of_a_removed_one_is_no_renaming(bay):
    new = bay.copy()
    new.remove_group(0)
    position = new.add_group(Group("Seal worms", biomass=0.3, pb=7, qb=40))
    new.groups[position].database_id = bay.groups[0].database_id
    new.diet[-1, position] = 1
    new.remove_fleet(0)
    new.add_fleet(Fleet("Traps"))
    new.stanzas.clear()
    assert places(bay, new) >= {
        ("group", "Seals", "removed"),
        ("group", "Seal worms", "added"),
        ("group", "Seal worms", "pb"),
        ("fleet", bay.fleet_names[0], "removed"),
        ("fleet", "Traps", "added"),
        ("stanza", "Cod", "removed"),
    }


def test_estimates_come_largest_first_and_equal_the_balance(bay):
    new = bay.copy()
    new.groups[0].biomass *= 30
    table = diff(bay, new).to_frame()
    assert table.columns.tolist() == ["part", "item", "field", "old", "new", "change"]
    entered, verdict, *estimates = table.itertuples()
    assert (entered.item, entered.field, entered.change) == ("Seals", "biomass", pytest.approx(29))
    assert (verdict.old, verdict.new) == ("balanced", "not balanced")
    sizes = [abs(row.change) for row in estimates]
    assert len(sizes) > 5 and sizes == sorted(sizes, reverse=True)
    with silenced_warnings():
        balanced = ewe_bridge.balance(new).to_frame().set_index("group")
    assert [row.new for row in estimates] == [balanced.at[row.item, row.field] for row in estimates]


def test_inputs_are_compared_when_a_model_cannot_be_solved(bay):
    new = bay.copy()
    new.groups[0].biomass = np.nan
    with pytest.warns(ModelWarning, match="cannot be solved"):
        changes = diff(bay, new).changes
    assert [change.new for change in changes] == [None, "cannot be solved"]


def test_series_stanzas_fates_and_settings(with_ecosim):
    new = with_ecosim.copy()
    dataset = new.time_series[0]
    dataset.series[0].values[2] = 123.0
    dataset.series[1].name = "Other"
    new.stanzas[0].stages[1].start_age_months += 1
    new.detritus_fate[0] /= 2
    new.settings = {"top_down": 0.3}
    found = {(change.part, change.field) for change in inputs(with_ecosim, new)}
    assert found == {
        ("time series", str(dataset.first_year + 2)),
        ("time series", "renamed"),
        ("stanza", "start_age_months of Adult cod"),
        *(
            ("detritus fate", with_ecosim.group_names[-2:][at])
            for at in with_ecosim.detritus_fate[0].nonzero()[0]
        ),
        ("settings", "top_down"),
    }


@pytest.mark.parametrize(
    ("table", "column", "value", "field"),
    [
        ("EcosimScenario", "scenarioname", "Other", "renamed"),
        ("EcosimScenario", "nutbasefreeprop", 0.5, "free_nutrient_share"),
        ("EcosimScenarioGroup", "switchpower", 1.5, "switching_power of Seals"),
        ("EcosimScenarioForcingMatrix", "vulnerability", 77.0, "vulnerability of "),
        ("EcosimShapeTime", "zscale", "1 9 1", "values, point 2"),
    ],
)
def test_a_scenario_setting(with_ecosim, table, column, value, field):
    (change,) = diff(with_ecosim, with_cell(with_ecosim, table, column, value)).changes
    assert change.field.startswith(field)


@pytest.mark.parametrize(
    ("table", "column"),
    [("EcopathGroup", "NonMarketValue"), ("EcopathGroup", "t0"), ("EcosimScenarioFleet", "Epower")],
)
def test_an_input_that_we_do_not_use_is_still_compared(with_ecosim, table, column):
    (change,) = diff(with_ecosim, with_cell(with_ecosim, table, column.lower(), 0.25)).changes
    assert (change.part, change.item) == ("table", f"{table}.{column}")


def test_only_an_arena_that_is_shared_is_a_change(with_ecosim):
    def with_arenas(*owners):
        model = with_cell(with_ecosim, "EcopathModel", "lastsaved", 1.0)
        link = {"scenarioid": 1, "preyid": 3, "predid": 1, "peatarena": 1.0}
        rows = [link | {"predsharedid": owner} for owner in owners]
        columns = dict.fromkeys([*link, "predsharedid"], "single")
        model.database.add(DatabaseTable("EcosimScenarioArena", columns, rows))
        return model

    assert diff(with_arenas(), with_arenas(1)).is_same
    (change,) = diff(with_arenas(1), with_arenas(2)).changes
    assert change.item == "EcosimScenarioArena"


def test_a_table_that_we_do_not_interpret_is_compared_whole(bay):
    old = with_cell(bay, "EcopathModel", "lastsaved", 1.0)
    columns = {"TaxonID": "long", "CommonName": "text"}
    old.database.add(DatabaseTable("EcopathTaxon", columns, [{"taxonid": 1, "commonname": "Cod"}]))
    (change,) = diff(old, with_cell(old, "EcopathTaxon", "commonname", "Ling")).changes
    assert (change.part, change.item) == ("table", "EcopathTaxon")


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("bay.eweaccdb", set()),
        ("bay.eiixml", set()),
        ("bay.xlsx", {"pedigree", "group"}),
    ],
)
def test_a_converted_model_shows_only_what_its_format_lost(bay, tmp_path, name, lost):
    with silenced_warnings():
        ewe_bridge.write(bay, tmp_path / name)
        changes = diff(BAY, tmp_path / name).changes
    assert {change.part for change in changes} <= lost
    assert all(change.new is None for change in changes)
    assert {change.field for change in changes if change.part == "group"} <= {"remark"}


def test_scenarios_and_series_are_the_same_after_shuffling_and_saving(with_ecosim, tmp_path):
    with silenced_warnings():
        ewe_bridge.write(shuffled(with_ecosim, np.random.default_rng(0)), tmp_path / "a.eiixml")
        assert diff(with_ecosim, tmp_path / "a.eiixml").changes == []


def test_stated_estimates_are_compared_with_computed_ones(bay, tmp_path):
    with silenced_warnings():
        ewe_bridge.write(bay, tmp_path / "groups.csv")
        table = ewe_bridge.read(tmp_path / "groups.csv")
    fields = {change.field for change in diff(bay, table).changes if change.part != "pedigree"}
    assert not fields & {"trophic_level", "biomass"}
    table.groups[0].trophic_level = 5.0
    assert diff(table, bay).changes[-1][:4] == ("estimate", "Seals", "trophic_level", 5.0)


def test_copies_of_tables_under_other_names_are_the_same(bay, tmp_path):
    with silenced_warnings():
        for name in ("first", "second"):
            ewe_bridge.write(bay, tmp_path / name, format="rpath")
        assert diff(tmp_path / "first", tmp_path / "second").is_same


def test_a_database_and_ewes_own_export_of_it_have_the_same_ecopath_inputs():
    (database,) = shared("corpus/access/black_sea").glob("*db")
    (export,) = shared("corpus/eiixml/black_sea").glob("*.eiixml")
    parts = {change.part for change in inputs(database, export)}
    assert not parts & {"group", "fleet", "diet", "landings", "discards", "detritus fate"}
