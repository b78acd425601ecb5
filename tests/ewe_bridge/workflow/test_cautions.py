"""A caution reaches every output that holds its number."""

import io
import json
import warnings

import click
import numpy as np
import pandas as pd
import pytest

import ewe_bridge
from ewe_bridge.cli.warnings import held_warnings
from tests.ewe_bridge.plots.models import bay, pond
from tests.support import SAMPLES, cli, shared_files

BAY = SAMPLES / "bay.eiixml"
IMPOSSIBLE = "The accessible biomass or its production exceeds the total"


def test_terminal_csv_and_json():
    flags = ("diagnose", BAY, "--effort", "0,2")
    for_people = cli(*flags)
    table, _, note = for_people.stdout.partition("\n[1] ")
    efforts, *_, marks = table.splitlines()[1:]  # So short a table has a column for each effort.
    footnote = " ".join(note.split())
    assert marks.split() == ["caution", "[1]"] and marks.index("]") == efforts.index("0")
    assert footnote.startswith(IMPOSSIBLE) and "'Adult cod'" in footnote
    assert IMPOSSIBLE in " ".join(for_people.stderr.split())
    from_csv = pd.read_csv(io.StringIO(cli(*flags, "--csv").stdout), keep_default_na=False)
    from_json = [row["caution"] for row in json.loads(cli(*flags, "--json").stdout)]
    assert from_csv["caution"].tolist() == from_json == [footnote, ""]


def test_one_fault_in_several_results_is_one_warning(capsys):
    analysis = ewe_bridge.analyse(BAY, effort=[0], series_effort=[0.2])
    with pytest.warns(UserWarning) as caught:
        analysis.to_frame()
        ewe_bridge.annotate(analysis)
    texts = [str(warning.message) for warning in caught if IMPOSSIBLE in str(warning.message)]
    assert len(set(texts)) == 2
    assert [text for text in analysis.warnings if IMPOSSIBLE in text] == texts[:1]
    with held_warnings(click.Context(click.Command("run"))):
        for warning in caught:
            warnings.warn(warning.message, stacklevel=1)
    assert capsys.readouterr().err.count(IMPOSSIBLE) == 1


def test_indicators_are_explained_below_their_table():
    printed = " ".join(cli("indicators", BAY, "--effort", "1").stdout.split())
    assert printed.count("EwE's mean trophic level of the catch") == 1


def test_remarks_and_datasets():
    model = ewe_bridge.annotate(bay(series_effort=(0, 2)))
    for text in (model.metadata.description, model.groups[0].remark):
        assert f"Caution at effort x0: {IMPOSSIBLE}" in text
    unfished, doubled = (dataset.description for dataset in model.time_series[-2:])
    assert IMPOSSIBLE in unfished and IMPOSSIBLE not in doubled
    for text in (model.groups[0].remark, doubled):
        assert "projections" in text and "simulate" in text


def test_a_group_named_like_the_end_of_a_block_does_not_end_it():
    model = pond()
    model.groups[0].name = "[/EcoTroph]"
    once = ewe_bridge.annotate(ewe_bridge.analyse(model, series_effort=[0]))
    twice = ewe_bridge.annotate(ewe_bridge.analyse(once))
    assert "heavy fishing" in once.groups[1].remark
    assert twice.groups[1].remark == once.groups[1].remark


def test_the_summary_of_a_batch(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "bay.eiixml").write_bytes(BAY.read_bytes())
    row = ewe_bridge.run_batch(tmp_path / "in", tmp_path / "out", workers=1).to_frame().iloc[0]
    assert "accessible_biomass_depletion depends on" in row["caution"]
    assert "EwE's" in row["note"]
    assert IMPOSSIBLE in pd.read_csv(tmp_path / "out" / "diagnosis.csv")["caution"][0]


def test_every_result_of_an_unbalanced_model_is_marked():
    model = pond()
    model.landings[0, 0] = 0.26  # Pike produce 0.25.
    analysis = ewe_bridge.analyse(model)
    for name in analysis.table_names[4:]:
        assert analysis.to_frame(name)["caution"].str.contains("EE is above 1 for 'Pike'").all()


@pytest.mark.parametrize("path", shared_files("corpus/eiixml_pairs/*/*.eiixml"))
def test_no_impossible_number_in_the_corpus_is_unmarked(path):
    analysis = ewe_bridge.analyse(path, effort=[0, 0.4, 1 + 1e-9, 5])
    classes = analysis.to_frame("diagnosis_by_class")
    exceeds = classes["accessible_biomass"] > classes["biomass"] * (1 + 1e-8)
    assert classes["caution"][exceeds].str.contains(r"accessible biomass.*\(group \d").all()
    beside = classes[classes["scenario"] == 3]
    assert beside["caution"][abs(beside["relative_biomass"] - 1) > 0.05].str.contains("step").all()

    top = analysis.group_table["trophic_level"].max().round(5)
    telling = classes[exceeds & (classes["trophic_level"] <= top)]
    totals = analysis.to_frame("diagnosis")
    doubtful = totals["effort"].isin(telling["effort"])
    doubtful |= totals["accessible_biomass"] > totals["biomass"]
    assert totals["caution"][doubtful].str.contains("accessible biomass").all()
    assert not doubtful.any() or any("accessible biomass" in text for text in analysis.warnings)

    points = analysis.to_frame("reference_points")
    assert points["caution"][points["trophic_level"] > top].str.contains("No group").all()
    indicators = analysis.to_frame("indicators")
    efficiency = np.fmax(indicators["transfer_efficiency"], indicators["cumulative_efficiency"])
    assert indicators["caution"][efficiency > 1].str.contains("impossible").all()
