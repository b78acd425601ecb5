from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import ewe_bridge
from ewe_bridge import Fleet, Group, Model, ModelError, ModelWarning
from ewe_bridge.ecopath.balance import solve_if_possible
from ewe_bridge.uncertainty.mixing import autocorrelation, split_r_hat
from ewe_bridge.uncertainty.moves import StackBalance, linear_model
from ewe_bridge.uncertainty.redrawing import Redrawer
from tests.ewe_bridge.network_analysis.webs import chain
from tests.support import SAMPLES, shared_files
from validation.uncertainty import chance_distance, drawn_values, largest_distance

BAY = SAMPLES / "bay.eiixml"


def grazers(count):
    """Each is fished to an EE of 1, so that a draw of all balances once in 2 ** count."""
    groups = [Group(f"Grazer {number}", biomass=1, pb=1, qb=10) for number in range(count)]
    groups += [
        Group("Algae", producer_share=1, biomass=100, pb=100),
        Group("Detritus", is_detritus=True, biomass=1),
    ]
    model = Model(groups, [Fleet("Nets")])
    model.diet[count, :count] = model.landings[:count, 0] = 1
    return model


def test_where_rejection_fails_chains_draw_the_known_distribution():
    base = ewe_bridge.balance(grazers(24))
    # The logarithm of an EE is that of three factors, and is cut off at 0.
    ee = drawn_values(base, "auto", 100)[:, 50:74]
    half_normal = stats.halfnorm(scale=np.sqrt(3 * np.log(1.01)))
    assert stats.kstest(-np.log(ee).ravel(), half_normal.cdf).statistic < 0.04


def test_the_switch_is_seeded_and_reported():
    automatic, chosen = (
        ewe_bridge.analyse(grazers(24), effort=[1], samples=20, seed=2, sampler=sampler).uncertainty
        for sampler in ("auto", "chain")
    )
    assert automatic.to_frame().equals(chosen.to_frame())
    assert automatic.sample_count == 20 and 1 <= automatic.mixing.r_hat < 1.2
    assert "chains" in str(automatic) and "R-hat" in str(automatic)
    with pytest.raises(ModelError, match="Use --sampler chain"):
        _ = ewe_bridge.analyse(grazers(24), samples=20, sampler="rejection").uncertainty


def test_chains_agree_with_rejection():
    base = ewe_bridge.balance(ewe_bridge.read(SAMPLES / "pond.eiixml"))
    assert largest_distance(base, 500) < chance_distance(500, 15)


@pytest.mark.parametrize("remainder", ["ee", "accumulation"])
@pytest.mark.parametrize(
    "path",
    [BAY, *shared_files("corpus/eiixml_pairs/greenland_west_coast/*.eiixml")],
)
def test_a_move_is_kept_exactly_if_the_whole_model_balances(path, remainder):
    model = ewe_bridge.read(path)
    redrawer = Redrawer(model, 0.15, False, np.random.default_rng(0))
    stack = redrawer.draw(60)
    kept, _ = StackBalance(model, redrawer.prepared, remainder).solve(stack)
    whole = [solve_if_possible(redrawer.model_of(stack, draw), remainder) for draw in range(60)]
    assert kept.tolist() == [bool(balanced and balanced.is_balanced) for balanced in whole]
    assert 0 < kept.sum() < 60


@pytest.mark.parametrize("fault", ["detritus", "respiration"])
def test_a_move_is_refused_for_detritus_and_for_respiration(fault):
    model = chain()
    if fault == "respiration":
        model.groups[0].pb = 3.9
    else:
        model.diet[3:, 2], model.groups[3].pb = 0.5, 35
    redrawer = Redrawer(model, 0.1, False, np.random.default_rng(0))
    stack = redrawer.draw(40)
    kept, _ = StackBalance(model, redrawer.prepared, "ee").solve(stack)
    whole = [
        solve_if_possible(redrawer.model_of(stack, draw), "ee").is_balanced for draw in range(40)
    ]
    assert kept.tolist() == whole and 5 < kept.sum() < 35


def test_a_model_that_estimates_a_rate_from_its_prey_is_restated():
    model = chain()
    model.groups[0].qb, model.groups[1].ee = np.nan, 0.5
    base = ewe_bridge.balance(model)
    with pytest.warns(ModelWarning, match="estimated from the EE of a prey"):
        restated = ewe_bridge.balance(linear_model(base, "ee"))
    np.testing.assert_allclose([restated.qb, restated.ee], [base.qb, base.ee])
    assert ewe_bridge.analyse(model, samples=5, sampler="chain").uncertainty.sample_count == 5


def test_chains_that_cannot_move_say_so(monkeypatch):
    draw = Redrawer.draw

    def overfished(redrawer, count):
        stack = draw(redrawer, count)
        return replace(stack, catch_by_fleet=stack.catch_by_fleet * 100)

    monkeypatch.setattr(Redrawer, "draw", overfished)
    with pytest.warns(ModelWarning, match=r"did not mix.*group 1 'Shark'"):
        _ = ewe_bridge.analyse(chain(), effort=[1], samples=2, sampler="chain").uncertainty


def test_an_unbalanced_model_has_no_chain():
    model = grazers(1)
    model.landings *= 2
    with pytest.raises(ModelError, match=r"chain cannot be used.*balance it first"):
        _ = ewe_bridge.analyse(model, samples=5, sampler="chain").uncertainty


def test_the_measures_of_mixing_on_known_series():
    noise = np.random.default_rng(0).standard_normal((400, 20, 1))
    assert split_r_hat(noise) == pytest.approx(1, abs=0.01)
    assert autocorrelation(noise[1:] + noise[:-1], 1) == pytest.approx(0.5, abs=0.03)
    apart = noise + np.resize([-1, 1], 20)[:, None]
    assert split_r_hat(apart) == pytest.approx(np.sqrt(2), abs=0.03)
    assert split_r_hat(noise + np.linspace(0, 5, 400)[:, None, None]) > 1.2
