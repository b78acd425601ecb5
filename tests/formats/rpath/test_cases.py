"""Rpath's files as people keep them. The expected numbers are those of Rpath 1.0.0."""

import csv

import numpy as np
import openpyxl
import pytest

import ewe_bridge
from ewe_bridge import FormatError, ModelWarning
from tests.formats.rpath.tarn import assert_is_the_tarn, copied_case, edit, warnings_of
from tests.formats.tabular.saving import assert_same_balance
from tests.support import CASES, cli

JUVENILE, DRIFTBUG = 1, 3


def juvenile_values(model):
    balanced = ewe_bridge.balance(model)
    return balanced.biomass[JUVENILE], balanced.qb[JUVENILE], balanced.ee[JUVENILE]


@pytest.mark.parametrize("case", ["rpath_result_removals", "rpath_result_inf"])
def test_removals_are_the_catch_of_a_result_table(case):
    model = ewe_bridge.read(CASES / case / "tarn.csv")
    table = ewe_bridge.group_table(model)
    assert warnings_of(model) == []
    assert table["trophic_level"].tolist() == [4, 3, 2, 1, 1]
    assert table["biomass"].tolist() == [0.5, 4, 10, 20, 50]
    assert table.filter(like="catch.").sum(axis=1).tolist() == [0.1, 1, 0, 0, 0]


def test_a_stanza_with_its_own_growth_exponent_gets_rpaths_values():
    model = ewe_bridge.read(CASES / "growth_exponent")
    balanced = ewe_bridge.balance(model)
    assert juvenile_values(model) == pytest.approx((4.61112, 15.2224, 0.693974), rel=3e-6)
    assert balanced.ee[DRIFTBUG] == pytest.approx(0.450963, rel=2e-6)
    assert (balanced.is_balanced, balanced.findings, model.findings) == (True, [], [])


@pytest.mark.parametrize("name", ["tarn.eiixml", "tarn.xlsx"])
def test_for_ewe_such_stages_become_separate_groups_with_the_same_balance(tmp_path, name):
    model = ewe_bridge.read(CASES / "growth_exponent")
    with pytest.warns(ModelWarning, match="growth exponent .VBGF_d. of 0.6.*separate groups"):
        ewe_bridge.write(model, tmp_path / name)
    back = ewe_bridge.read(tmp_path / name)
    assert (back.stanzas, len(model.stanzas)) == ([], 1)
    assert juvenile_values(back) == pytest.approx(juvenile_values(model), rel=1e-6)


@pytest.mark.parametrize(("name", "format"), [("out", "rpath"), ("out.rds", None)])
def test_for_rpath_the_exponent_is_kept(tmp_path, name, format):
    model = ewe_bridge.read(CASES / "growth_exponent")
    ewe_bridge.write(model, tmp_path / name, format=format)
    back = ewe_bridge.read(tmp_path / name)
    assert (back.stanzas, warnings_of(back)) == (model.stanzas, [])


def test_stages_whose_z_is_not_their_pb_get_rpaths_values_as_separate_groups(tmp_path):
    folder = copied_case("growth_exponent", tmp_path)
    edit(folder / "tarn_2001_base.csv", "Glimmer_juv,0,NA,2.5", "Glimmer_juv,0,NA,5")
    with pytest.warns(ModelWarning, match="a Z of 2.5 but a P/B of 5.*rpath.stanzas"):
        model = ewe_bridge.read(folder)
    assert juvenile_values(model) == pytest.approx((4.61112, 15.2224, 0.693974 / 2), rel=3e-6)


def test_an_impossible_exponent_is_named(tmp_path):
    folder = copied_case("growth_exponent", tmp_path)
    edit(folder / "tarn_stanza_groups.csv", "0.25,0.6", "0.25,1")
    assert "its growth exponent is 1" in cli("balance", folder, exit_code=1).output


@pytest.mark.parametrize("name", ["", "tarn_2001_base.csv"])
def test_among_two_stanza_tables_the_one_named_like_its_companion_is_read(name):
    with pytest.warns(ModelWarning, match="tarn_stanza_groups.csv.*tarn_stanza_groups_trial"):
        model = ewe_bridge.read(CASES / "variant_tables/two_stanza_files" / name)
    # With the exponent 2/3 we keep EwE's plus group, which Rpath lacks.
    assert juvenile_values(model) == pytest.approx((2.37881, 14.6803, 0.672606), rel=1e-4)


def test_the_other_stanza_table_can_be_chosen():
    folder = CASES / "variant_tables/two_stanza_files"
    model = ewe_bridge.read(folder, choose="tarn_stanza_groups_trial.csv")
    assert juvenile_values(model)[0] == pytest.approx(4.61112, rel=3e-6)


@pytest.mark.parametrize("entered_ee", ["NA", "0", "0.8"])
def test_a_biomass_of_zero_is_a_value(tmp_path, entered_ee):
    folder = copied_case("zero_biomass", tmp_path)
    edit(folder / "tarn_model.csv", "Ghostray,0,0,0.4,2,NA", f"Ghostray,0,0,0.4,2,{entered_ee}")
    model = ewe_bridge.read(folder)
    balanced = ewe_bridge.balance(model)
    assert (balanced.biomass[0], balanced.ee[0], balanced.trophic_level[0]) == (0, 0, 4)
    assert balanced.is_balanced
    assert len(warnings_of(model)) == (entered_ee == "0.8")
    assert_is_the_tarn(model)


