import numpy as np
import pytest

import ewe_bridge
from ewe_bridge import EweBridgeError, plots
from ewe_bridge.plots.style import figure_of
from tests.ewe_bridge.network_analysis.test_indices import producers_only
from tests.ewe_bridge.network_analysis.webs import chain
from tests.support import SAMPLES, cli

KINDS = ("spine", "impacts", "keystoneness", "prebal")


def test_the_spine_shows_the_flows_of_a_known_chain():
    texts = [text.get_text() for text in plots.plot_spine(ewe_bridge.network(chain())).texts]
    assert texts.count("TE 10.0%") == 3
    assert {"1,000", "500", "50", "5", "0.5"} <= set(texts)


def test_the_matrix_has_the_acting_group_in_its_rows():
    ax = plots.plot_impacts(ewe_bridge.balance(chain()))
    cells = ax.collections[0].get_array().reshape(6, 6)
    assert cells[0, 1] < 0 < cells[1, 0]
    assert ax.get_yticklabels()[5].get_text() == "Hooks  6"


def test_keystoneness_is_drawn_against_impact():
    network = ewe_bridge.network(chain())
    points = plots.plot_keystoneness(network, index=1).collections[0].get_offsets()
    expected = network.to_frame("groups")[["relative_total_impact", "keystone_index_1"]].dropna()
    np.testing.assert_allclose(sorted(points.tolist()), sorted(expected.to_numpy().tolist()))


def test_prebal_leaves_estimates_hollow():
    model = chain()
    model.groups[1].biomass, model.groups[1].ee = np.nan, 0.5
    points = plots.plot_prebal(ewe_bridge.analyse(model)).axes[0].collections[0]
    assert points.get_offsets()[:, 0].tolist() == pytest.approx([1, 10, 100, 10])
    assert (points.get_facecolors() == 1).all(axis=1).tolist() == [False, True, False, False]


@pytest.mark.parametrize("kind", KINDS)
def test_an_unbalanced_model_is_marked_and_names_stay_text(kind, tmp_path):
    model = ewe_bridge.read(SAMPLES / "pond.eiixml")
    model.landings *= 20
    model.groups[0].name = "$\\bad{$ pike"
    ewe_bridge.write(model, tmp_path / "pond.eiixml")
    cli("plot", tmp_path / "pond.eiixml", "--kind", kind, "-o", tmp_path / "figure.svg")
    svg = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert "Caution: the model is not balanced" in svg
    assert kind == "spine" or "$\\bad{$ pike" in svg


@pytest.mark.parametrize("kind", KINDS)
def test_a_model_with_no_consumers_and_a_wrong_source(kind):
    draw = getattr(plots, f"plot_{kind}")
    assert figure_of(draw(ewe_bridge.network(producers_only()))).axes
    with pytest.raises(EweBridgeError, match="cannot be drawn from an object of type list"):
        draw([chain()])


def test_options_of_other_figures_are_refused(tmp_path):
    arguments = "plot", SAMPLES / "pond.eiixml", "--kind", "spine", "-o", tmp_path / "a.svg"
    assert "EcoTroph's figures only" in cli(*arguments, "--top-down", 0.2, exit_code=2).output
    assert "shows no bands" in cli(*arguments, "--samples", 5, exit_code=2).output
