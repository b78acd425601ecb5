import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import ewe_bridge
from ewe_bridge.jobs.batch.failures import Failure
from ewe_bridge.jobs.batch.state import STATE_FOLDER, BatchState, Record
from ewe_bridge.jobs.run import write_results
from formats.run_record import file_digest
from tests.ewe_bridge.jobs.batch.folders import BAY, POND, contents, fill, statuses, table
from tests.support import SAMPLES, cli, shared

FOUND = {
    "a/model.eiixml": "ok",
    "b/model.eiixml": "ok",
    "b/no extension": "ok",
    "cut.xml": "unreadable",
    "empty.EwEmdb": "unreadable",
    "empty.accdb": "unreadable",
    "grids/grids-Basic input.csv": "ok",
    "lacking.eiixml": "unsolvable",
    "noise.eweaccdb": "unreadable",
    "sets/north_model.csv": "ok",
    "sets/south_model.csv": "ok",
}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    root = tmp_path_factory.mktemp("mixed")
    files = {"a/model.eiixml": POND, "b/model.eiixml": BAY, "b/no extension": POND}
    files |= {"cut.xml": BAY.read_text(encoding="utf-8")[:900], "empty.EwEmdb": ""}
    files |= {"empty.accdb": ""}
    files |= {"noise.eweaccdb": "noise", "notes.txt": "Notes", "a/._model.eiixml": "Finder"}
    files |= {"catch.csv": SAMPLES / "catch/bay_catch.csv", "old/x.eiixml": POND}
    fill(root, files | {f"old/{STATE_FOLDER}/x.json": "", "out/earlier.eiixml": POND})
    pond = ewe_bridge.read(POND)
    ewe_bridge.write(pond, root / "grids", format="grids")
    ewe_bridge.write(pond, root / "sets/north_model.csv", format="rpath")
    ewe_bridge.write(ewe_bridge.read(BAY), root / "sets/south_model.csv", format="rpath")
    pond.groups[0].biomass = pond.groups[0].pb = float("nan")
    ewe_bridge.write(pond, root / "lacking.eiixml")
    with closing(sqlite3.connect(root / "survey.sqlite")) as database:
        database.execute("CREATE TABLE hauls (depth REAL)")
    result = cli("batch", root, "-o", root / "out", "--effort", "0,2", "--workers", 1, exit_code=1)
    return root / "out", result


def test_models_are_found_by_content_and_each_set_once(mixed):
    output, result = mixed
    assert statuses(table(output)) == FOUND
    assert set(table(output, "passed_over")["path"]) == {
        *("notes.txt", "catch.csv", "old", "survey.sqlite")
    }
    assert "Failed: 5" in result.stderr
    assert result.stdout == ""


def test_a_failed_row_has_its_cause(mixed):
    summary = table(mixed[0]).set_index("path")
    assert "cut short" in summary.loc["cut.xml", "message"]
    assert summary.loc["empty.EwEmdb", "message"].startswith("the file is empty")
    assert "Pike" in summary.loc["lacking.eiixml", "message"]


@pytest.mark.parametrize("name", ["spectra", "diagnosis", "reference_points", "indicators"])
def test_long_tables_hold_what_one_model_gives(mixed, name):
    long = table(mixed[0], name)
    assert list(long["path"].unique()) == [path for path in FOUND if FOUND[path] == "ok"]
    for path, source in (("a/model.eiixml", POND), ("b/model.eiixml", BAY)):
        alone = ewe_bridge.analyse(source, effort=[0, 2]).to_frame(name)
        alone = alone.filter(regex=r"^(?!catch\.|message|caution)")
        part = long[long["path"] == path].reset_index()[alone.columns]
        pd.testing.assert_frame_equal(part, alone, rtol=1e-10)


def test_the_summary_is_at_the_models_own_effort_even_if_that_is_not_asked_for(mixed):
    pond = table(mixed[0]).set_index("path").loc["a/model.eiixml"]
    # Pike, perch and roach, from the table in sample_models/README.md.
    assert pond["catch"] == pytest.approx(0.1 + 0.4 + 1)
    assert list(pond[["group_count", "fleet_count", "is_balanced"]]) == [6, 1, True]
    assert pond["checksum"] == file_digest(POND)
    alone = ewe_bridge.analyse(POND, effort=[1]).to_frame("indicators").iloc[0]
    assert pond["biomass_depletion"] == pytest.approx(alone["biomass_depletion"])


