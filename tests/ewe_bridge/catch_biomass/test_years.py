"""Production and temperature that vary by year, and equation S3 as printed."""

import math

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from ewe_bridge import EweBridgeError, ModelWarning, from_catch
from ewe_bridge.plots.catch_biomass import plot_decline_map
from tests.support import SAMPLES
from validation.catch import loop_biomass

CATCH = pd.DataFrame({"year": [1999, 2000, 2001], "trophic_level": 3.2, "catch": [0.5, 0.7, 0.2]})
PRODUCTION = pd.Series({1999: 1000.0, 2000: 2000.0, 2001: 4000.0})
TEMPERATURE = pd.Series({2001: 16.0, 2000: 12.0, 1999: 10.0})
SHELF = xr.load_dataset(SAMPLES / "catch/shelf.nc")
SHELF_CATCH = (
    pd.read_csv(SAMPLES / "catch/shelf_catch.csv")
    .query("year in (1975, 1985)")
    .replace({"year": {1975: 1984}})
)


def by_hand(production, temperature):
    return [
        sum(loop_biomass([(3.2, catch)], *values))
        for catch, *values in zip(CATCH["catch"], production, temperature, strict=True)
    ]


def on_shelf(catch=SHELF_CATCH, **options):
    return from_catch(catch, **dict(SHELF) | options)


def test_each_year_has_its_own_production_and_temperature(tmp_path):
    table = pd.DataFrame({"NPP": PRODUCTION, "SST (K)": TEMPERATURE + 273.15}).rename_axis("Year")
    table.to_csv(path := tmp_path / "climate.csv")
    series = xr.Dataset({"npp": ("year", [1000.0, 2000, 4000])}, {"year": [1999, 2000, 2001]})
    series.to_netcdf(netcdf := tmp_path / "climate.nc")
    for options in (
        {"primary_production": PRODUCTION, "temperature": TEMPERATURE},
        {"primary_production": path, "temperature": str(path)},
        {"primary_production": netcdf, "temperature": TEMPERATURE},
        {"cells": path},
    ):
        result = from_catch(CATCH, **options).to_frame()
        assert_allclose(result["biomass"], by_hand([1000, 2000, 4000], [10, 12, 16]))
        assert_allclose(result["unexploited_biomass"][1], sum(loop_biomass([], 2000, 12)))


@pytest.mark.parametrize(("rule", "taken"), [("nearest", 2000), ("mean", 5000)])
def test_a_year_that_is_not_covered_needs_a_rule(rule, taken):
    options = {"primary_production": pd.Series({2000: 2000, 2001: 4000, 2005: 9000, 1999: None})}
    with pytest.raises(EweBridgeError, match=r"covers 2000 to 2001, 2005, but .* catches in 1999"):
        from_catch(CATCH, **options, temperature=14)
    with pytest.warns(ModelWarning, match=f"catches in 1999. These .* the {rule}"):
        result = from_catch(CATCH, **options, temperature=14, uncovered_years=rule)
    assert_allclose(result.to_frame()["biomass"], by_hand([taken, 2000, 4000], [14] * 3))


def test_cells_by_year():
    cells = pd.DataFrame(
        {
            "cell": ["a"] * 3 + ["b"] * 2,
            "year": [2001, 1999, 2000, 1999, 2000],
            "production": [4000, 1000, 2000, 500, 500],
            "region": ["North", None, None, None, None],
        }
    )
    catch = pd.concat([CATCH.assign(cell="a"), CATCH.assign(cell="b")])
    with pytest.warns(ModelWarning, match="50% of the catch .* in at least one year"):
        table = from_catch(catch, cells=cells, temperature=14).to_frame().set_index("cell")
    assert_allclose(table["biomass"]["a"], by_hand([1000, 2000, 4000], [14] * 3))
    assert (table["region"]["a"] == "North").all()
    assert (table["status"]["b"] == "missing_cell").all()
    for wrong, message in (
        (cells.assign(year=1999), "cell 'a' twice in 1999"),
        (cells.assign(area_km2=[1, 2, 3, 4, 4]), "cell 'a' has more than one area_km2"),
    ):
        with pytest.raises(EweBridgeError, match=message):
            from_catch(catch, cells=wrong, temperature=14)


def test_a_table_with_each_cell_once_serves_all_years():
    cells = pd.DataFrame({"cell": ["a"], "year": "1998-2002", "production": 2000, "sst": 14})
    result = from_catch(CATCH.assign(cell="a"), cells=cells)
    assert_allclose(result.to_frame()["biomass"], by_hand([2000] * 3, [14] * 3))
    misspelt = pd.DataFrame({"cell": ["a", "A"], "year": [1999, 2000], "production": 2000})
    with pytest.warns(ModelWarning, match="names several years, but has only one row for each"):
        from_catch(CATCH.assign(cell="a"), cells=misspelt, temperature=14)


def test_a_decade_has_the_mean_of_its_years_and_follows_their_warming():
    years = np.arange(1980, 2000)
    catch = pd.DataFrame({"year": years, "trophic_level": 2.2, "catch": 8.0 - (years >= 1990)})
    temperature = pd.Series(np.linspace(10, 19.5, 20), years)
    result = from_catch(
        catch, primary_production=1000, temperature=temperature, decades=True, classes=True
    )
    plain = result.to_frame().query("scenario == 1")["biomass"]
    expected = [loop_biomass([(2.2, 8)], 1000, 12.25), loop_biomass([(2.2, 7)], 1000, 17.25)]
    assert_allclose(plain, np.sum(expected, axis=1))


