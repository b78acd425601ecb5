"""The right tables are found among neighbours and variants, however they are laid out."""

import shutil

import numpy as np
import pytest

import ewe_bridge
from formats.errors import ChoiceError, FormatError, NotAModelError
from formats.findings import ModelWarning
from formats.registry import source_files
from formats.tabular.workbook import write_sheets
from tests.formats.tabular.saving import (
    DIET,
    GRIDS,
    INPUT,
    LANDINGS,
    as_bytes,
    assert_is_the_lagoon,
    assert_same_balance,
    cells,
    read_quietly,
    save,
)
from tests.support import CASES, SAMPLES

LONG_DIET = """\
Predator,Prey,Proportion
Raie d’été,"Pelagics, small",0.75
"Pelagics, small",Algae,0.625
Raie d’été,Import,0.25
"Pelagics, small",Detritus,0.375
"""
OTHER_DIET = DIET.replace("0.625", "0.5").replace("0.375", "0.5")


def assert_is_the_tarn(model, catch=1.1):
    """The base answer of tests/data/cases, by Rpath and by hand."""
    table = ewe_bridge.group_table(model)
    assert table["trophic_level"].tolist() == pytest.approx([4, 3, 2, 1, 1])
    assert table["biomass"].tolist() == [0.5, 4, 10, 20, 50]
    assert table["ee"][:4].tolist() == pytest.approx([1 / 3, 0.5, 0.2, 0.5], abs=1e-4)
    assert model.landings.sum() == pytest.approx(catch)


def workbook(path, sheets):
    write_sheets({name: cells(text) for name, text in sheets.items()}, path)
    return path


def beside(*tables):
    """With an empty column between them, and each from the top."""
    widths = [max(map(len, table)) + 1 for table in tables]
    lines = [[] for _ in range(max(map(len, tables)))]
    for table, width in zip(tables, widths, strict=True):
        for line, row in zip(lines, [*table, *[[]] * len(lines)], strict=False):
            line += [*row, *[""] * (width - len(row))]
    return lines


@pytest.mark.parametrize(
    "path", ["tables_side_by_side/tarn.xlsx", "long_diet/tarn_balanced.csv", "long_diet"]
)
def test_cases_with_a_diet_in_another_layout(path):
    model = read_quietly(CASES / path)
    assert model.has_diet
    assert_is_the_tarn(model)


def test_an_unrelated_neighbour_is_named_and_blocks_nothing():
    with pytest.warns(ModelWarning, match=r"Old mere-Diet composition.csv: this table is ignored"):
        assert_is_the_tarn(ewe_bridge.read(CASES / "unrelated_neighbour/tarn_results.csv"))


@pytest.mark.parametrize("name", ["pond-Diet composition", "diet", "Discards", "old landings"])
def test_a_neighbour_that_shares_only_the_detritus_is_unrelated(tmp_path, name):
    other = "Prey,Pike,Snail\nPike,,\nSnail,1,\nWeed,,0.5\nDetritus,,0.5\n"
    save(tmp_path, {f"lagoon-{title}": text for title, text in GRIDS.items()} | {name: other})
    assert_is_the_lagoon(ewe_bridge.read(tmp_path / "lagoon-Basic input.csv"))
    assert tmp_path / f"{name}.csv" not in source_files(tmp_path)


def test_the_results_of_ewe_are_no_inputs():
    folder = CASES / "ewe_output_taken_for_grid"
    with pytest.warns(ModelWarning, match="nothing is fished") as caught:
        assert_is_the_tarn(ewe_bridge.read(folder / "ecosim/basic_estimates.csv"), catch=0)
    assert len(caught) == 1
    assert_is_the_tarn(read_quietly(folder / "prebal"))


def test_our_own_results_are_no_inputs(tmp_path):
    folder = shutil.copytree(CASES / "run_into_input/g", tmp_path / "g")
    model, files = read_quietly(folder), source_files(folder)
    analysis = ewe_bridge.analyse(model, effort=[0, 1])
    for name in analysis.table_names:
        for stem in (name, f"g-catch {name}"):
            analysis.to_frame(name).to_csv(folder / f"{stem}.csv", index=False)
    ewe_bridge.write(model, folder / "g-ecotroph.eiixml")
    assert source_files(folder) == files
    assert_same_balance(model, read_quietly(folder))