@pytest.mark.slow
def test_published_models_are_not_confused_with_their_exports(tmp_path):
    folder = shared("corpus/eiixml_pairs")
    summary = ewe_bridge.run_batch(folder, tmp_path, workers=2).to_frame()
    expected = {path.relative_to(folder).as_posix(): "ok" for path in folder.rglob("*.eiixml")}
    assert len(expected) == 135
    assert statuses(summary) == expected
    assert (summary["warning_count"] > 0).equals((summary["warnings"] != "").astype("boolean"))
    assert not summary["is_balanced"].all()


def test_estimates_of_another_name_are_a_model_of_their_own(tmp_path):
    pair = shared("corpus/eiixml_pairs/albatross_bay")
    files = {"Bay.eiixml": POND, "Bay-Basic estimates.csv": next(pair.glob("*.csv"))}
    root = fill(tmp_path / "in", files | {"Gulf-Basic estimates.csv": next(pair.glob("*.csv"))})
    batch = ewe_bridge.run_batch(root, tmp_path / "out", workers=1)
    assert list(batch.to_frame()["path"]) == ["Bay.eiixml", "Gulf-Basic estimates.csv"]
    assert batch.passed_over == {"Bay-Basic estimates.csv": "results exported from Bay.eiixml"}


def test_a_table_is_passed_over_only_if_it_holds_another_models_results(tmp_path):
    root = tmp_path / "in"
    write_results(ewe_bridge.analyse(POND), root / "run", overwrite=False, report=False)
    typed = "group,trophic_level,biomass,pb\nAlgae,1,100,50\nKrill,2.2,10,5\nCod,3.4,1,1\n"
    fill(root, {"a/pond.eiixml": POND, "a/fjord.csv": typed, "a/README.md": typed})
    fill(root, {"b/pond.eiixml": POND, "b/Basic estimates.csv": typed})
    fill(root, {"c/pond.eiixml": POND, "c/Basic estimates.csv": root / "run/balance.csv"})
    batch = ewe_bridge.run_batch(root, tmp_path / "out", workers=1)
    assert list(batch.to_frame()["path"]) == [
        *("a/fjord.csv", "a/pond.eiixml", "b/Basic estimates.csv", "b/pond.eiixml"),
        *("c/pond.eiixml", "run/pond-ecotroph.eiixml"),
    ]
    assert batch.passed_over["c/Basic estimates.csv"] == "results exported from c/pond.eiixml"
    assert batch.passed_over["run/groups.csv"] == "results of a run"


def test_a_locked_file_is_told_with_a_remedy():
    failure = Failure.of(PermissionError(13, "Permission denied", "bay.ewemdb"))
    assert failure.status == "unreadable"
    assert failure.message.startswith("bay.ewemdb: access to it is refused. If it is open in EwE")


def test_only_what_changed_is_redone(tmp_path, monkeypatch):
    root, output = fill(tmp_path / "in", dict.fromkeys("abcde", POND)), tmp_path / "out"
    shares = fill(tmp_path, {"shares.csv": "group,accessibility\n3,0.9\n"}) / "shares.csv"

    def run(output=output):
        return ewe_bridge.run_batch(root, output, workers=1, accessibility=shares, effort=range(3))

    assert run().reused_count == 0
    fill(root, {"a": BAY, "b": POND, "f": POND})  # The second is saved again, unchanged.
    (root / "c").unlink()
    BatchState(output)._file("d").write_text('{"version": 1, "pa', "utf-8")
    assert run().reused_count == 2
    assert len(list((output / STATE_FOLDER).iterdir())) == 5
    run(tmp_path / "fresh")
    assert contents(output) == contents(tmp_path / "fresh")
    shares.write_text("group,accessibility\n3,1\n", "utf-8")
    assert run().reused_count == 0