def test_the_unfished_part_of_an_overexploited_class_follows_temperature():
    catch = pd.DataFrame({"year": [1980, 1990], "trophic_level": 2.2, "catch": [4.0, 3.5]})
    options = {"primary_production": 1000, "decades": True, "classes": True}
    table = from_catch(catch, temperature=pd.Series({1980: 15, 1990: 10}), **options).to_frame(
        by="class"
    )
    before, now = table.query("scenario == 3 and trophic_level == 2.2").to_dict("records")
    plain = table.query("scenario == 1 and trophic_level == 2.2")["production"].to_numpy()
    exploited = before["catch"] / (20.19 * 2.2**-3.26 * math.exp(0.041 * 15))
    rest = (before["biomass"] - exploited) * plain[1] / plain[0] * math.exp(0.041 * 5)
    assert now["overexploited"]
    assert_allclose(now["biomass"], exploited * 7 / 8 + rest)


def monthly(times, **attributes):
    """From December 1983: 1984 is two degrees colder than the sample, and 1985 one warmer."""
    change = np.r_[9, np.tile([-3, -1], 6), np.tile([0, 2], 6)]
    change = xr.DataArray(change, {"time": ("time", times, attributes)})
    return (SHELF["temperature"] + change).assign_attrs(units="degC").rename("sst")


def assert_as_single_years(temperature):
    with pytest.warns(ModelWarning, match="only a part of 1983"):
        result = on_shelf(temperature=temperature)
    for year, change in ((1984, -2), (1985, 1)):
        alone = on_shelf(temperature=SHELF["temperature"] + change)
        xr.testing.assert_allclose(
            result.to_dataset().sel(year=year), alone.to_dataset().sel(year=year), rtol=1e-6
        )
    images = (plot_decline_map(run).axes[0].collections[0].get_array() for run in (result, alone))
    assert_allclose(*images, rtol=1e-6)


@pytest.mark.parametrize(
    ("times", "attributes"),
    [
        (pd.date_range("1983-12", periods=25, freq="MS"), {}),
        (np.arange(25), {"units": "months since 1983-12-01"}),
        (np.arange(25) * 30 - 15, {"units": "days since 1984-01-01", "calendar": "360_day"}),
        (1984 + (np.arange(25) - 0.5) / 12, {}),
    ],
)
def test_months_are_averaged_by_calendar_year(times, attributes, tmp_path):
    temperature = monthly(times, **attributes)
    temperature.isel(time=slice(None, None, -1)).to_netcdf(tmp_path / "sst.nc")
    assert_as_single_years(tmp_path / "sst.nc")


def test_a_month_that_is_dated_by_its_end_stays_in_its_year(tmp_path):
    ends = np.arange(25) * 30.0
    attributes = {"units": "days since 1984-01-01", "calendar": "360_day", "bounds": "span"}
    dataset = monthly(ends, **attributes).to_dataset()
    dataset.assign(span=(("time", "side"), np.c_[ends - 30, ends])).to_netcdf(tmp_path / "sst.nc")
    assert_as_single_years(tmp_path / "sst.nc")


def test_doubtful_time_axes_are_named():
    temperature = monthly(pd.date_range("1983-12", periods=25, freq="MS"))
    with pytest.warns(ModelWarning, match="in 1985, some cells have values for only a part"):
        on_shelf(temperature=temperature.where(temperature["time"] != np.datetime64("1985-03")))
    for wrong, message in (
        (temperature.isel(time=slice(3, 20)), "no calendar year from start to end"),
        (temperature.isel(time=[1, 1, 2]), "same time twice"),
        (temperature.assign_coords(time=np.arange(25)), "times along 'time' are not understood"),
        (temperature.where(temperature["time"] != np.datetime64("1985-03"), -99), "is -99"),
    ):
        with pytest.raises(EweBridgeError, match=message):
            on_shelf(temperature=wrong)


def test_stored_yearly_netcdf_keeps_its_layout(tmp_path):
    climate = SAMPLES / "catch/bay_climate.csv"
    options = {"primary_production": climate, "temperature": climate, "uncovered_years": "mean"}
    from_catch(SAMPLES / "catch/bay_catch.csv", **options).write_netcdf(tmp_path / "today.nc")
    today = xr.load_dataset(tmp_path / "today.nc")
    stored = xr.load_dataset(SAMPLES.parent / "tests/stored/1.1.0/bay_biomass_by_year.nc")
    assert (
        stored.attrs["ewe_bridge_format_version"] == today.attrs["ewe_bridge_format_version"] == 2
    )
    assert stored["unexploited_biomass"].dims == ("year",)
    for name, variable in stored.variables.items():
        assert (variable.dims, variable.attrs.get("units")) == (
            today[name].dims,
            today[name].attrs.get("units"),
        )


def test_equation_s3_as_printed():
    result = from_catch(
        CATCH[:1], primary_production=2000, temperature=14, printed_s3=True, classes=True
    )
    production, catch = result.to_frame(by="class")[["production", "catch"]].to_numpy().T
    loss = -math.log(0.1)
    printed = production * math.exp(-loss * 0.1) - catch * math.exp(-loss * 0.5 * 0.1)
    assert_allclose(production, [2000 * 0.1 * 0.1, *printed[:-1]])
    assert result.to_dataset().attrs["equation_s3"] == "as printed"
