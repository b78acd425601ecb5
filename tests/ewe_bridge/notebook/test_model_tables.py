"""A Model's inputs by name: an edit arrives where it was meant to, or is refused."""

import numpy as np
import pandas as pd
import pytest

import ewe_bridge
from ewe_bridge import Fleet, Group, Model, ModelError
from ewe_bridge.notebook.model_tables import TABLES
from tests.support import SAMPLES


@pytest.fixture
def bay():
    return ewe_bridge.read(SAMPLES / "bay.eiixml")


@pytest.fixture
def twins():
    names = ["Cod", "Import", "Cod", "2"]
    return Model([Group(name, biomass=1) for name in names], [Fleet("Nets"), Fleet("Nets")])


def same_inputs(first, second):
    return all(first.to_frame(table).equals(second.to_frame(table)) for table in TABLES)


def test_labels_lead_to_the_cells_of_the_arrays(bay):
    hake, flatfish = bay.group_names.index("Hake"), bay.group_names.index("Flatfish")
    bay.diet[flatfish, hake], bay.groups[hake].imported_diet_share = 0.123, 0.25
    assert bay.to_frame("diet").loc[["Flatfish", "Import"], "Hake"].tolist() == [0.123, 0.25]
    assert bay.to_frame("landings").loc["Flatfish", "Trawl"] == bay.landings[flatfish, 0] > 0
    assert bay.to_frame().loc["Hake", "qb"] == bay.groups[hake].qb
    assert bay.group(" HAKE") is bay.group(hake + 1) is bay.groups[hake]
    assert bay.fleet("trawl") is bay.fleets[0]


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("which", ["bay", "twins"])
def test_a_shuffled_table_is_put_back_by_name(table, which, request):
    model, random = request.getfixturevalue(which), np.random.default_rng(1)
    before, frame = model.copy(), model.to_frame(table)
    model.update(**{table: frame})
    frame.iloc[:] = random.random(frame.shape)
    assert same_inputs(model, before)
    model.update(**{table: frame.sample(frac=1, random_state=1).iloc[:, ::-1]})
    pd.testing.assert_frame_equal(model.to_frame(table), frame)
    assert type(model.diet) is type(model.landings) is np.ndarray and type(model.groups) is list


def test_cells_that_are_not_given_keep_their_values(bay):
    expected = bay.copy()
    expected.group("Hake").biomass, expected.group("Seals").pb = np.nan, 0.2
    expected.landings[:, 0] /= 2
    expected.discard_mortality[5, 0], expected.diet[6, 4] = 1, 0
    bay.update(
        groups={"biomass": {"hake": None}, "PB": {1: 0.2}},
        landings=bay.to_frame("landings")["Trawl"] / 2,
        discard_mortality={"Trawl": {"Hake": np.nan}},
        diet={"Adult cod": {"Flatfish": None}},
    )
    assert same_inputs(bay, expected)


def test_repeated_names_need_their_numbers(twins):
    assert twins.to_frame().index.tolist() == ["Cod (1)", "Import", "Cod (3)", "2"]
    assert twins.group("Cod (3)") is twins.groups[2] and twins.group("2") is twins.groups[3]
    for edit in ({"landings": {"Nets": {"2": 1}}}, {"diet": {"2": {"Import": 1}}}):
        with pytest.raises(ModelError, match="are each called"):
            twins.update(**edit)
    with pytest.raises(ModelError, match="1 and 3 are each called 'Cod'"):
        twins.group("Cod")


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"diet": {"Hake": {"Flatfsh": 1}}}, "no prey 'Flatfsh'.*Flatfish"),
        ({"groups": {"biomas": {"Hake": 1}}}, "no input 'biomas'.*biomass"),
        ({"groups": {"pb": {"Hake": "high"}}}, "row 'Hake', column 'pb': 'high' is not a number"),
        ({"groups": {"pb": {"Hake": 1, "hake": 2}}}, "'Hake' is given twice"),
        ({"groups": pd.DataFrame({"pb": [1, 2]}, index=[3, 4])}, "3 is not a name"),
        ({"groups": {"Hake": {"pb": 1}}}, "no input 'Hake'"),
        ({"groups": {"pb": 1}}, "no row or column names"),
        ({"diet": np.zeros((21, 20))}, "no row or column names"),
        ({"catch": {}}, "landings"),
    ],
)
def test_a_bad_edit_changes_nothing(bay, edit, message):
    before = bay.copy()
    with pytest.raises(ModelError, match=message):
        bay.update(landings={"Trawl": {"Hake": 9}}, **edit)
    assert same_inputs(bay, before)


