"""Each change that `check` states brings the EE to 1."""

import re

import numpy as np
import pytest

import ewe_bridge
from ewe_bridge.common.warnings import silenced_warnings
from tests.ewe_bridge.adjustment.models import bay, chain, state, unbalanced
from tests.support import shared


def with_change(model, row, value):
    edited, group, owner = model.copy(), row.number - 1, row.of_number - 1
    if row.input == "catch":
        edited.landings[group] *= value / row.old
        edited.discards[group] *= value / row.old
    elif row.input == "diet":
        total = model.diet[:, owner].sum() + model.groups[owner].imported_diet_share
        edited.diet[:, owner] *= (total - value) / (total - row.old)
        edited.groups[owner].imported_diet_share *= (total - value) / (total - row.old)
        edited.diet[group, owner] = value
    else:
        assert getattr(model.groups[owner], row.input) == row.old
        setattr(edited.groups[owner], row.input, value)
    return edited


def assert_changes_hold(model):
    checked = ewe_bridge.check(model)
    table = checked.to_frame("change")
    printed = re.findall(r"^  - .* from \S+ to ([\d.e+-]+)", str(checked), re.MULTILINE)
    assert len(table) == len(printed) > 0
    assert table["ee"].is_monotonic_decreasing
    for row, text in zip(table.itertuples(), printed, strict=True):
        exact, rounded = (state(with_change(model, row, value)) for value in (row.new, float(text)))
        assert exact.ee[row.number - 1] == pytest.approx(1, abs=1e-5), row
        assert 0.99 < rounded.ee[row.number - 1] < 1 + 1e-6, row


def test_a_chain_by_hand():
    checked = ewe_bridge.check(chain())
    table = checked.to_frame("change")
    assert table[["input", "of"]].to_numpy().tolist() == [
        ["biomass", "Roach"],
        ["pb", "Roach"],
        ["qb", "Pike"],
    ]
    assert table["new"].tolist() == pytest.approx([4, 2, 1])
    remedy = checked.findings[0].remedy
    assert "raise its biomass from 2 to 4 (+100%); " in remedy
    assert remedy.endswith("Not enough alone: its catch.")


def test_a_change_that_unbalances_another_group_says_so():
    model = chain()
    model.groups[2].biomass = 3
    assert "to 4 (+100%), which unbalances Algae" in str(ewe_bridge.check(model))


def test_detritus_and_an_entered_ee():
    model = chain()
    model.groups[1].biomass, model.groups[1].ee = np.nan, 1.25
    model.diet[2:, 1], model.detritus_fate[2] = 0.5, 0.0
    assert {"ee", "detritus_import", "diet"} <= set(
        ewe_bridge.check(model).to_frame("change").input
    )
    assert_changes_hold(model)


def test_the_biomass_of_detritus_is_not_offered_as_a_remedy():
    model = chain()
    model.diet[2:, 1], model.detritus_fate[:] = 0.5, 0.001
    remedies = [
        finding.remedy
        for finding in ewe_bridge.check(model).findings
        if "Detritus" in finding.subject and "not balanced" in finding.problem
    ]
    assert len(remedies) == 1
    assert "its import" in remedies[0]
    assert "its biomass" not in remedies[0]


@pytest.mark.parametrize("kind", ["biomass", "pb", "qb", "diet", "fishery", "noise"])
def test_the_bay(kind):
    model = unbalanced(bay(), kind, np.random.default_rng(5))
    assert_changes_hold(model)


@pytest.mark.slow
def test_the_north_sea_of_1990_worst_first():
    (path,) = shared("corpus/access/north_sea_1990_unbalanced").glob("*db")
    with silenced_warnings():
        model = ewe_bridge.read(path)
    assert_changes_hold(model)
