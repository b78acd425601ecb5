"""Edited copies of the sample `bay`, each beside the balance that EwE's core computed for it."""

import numpy as np
import pandas as pd
import pytest

import ewe_bridge
from ewe_bridge.ecopath.balance import solve_balance
from tests.ewe_bridge.ecopath.webs import random_web, reported_case
from tests.support import EWE_SAMPLES, SAMPLES, cli
from validation.ecopath import difference_from_core

FOLDER = EWE_SAMPLES / "balance"
#: For each of EwE's slips: the subject of our warning, and words from its cause.
SLIPS = {
    "stanza_oldest_edited": ("stanza 'Cod'", "youngest life stage lead"),
    "other_mortality": ("'Gobies'", "rounds the other mortality of 0.3"),
    "loop_emigration_rate_of_known_group": ("'Herring'", "emigration rate"),
    "loop_rate_of_unknown_group": ("'Crabs'", "accumulation and emigration rates"),
    "qb_from_all_prey": ("'Bivalves'", "ignores detritus"),
    "detritus_stored_respiration": ("'Detritus'", "respiration of 200"),
    "producer_eats_itself": ("'Seaweeds'", "its own diet"),
}


def told(model, **options):
    findings = solve_balance(model, **options).findings
    return [str(finding) for finding in findings if "EwE will show" in finding.problem]


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.eiixml")), ids=lambda path: path.stem)
def test_we_either_equal_ewe_or_say_why_not(path):
    model = ewe_bridge.read(path)
    difference = difference_from_core(solve_balance(model), pd.read_csv(path.with_suffix(".csv")))
    if path.stem not in SLIPS:
        assert (difference < 1e-4, told(model)) == (True, [])
        return
    (message,) = told(model)
    assert difference > 1e-3
    assert all(words in message for words in SLIPS[path.stem])
    assert message in " ".join(cli("check", path).stdout.split())
    with pytest.warns(ewe_bridge.ModelWarning, match="EwE will show"):
        ewe_bridge.balance(model)


def test_the_number_given_for_ewe_is_the_one_that_ewe_computed():
    (message,) = told(ewe_bridge.read(FOLDER / "stanza_oldest_edited.eiixml"))
    in_ewe = pd.read_csv(FOLDER / "stanza_oldest_edited.csv", index_col="group")["biomass"]
    assert any(f"'{name}' is {in_ewe[name]:.4g} there" in message for name in in_ewe.index)


def test_the_slips_of_the_eiixml_loader_are_not_told_of_a_database_or_an_edit():
    for name in ("stanza_oldest_edited", "other_mortality"):
        model = ewe_bridge.read(FOLDER / f"{name}.eiixml")
        model.source_format = "access"
        assert told(model) == []
    edited = ewe_bridge.read(SAMPLES / "bay.eiixml")
    edited.groups[4].biomass, edited.groups[9].other_mortality_share = 2.0, 0.3
    assert told(edited) == []


def test_an_emigration_rate_matters_only_where_groups_are_estimated_together():
    model, ee = random_web(0)
    assert told(model) == []
    for group in (1, 2):
        model.groups[group].biomass, model.groups[group].ee = np.nan, ee[group]
    assert sum("wrongly adds" in message for message in told(model)) == 6


def test_estimated_migration_replaces_a_flow_that_ewe_keeps():
    model = reported_case()
    model.groups[1].ee = 0.9
    assert told(model, when_all_entered="migration") == []
    model.groups[1].immigration = 0.5
    (message,) = told(model, when_all_entered="migration")
    assert "'H1': EwE will show another net migration" in message


def test_detritus_with_no_inflow_keeps_its_entered_ee_only_in_ewe():
    model = reported_case()
    model.detritus_fate[:] = 0
    assert told(model) == []
    model.groups[4].ee = 0.4
    assert "an EE of 0.4, not 0" in told(model)[0]