@pytest.mark.parametrize("name", ["", "tarn_2001_base.csv"])
def test_the_variant_that_is_named_like_its_companions_wins(name):
    with pytest.warns(
        ModelWarning, match=r"tarn_stanza_groups.csv.* not 'tarn_stanza_groups_trial"
    ):
        model = ewe_bridge.read(CASES / "variant_tables/two_stanza_files" / name)
    balanced, young = ewe_bridge.balance(model), model.group_names.index("Glimmer_juv")
    found = balanced.biomass[young], balanced.qb[young], balanced.ee[young]
    # These are Rpath's, which sums over all ages where we, like EwE, keep a plus group.
    assert found == pytest.approx((2.37881, 14.6803, 0.672606), rel=1e-4)


def test_a_variant_is_read_if_it_is_given_or_chosen(tmp_path):
    save(tmp_path, GRIDS | {"Diet composition wet": OTHER_DIET})
    with pytest.warns(ModelWarning, match="and not 'Diet composition wet.csv'"):
        assert_is_the_lagoon(ewe_bridge.read(tmp_path))
    assert read_quietly(tmp_path / "Diet composition wet.csv").diet[2, 1] == 0.5
    assert read_quietly(tmp_path, choose="diet composition WET").diet[2, 1] == 0.5


def test_of_two_diet_sheets_the_user_chooses():
    path = CASES / "variant_tables/diet_sheets/tarn.xlsx"
    with pytest.raises(ChoiceError, match=r"'Diet', 'Diet wet year'. Choose one with --choose"):
        ewe_bridge.read(path)
    assert_is_the_tarn(read_quietly(path, choose="Diet"))
    wet = ewe_bridge.balance(read_quietly(path, choose="Diet wet year"))
    assert wet.ee[3] == pytest.approx(1 / 3)


def test_a_workbook_with_a_model_on_each_sheet():
    path = CASES / "model_per_sheet/lakes.xlsx"
    with pytest.raises(ChoiceError, match="several models") as raised:
        ewe_bridge.read(path)
    assert raised.value.candidates == ["Tarn", "Mere"]
    assert_is_the_tarn(read_quietly(path, choose="Tarn"))
    mere = read_quietly(path, choose="Mere")
    assert (mere.metadata.name, mere.landings.sum()) == ("Mere", pytest.approx(2.2))
    assert mere.values("biomass").tolist() == [1, 8, 20, 40, 100]
    with pytest.raises(ChoiceError, match=r"no 'Loch' to choose. Choose from: 'Tarn', 'Mere'"):
        ewe_bridge.read(path, choose="Loch")


def test_each_model_of_a_workbook_gets_its_own_sheets_and_the_shared_ones(tmp_path):
    sheets = {"1985": INPUT, "2005": INPUT, "Diet 1985": DIET, "Diet 2005": OTHER_DIET}
    path = workbook(tmp_path / "years.xlsx", sheets | {"Landings": LANDINGS})
    assert_is_the_lagoon(read_quietly(path, choose="1985"))
    later = read_quietly(path, choose="2005")
    assert (later.diet[2, 1], later.landings.sum()) == (0.5, 1.1)


def test_a_model_and_one_of_the_diets_on_its_sheet_are_chosen_together(tmp_path):
    tarn = beside(cells(INPUT), cells(OTHER_DIET), cells(DIET))
    write_sheets(
        {"Tarn": tarn, "Mere": cells(INPUT), "Catch": cells(LANDINGS)}, tmp_path / "a.xlsx"
    )
    with pytest.raises(ChoiceError) as raised:
        ewe_bridge.read(tmp_path / "a.xlsx", choose="Tarn")
    assert raised.value.candidates == ["Tarn!J1", "Tarn!O1"]
    assert_is_the_lagoon(read_quietly(tmp_path / "a.xlsx", choose=["Tarn", "Tarn!O1"]))


def test_a_folder_of_several_models_and_a_workbook_of_group_tables_take_a_choice(tmp_path):
    for year, diet in (("1985", DIET), ("2005", OTHER_DIET)):
        save(tmp_path, {f"{year}-Basic input": INPUT, f"{year}-Diet": diet})
    model = ewe_bridge.read(tmp_path, choose="2005-Basic input.csv")
    assert model.diet[2, 1] == 0.5
    table = "group_name,TL,biomass,prod,catch.1\nTuna,4,{},0.5,0.1\nAlgae,1,9,50,0\n"
    path = workbook(tmp_path / "tables.xlsx", {"a": table.format(1), "b": table.format(2)})
    assert read_quietly(path, choose="b").groups[0].biomass == 2
    with pytest.raises(ChoiceError, match="holds one model"):
        ewe_bridge.read(SAMPLES / "pond.eiixml", choose="b")


