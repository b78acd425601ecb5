"""An Rpath set and other tables in one folder."""

import shutil

import pytest

import ewe_bridge
from ewe_bridge import ModelWarning
from formats.errors import NotAModelError
from tests.formats.rpath.tarn import copied_case, edit
from tests.support import CASES


@pytest.fixture
def folder(tmp_path):
    return copied_case("zero_biomass", tmp_path)


def test_a_table_of_results_is_not_replaced_by_the_model_table_beside_it(folder):
    for file in list(folder.iterdir()):
        file.rename(file.with_name(f"draft_{file.name}"))
    results = shutil.copy(CASES / "rpath_result_removals" / "tarn.csv", folder)
    model = ewe_bridge.read(results)
    assert model.group_names == ["Snapfin", "Glimmer", "Driftbug", "Greenmat", "Ooze"]
    assert model.landings.sum() == pytest.approx(1.1)


def test_a_side_table_does_not_make_the_set_an_unfished_model(folder):
    (folder / "tarn_pedigree_notes.csv").write_text("Group,Why\nSnapfin,survey\nGlimmer,guess\n")
    with pytest.raises(NotAModelError):
        ewe_bridge.read(folder / "tarn_pedigree_notes.csv")


def test_catches_beside_an_unfished_model_table_are_named(tmp_path):
    folder = copied_case("growth_exponent", tmp_path)
    (folder / "landings.csv").write_text("Group,Skiffs\nSnapfin,0.1\nGlimmer_adu,1\n")
    assert ewe_bridge.read(folder).findings == []
    edit(folder / "tarn_2001_base.csv", "1,0.1,0", "1,0,0")
    edit(folder / "tarn_2001_base.csv", "1,1,0", "1,0,0")
    with pytest.warns(ModelWarning, match="landings.csv: this table is ignored"):
        ewe_bridge.read(folder)


def test_lost_properties_and_costs_are_named(folder, tmp_path):
    model = ewe_bridge.read(folder)
    assert ewe_bridge.write(model, tmp_path / "plain", format="rpath") == []
    model.metadata.currency_code, model.fleets[0].fixed_cost_percent = 3, 10
    with pytest.warns(ModelWarning, match="costs of fleets; properties such as .* units"):
        ewe_bridge.write(model, tmp_path / "described", format="rpath")
