"""Maps on different grids, and the maps of percentiles."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from ewe_bridge import EweBridgeError, ModelWarning, from_catch
from ewe_bridge.plots.catch_percentiles import plot_percentile_map
from formats.inputs.map_grid import MapGrid
from formats.inputs.regridding import Regridder
from tests.support import SAMPLES

SHELF = xr.load_dataset(SAMPLES / "catch/shelf.nc")
CATCH = pd.read_csv(SAMPLES / "catch/shelf_catch.csv").query("year == 1985")


def run(catch=CATCH, **options):
    return from_catch(catch, **dict(SHELF) | options)


def world(degrees, west):
    return MapGrid(
        np.arange(-90 + degrees / 2, 90, degrees), np.arange(0.5, 360 / degrees) * degrees + west
    )


def finer(array, parts):
    """Each cell cut into parts by parts, in single precision, north first, and east from 0."""
    for axis in ("latitude", "longitude"):
        offsets = (np.arange(parts) + 0.5) / parts * 0.5 - 0.25
        centres = (array[axis].to_numpy()[:, None] + offsets).ravel() % 360
        array = array.isel({axis: np.arange(array[axis].size).repeat(parts)})
        array = array.assign_coords({axis: centres.astype(np.float32)})
    return array[::-1]


def test_rows_that_a_file_omits_are_missing_cells():
    kept = {"latitude": [0, 1, 2, 5], "longitude": [0, 2, 3, 4, 5]}
    maps = SHELF.isel(kept)
    catch = CATCH[CATCH["latitude"].isin(maps.latitude) & CATCH["longitude"].isin(maps.longitude)]
    with_gaps = from_catch(catch, **maps)
    filled = from_catch(catch, **maps.reindex_like(SHELF).sel(longitude=slice(maps.longitude[-1])))
    pd.testing.assert_frame_equal(with_gaps.to_frame(by="region"), filled.to_frame(by="region"))


@pytest.mark.parametrize("parts", [1, 2])
def test_a_huge_code_for_land_is_refused(parts):
    production = SHELF["primary_production"].where(SHELF.latitude < 46, 1e20)
    with pytest.raises(EweBridgeError, match=r"1e\+20.*stands for land"):
        run(primary_production=finer(production, parts))


@pytest.mark.parametrize(("old", "new"), [((4, 0), (10, -180)), ((9, -180), (2.5, 1.25))])
def test_regridding_keeps_the_world_total(old, new):
    source, target = world(*old), world(*new)
    values = np.random.default_rng(1).uniform(1, 9, source.shape)
    regridder = Regridder(source, target)
    assert_allclose(
        (regridder.mean(values) * target.area_km2()).sum(), (values * source.area_km2()).sum()
    )
    values[values < 4] = np.nan
    assert_allclose(np.nansum(regridder.total(values)), np.nansum(values))


def test_a_cell_across_the_seam_by_hand():
    source = MapGrid(np.array([15.0, 45.0]), np.arange(45.0, 360, 90))
    target = MapGrid(np.array([30.0]), np.array([-10.0, 50.0, 110.0, 170.0]))
    values = np.array([[1, np.nan, np.nan, 2], [3, np.nan, np.nan, np.nan]])
    south, north = 0.5, np.sin(np.pi / 3) - 0.5
    weights = [20 * south, 40 * south, 20 * north]
    east = np.average([1, 3], weights=[south, north])
    regridder = Regridder(source, target)
    assert_allclose(
        regridder.mean(values)[0], [np.average([1, 2, 3], weights=weights), east, east, np.nan]
    )
    names = np.array([["a", "", "", "b"], ["c", "", "", ""]], dtype=object)
    assert regridder.commonest(names)[0].tolist() == ["b", "a", "a", ""]


@pytest.mark.parametrize("name", ["primary_production", "temperature", "region"])
def test_a_finer_copy_of_a_map_changes_nothing(name):
    with pytest.warns(ModelWarning, match=f"{name} array .* is regridded to 6 latitudes"):
        result = run(**{name: finer(SHELF[name], 3)})
    pd.testing.assert_frame_equal(result.to_frame(), run().to_frame(), rtol=1e-9)
    assert result.to_dataset().attrs["regridded"] == name


def test_totals_are_added_and_not_averaged():
    area = xr.full_like(SHELF["temperature"], 900).assign_attrs(units="km2")
    total = xr.full_like(area, 9e6).assign_attrs(units="t/year")
    ninths = {
        name: finer(array / 9, 3).assign_attrs(array.attrs)
        for name, array in (("area_km2", area), ("primary_production", total))
    }
    expected = run(area_km2=area, primary_production=total).to_frame(by="region")
    pd.testing.assert_frame_equal(run(**ninths).to_frame(by="region"), expected, rtol=1e-9)


def test_the_catches_may_have_a_grid_of_their_own():
    maps = {"primary_production": finer(SHELF["primary_production"], 3), "temperature": 12}
    with pytest.warns(ModelWarning, match="lie 3 cells apart .* --cell-degrees"):
        from_catch(CATCH, **maps)
    expected = from_catch(CATCH, primary_production=SHELF["primary_production"], temperature=12)
    result = from_catch(CATCH, **maps, cell_degrees=0.5)
    assert_allclose(result.to_frame()["biomass"], expected.to_frame()["biomass"], rtol=1e-9)
    for size in (0, 1e-5, np.nan):
        with pytest.raises(EweBridgeError, match="must be above 0"):
            from_catch(CATCH, **maps, cell_degrees=size)


def test_cells_outside_a_map_are_missing():
    with pytest.warns(ModelWarning, match="of the catch is in cells with no value"):
        table = run(temperature=SHELF["temperature"][1:]).to_frame()
    assert ((table["status"] == "missing_cell") == (table["latitude"] == 44.25)).all()


def test_a_code_for_land_is_not_averaged_away():
    temperature = finer(SHELF["temperature"], 3).copy()
    temperature[4, 4] = -99
    with pytest.raises(EweBridgeError, match="a temperature is -99"):
        run(temperature=temperature)


def test_percentiles_rank_the_cells_of_each_region():
    result = run(transfer_efficiency=[0.05, 0.1, 0.15])
    figure = plot_percentile_map(result, regions=["offshore", "all"], predators=True)
    table = result.to_frame().query("transfer_efficiency == 0.15")
    for ax, cells in (
        (figure.axes[2], table.query("region == 'Offshore'")),
        (figure.axes[5], table),
    ):
        ratios = cells["predator_biomass_ratio"].to_numpy()
        expected = [100 * (ratios <= ratio + 1e-12).mean() for ratio in ratios]
        assert_allclose(ax.collections[0].get_array().compressed(), expected)
    with pytest.raises(EweBridgeError, match=r"no region 'Deep'.*all, Inshore, Offshore"):
        plot_percentile_map(result, regions="Deep")


def test_a_region_across_the_seam_is_drawn_in_one_piece():
    axes = {"latitude": [45.0, 55.0], "longitude": np.arange(5.0, 360, 10)}
    region = xr.DataArray(np.full((2, 36), np.nan), axes)
    region[:, [-1, 0, 1]] = 1
    catch = pd.DataFrame({"year": [2000], "lat": 45, "lon": -5, "TL": 3, "catch": 1})
    result = from_catch(catch, primary_production=2000, temperature=10, region=region)
    ax = plot_percentile_map(result).axes[0]
    assert ax.get_xlim() == (-10, 20)
    assert_allclose(ax.collections[0].get_array(), [[100 / 6, 100, 100], [100, 100, 100]])
