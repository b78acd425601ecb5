import pytest

import ewe_bridge
from ewe_bridge.jobs.batch.converting import target_names
from tests.ewe_bridge.jobs.batch.folders import BAY, POND, fill, statuses
from tests.support import cli


def group_count(path):
    return len(ewe_bridge.read(path).groups)


def test_a_folder_keeps_its_layout_and_names_never_clash(tmp_path):
    files = {"x.eiixml": POND, "x.xml": BAY, "sub/x.eiixml": BAY, "bad.eiixml": "", "a.txt": "A"}
    root = fill(tmp_path, files)
    result = cli("convert", root, root / "out", "--to", "rpath", "--workers", 1, exit_code=1)
    assert "bad.eiixml failed: the file is empty" in result.stderr
    assert "left out" in result.stderr
    names = ("x_eiixml", "x_xml", "sub/x")
    assert [group_count(root / "out" / name) for name in names] == [6, 20, 20]

    again = ewe_bridge.convert_folder(root, root / "out", format="rpath", workers=1)
    assert statuses(again.to_frame()) == {
        "bad.eiixml": "unreadable",
        **dict.fromkeys(["x.eiixml", "x.xml", "sub/x.eiixml"], "unwritable"),
    }


@pytest.mark.slow
def test_a_folder_of_tables_is_one_model_until_another_joins_it(tmp_path):
    root = tmp_path / "pond"
    ewe_bridge.write(ewe_bridge.read(POND), root, format="rpath")
    cli("convert", root, tmp_path / "one.eiixml")
    cli("convert", root, tmp_path / "grids", "--to", "grids")
    assert group_count(tmp_path / "one.eiixml") == group_count(tmp_path / "grids") == 6
    fill(root, {"more/bay.eiixml": BAY})
    cli("convert", root, tmp_path / "many", "--to", "eiixml", "--workers", 1)
    assert sorted(map(group_count, (tmp_path / "many").rglob("*.eiixml"))) == [6, 20]


def test_many_models_need_a_format(tmp_path):
    root = fill(tmp_path / "in", {"pond.eiixml": POND})
    assert "--to FORMAT" in cli("convert", root, tmp_path / "out", exit_code=2).stderr
    with pytest.raises(ewe_bridge.FormatError, match="no format 'none'"):
        ewe_bridge.convert_folder(root, tmp_path / "out", format="none")


def test_a_name_that_settles_one_clash_makes_no_other():
    paths = ["a.xml", "A.xml", "a_xml.mdb", "a", "a.mdb"]
    assert len({name.casefold() for name in target_names(paths, ".csv").values()}) == len(paths)


def test_warnings_wait_for_the_progress_bar(tmp_path, recwarn):
    root, seen = fill(tmp_path / "in", {"a": POND, "b": POND}), []

    def progress(done, total):
        seen.append(len(recwarn))

    ewe_bridge.convert_folder(root, tmp_path / "out", format="rpath", workers=1, progress=progress)
    assert seen == [0, 0]
    assert len(recwarn) == 2
