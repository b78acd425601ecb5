"""A database that is written with no template."""

from collections import Counter

import numpy as np
import pytest

import ewe_bridge
from ewe_bridge import ModelWarning
from formats.ewe_database.access import building
from formats.ewe_database.access.adapter import AccessFile
from formats.ewe_database.blank.pedigree import usual_levels
from formats.ewe_database.blank.versions import NEWER, OLDER, lost_in_older, tables_of
from formats.ewe_database.tables import Database, DatabaseTable
from tests.formats.ewe_database.databases import access_file, blank_access, cells, check_indexes
from tests.formats.ewe_database.models import content, edit_at_random, lagoon, rewritten
from tests.support import SAMPLES, cli, program, shared
from validation import new_databases
from validation.access_cells import beside_mdbtools, exported


def version_of(model):
    (row,) = model.database.rows("UpdateLog")
    return round(row["version"], 6)


def broken_rules(model):
    """The cells of a written database that Access itself would have refused."""
    broken = set()
    for table in tables_of(version_of(model)):
        for row in model.database.rows(table.name):
            for column in table.columns:
                cell = row[column.name.lower()]
                if (cell is None and column.is_required) or (
                    cell == "" and not column.may_be_empty
                ):
                    broken.add((table.name, column.name))
        for key in table.foreign_keys:
            parents = model.database.rows(key.parent_table)
            used = {row[key.column.lower()] for row in model.database.rows(table.name)}
            if used - {None} - {row[key.parent_column.lower()] for row in parents}:
                broken.add((table.name, key.column))
    return broken


@pytest.mark.parametrize(
    ("version", "columns", "primary_keys"), [(OLDER, 539, 65), (NEWER, 566, 67)]
)
def test_every_table_is_as_in_a_database_that_ewe_made(version, columns, primary_keys):
    program("mdb-schema")
    shared(new_databases.MADE_BY_EWE[version])
    ours, theirs = new_databases.both_schemas(version)
    assert ours == theirs
    counts = Counter(fact[0] for fact in theirs)
    assert (counts["column"], counts["primary key"]) == (columns, primary_keys)
    assert counts["relationship"] == 82
    assert counts["required"] > 300 and counts["default"] > 300
    assert counts["unique"] >= 16 and counts["not empty"] > 10


def test_the_blank_file_has_the_tables_that_the_writer_assumes(tmp_path):
    stored = AccessFile(tmp_path, building.blank_file(OLDER)).read()
    stored["UpdateLog"].rows.clear()
    assumed = building.blank_tables(OLDER)
    assert {table.name: table for table in stored} == {table.name: table for table in assumed}


def test_the_pedigree_levels_have_the_values_of_ewes():
    def values(rows):
        return [(row["varname"], row["indexvalue"], row["confidence"]) for row in rows]

    theirs = AccessFile(blank_access()).read().rows("Pedigree")
    assert values(usual_levels().rows) == values(theirs)


@pytest.mark.parametrize("name", ["bay", "pond"])
def test_a_sample_becomes_a_database_for_ewe_6_6(name, tmp_path):
    source, target = SAMPLES / f"{name}.eiixml", tmp_path / "new.eweaccdb"
    assert "Warning" not in cli("convert", source, target).stderr
    again = ewe_bridge.read(target)
    assert content(again) == content(ewe_bridge.read(source))
    assert version_of(again) == OLDER
    assert again.database.rows("EcosimModel") == [{"modelid": 1, "forcepoints": 1200}]
    assert broken_rules(again) == set()
    check_indexes(target)


def test_a_model_from_tables_is_named_after_the_file(tmp_path):
    cli("convert", SAMPLES / "pond.eiixml", tmp_path / "tables", "--to", "rpath")
    model = ewe_bridge.read(tmp_path / "tables")
    model.metadata.name = ""
    ewe_bridge.write(model, tmp_path / "Mere.eweaccdb")
    again = ewe_bridge.read(tmp_path / "Mere.eweaccdb")
    assert (again.metadata.name, model.metadata.name) == ("Mere", "")
    assert len(again.database.rows("Pedigree")) >= 34
    assert broken_rules(again) == set()
    assert ewe_bridge.balance(again).ee == pytest.approx(ewe_bridge.balance(model).ee, rel=1e-5)


