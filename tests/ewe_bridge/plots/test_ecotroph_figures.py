"""What is drawn is what the tables hold."""

import io
import itertools
from collections import defaultdict

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.testing import assert_allclose

import ecotroph
import ewe_bridge
from ewe_bridge import plots
from ewe_bridge.plots.panels import spectra_panels
from ewe_bridge.plots.scenarios import spread_scenarios
from tests.ewe_bridge.plots import models
from tests.ewe_bridge.plots.models import bay

ONE_PANEL = {
    plots.plot_spectrum: "spectra",
    plots.plot_smoothing: "spectra",
    plots.plot_mortality: "spectra",
    plots.plot_losses: "spectra",
    plots.plot_food_web: "balanced",
    plots.plot_spectra_by_effort: "diagnosis",
    plots.plot_totals: "diagnosis",
    plots.plot_reference_points: "reference_points",
}


def line(ax, name):
    (found,) = [drawn for drawn in ax.lines if drawn.get_label() == name]
    return found.get_xydata().T


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def edges(area, x):
    """The bottom and top of a filled area at each x."""
    corners = area.get_paths()[0].vertices
    heights = [corners[np.isclose(corners[:, 0], place), 1] for place in x]
    return np.array([(ends.min(), ends.max()) for ends in heights]).T


def by_level(table, column, levels):
    return table.set_index("trophic_level").loc[levels, column]


def test_every_public_name_loads():
    assert all(callable(getattr(plots, name)) for name in plots.__all__)


@pytest.mark.parametrize("draw", ONE_PANEL)
def test_plain_results_are_drawn_on_the_axes_given(draw):
    ax = Figure().add_subplot()
    assert draw(getattr(bay(), ONE_PANEL[draw]), ax=ax) is ax
    assert ax.has_data()
    with pytest.raises(
        ewe_bridge.EweBridgeError, match="cannot be drawn from an object of type dict"
    ):
        draw({})


def test_units_are_the_models_or_those_given():
    assert plots.plot_spectrum(bay()).get_ylabel() == "Biomass (t/km²)"
    assert plots.plot_spectrum(bay().spectra).get_ylabel() == "Biomass (model units)"
    ax = plots.plot_totals(bay().diagnosis, quantity="catch", unit="g/m²", time_unit="day")
    assert ax.get_ylabel() == "Catch (g/m² per day)"


@pytest.mark.parametrize(
    ("quantity", "by", "name"),
    [("biomass", "group", "Hake"), ("production", "group", "Herring"), ("catch", "fleet", "Trawl")],
)
def test_layers_are_the_parts_and_add_up_to_the_spectrum(quantity, by, name):
    ax = plots.plot_spectrum(bay(), quantity=quantity, by=by, log=False)
    levels, table = ax.lines[0].get_xdata(), bay().to_frame("spectra")
    layers = {area.get_label(): np.diff(edges(area, levels), axis=0)[0] for area in ax.collections}
    assert_allclose(sum(layers.values()), by_level(table, quantity, levels))
    if by == "group":
        table = bay().to_frame("spectra_by_group").query("group == @name")
    column = quantity if by == "group" else f"catch.{name}"
    assert_allclose(layers[name], by_level(table, column, levels), atol=1e-12)


def test_on_a_log_axis_each_group_is_drawn_at_its_own_amount():
    ax = plots.plot_spectrum(bay())
    assert ax.get_yscale() == "log"
    assert not ax.collections
    levels, biomass = line(ax, "Hake")
    table = bay().to_frame("spectra_by_group").query("group == 'Hake'")
    assert_allclose(biomass, by_level(table, "biomass", levels))
    assert_allclose(line(ax, "Total")[1], by_level(bay().to_frame("spectra"), "biomass", levels))


@pytest.mark.parametrize("draw", [plots.plot_overview, spectra_panels])
@pytest.mark.parametrize("fleet_count", [1, 25])
def test_a_colour_means_one_thing_in_a_figure(draw, fleet_count):
    figure = draw(ewe_bridge.analyse(models.crowded(30, fleet_count)))
    names, colours = defaultdict(set), defaultdict(set)
    for ax in figure.axes:
        for key, name in zip(ax.get_legend().legend_handles, legend(ax), strict=True):
            colour = to_hex(key.get_color() if isinstance(key, Line2D) else key.get_facecolor())
            if " other " not in name:
                names[colour].add(name.replace("All consumers", "Total"))
                colours[name].add(colour)
    assert len(names) >= 10
    assert all(len(same) == 1 for same in [*names.values(), *colours.values()])