@pytest.mark.parametrize("name", ["lagoon.xlsm", "lagoon.csv"])
@pytest.mark.parametrize("arrangement", ["beside", "below", "both"])
def test_several_tables_on_a_sheet(tmp_path, name, arrangement):
    groups, diet, landings = cells(INPUT), cells(DIET), [["Landings"], *cells(LANDINGS)]
    rows = {
        "beside": beside(diet, groups, landings),
        "below": [*groups, [], *diet, [], [], *landings],
        "both": [*beside(groups, diet), [], *landings],
    }[arrangement]
    if name.endswith(".csv"):
        (tmp_path / name).write_bytes(as_bytes(rows))
    else:
        write_sheets({"Sheet1": rows}, tmp_path / name)
    assert_is_the_lagoon(read_quietly(tmp_path / name))


def test_a_gap_within_one_table_does_not_part_it(tmp_path):
    def with_gap(rows):
        return as_bytes([[*row[:3], "", *row[3:]] for row in rows])

    assert_is_the_lagoon(read_quietly(save(tmp_path, saving=with_gap)))


def test_a_fault_is_told_by_its_cell_in_the_file(tmp_path):
    diet = cells(DIET.replace("0.75", "x"))
    write_sheets({"All": beside(cells(INPUT), diet)}, tmp_path / "beside.xlsx")
    with pytest.raises(FormatError, match="cell L3"):
        ewe_bridge.read(tmp_path / "beside.xlsx")
    reversed_diet = as_bytes([row[::-1] for row in diet]).decode()
    with pytest.raises(FormatError, match="cell B3"):
        ewe_bridge.read(save(tmp_path / "reversed", GRIDS | {"Diet composition": reversed_diet}))
    twice = LONG_DIET + '"Pelagics, small",Algae,0.1\n'
    with pytest.raises(FormatError, match=r"cell B6.*twice"):
        ewe_bridge.read(save(tmp_path / "long", GRIDS | {"Diet composition": twice}))