def test_a_value_that_only_the_newer_version_holds_chooses_it(tmp_path):
    model = ewe_bridge.read(SAMPLES / "pond.eiixml")
    model.groups[0].energy_content = 2.5
    with pytest.warns(ModelWarning, match=r"needs EwE 6\.7 .* EcopathGroup\.Energy"):
        again = rewritten(model, tmp_path / "pond.eweaccdb")
    assert (version_of(again), again.groups[0].energy_content) == (NEWER, 2.5)


@pytest.mark.parametrize(
    ("table", "column", "values", "is_lost"),
    [
        ("EcosimScenarioCapacityDrivers", "Target", [115, None], False),
        ("EcosimScenarioCapacityDrivers", "Target", [115, 0], True),
        ("EcospaceScenarioCapacityDrivers", "Target", [100], False),
        ("EcospaceScenarioCapacityDrivers", "Target", [115], True),
        ("EcosimScenarioGroup", "AdditivePredMort", [1.0], False),
        ("EcosimScenarioGroup", "AdditivePredMort", [0.0], True),
        ("EcosimScenarioArena", "PeatArena", [0.5], True),
        ("EcospaceScenarioDriverDisabled", "LayerID", [1], True),
        ("EcospaceScenarioDriverDisabled", "LayerID", [], False),
        ("EcopathSample", "Hash", ["a", "b"], False),
        ("EcopathSample", "Hash", ["a", "a"], True),
    ],
)
def test_what_the_older_version_would_lose(table, column, values, is_lost):
    rows = [{column.lower(): value} for value in values]
    database = Database([DatabaseTable(table, {column: "single"}, rows)])
    assert bool(lost_in_older(database)) == is_lost


def test_edited_models_keep_their_content_and_the_rules_of_access(tmp_path):
    model, generator = lagoon(), np.random.default_rng(15)
    for step in range(3):
        for _ in range(4):
            edit_at_random(model, generator)
        assert broken_rules(rewritten(model, tmp_path / f"{step}.eweaccdb")) == set()


def test_a_new_database_can_be_edited_again(tmp_path):
    model = rewritten(lagoon(), tmp_path / "first.eweaccdb")
    model.remove_group(1)
    model.groups[0].remark = "A long remark. " * 500
    assert broken_rules(rewritten(model, tmp_path / "second.eweaccdb")) == set()
    check_indexes(tmp_path / "second.eweaccdb")


def test_a_real_model_keeps_every_cell_by_mdbtools(tmp_path):
    program("mdb-export")
    source, path = shared("corpus/eiixml/black_sea/BlackSea.eiixml"), tmp_path / "b.eweaccdb"
    again = rewritten(ewe_bridge.read(source), path)
    assert beside_mdbtools(path, again.database).mismatches == []
    original = AccessFile(access_file("black_sea")).read()
    for table in ("EcosimScenarioForcingMatrix", "EcosimScenarioGroup", "EcosimModel"):
        assert len(exported(path, table)) == len(original.rows(table)) > 0
    assert cells(again.database)["ecosimshape"] == cells(original)["ecosimshape"]


@pytest.mark.parametrize("suffix", [".ewemdb", ".ewesqlite"])
def test_the_other_containers_say_what_to_do(suffix, tmp_path):
    result = cli("convert", SAMPLES / "pond.eiixml", tmp_path / f"pond{suffix}", exit_code=1)
    assert "pond.eweaccdb" in result.stderr and "--template" in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_the_empty_tables_are_built_once_and_the_user_is_told(tmp_path, monkeypatch):
    content_of_blank, builds = building.blank_file(OLDER), []
    monkeypatch.setenv("EWE_BRIDGE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(building, "_build", lambda *_: builds.append(1) or content_of_blank)
    for name, is_told in (("first", True), ("second", False)):
        building.blank_file.cache_clear()
        result = cli("convert", SAMPLES / "pond.eiixml", tmp_path / f"{name}.eweaccdb")
        assert ("Building an empty EwE database" in result.stderr) == is_told
    assert len(builds) == 1


def test_empty_cells_and_retired_columns_of_an_old_source(tmp_path):
    model = ewe_bridge.read(SAMPLES / "bay.eiixml")
    for row in model.database.rows("EcopathGroup"):
        row["othermort"] = None
    model.database["EcopathDietComp"].columns["MTI"] = "single"
    for row in model.database.rows("EcopathDietComp"):
        row["mti"] = 0.5
    assert ewe_bridge.write(model, tmp_path / "bay.eweaccdb") == []
    assert broken_rules(ewe_bridge.read(tmp_path / "bay.eweaccdb")) == set()
