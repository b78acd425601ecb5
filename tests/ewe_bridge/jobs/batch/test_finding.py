"""Files with several models or none, and two batches that want one folder."""

import pytest

import ewe_bridge
from ewe_bridge.jobs.batch.finding import _sources
from ewe_bridge.jobs.batch.identifying import Identity
from ewe_bridge.jobs.batch.lock import locked
from ewe_bridge.jobs.batch.state import STATE_FOLDER
from formats.errors import OutputError
from tests.ewe_bridge.jobs.batch.folders import POND, contents, fill
from tests.support import CASES, SAMPLES

LAKES = CASES / "model_per_sheet" / "lakes.xlsx"
QUICK = {"effort": [0, 1], "workers": 1}


def test_each_model_gets_a_row_and_files_that_are_none_are_no_failures(tmp_path):
    prebal = (CASES / "ewe_output_taken_for_grid" / "prebal").iterdir()
    files = {f"prebal/{file.name}": file for file in prebal} | {
        "lakes.xlsx": LAKES,
        "tarn.eweaccdb": CASES / "lfs_pointer" / "tarn.eweaccdb",
        "entity.eiixml": '<!DOCTYPE EwEModel [<!ENTITY a "b">]><EwEModel>&a;</EwEModel>',
        "nameless/table.csv": "Biomass,P/B,Q/B,EE\n1.5,0.5,4,\n20.5,50,,0.5\n",
    }
    batch = ewe_bridge.run_batch(fill(tmp_path / "in", files), tmp_path / "out", **QUICK)
    summary = batch.to_frame().set_index("path")
    assert summary["catch"].to_dict() == pytest.approx(
        {"lakes.xlsx/Mere": 2.2, "lakes.xlsx/Tarn": 1.1, "prebal/Tarn-Basic estimates.csv": 1.1}
    )
    assert summary["name"].tolist() == ["Mere", "Tarn", "Tarn"]
    causes = ("entities", "no column with their names", "results from EwE", "git lfs pull")
    for cause, reason in zip(causes, batch.passed_over.values(), strict=True):
        assert cause in reason


def test_a_choice_applies_to_the_files_that_have_it(tmp_path):
    variants = CASES / "variant_tables" / "diet_sheets" / "tarn.xlsx"
    folder = fill(tmp_path / "in", {"lakes.xlsx": LAKES, "tarn.xlsx": variants, "p.eiixml": POND})
    batch = ewe_bridge.convert_folder(
        folder, tmp_path / "out", format="workbook", choose=["mere", "Diet wet year"], workers=1
    )
    assert batch.to_frame()["target"].tolist() == ["lakes/Mere.xlsx", "p.xlsx", "tarn.xlsx"]
    assert ewe_bridge.read(tmp_path / "out/lakes/Mere.xlsx").landings.sum() == pytest.approx(2.2)
    assert ewe_bridge.read(tmp_path / "out/tarn.xlsx").diet[3, 2] == 0.5


def test_the_names_of_models_become_safe_and_distinct_folders():
    names = ("../up", "a/b", "A:B", "con", "..", "")
    folders = [path.removeprefix("x/") for path in _sources("x", Identity("whole", models=names))]
    assert folders == ["_._up", "a_b", "A_B_", "_con", "__", "_"]


def test_a_folder_belongs_to_one_batch(tmp_path):
    first = fill(tmp_path / "a", {"model.eiixml": POND, "gone.eiixml": POND})
    second = fill(tmp_path / "b", {"model.eiixml": SAMPLES / "bay.eiixml"})
    output = tmp_path / "out"
    with locked(output / STATE_FOLDER), pytest.raises(OutputError, match="another batch"):
        ewe_bridge.run_batch(first, output, **QUICK)
    assert not output.exists()
    ewe_bridge.run_batch(first, output, **QUICK)
    before = contents(output)
    with pytest.raises(OutputError, match=r"a batch of other models.*--force"):
        ewe_bridge.run_batch(second, output, **QUICK)
    assert contents(output) == before
    batch = ewe_bridge.run_batch(second, output, overwrite=True, **QUICK)
    assert batch.to_frame()["path"].tolist() == ["model.eiixml"]


@pytest.mark.slow
def test_the_same_models_may_be_moved_and_rearranged(tmp_path):
    root, output = fill(tmp_path / "in", {"a.eiixml": POND}), tmp_path / "out"
    ewe_bridge.run_batch(root, output, **QUICK)
    (root / "a.eiixml").rename(root / "b.eiixml")
    ewe_bridge.run_batch(root, output, **QUICK)
    (tmp_path / "all").mkdir()
    root.rename(tmp_path / "all/north")
    batch = ewe_bridge.run_batch(tmp_path / "all", output, **QUICK)
    assert batch.to_frame()["path"].tolist() == ["north/b.eiixml"]
    moved = (tmp_path / "all").rename(tmp_path / "moved")
    assert ewe_bridge.run_batch(moved, output, **QUICK).reused_count == 1
    (moved / "north/b.eiixml").write_bytes((SAMPLES / "bay.eiixml").read_bytes())
    assert ewe_bridge.run_batch(moved, output, **QUICK).reused_count == 0