@pytest.mark.parametrize("title", ["diet", "links"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_long_diet(tmp_path, title, step):
    long = as_bytes([row[::step] for row in cells(LONG_DIET)]).decode()
    save(tmp_path, {"Basic input": INPUT, "Landings": LANDINGS, title: long})
    assert_is_the_lagoon(read_quietly(tmp_path))


def test_a_long_diet_with_units_and_each_predator_typed_once(tmp_path):
    long = (
        'Predator,Prey,Diet\n,,(%)\nRaie d’été,"Pelagics, small",75\n,Import,25\n'
        '"Pelagics, small",Algae,62.5\n,Detritus,37.5\n,Total,100\n'
    )
    assert_is_the_lagoon(read_quietly(save(tmp_path, GRIDS | {"Diet composition": long})))


def test_fleets_under_a_caption_in_the_table_of_groups(tmp_path):
    rows = cells(INPUT)
    catches = [["Nets", "Lines", "Nets"], ["0.1", "", ""], ["0.5", "0.25", "0.25"], [], []]
    rows = [[*[""] * 8, "Landings (t/km²)", "", "Discards"], *map(list.__add__, rows, catches)]
    model = read_quietly(save(tmp_path, {"groups": as_bytes(rows).decode(), "diet": DIET}))
    assert_is_the_lagoon(model)
    assert (model.fleet_names, model.discards.sum()) == (["Nets", "Lines"], 0.25)


NOTES = ["2019 survey", "", "see Table 2", "guess"]
CHANGES = {
    "reversed": lambda rows: [row[::-1] for row in rows],
    "notes last": lambda rows: [
        [*row, NOTES[line % 4] if line else "Notes"] for line, row in enumerate(rows)
    ],
    "notes first": lambda rows: [
        [NOTES[line % 4] if line else "Comment", *row] for line, row in enumerate(rows)
    ],
    "empty notes": lambda rows: [[*rows[0], "Notes"], *([*row, ""] for row in rows[1:])],
    "words under any heading": lambda rows: [[*rows[0], "Who"], *([*r, "Ana"] for r in rows[1:])],
    "reversed with notes": lambda rows: CHANGES["reversed"](CHANGES["notes last"](rows)),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("format", ["grids", "rpath"])
def test_reversed_columns_and_notes_in_every_table(tmp_path, format, change):
    ewe_bridge.write(ewe_bridge.read(SAMPLES / "bay.eiixml"), tmp_path / "bay", format=format)
    plain = ewe_bridge.read(tmp_path / "bay")
    for file in (tmp_path / "bay").iterdir():
        file.write_bytes(as_bytes(CHANGES[change](cells(file.read_text(encoding="utf-8")))))
    changed = ewe_bridge.read(tmp_path / "bay")
    assert (changed.fleet_names, changed.findings) == (plain.fleet_names, plain.findings)
    assert_same_balance(plain, changed)
    np.testing.assert_array_equal(changed.prices, plain.prices)


def test_a_stanza_heading_is_no_group_when_the_columns_are_reversed():
    model = read_quietly(CASES / "stanza_heading/g")
    assert model.group_names == ["Bass", "Mullet", "Algae", "Young cod", "Old cod", "Detritus"]


def test_discards_with_no_landings_are_warned_of():
    with pytest.warns(ModelWarning, match="no landings, only discards"):
        ewe_bridge.read(CASES / "discards_only")


def test_columns_sheets_and_blocks_that_are_not_read_are_named(tmp_path):
    unknown = "Group,Spring,Autumn\nRaie d’été,3,4.5\nAlgae,1.5,2\nDetritus,7,8.5\n"
    groups = [[*row, "Trawlers" if row[0] == "" else "0.5"] for row in cells(INPUT)]
    sheets = {"Groups": beside(groups, cells(unknown)), "Diet": cells(DIET), "Old": cells(unknown)}
    write_sheets(sheets, tmp_path / "lagoon.xlsx")
    told = " ".join(map(str, ewe_bridge.read(tmp_path / "lagoon.xlsx").findings))
    for name in ("'Trawlers' are not read", "sheet 'Groups', from cell K1", "sheet 'Old'"):
        assert name in told


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CASES / "lfs_pointer/tarn.eweaccdb", "Git LFS pointer .* 5,242,880 bytes.*git lfs pull"),
        (CASES / "ewe_output_taken_for_grid/ecosim/landings_monthly.csv", "results from EwE"),
        ("Biomass,P/B,Q/B,EE\n1.5,0.5,4,\n20.5,50,,0.5\n", "no column with their names"),
        ("TL,biomass,prod,accessibility\n3.1,0.5,4,0.8\n1,50,9,0\n", "no column with their names"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "declares entities"),
        ("2,,Algae,NO3,NO3,,,,1,1,9.5,50\n1,,Krill,NH4,NH4,,,,2,2,1.5,4\n", "for ECOTRAN.*xlsm"),
        ("Group,Cod,Algae\nBiomass,1,10\nP/B,0.5,50\nQ/B,4,\n", "a column for each group"),
        ("<!DOCTYPE html><html><body>A model</body></html>", "web page"),
    ],
)
def test_a_file_that_is_no_model_is_told_why_and_blocks_no_neighbour(tmp_path, content, cause):
    path = save(tmp_path, {"groups": INPUT, "diet": DIET, "landings": LANDINGS}) / "other.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content.read_bytes())
    with pytest.raises(NotAModelError, match=cause):
        ewe_bridge.read(path)
    assert_is_the_lagoon(read_quietly(tmp_path))


def test_a_grid_that_is_a_git_lfs_pointer_is_named_with_its_cause(tmp_path):
    shutil.copyfile(CASES / "lfs_pointer/tarn.eweaccdb", save(tmp_path) / "Discards.csv")
    with pytest.warns(ModelWarning, match=r"Discards\.csv.*git lfs pull"):
        ewe_bridge.read(tmp_path)


def test_a_model_beside_basic_input_has_its_own_row_in_a_batch(tmp_path):
    heavier = LANDINGS.replace("0.1,0.1", "0.2,0.2").replace("1.1,1.1", "1.2,1.2")
    others = {"Mere": INPUT, "Mere diet": OTHER_DIET, "Mere landings": heavier, "Draft": INPUT}
    (tmp_path / "in").mkdir()
    path = workbook(tmp_path / "in/lakes.xlsx", GRIDS | others)
    with pytest.warns(ModelWarning, match="also lists groups"):
        assert_is_the_lagoon(ewe_bridge.read(path))
    rows = ewe_bridge.run_batch(path.parent, tmp_path / "out", workers=1).to_frame()
    assert rows["path"].tolist() == ["lakes.xlsx/Basic input", "lakes.xlsx/Mere"]
    assert rows["catch"].tolist() == pytest.approx([1.1, 1.2])


