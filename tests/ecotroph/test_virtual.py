import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecotroph
from ecotroph.foraging import modifier
from ecotroph.limited_flow import flow_of_one_class


def test_the_unfished_biomass_is_the_check_value_and_scales_with_production():
    frame = ecotroph.virtual_ecosystem([0, 1]).to_frame()
    assert frame["biomass"][0] == pytest.approx(2.519215, abs=5e-7)
    richer = ecotroph.virtual_ecosystem([0, 1], primary_production=700).to_frame()
    assert_allclose(richer["catch"], 7 * frame["catch"])


def test_top_down_raises_resistance_and_foraging_arenas_lower_it():
    def remaining(**controls):
        return ecotroph.virtual_ecosystem(1, **controls).to_frame()["biomass_ratio"][0]

    for pattern in ("constant", "focus", "exponential", "step"):
        limited = remaining(top_down=0, omega=0.5, foraging_pattern=pattern)
        assert limited < remaining(top_down=0) < remaining(top_down_pattern=pattern)


@pytest.mark.parametrize("power", [0.5, 1, 2, 10])
@pytest.mark.parametrize("omega", [0, 0.3, 0.9])
def test_the_limited_flow_solves_its_implicit_equation(omega, power):
    unlimited = np.array([0, 1e-9, 0.1, 0.6, 0.99, 1, 1.3, 50])
    with np.errstate(all="ignore"):
        flow = flow_of_one_class(unlimited, omega, 5, power)
    assert_allclose(flow, unlimited * modifier(flow, omega, 5) ** power, rtol=1e-12)
    assert flow[5] == pytest.approx(1)
    assert (np.diff(flow) >= 0).all()


def test_a_flow_with_no_ontogenetic_share_can_die_out():
    options = {"omega": 0, "compensation_ratio": 2, "selectivity_midpoint": 2}
    with pytest.warns(ecotroph.EcoTrophWarning, match="million times"):
        row = ecotroph.virtual_ecosystem(3, **options).to_frame().iloc[0]
    assert (row["status"], row["predator_biomass"]) == ("ok", 0)
    assert "die out" in row["message"]


@pytest.mark.parametrize(
    "options",
    [
        {"fishing_mortality": [-1]},
        {"fishing_mortality": []},
        {"transfer_efficiency": 10},
        {"temperature": 288},
        {"primary_production": 0},
        {"selectivity_asymptote": 2},
        {"predator_trophic_level": 6},
    ],
)
def test_parameters_out_of_range_are_named(options):
    with pytest.raises(ecotroph.EcoTrophError, match=next(iter(options))):
        ecotroph.virtual_ecosystem(**options)
