import shutil

import numpy as np
import pytest
from pyopenvba.access import AccessDatabase

import ewe_bridge
from formats.errors import FormatError
from formats.ewe_database.access.adapter import AccessFile
from formats.ewe_database.draft import Draft
from formats.ewe_database.losses import Losses
from formats.ewe_database.tables import DatabaseTable
from formats.parts import Fleet, Group
from tests.formats.ewe_database.databases import (
    access_file,
    blank_access,
    cells,
    check_indexes,
    dangling,
    real_model,
)
from tests.formats.ewe_database.models import content, lagoon, rewritten, store
from tests.support import SAMPLES, cli, program, shared_files
from validation.access_cells import TOLERANCE, beside_mdbtools, exported, table_names

LONG_TEXT = 'Résumé, "鱼"\r\n' * 3000


def assert_mdbtools_agrees(path, database):
    program("mdb-export")
    found = beside_mdbtools(path, database)
    assert (found.mismatches, found.worst_number <= TOLERANCE) == ([], True)


@pytest.mark.parametrize("path", shared_files("corpus/access/*/*db"))
def test_an_annotated_copy_differs_in_its_remarks_alone(path, tmp_path):
    model = real_model(path)
    for number, group in enumerate(model.groups):
        group.remark += "Result. " * (number % 40 + 1)
    model.metadata.description += LONG_TEXT
    again = rewritten(model, tmp_path / path.name)
    edited = ("Auxillary", "EcopathModel")
    assert cells(again.database, skip=edited) == cells(model.database, skip=edited)


def test_an_unedited_copy_has_the_same_bytes(tmp_path):
    source = access_file("anchovy_bay_spatial")
    cli("convert", source, tmp_path / "copy.ewemdb")
    assert (tmp_path / "copy.ewemdb").read_bytes() == source.read_bytes()


@pytest.mark.parametrize("folder", ["rpath_test", "black_sea"])  # Jet 4, and ACE
@pytest.mark.slow
def test_mdbtools_finds_only_the_intended_cells_changed(folder, tmp_path):
    program("mdb-export")
    source = access_file(folder)
    model, path = ewe_bridge.read(source), tmp_path / source.name
    model.groups[1].name, model.groups[1].biomass = "Lançon, 鱼", 0.125
    model.groups[2].remark = model.metadata.description = LONG_TEXT
    model.diet[np.flatnonzero(model.diet[:, 1])[0], 1] = 0.75
    store(model, path)
    changed = {}
    for table in table_names(source):
        before, after = exported(source, table), exported(path, table)
        if table == "Auxillary":
            assert [row["remark"] for row in after if row not in before] == [LONG_TEXT]
            assert len(after) == len(before) + 1
            continue
        for old, new in zip(before, after, strict=True):
            for column in (column for column in old if old[column] != new[column]):
                changed.setdefault((table, column), []).append(new[column])
    assert changed == {
        ("EcopathGroup", "groupname"): ["Lançon, 鱼"],
        ("EcopathGroup", "biomass"): ["0.125"],
        ("EcopathModel", "description"): [LONG_TEXT],
        ("EcopathDietComp", "diet"): ["0.75"],
    }


# The North Sea file has usage maps that start above pages which it must add to them.
@pytest.mark.parametrize("folder", ["anchovy_bay_spatial", "north_sea_1990_unbalanced"])
@pytest.mark.slow
def test_groups_and_fleets_come_and_go(folder, tmp_path):
    source = access_file(folder)
    model, path = ewe_bridge.read(source), tmp_path / source.name
    model.remove_group(0)
    model.remove_fleet(0)
    model.landings[model.add_group(Group("Jellies", pb=3)), 0] = 0.5
    model.add_fleet(Fleet("Divers"))
    again = rewritten(model, path)
    assert dangling(again.database) <= dangling(model.database)
    assert_mdbtools_agrees(path, again.database)
    check_indexes(path)


def test_a_template_takes_a_model_built_in_python(tmp_path):
    again = rewritten(lagoon(), tmp_path / "lagoon.eweaccdb", blank_access())
    assert dangling(again.database) == set()
    assert len(again.database.rows("Pedigree")) == 34 + 2
    assert_mdbtools_agrees(tmp_path / "lagoon.eweaccdb", again.database)


