"""What else lies in a folder or workbook must not change which model is read."""

import shutil
from pathlib import Path

import pytest

import ewe_bridge
from formats.errors import FormatError
from formats.findings import ModelWarning
from formats.tabular.workbook import write_sheets
from tests.formats.tabular.saving import (
    DIET,
    GRIDS,
    INPUT,
    LANDINGS,
    assert_is_the_lagoon,
    cells,
    read_quietly,
    save,
)

POND = Path(__file__).parents[2] / "sample_models" / "pond.eiixml"
SERIES = "Name,Rays\nPool code,1\nType,6\n2001,0.1\n2002,0.2\n"
GROUP_TABLE = "group_name,TL,biomass,prod,catch.1\nTuna,4,1,0.5,0.1\nAlgae,1,9,50,0\n"


def write_pond_for_rpath(path):
    with pytest.warns(ModelWarning, match="left out"):
        ewe_bridge.write(ewe_bridge.read(POND), path, format="rpath")


def test_a_workbook_is_one_model_whatever_is_in_or_beside_it(tmp_path):
    sheets = GRIDS | {"Series": SERIES, "EcoTroph": GROUP_TABLE}
    write_sheets({name: cells(text) for name, text in sheets.items()}, tmp_path / "lagoon.xlsx")
    write_pond_for_rpath(tmp_path / "pond_model.csv")
    assert_is_the_lagoon(read_quietly(tmp_path / "lagoon.xlsx"))


def test_grids_beside_an_rpath_set_keep_their_diet(tmp_path):
    save(tmp_path, {f"lagoon-{title}": text for title, text in GRIDS.items()})
    write_pond_for_rpath(tmp_path / "pond_model.csv")
    assert_is_the_lagoon(read_quietly(tmp_path / "lagoon-Diet composition.csv"))
    assert read_quietly(tmp_path / "pond_diet.csv").source_format == "rpath"
    with pytest.warns(ModelWarning, match="lagoon-Basic input.csv: this file is ignored"):
        ewe_bridge.read(tmp_path)


def test_time_series_of_discards_are_not_the_discards_grid(tmp_path):
    assert_is_the_lagoon(read_quietly(save(tmp_path, GRIDS | {"discards": SERIES})))


def test_tables_with_serial_numbers_are_one_model(tmp_path):
    estimates = "Group,TL,B,P/B\nAlgae,1,1234.5,50\n"
    tables = {"Basic input": INPUT, "Basic estimates": estimates, "Diet": DIET, "Catch": LANDINGS}
    save(tmp_path, {f"Table S{n} {title}": tables[title] for n, title in enumerate(tables, 1)})
    with pytest.warns(ModelWarning, match="named differently"):
        assert_is_the_lagoon(ewe_bridge.read(tmp_path))


def test_a_folder_that_is_no_model_says_what_it_holds(tmp_path):
    with pytest.raises(FormatError, match="holds no model file"):
        ewe_bridge.read(tmp_path)
    with pytest.raises(FormatError, match=r"holds time series \(discards.csv\), but no groups"):
        ewe_bridge.read(save(tmp_path, {"discards": SERIES}))
    shutil.copy(POND, tmp_path)
    with pytest.raises(FormatError, match=r"Give that file: .*pond\.eiixml"):
        ewe_bridge.read(tmp_path)
    shutil.copy(POND, tmp_path / "other.eiixml")
    with pytest.raises(FormatError, match=r"holds 2 models.*batch"):
        ewe_bridge.read(tmp_path)
    with pytest.warns(ModelWarning, match="from its tables, and not from other.eiixml"):
        assert_is_the_lagoon(ewe_bridge.read(save(tmp_path)))


def test_a_set_can_be_written_into_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_pond_for_rpath(".")
    assert read_quietly(".").group_names == ewe_bridge.read(POND).group_names
