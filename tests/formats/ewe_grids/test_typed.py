"""Tables typed the way papers print them."""

import pytest

import ewe_bridge
from formats.errors import FormatError
from formats.findings import ModelWarning
from tests.formats.tabular.saving import read_quietly, save

HEADER = "Group,B,P/B,Q/B,EE"
ROWS = "\nBass,1,0.5,4,\nMullet,,1.25,8,0.8\nAlgae,10,50,,\nDetritus,20,,,\n"
DIET = "Prey,Bass,Mullet\nMullet,0.75,\nAlgae,,0.6\nDetritus,,0.4\nImport,0.25,\n"
TABLES = {"groups": HEADER + ROWS, "diet": DIET, "landings": "Group,Nets\nBass,0.1\nMullet,1\n"}
WITH_LEVELS = (
    "Group,TL,B,P/B,Q/B,EE,Accessibility\nBass,3,1,0.5,4,,0.9\nMullet,2,4,1.25,8,0.8,0.5\n"
    "Algae,1,10,50,,,0\nDetritus,1,20,,,,0\n"
)
SAME = {
    "headings from R": {
        "groups": "Group.name,Biomass..t.km..,Production...biomass...year.,Q.B..year.,EE" + ROWS
    },
    "other headings": {"groups": "Group,Bi,pb_per_year,Q/B ratio,EE" + ROWS},
    "EE in percent": {"groups": HEADER + " (%)" + ROWS.replace("0.8", "80")},
    "a named row of units": {"groups": HEADER + "\nUnits,t/km2,/yr,/yr,-" + ROWS},
    "wide digits": {"groups": HEADER + ROWS.replace("0.5", "０．５")},
    "a source line": {"diet": DIET + "Source: our own invention\n"},
    "sums with no label": {
        "diet": DIET + "Sum,1,1\n,1,1\n",
        "landings": "Group,Nets\nBass,0.1\nMullet,1\n,1.1\n",
    },
    "imported food": {"diet": DIET.replace("Import", "Imported food")},
    "an accessibility column": {"groups": WITH_LEVELS},
    "a total by another name": {
        "landings": "Group,A,B,All fleets\nBass,0.1,,0.1\nMullet,0.5,0.5,1\n"
    },
    "fleets with odd names": {"landings": "Group,TL,Code,Total\nBass,0.1,,0.1\nMullet,0.5,0.5,1\n"},
    "discards among the inputs": {
        "groups": HEADER + ",Discards" + ROWS.replace("0.8", "0.8,0.5"),
        "landings": "Group,Nets\nBass,0.1\nMullet,0.5\n",
    },
}
SAME_WITH_WARNING = {
    "'TL', '% of total' are not read as fleets": {
        "landings": "Group,TL,Nets,% of total\nBass,3,0.1,9\nMullet,2,1,91\n"
    },
    "'Biomass', 'F' are not read as fleets": {
        "landings": "Group,Biomass,Catch,F\nBass,1,0.1,0.1\nMullet,4,1,0.25\n"
    },
    "headed by years": {"landings": "Group,1990,1991\nBass,0.1,\nMullet,0.5,0.5\n"},
    "'Net migr.' are not read": {"groups": HEADER + ",Net migr." + ROWS.replace("0.8", "0.8,1")},
    "Q/B is in /day": {"groups": "Group,B,P/B (/year),Q/B (/day),EE" + ROWS},
    "table3.csv: it is read as the share of discards that die": {
        "landings": "Group,Nets\nBass,0.1\nMullet,0.5\n",
        "discards": "Group,Nets\nMullet,2\n",
        "table3": ",Group name,Nets\n1,Bass,1\n2,Mullet,0.25\n",
    },
}


def assert_is_the_lagoon(model):
    """Of the mullet, bass eat 1 x 4 x 0.75 and 1 is caught, so B = 4 / (1.25 x 0.8)."""
    balanced = ewe_bridge.balance(model)
    assert balanced.biomass == pytest.approx([1, 4, 10, 20])
    assert balanced.ee[:3] == pytest.approx([0.1 / 0.5, 0.8, 4 * 8 * 0.6 / 500])


@pytest.mark.parametrize("way", SAME)
def test_typed_tables_give_the_clean_result(tmp_path, way):
    assert_is_the_lagoon(read_quietly(save(tmp_path, TABLES | SAME[way])))


@pytest.mark.parametrize("warning", SAME_WITH_WARNING)
def test_doubtful_columns_are_named(tmp_path, warning):
    with pytest.warns(ModelWarning, match=warning):
        model = ewe_bridge.read(save(tmp_path, TABLES | SAME_WITH_WARNING[warning]))
    assert_is_the_lagoon(model)


def test_the_only_table_like_catches_is_the_landings(tmp_path):
    catch = "Group name,Nets,Total\nBass,0.1,0.1\nMullet,1,1\n"
    with pytest.warns(ModelWarning, match="c.csv: it is read as the landings"):
        model = ewe_bridge.read(save(tmp_path, {"a": HEADER + ROWS, "b": DIET, "c": catch}))
    assert_is_the_lagoon(model)