@pytest.mark.skipif(pd.__version__ < "3", reason="needs pandas 3")
def test_editing_a_table_that_is_not_kept_gives_a_warning(bay):
    with pytest.warns(pd.errors.ChainedAssignmentError):
        bay.to_frame().loc["Hake", "biomass"] = 2


def test_an_edited_accessibility_outlives_the_next_run(bay):
    annotated = ewe_bridge.annotate(ewe_bridge.analyse(bay, effort=[1]))
    groups = annotated.to_frame()
    groups.loc["Hake", "accessibility"] = 0.55
    annotated.update(groups=groups)
    annotated.group("Sharks").accessibility = 0.65
    table = ewe_bridge.group_table(annotated).set_index("group")
    assert table.loc[["Hake", "Sharks"], "accessibility"].tolist() == [0.55, 0.65]
    assert annotated.group("Flatfish").accessibility_is_default


def test_groups_and_fleets_are_removed_by_name():
    model = ewe_bridge.read(SAMPLES / "bay.eiixml")
    expected = model.to_frame("landings").drop(index="Hake", columns="Trawl")
    model.remove_group("hake")
    model.remove_fleet("Trawl")
    assert model.to_frame("landings").equals(expected)
    with pytest.raises(ModelError, match="no group 'Hake'"):
        model.remove_group("Hake")


def test_none_clears_a_number_of_a_group():
    model = ewe_bridge.read(SAMPLES / "bay.eiixml")
    hake_ee = ewe_bridge.balance(model).ee[5]
    edited = model.copy()
    edited.group("Hake").biomass, edited.group("Hake").ee = None, hake_ee
    edited.group("Juvenile cod").biomass = None
    assert ewe_bridge.balance(edited).biomass == pytest.approx(ewe_bridge.balance(model).biomass)
    assert ("group", "Hake", "biomass", 0.9, None) in ewe_bridge.diff(model, edited).changes


@pytest.mark.parametrize("form", [np.ndarray.tolist, pd.DataFrame, "labelled"])
def test_a_matrix_may_be_set_to_lists_or_a_table(bay, form):
    halved = bay.landings / 2
    bay.landings = bay.to_frame("landings") / 2 if form == "labelled" else form(halved)
    assert isinstance(bay.landings, np.ndarray)
    assert np.array_equal(bay.landings, halved)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_table_in_another_order_is_not_taken_by_position(bay, axis):
    before, table = bay.landings.copy(), bay.to_frame("landings")
    turned = table.iloc[::-1] if axis == 0 else table.iloc[:, ::-1]
    with pytest.raises(ModelError, match=r"in place 1.*update\(landings=table\)"):
        bay.landings = turned
    with pytest.raises(ModelError, match="in place 1"):
        Model(bay.groups, bay.fleets, landings=turned)
    assert isinstance(bay.landings, np.ndarray)
    assert np.array_equal(bay.landings, before)


def test_the_diet_table_with_its_import_row_points_to_update(bay):
    bay.diet = bay.to_frame("diet")
    with pytest.raises(ModelError, match=r"update\(diet=table\)"):
        ewe_bridge.balance(bay)


def test_a_copy_shares_nothing_that_can_be_edited(bay):
    bay.groups[0]._surveys = [1]
    copied = bay.copy()
    copied.groups[0]._surveys.append(2)
    copied.groups[0].pedigree["catch"] = "edited"
    assert bay.groups[0]._surveys == [1]
    assert bay.groups[0].pedigree.get("catch") != "edited"