def test_every_choice_is_part_of_the_key(monkeypatch):
    from ewe_bridge.jobs.batch.analysing import Plan

    def digest(reading=None, settings=None, reports=False, annotate=False):
        return Plan(Path(), Path(), reading or {}, settings or {}, reports, annotate).digest()

    digests = [digest(), digest({"decimal": ","}), digest(reports=True), digest(annotate=True)]
    for settings in ({"top_down": 0.2}, {"top_down": 0.3}, {"accessibility": {1: 1, "Cod": 0}}):
        digests.append(digest(settings=settings))
    monkeypatch.setattr("ewe_bridge.jobs.batch.analysing.__version__", "99")
    assert len({*digests, digest()}) == 8


@pytest.mark.slow
def test_reports_and_copies_follow_their_models_and_spare_the_users_edits(tmp_path):
    root, output = fill(tmp_path / "in", {"x.eiixml": POND, "y.eiixml": POND}), tmp_path / "out"
    arguments = ("batch", root, "-o", output, "--workers", 1, "--annotate")
    cli(*arguments)
    copy = output / "by_model/x.eiixml/x-ecotroph.eiixml"
    copy.write_text("Edited in EwE", "utf-8")
    cli(*arguments, "--top-down", 0.1, exit_code=1)
    assert statuses(table(output)) == {"x.eiixml": "unwritable", "y.eiixml": "ok"}
    assert copy.read_text("utf-8") == "Edited in EwE"
    (root / "y.eiixml").unlink()
    cli(*arguments, "--top-down", 0.1, "--force", "--reports")
    assert ewe_bridge.read(copy).settings["top_down"] == 0.1
    assert [folder.name for folder in (output / "by_model").iterdir()] == ["x.eiixml"]
    assert 'href="by_model/x.eiixml/report.html"' in (output / "index.html").read_text("utf-8")
    assert BatchState(output).finished_key("x.eiixml")
    copy.with_name("report.html").unlink()
    assert not BatchState(output).finished_key("x.eiixml")


def test_state_of_version_1_is_read_and_any_other_is_redone(tmp_path):
    shutil.copytree(Path(__file__).with_name("state_version_1"), tmp_path / STATE_FOLDER)
    state = BatchState(tmp_path)
    record = state.load("pond.eiixml")
    assert record.summary["catch"] == pytest.approx(1.5)
    assert state.finished_key("pond.eiixml") == record.key != ""
    file = state._file("pond.eiixml")
    file.write_text(json.dumps(json.loads(file.read_text("utf-8")) | {"version": 2}), "utf-8")
    assert state.load("pond.eiixml") is None


def test_a_record_cannot_delete_outside_its_folder(tmp_path):
    state, precious = BatchState(tmp_path), fill(tmp_path, {"precious": "x"}) / "precious"
    (tmp_path / "by_model/a").mkdir(parents=True)
    record = Record("a", {}, files={"../../precious": file_digest(precious)})
    fill(state.folder, {"a.json": json.dumps(vars(record) | {"version": 1})})
    state.keep_only([])
    assert precious.exists()


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_loads_no_heavy_library(tmp_path):
    program = "import sys, ewe_bridge\nprint(ewe_bridge.run_batch('in', 'out'), *sys.modules)"
    fill(tmp_path, {"in/pond.eiixml": POND, "script.py": program})
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert done.stdout.startswith(b"Batch: 1 models, 0 failed")
    assert done.stderr == b""
    assert not {b"pandas", b"matplotlib"} & set(done.stdout.split())


def test_slips_are_told_once_and_leave_no_output(tmp_path):
    root, output = fill(tmp_path / "in", {"notes.txt": "Notes"}), tmp_path / "out"
    for arguments, words in [
        ((tmp_path / "none", "-o", output), "no such folder"),
        ((root, "-o", root), "never modified"),
        ((root, "-o", root / "notes.txt"), "is a file"),
        ((root, "-o", output, "--accessibility", tmp_path / "none.csv"), "none.csv"),
        ((root, "-o", output), "no model was found"),
    ]:
        assert words in cli("batch", *arguments, exit_code=1).stderr
    with pytest.raises(TypeError, match="no setting efort"):
        ewe_bridge.run_batch(root, output, efort=[1])
    assert not output.exists()