def test_catches_with_groups_in_columns_are_not_passed_over(tmp_path):
    tables = {"groups": HEADER + ROWS, "diet": DIET, "catch": "Fleet,Bass,Mullet\nNets,0.1,1\n"}
    with pytest.raises(FormatError, match="its groups are in columns"):
        ewe_bridge.read(save(tmp_path, tables))


def test_a_model_with_no_fleet_reads_back_with_no_warning(tmp_path):
    model = read_quietly(save(tmp_path, TABLES))
    model.remove_fleet(0)
    ewe_bridge.write(model, tmp_path / "out", format="grids")
    assert read_quietly(tmp_path / "out").fleets == []


def test_rpath_reads_back_a_name_that_a_consumer_and_a_producer_share(tmp_path):
    model = read_quietly(save(tmp_path, TABLES))
    model.groups[2].name = "Mullet"
    ewe_bridge.write(model, tmp_path / "out", format="rpath")
    assert_is_the_lagoon(read_quietly(tmp_path / "out"))


@pytest.mark.parametrize("target", ["grids", "rpath", "group-table"])
def test_a_name_like_a_formula_stays_exact_and_is_told(tmp_path, target):
    model = read_quietly(save(tmp_path, TABLES))
    model.groups[0].name = "=Bass"
    with pytest.warns(ModelWarning) as caught:
        ewe_bridge.write(model, tmp_path / "out", format=target)
    assert any("'=Bass' are written as they are" in str(warning.message) for warning in caught)
    assert ewe_bridge.read(tmp_path / "out").group_names[0] == "=Bass"


@pytest.mark.parametrize(
    ("landings", "message"),
    [
        ("Group,Landings,CV,Max\nBass,0.1,0.3,0.2\nMullet,1,0.3,2\n", "'CV', 'Max' are not read"),
        (",X,Group,Nets\n1,1,Bass,0.1\n2,2,Mullet,1\n", "'X' are not read"),
        ("Group,Catch,Other\nBass,0.1,0\nMullet,0.6,0.4\n", "'Catch', 'Other' are added up"),
    ],
)
def test_a_doubtful_column_of_catches_is_named(tmp_path, landings, message):
    with pytest.warns(ModelWarning, match=message):
        model = ewe_bridge.read(save(tmp_path, TABLES | {"landings": landings}))
    assert model.landings.sum(axis=1) == pytest.approx([0.1, 1, 0, 0])


def test_a_fleet_called_n_is_not_taken_for_the_numbers_of_groups(tmp_path):
    landings = "Group,N,S\nBass,0.1,0\nMullet,0.6,0.4\n"
    model = read_quietly(save(tmp_path, TABLES | {"landings": landings}))
    assert model.landings[:2].tolist() == [[0.1, 0], [0.6, 0.4]]


def test_a_diet_that_r_has_numbered_twice(tmp_path):
    header, *rows = DIET.splitlines()
    numbered = [f",X,{header}", *(f"{number},{number},{row}" for number, row in enumerate(rows, 1))]
    model = read_quietly(save(tmp_path, TABLES | {"diet": "\n".join(numbered)}))
    assert model.diet[:, :2].tolist() == [[0, 0], [0.75, 0], [0, 0.6], [0, 0.4]]


def test_results_that_contradict_the_inputs_are_named(tmp_path):
    results = "Group,TL,B,P/B\nBass,3,{},0.5\nMullet,2,4,1.25\nAlgae,1,10,50\nDetritus,1,20,\n"
    read_quietly(save(tmp_path, TABLES | {"balanced": results.format(1.01)}))
    save(tmp_path, {"balanced": results.format(1.5)})
    with pytest.warns(ModelWarning, match="biomass of 'Bass' is 1.5 here, and 1 there"):
        ewe_bridge.read(tmp_path / "balanced.csv")


def test_two_models_in_one_table_are_warned_of(tmp_path):
    rows = "{0},Bass,3,1,0.5,0.1\n{0},Algae,1,10,50,0\n"
    table = "Area,Group,TL,B,P/B,Catch\n" + rows.format("North") + rows.format("South")
    with pytest.warns(ModelWarning, match="2 names, such as 'Bass', are on more than one row"):
        ewe_bridge.read(save(tmp_path, {"groups": table}))


def test_several_side_tables_of_catches_are_named_and_can_be_chosen(tmp_path):
    table = "Group,Yield,Length\nBass,0.1,40\nMullet,1,20\n"
    save(tmp_path, {"groups": HEADER + ROWS, "diet": DIET, "a": table, "b": table})
    with pytest.warns(ModelWarning) as caught:
        assert ewe_bridge.read(tmp_path).fleets == []
    assert "none of them is read: 'a.csv', 'b.csv'" in str(caught[0].message)
    with pytest.warns(ModelWarning, match="the catch is read from this table"):
        assert_is_the_lagoon(ewe_bridge.read(tmp_path, choose="a.csv"))