def test_a_group_of_no_biomass_that_is_caught_unbalances_the_model():
    model = ewe_bridge.read(CASES / "zero_biomass")
    model.landings[0, 0] = 0.2
    with pytest.warns(ModelWarning, match="not balanced: its biomass is 0, but 0.2 of it"):
        assert not ewe_bridge.balance(model).is_balanced


def test_a_group_of_no_biomass_changes_no_spectrum():
    with_absent = ewe_bridge.analyse(CASES / "zero_biomass")
    without = ewe_bridge.analyse(CASES / "r_object/tarn_params.rds")
    np.testing.assert_allclose(with_absent.spectra.biomass, without.spectra.biomass, rtol=1e-12)


def test_a_biomass_of_zero_is_written_so_that_each_program_balances(tmp_path):
    model = ewe_bridge.read(CASES / "zero_biomass")
    changes = ewe_bridge.write(model, tmp_path / "tarn.eiixml")
    ewe_bridge.write(model, tmp_path / "tarn", format="rpath")
    for_ewe, for_rpath = (ewe_bridge.read(tmp_path / name) for name in ("tarn.eiixml", "tarn"))
    assert any("'Ghostray' becomes 1e-12" in change for change in changes)
    assert (for_ewe.groups[0].biomass, for_rpath.groups[0].biomass) == (1e-12, 0)
    assert_is_the_tarn(for_ewe)


@pytest.fixture
def workbook():
    return openpyxl.load_workbook(CASES / "rpath_columns_split_over_sheets/tarn.xlsx")


def saved(workbook, path):
    workbook.save(path)
    return ewe_bridge.read(path)


@pytest.mark.parametrize("name", ["tarn.xlsx", "tarn.xlsm"])
def test_fates_and_catches_come_from_other_sheets(workbook, tmp_path, name):
    model = saved(workbook, tmp_path / name)
    assert_is_the_tarn(model)
    assert warnings_of(model) == []


def test_sheets_as_ecotran_has_them(workbook, tmp_path):
    workbook.copy_worksheet(workbook["Fishing"]).title = "pedigree_Landings"
    workbook["pedigree_Landings"]["C3"] = 0.5
    workbook["Fishing"]["C1"] = "Skiffs (t/km2/year)"
    workbook["Fishing"]["C3"], workbook["Discards"]["C3"] = 0.75, 0.25
    main = workbook["Main"]
    main["K1"], main["P1"], main["E10"] = "PB/QB", "Group (repeated)", "Changed the diets in May"
    model = saved(workbook, tmp_path / "tarn.xlsm")
    assert (model.landings[1, 0], model.discards[1, 0], model.groups[0].pq) == (0.75, 0.25, 0.15)
    (warning,) = warnings_of(model)
    assert "pedigree_Landings" in warning


def test_in_such_a_workbook_a_biomass_of_zero_beside_an_ee_is_estimated(workbook, tmp_path):
    workbook["Main"]["G3"] = 0
    assert_is_the_tarn(saved(workbook, tmp_path / "tarn.xlsm"))


def test_a_missing_or_doubled_sheet_of_catches_is_named(workbook, tmp_path):
    workbook.copy_worksheet(workbook["Fishing"]).title = "Fishing 2010"
    with pytest.raises(FormatError, match="'Fishing' and 'Fishing 2010' are each"):
        saved(workbook, tmp_path / "doubled.xlsx")
    del workbook["Fishing"], workbook["Fishing 2010"]
    assert "give the landings" in warnings_of(saved(workbook, tmp_path / "missing.xlsx"))[0]


@pytest.mark.parametrize(
    "change",
    [
        lambda row, number: row[::-1],
        lambda row, number: [*row, f"seen by Ana in {number}" if number else "Notes"],
        lambda row, number: [*row, f"survey {number}" if number else "Where from"],
        lambda row, number: [*row[:2], "checked" if number else "Comment", *row[2:]][::-1],
    ],
    ids=["reversed", "notes", "notes under any heading", "both"],
)
def test_every_table_may_be_reversed_or_have_notes(tmp_path, change):
    model = ewe_bridge.read(CASES / "growth_exponent")
    model.groups[0].pedigree["catch"] = ewe_bridge.PedigreeLevel("±30%", confidence_percent=30)
    ewe_bridge.write(model, tmp_path / "tarn", format="rpath")
    for path in (tmp_path / "tarn").iterdir():
        rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(change(row, number) for number, row in enumerate(rows))
    back = ewe_bridge.read(tmp_path / "tarn")
    assert_same_balance(model, back)
    assert (back.stanzas, warnings_of(back)) == (model.stanzas, [])
    assert back.groups[0].pedigree["catch"].confidence_percent == 30


def test_a_column_of_numbers_that_is_not_read_is_named(tmp_path):
    folder = copied_case("zero_biomass", tmp_path)
    lines = (folder / "tarn_model.csv").read_text(encoding="utf-8").splitlines()
    lines = [f"{lines[0]},Canoes", *(f"{line},0.5" for line in lines[1:])]
    (folder / "tarn_model.csv").write_text("\n".join(lines), encoding="utf-8")
    with pytest.warns(ModelWarning, match="'Canoes' are not read"):
        assert_is_the_tarn(ewe_bridge.read(folder))


def test_a_note_under_a_sheet_of_catches_is_ignored(tmp_path):
    workbook = openpyxl.load_workbook(CASES / "rpath_columns_split_over_sheets" / "tarn.xlsx")
    for sheet in workbook:
        if sheet.title in ("Fishing", "Landings"):
            sheet.cell(sheet.max_row + 3, sheet.max_column, "checked in May")
    workbook.save(tmp_path / "tarn.xlsx")
    assert_is_the_tarn(ewe_bridge.read(tmp_path / "tarn.xlsx"))
