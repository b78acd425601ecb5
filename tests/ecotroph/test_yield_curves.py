import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecotroph
from ecotroph.point_search import locate_points
from tests.ecotroph import bay


def test_the_lowest_fished_class_has_the_closed_form():
    # Its flow is fixed, so catch follows F / (M + F), with a tenth of the slope at M (√10 - 1).
    spectra = bay.spectra(sigma=1e-4)
    shrimp = ecotroph.reference_points(spectra, top_down=0, max_effort=20).to_frame().iloc[6]
    fishing = 0.9 / 2
    assert shrimp["effort_01"] == pytest.approx((3 - fishing) * (10**0.5 - 1) / fishing, rel=1e-6)
    assert shrimp["fishing_mortality_01"] == pytest.approx(shrimp["effort_01"] * 0.9 / 4)
    assert shrimp["catch_01"] == pytest.approx(6 * (1 - 10**-0.5), rel=1e-6)
    assert shrimp["status_msy"] == "beyond_max_effort"


@pytest.mark.parametrize("controls", [{}, {"top_down": 1, "top_down_shape": 1}, {"omega": 0.7}])
def test_points_have_the_slopes_that_define_them(controls):
    spectra = ecotroph.transpose(bay.table(Shrimp={"catch.Trawl": 3}))
    points = ecotroph.reference_points(spectra, max_effort=40, **controls)

    def catch(effort):
        by_class = ecotroph.diagnose(spectra, effort, **controls).catch
        return np.column_stack([by_class[:, :37], by_class.sum(axis=1)])

    first_slope = catch([1e-8])[0] / 1e-8
    for point, share in ((points.msy, 0), (points.tenth, 0.1)):
        found = np.flatnonzero(point.status == "ok")[::-4]
        assert len(found) > 4
        effort = point.effort[found]
        below, above = (catch(effort * side)[:, found].diagonal() for side in (0.9999, 1.0001))
        assert_allclose((above - below) / (2e-4 * effort) / first_slope[found], share, atol=1e-6)
        assert_allclose(point.catch[found], (above + below) / 2, rtol=1e-6)
    assert points.tenth.status[-1] == "ok"


def test_the_range_decides_only_whether_a_point_is_found():
    wide = ecotroph.reference_points(bay.spectra(), max_effort=1000).msy.effort
    narrow = ecotroph.reference_points(bay.spectra(), max_effort=2).msy.effort
    assert 0 < (wide <= 2).sum() < (wide > 0).sum()
    assert_allclose(narrow, np.where(wide <= 2, wide, np.nan), rtol=1e-5)


def test_a_missing_point_has_a_status():
    unfished = ecotroph.reference_points(ecotroph.transpose(bay.table()[bay.COLUMNS])).to_frame()
    assert set(unfished["status_msy"]) == set(unfished["status_01"]) == {"not_fished"}
    assert unfished["scope"].tolist() == ["class"] * 37 + ["ecosystem"]

    overdrawn = ecotroph.transpose(bay.table(Sharks={"catch.Lines": 0.06}))
    frame = ecotroph.reference_points(overdrawn).to_frame()
    assert set(frame["status_01"][1:]) == {"no_equilibrium"}
    assert frame["message"][1:].str.contains("Sharks").all()
    assert (frame["effort_msy"].notna() == (frame["status_msy"] == "ok")).all()


def test_a_point_at_a_jump_of_the_catch_is_the_jump_or_is_not_given():
    jumps, grid = np.linspace(1.02, 1.98, 25), np.arange(5.0)

    def catch_at(curve, effort):
        """Proportional to effort up to the jump. After it, a fifth as much."""
        return np.where(effort < jumps[curve], effort, 0.2 * effort)

    curves = np.arange(len(jumps))
    per_effort = catch_at(curves[:, None], grid) / np.maximum(grid, 1)
    per_effort[:, 0] = 1
    effort, _, status = locate_points(catch_at, grid, per_effort, "ok")
    assert set(status.ravel()) == {"ok", "not_converged"}
    is_given = status == "ok"
    assert_allclose(effort[is_given], np.vstack([jumps, jumps])[is_given], rtol=2e-3)
