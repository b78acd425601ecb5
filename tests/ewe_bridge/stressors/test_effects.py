import csv
import warnings

import pandas as pd
import pytest

from ewe_bridge import EweBridgeError, ModelWarning
from ewe_bridge.stressors.fleets import effects_of_fleets
from ewe_bridge.stressors.web import food_web
from ewe_bridge.workflow.stressors import choose_effects
from formats.inputs.effects import as_letters, write_effects
from formats.read_options import ReadOptions
from tests.ewe_bridge.stressors.webs import NAMES, fished_model

WEB = food_web(fished_model())
AWKWARD = [
    (NAMES, ("Trawl", "Seine")),
    (("Cod", "Cod", "Cod", "cod ", ""), ("Nets", "Nets")),
    (("=1+1", "-Cod", "+1", "@home", "'s Krill"), ("=A1", "-")),
    (("5", "01", "1", "1e3", "NA"), ("2", "")),
    (("Total", "# 2 cod", 'Sîld; "små", 鯡', "Group", "Two\nlines"), ("Group", "Notes (old)")),
]


def letters(table):
    return [as_letters(effect) for effect in table.combined()]


def read_text(tmp_path, text, web=WEB):
    (tmp_path / "effects.csv").write_text(text, encoding="utf-8")
    return choose_effects(web, tmp_path / "effects.csv", ReadOptions())


def written(path, names, fleets=("Trawl", "Seine")):
    web = food_web(fished_model(names, fleets))
    table = effects_of_fleets(web)
    write_effects(names, table.stressors, table.effects, path, overwrite=False, inputs=[])
    return web


def assert_reads_back(path, web):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ModelWarning)
        table = choose_effects(web, path, ReadOptions())
    assert table.effects.tolist() == effects_of_fleets(web).effects.tolist()


def save_again(path, rewrite, **dialect):
    """As a spreadsheet would, after its user has sorted the rows."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    with path.open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, **dialect).writerows(
            [header, *([rewrite(name), *rest] for name, *rest in reversed(rows))]
        )


@pytest.mark.parametrize("name", ["effects.csv", "effects.xlsx"])
@pytest.mark.parametrize(("names", "fleets"), AWKWARD)
def test_a_written_table_reads_back(tmp_path, name, names, fleets):
    assert_reads_back(tmp_path / name, written(tmp_path / name, names, fleets))


@pytest.mark.parametrize("delimiter", ";\t")
@pytest.mark.parametrize(("names", "fleets"), AWKWARD)
def test_it_reads_back_after_a_spreadsheet_saved_it(tmp_path, delimiter, names, fleets):
    path = tmp_path / "effects.csv"
    web = written(path, names, fleets)
    changes = {"'=1+1": "=1+1", "'-Cod": "-Cod", "01": "1", "1e3": "1.00E+03"}
    save_again(path, lambda name: changes.get(name, name), delimiter=delimiter)
    assert_reads_back(path, web)


def test_names_that_a_spreadsheet_rewrote_are_found_by_number(tmp_path):
    path = tmp_path / "effects.csv"
    web = written(path, ("=1+1", "1-2", "-Cod", "3/4", "Algae"))
    changes = {"'=1+1": "2", "1-2": "02-Jan", "'-Cod": "#NAME?", "3/4": "2026-03-04"}
    save_again(path, lambda name: changes.get(name, name))
    with pytest.warns(ModelWarning, match="'02-Jan' is taken for group 2 '1-2'"):
        assert letters(choose_effects(web, path, ReadOptions())) == ["", "m", "m", "", ""]


def test_no_written_cell_is_a_formula(tmp_path):
    written(tmp_path / "effects.csv", *AWKWARD[2])
    cells = (tmp_path / "effects.csv").read_text(encoding="utf-8").replace("\n", ",").split(",")
    assert "'=1+1" in cells
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_names_outrank_the_numbers_of_another_model(tmp_path):
    with pytest.warns(ModelWarning) as caught:
        table = read_text(tmp_path, "number,group,Heat\n1,Krill,p\n2,Cod 2,m\n")
    assert letters(table) == ["", "", "", "p", ""]
    strangers, rowless = (str(warning.message) for warning in caught)
    assert "ignored: 'Cod 2'" in strangers
    assert "no row" in rowless
    assert "group 1 'Seal', group 2 'Cod', group 3 'Herring', group 5 'Algae'" in rowless


@pytest.mark.parametrize("others", [("Gadus", "Euphausia", "Ulva"), ("Cod", "Krill", "Kelp")])
def test_numbers_decide_unless_another_column_contradicts_them(tmp_path, others):
    text = "No.,Species,Heat\n2,{},m\n4,{},b\n5,{},p\n".format(*others)
    assert letters(read_text(tmp_path, text)) == ["", "m", "", "b", "p"]


def test_a_table_may_have_numbers_and_no_names(tmp_path):
    with pytest.warns(ModelWarning, match="are ignored: '9'") as caught:
        table = read_text(tmp_path, "number,Heat\n1,\n2,m\n3,\n4,b\n5,\n9,p\n")
    assert (letters(table), len(caught)) == (["", "m", "", "b", ""], 1)


def test_tables_as_people_type_them(tmp_path):
    text = 'Our effects\n\nTaxon;Description;Heat;Noise\nseal;Grey;NA;B\n2;;"m, p";-\nKrill\n'
    table = read_text(tmp_path, text + "ALGAE;;Physiology;mb\n")
    assert table.stressors == ["Heat", "Noise"]
    assert letters(table) == ["b", "mp", "", "", "mbp"]


def test_a_frame_names_groups_in_its_index_or_in_a_column():
    frame = pd.DataFrame({"Group": ["Cod", "Krill"], "Heat": ["b", None], "Acid": [pd.NA, "p"]})
    by_number = frame.drop(columns="Group").set_axis([2, 4])
    for layout in (frame, frame[::-1], frame.set_index("Group"), by_number):
        table = choose_effects(WEB, layout, ReadOptions())
        assert (table.stressors, letters(table)) == (["Heat", "Acid"], ["", "b", "", "p", ""])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("group,Heat\nCod,x\n", "effect of 'Heat' on 'Cod' is 'x'.*mortality"),
        ("group,Heat\nCod,1\n", "effect of 'Heat' on 'Cod' is '1'"),
        ("group,Heat\nCod,m\ncod,b\n", "group 2 'Cod' has 2 rows"),
        ("stressor,Cod\nHeat,m\n", "no row names a group"),
        ("group,Heat,\nCod,m,b\n", "column 3 has no heading"),
        ("group\nCod\n", "a column for each stressor"),
        ("group,Heat\n", "a row for each group"),
        ("", "empty"),
    ],
)
def test_bad_tables_are_explained(tmp_path, text, message):
    with pytest.raises(EweBridgeError, match=f"effects.csv.*{message}"):
        read_text(tmp_path, text)


def test_a_repeated_name_needs_its_number(tmp_path):
    web = food_web(fished_model(("Seal", "Cod", "Cod", "Krill", "Algae")))
    with pytest.raises(EweBridgeError, match="groups 2 and 3 are each called 'Cod'"):
        read_text(tmp_path, "group,Heat\nCod,m\n", web)
