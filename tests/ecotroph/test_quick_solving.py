"""The quick ways of solving give what the slow and plain ones do."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecotroph
from ecotroph import fixed_point
from ecotroph.classes import class_levels
from ecotroph.foraging import modifier_powers
from ecotroph.limited_flow import Arena
from ecotroph.step import beside_reference
from ecotroph.whole_system import WholeSystem
from tests.ecotroph import bay


@pytest.mark.parametrize("width", [0.05, 0.1, 0.2, 0.5])
@pytest.mark.parametrize("omega", [0, 0.1, 0.6])
def test_newton_on_all_classes_finds_the_flow_of_one_class_after_another(width, omega):
    powers = modifier_powers(class_levels(width))[:, None]
    arena = Arena(np.full_like(powers, omega), np.full_like(powers, 9), powers, is_extreme=False)
    random = np.random.default_rng(0)
    log_passing = width * random.normal(np.linspace(-1, 0.3, 20), 0.2, (len(powers), 20))
    with np.errstate(all="ignore"):
        expected = arena.flow_class_by_class(log_passing)
        for guess in (0.0, -500.0, 3.0):
            flow = arena.flow(log_passing, np.full_like(log_passing, guess))
            assert_allclose(flow, expected, rtol=1e-10, atol=1e-100)
    assert expected.min() < 0.01 < 1 < expected.max()


@pytest.mark.parametrize("width", [0.1, 0.2, 0.5])
@pytest.mark.parametrize("controls", [{"omega": 0.1}, {"omega": 0.7, "biomass_input_control": 0.3}])
def test_carrying_the_flow_between_passes_changes_no_result(monkeypatch, width, controls):
    spectra, controls = bay.spectra(class_width=width), controls | {"compensation_ratio": 10}
    quick = ecotroph.diagnose(spectra, **controls)
    monkeypatch.setattr(
        WholeSystem,
        "_solve_with_flow_carried",
        lambda system, arena, start, fishing: system._solve_from(start, fishing),
    )
    plain = ecotroph.diagnose(spectra, **controls)
    assert quick.status.tolist() == plain.status.tolist() == ["ok"] * 11
    assert_allclose(quick.biomass, plain.biomass, rtol=1e-10, atol=1e-100)


@pytest.mark.parametrize("controls", [{"top_down": 0.8}, {"omega": 0}, {"omega": 1e-6}])
def test_a_scenario_gives_the_same_result_alone_and_among_others(controls):
    spectra, effort = bay.spectra(), np.random.default_rng(0).uniform(0, 3, (24, 2))
    together = ecotroph.diagnose(spectra, effort, **controls)
    assert set(together.status) == {"ok"}
    for rows in ([5], [17, 2], np.arange(24)[::-1]):
        apart = ecotroph.diagnose(spectra, effort[rows], **controls)
        assert_allclose(apart.biomass, together.biomass[rows], rtol=1e-10, atol=1e-100)


def test_extrapolation_settles_a_slow_iteration_and_no_unstable_one():
    rates = np.array([[0.8, -0.8, 1.2], [0.6, 0.75, 0.1]])
    state, converged = fixed_point.iterate(
        lambda state, rates: 2 + rates * (state - 2), np.full((2, 3), 2.1), rates
    )
    assert converged.tolist() == [True, True, False]
    assert_allclose(state[:, :2], 2, rtol=1e-10)


def test_the_scenario_at_effort_one_gives_the_step_beside_it():
    spectra = bay.spectra()
    diagnosis = ecotroph.diagnose(spectra, [0, 1, 1, 2])
    alone = beside_reference(spectra, diagnosis._ecosystem)
    assert np.abs(alone.biomass - 1).max() > 1e-3
    for name in ("biomass", "accessible_biomass", "catch"):
        assert_allclose(getattr(diagnosis._beside_reference, name), getattr(alone, name), 1e-10)