@pytest.mark.parametrize("format", ["workbook", "rpath"])
def test_side_calculations_are_named_and_are_no_model(tmp_path, format):
    bay = ewe_bridge.read(SAMPLES / "bay.eiixml")
    with pytest.warns(ModelWarning):
        ewe_bridge.write(bay, tmp_path / "bay", format=format.replace("workbook", "grids"))
    sheets = {file.stem[4:]: cells(file.read_text("utf-8")) for file in tmp_path.glob("bay/*")}
    groups, diet = ("model", "diet") if format == "rpath" else ("Basic input", "Diet composition")
    sheets[groups] = beside(sheets[groups], sheets[groups][:9])
    sheets[diet] += [[], ["", "", "0.3", "0.4"], ["sum of fish", "", "0.5", "0.1"]]
    write_sheets(sheets, tmp_path / "bay.xlsx")
    with pytest.warns(ModelWarning) as caught:
        model = ewe_bridge.read(tmp_path / "bay.xlsx")
    text = " ".join(str(warning.message) for warning in caught)
    assert "below the table" in text
    assert "also lists groups" in text
    assert model.diet == pytest.approx(bay.diet)
    assert model.landings == pytest.approx(bay.landings)


@pytest.mark.parametrize("part", ["model", "diet", "stanzas", "stanza_groups"])
@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"Group,\0Type\n1,2\n", "NUL")])
def test_a_damaged_file_of_an_rpath_set_is_named(tmp_path, part, content, cause):
    folder = shutil.copytree(CASES / "growth_exponent", tmp_path / "set")
    file = next(folder.glob("*_base.csv" if part == "model" else f"*_{part}.csv"))
    file.write_bytes(content)
    with pytest.raises(FormatError, match=rf"{file.name}: .*{cause}"):
        ewe_bridge.read(folder)


def test_an_rpath_table_without_types_is_not_read_as_unfished_grids(tmp_path):
    folder = shutil.copytree(CASES / "growth_exponent", tmp_path / "set")
    file = next(folder.glob("*_base.csv"))
    file.write_bytes(as_bytes([[row[0], *row[2:]] for row in cells(file.read_text("utf-8"))]))
    with pytest.raises(FormatError, match="no column is headed 'Type'"):
        ewe_bridge.read(folder)


def test_a_table_of_biomass_and_consumption_alone_is_no_model(tmp_path):
    (tmp_path / "rations.csv").write_text("Name,QB,Biomass\nCod,4,1\nSprat,8,10\n")
    with pytest.raises(NotAModelError):
        ewe_bridge.read(tmp_path / "rations.csv")


@pytest.mark.parametrize("headings", ["Rpred,Rprey,preyper", "Predator species,Prey species,%"])
def test_a_long_diet_may_have_other_headings(tmp_path, headings):
    diet = LONG_DIET.replace("Predator,Prey,Proportion", headings)
    sheets = GRIDS | {"Diet composition": diet}
    assert_is_the_lagoon(read_quietly(workbook(tmp_path / "lagoon.xlsx", sheets)))


@pytest.mark.parametrize("lists_prey", [False, True])
def test_the_diet_may_be_in_the_table_of_groups(tmp_path, lists_prey):
    groups = cells(
        "Group,Biomass,PB,QB,EE,Catch\nSnapfin,0.5,0.6,4,,0.1\nGlimmer,4,1.5,10,,1\n"
        "Driftbug,10,20,80,,0\nGreenmat,20,60,,,0\nOoze,50,,,,\n"
    )
    header, *prey = cells(
        "Prey,Snapfin,Glimmer,Driftbug\nSnapfin,0,0,0\nGlimmer,1,0,0\nDriftbug,0,1,0\n"
        "Greenmat,0,0,0.75\nOoze,0,0,0.25\n"
    )
    diet = [header, *prey[::-1]] if lists_prey else [row[1:] for row in (header, *prey)]
    rows = [left + right for left, right in zip(groups, diet, strict=True)]
    (tmp_path / "tarn.csv").write_bytes(as_bytes(rows))
    with pytest.warns(ModelWarning, match="'Snapfin' to 'Driftbug' are read as the diets") as told:
        assert_is_the_tarn(ewe_bridge.read(tmp_path / "tarn.csv"))
    assert len(told) == 1