def test_a_long_name_is_wrapped_and_not_cut():
    name = "Large demersal piscivorous fishes of the outer continental shelf (adult)"
    model = models.pond()
    model.groups[0].name = name
    analysis = ewe_bridge.analyse(model)
    for texts in (
        legend(plots.plot_spectrum(analysis)),
        [text.get_text() for text in plots.plot_food_web(analysis).texts],
    ):
        assert name in [text.replace("\n", " ") for text in texts]


def test_impossible_points_are_ringed_and_their_groups_named():
    table = bay().to_frame("diagnosis")
    marked = table[table["caution"].str.contains("accessible biomass")]
    ax = plots.plot_totals(bay(), quantity="catch")
    rings = [drawn for drawn in ax.lines if drawn.get_fillstyle() == "none"]
    ringed = {tuple(point) for ring in rings for point in ring.get_xydata()}
    assert ringed >= set(zip(marked["effort"], marked["catch"], strict=True)) != set()
    assert {effort for effort, _ in ringed} == set(marked["effort"])
    assert "'Adult cod'" in ax.texts[0].get_text().replace("\n", " ")
    # The total biomass does not depend on the accessible part.
    assert not plots.plot_totals(bay()).texts


def test_a_catch_of_seaweed_is_not_left_out():
    analysis = ewe_bridge.analyse(models.stated(("Kelp", 1, 5, 2, 1.5), ("Cod", 3.5, 1, 1, 0.1)))
    (bar,) = plots.plot_spectrum(analysis, quantity="catch").patches
    assert (bar.get_center()[0], bar.get_height()) == pytest.approx((1, 1.5))


def test_spectra_with_no_groups_show_their_total():
    names = ("trophic_level", "biomass", "accessible_biomass", "production")
    names += ("accessible_production", "catch_by_fleet", "fleet_names")
    spectra = ecotroph.Spectra(**{name: getattr(bay().spectra, name) for name in names})
    levels, biomass = plots.plot_spectrum(spectra).lines[0].get_data()
    assert_allclose(biomass, by_level(spectra.to_frame(), "biomass", levels))


@pytest.mark.parametrize(
    ("draw", "options", "name", "table", "column"),
    [
        (plots.plot_mortality, {}, "All biomass", "spectra", "fishing_mortality"),
        (plots.plot_losses, {}, "Accessible flow", "spectra", "accessible_fishing_loss_rate"),
        (plots.plot_losses, {"quantity": "natural"}, "All flow", "spectra", "natural_loss_rate"),
        (plots.plot_reference_points, {}, "FMSY", "reference_points", "effort_msy"),
        (
            plots.plot_reference_points,
            {"quantity": "fishing_mortality"},
            "F0.1",
            "reference_points",
            "fishing_mortality_01",
        ),
        (
            plots.plot_reference_points,
            {"quantity": "fishing_mortality"},
            "In the model",
            "spectra",
            "fishing_mortality",
        ),
    ],
)
def test_lines_by_class(draw, options, name, table, column):
    levels, values = line(draw(bay(), **options), name)
    assert_allclose(values, by_level(bay().to_frame(table), column, levels))


def test_a_smoothing_curve_holds_its_whole_group():
    levels, shares = line(plots.plot_smoothing(bay()), "Herring (3.01)")
    assert shares.sum() == pytest.approx(1, abs=1e-4)
    assert levels[shares.argmax()] == 3


def test_spectra_and_totals_against_effort_with_their_bands():
    analysis = bay(effort=(2, 0, 1), samples=8)
    table = analysis.to_frame("diagnosis").sort_values("effort")
    ax = plots.plot_totals(analysis)
    effort, values = line(ax, "Predators (from level 3.5)")
    assert_allclose(values, table["relative_predator_biomass"])
    band = table[["relative_predator_biomass_low", "relative_predator_biomass_high"]]
    assert_allclose(edges(ax.collections[1], effort), band.T)

    doubled = analysis.to_frame("diagnosis_by_class").query("effort == 2")
    ax = plots.plot_spectra_by_effort(analysis, quantity="catch")
    levels, values = line(ax, "2")
    assert_allclose(values, by_level(doubled, "catch", levels))
    band = by_level(doubled, ["catch_low", "catch_high"], levels)
    assert_allclose(edges(ax.collections[-1], levels), band.T)
    assert legend(ax) == ["0", "1", "2", "95% of draws"]
    levels, values = line(plots.plot_spectra_by_effort(analysis, relative=True), "2")
    assert_allclose(values, by_level(doubled, "relative_biomass", levels))