def test_an_eiixml_becomes_a_database_with_every_cell_and_sound_indexes(tmp_path):
    model, path = ewe_bridge.read(access_file("black_sea")), tmp_path / "b.eweaccdb"
    store(model, tmp_path / "a.eiixml")
    cli("convert", tmp_path / "a.eiixml", path, "--template", blank_access())
    database, blank = AccessFile(path).read(), AccessFile(blank_access()).read()
    assert cells(database, skip=["UpdateLog"]) == cells(model.database, skip=["UpdateLog"])
    assert database["UpdateLog"] == blank["UpdateLog"]
    assert_mdbtools_agrees(path, database)
    check_indexes(path)
    # An edit goes down each index that was built in bulk, from its root to a leaf.
    model = ewe_bridge.read(path)
    model.remove_group(7)
    rewritten(model, tmp_path / "c.eweaccdb")
    check_indexes(tmp_path / "c.eweaccdb")


def test_a_template_gets_a_plug_ins_tables_and_says_what_it_has_no_column_for(tmp_path):
    model, path = ewe_bridge.read(access_file("anchovy_bay_spatial")), tmp_path / "a.eweaccdb"
    model.database["EcopathModel"].columns["Funder"] = "text"
    model.database["EcopathModel"].rows[0]["funder"] = "Nobody"
    assert model.database["EcopathModel"].rows[0]["stepsperyear"] == 12  # EwE never reads it.
    (phrase,) = store(model, path, blank_access())
    assert "EcopathModel.Funder" in phrase
    assert "StepsPerYear" not in phrase
    again = ewe_bridge.read(path)
    assert content(again) == content(model)
    assert cells(again.database)["cunit"] == cells(model.database)["cunit"]
    assert AccessDatabase(path).table("cUnit").primary_key.column_names == ["DBID"]


def test_hundreds_of_short_rows_and_an_indexed_memo(tmp_path):
    model = rewritten(lagoon(), tmp_path / "lagoon.eiixml")
    draft = Draft(model.database, "", Losses())
    for number in range(1, 600):
        draft.insert("EcosimShape", ShapeID=number, ShapeType=8)
    taxa = [{"taxonid": 1, "sourcekey": "key " * 100}, {"taxonid": 2, "sourcekey": "42"}]
    draft.database.add(
        DatabaseTable("EcopathTaxon", {"TaxonID": "long", "SourceKey": "text"}, taxa)
    )
    draft.insert("EcopathGroupTaxon", TaxonID=1, EcopathGroupID=3)
    model.database = draft.database
    model = rewritten(model, tmp_path / "a.eweaccdb", blank_access())
    model.remove_group(2)
    database = rewritten(model, tmp_path / "b.eweaccdb").database
    assert [row["sourcekey"] for row in database.rows("EcopathTaxon")] == ["42"]
    assert len(database.rows("EcosimShape")) == 599
    assert_mdbtools_agrees(tmp_path / "b.eweaccdb", database)
    check_indexes(tmp_path / "b.eweaccdb")


def test_what_an_old_database_cannot_hold_is_reported(tmp_path):
    model = ewe_bridge.read(access_file("rpath_test"))
    model.groups[0].name, model.groups[0].energy_content = "x" * 49 + "🐟", 2.0
    model.metadata.description = ""
    model.time_series = lagoon().time_series[:1]
    del model.time_series[0].series[2]
    left_out = "; ".join(store(model, tmp_path / "old.ewemdb"))
    assert "cut to 50 characters" in left_out and "EcopathGroup.Energy" in left_out
    again = ewe_bridge.read(tmp_path / "old.ewemdb")
    assert again.groups[0].name == "x" * 49
    assert again.database.rows("EcopathModel")[0]["description"] is not None
    assert again.database.rows("EcosimTimeSeriesDataset")[0]["numyears"] == 3
    assert again.time_series[0].series[1].values.tolist() == [1, 0, 2]


def test_a_copy_of_the_newer_engine_under_the_older_extension_is_reported(tmp_path):
    (phrase,) = store(lagoon(), tmp_path / "lagoon.ewemdb", blank_access())
    assert ".eweaccdb" in phrase


def test_a_template_must_be_a_blank_database(tmp_path):
    arguments = ("convert", SAMPLES / "pond.eiixml", tmp_path / "pond.eweaccdb")
    for template, message in (
        (access_file("rpath_test"), "must be blank"),
        (SAMPLES / "bay.eiixml", "not an Access database"),
    ):
        assert message in cli(*arguments, "--template", template, exit_code=1).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_source_that_has_gone_is_named(tmp_path):
    source = shutil.copyfile(access_file("rpath_test"), tmp_path / "gone.ewemdb")
    model = ewe_bridge.read(source)
    source.unlink()
    with pytest.raises(FormatError, match=r"gone\.ewemdb: this file does not exist"):
        ewe_bridge.write(model, tmp_path / "copy.ewemdb")
