import io
import warnings

import matplotlib
import pytest
from lxml import etree
from matplotlib.figure import Figure

import ewe_bridge
from ewe_bridge import plots
from ewe_bridge.plots import fonts
from ewe_bridge.plots.cautions import add_note
from ewe_bridge.plots.style import axes_or_new, label
from tests.ewe_bridge.plots import models

SIGNATURES = {".png": b"\x89PNG", ".svg": b"<?xml", ".pdf": b"%PDF"}
# Unicode has put no character here, so no font has one.
UNASSIGNED = "\U000e0fff"


@pytest.mark.parametrize("suffix", SIGNATURES)
def test_awkward_names_are_saved_with_no_warning_of_matplotlibs(tmp_path, suffix):
    analysis = ewe_bridge.analyse(models.awkward_pond())
    paths = [tmp_path / f"{name}{suffix}" for name in ("first", "second")]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ewe_bridge.ModelWarning)
        for path in paths:
            plots.save_figure(plots.plot_spectrum(analysis), str(path), dpi=50)
    assert paths[0].read_bytes().startswith(SIGNATURES[suffix])
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_an_svg_keeps_names_as_text(tmp_path):
    plots.save_figure(
        plots.plot_food_web(ewe_bridge.analyse(models.awkward_pond())), tmp_path / "a.svg"
    )
    drawing = etree.parse(tmp_path / "a.svg")
    texts = {text.text.strip() for text in drawing.iter("{*}text")}
    assert {r"$\bad{ $5", "_Écrevisse", "鳕鱼"} <= texts
    assert any(text.startswith("</script>") for text in texts)
    assert not list(drawing.iter("{*}script"))


def test_a_character_that_the_usual_font_lacks_comes_from_another():
    """Matplotlib's STIX fonts have this script letter, and DejaVu Sans has not."""
    ax = Figure().add_subplot()
    plots.plot_food_web(ewe_bridge.analyse(models.stated(("𝒜", 2, 1, 1, 0))), ax=ax)
    assert len(ax.texts[0].get_fontfamily()) == 2
    assert fonts.fit_fonts(ax) == ""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ax.figure.savefig(io.BytesIO(), format="png", dpi=30)


def test_characters_that_no_font_has_get_one_plain_warning(tmp_path):
    ax = axes_or_new(None)
    ax.set_title(2 * UNASSIGNED)
    with pytest.warns(ewe_bridge.ModelWarning, match="no installed font.*Save as .svg") as caught:
        plots.save_figure(ax, tmp_path / "a.png", dpi=30)
    assert len(caught) == 1


def test_long_names_are_wrapped():
    assert (
        label("Juvenile large reef associated fish (12)", 24)
        == "Juvenile large reef\nassociated fish (12)"
    )


def test_saving_leaves_matplotlibs_settings_alone(tmp_path):
    before = matplotlib.rcParams["svg.fonttype"]
    plots.save_figure(axes_or_new(None), tmp_path / "a.svg")
    assert matplotlib.rcParams["svg.fonttype"] == before


@pytest.mark.parametrize("name", [name for name in plots.__all__ if name.startswith("plot_")])
def test_every_figure_refuses_another_kind_of_result(name):
    with pytest.raises(ewe_bridge.EweBridgeError, match="from an object of type dict"):
        getattr(plots, name)({})


@pytest.mark.parametrize("log", [False, True])
def test_a_note_of_caution_is_inside_the_figure(log):
    ax = axes_or_new(None)
    ax.set(xlabel="Trophic level", ylim=(1, 10), yscale="log" if log else "linear")
    add_note(ax, "Doubtful.")
    ax.figure.draw_without_rendering()
    assert ax.texts[0].get_window_extent().y0 >= 0