def test_the_effort_axis_says_whose_effort_it_is():
    spectra = bay().spectra
    ax = plots.plot_totals(ecotroph.diagnose(spectra, [[0, 1, 1], [3, 1, 1]]))
    assert ax.get_xlabel().startswith("Effort of Trawl")
    assert line(ax, "All consumers")[0].tolist() == [0, 3]
    ax = plots.plot_totals(ecotroph.diagnose(spectra, ecotroph.effort_grid(spectra, [0, 2])))
    assert ax.get_xlabel().startswith("Mean effort")
    assert ax.lines[1].get_linestyle() == "None"


def test_thinned_efforts_keep_their_ends_and_effort_1():
    effort = np.random.default_rng(0).permutation(np.arange(501) / 100)
    kept = effort[spread_scenarios(effort, 4)].tolist()
    assert kept == sorted(kept)
    assert len(kept) == 4
    assert {0, 1, 5} < set(kept)


def test_failed_scenarios_are_marked():
    analysis = models.failing_bay()
    failed = analysis.to_frame("diagnosis").query("status != 'ok'")["effort"].tolist()
    assert line(plots.plot_totals(analysis), "No equilibrium found")[0].tolist() == failed
    assert "0: no result" in legend(plots.plot_spectra_by_effort(analysis))
    assert "No equilibrium found" in legend(plots.plot_reference_points(analysis))
    assert "No equilibrium found" in legend(plots.plot_isopleths(analysis))


@pytest.mark.parametrize(
    ("fleets", "columns"), [(None, [0, 1, 1]), (("Lines and pots", "Trawl"), [0, 2, 1])]
)
def test_an_isopleth_joins_efforts_of_equal_catch(fleets, columns):
    """Each fleet follows the horizontal axis (0) or the vertical (1), or stays at effort 1 (2)."""
    ax = plots.plot_isopleths(bay(fleets=fleets))
    assert ax.get_xlabel() == "Effort of Trawl"
    contours = ax.collections[-1]
    middle = len(contours.levels) // 2
    points = contours.get_paths()[middle].vertices
    effort = np.column_stack([points, np.ones(len(points))])[:, columns]
    assert_allclose(bay().at_effort(effort).totals["catch"], contours.levels[middle], rtol=0.005)


def test_isopleths_need_a_grid_of_two_efforts():
    spectra = bay().spectra
    grid = ecotroph.effort_grid(spectra, [0, 1, 2], fleets=[2], against_rest=True)
    assert plots.plot_isopleths(ecotroph.diagnose(spectra, grid)).has_data()
    for effort in ([0, 1, 2], grid[1:], ecotroph.effort_grid(spectra, [0, 1])):
        with pytest.raises(ewe_bridge.EweBridgeError, match="every combination of two"):
            plots.plot_isopleths(ecotroph.diagnose(spectra, effort))
    with pytest.raises(ewe_bridge.EweBridgeError, match="need two fleets, and it has 0"):
        plots.plot_isopleths(ewe_bridge.analyse(models.unfished_pond()))


def test_the_food_web_joins_prey_to_predators_at_their_levels():
    balanced = bay().balanced
    links, circles = plots.plot_food_web(bay()).collections
    assert_allclose(circles.get_offsets()[:, 1], balanced.trophic_level)
    assert (np.diff(circles.get_sizes()[balanced.biomass.argsort()]) >= 0).all()
    position = {tuple(place): group for group, place in enumerate(circles.get_offsets().tolist())}
    drawn = {tuple(position[tuple(end)] for end in link) for link in links.get_segments()}
    assert drawn == set(zip(*np.nonzero(balanced.diet >= 0.05), strict=True))


def test_an_unfished_model_says_so():
    analysis = ewe_bridge.analyse(models.unfished_pond())
    for ax in (
        plots.plot_spectrum(analysis, quantity="catch", log=True),
        plots.plot_totals(analysis, quantity="catch", relative=True),
        plots.plot_spectra_by_effort(analysis, quantity="catch"),
        plots.plot_mortality(analysis),
        plots.plot_reference_points(analysis),
    ):
        assert [text.get_text() for text in ax.texts] == ["No catch"]
        ax.figure.savefig(io.BytesIO(), format="svg")


def test_100_groups_and_25_fleets_stay_legible():
    analysis = ewe_bridge.analyse(models.crowded())
    for quantity, rest in (("biomass", "90 other groups"), ("catch", "16 other fleets")):
        ax = plots.plot_spectrum(analysis, quantity=quantity)
        ax.figure.draw_without_rendering()
        assert rest in legend(ax)
        assert len(set(legend(ax)) - {"Total"}) == 10
        assert all(
            ax.figure.bbox.contains(*corner) for corner in ax.get_legend().get_tightbbox().corners()
        )
    ax = plots.plot_food_web(analysis)
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(box.overlaps(other) for box, other in itertools.combinations(boxes, 2))
    assert len(set("\n".join(text.get_text() for text in ax.texts[100:]).split("\n"))) == 100
