"""index.html in headless Chromium."""

import numpy as np
import pytest

import ewe_bridge
from tests.ewe_bridge.jobs.batch.folders import BAY, POND, fill
from tests.ewe_bridge.report.test_in_browser import browser  # noqa: F401

pytestmark = pytest.mark.slow

NAME = "</title></script><script>alert(1)</script>"


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    root = tmp_path_factory.mktemp("index")
    fill(root, {"bay.eiixml": BAY, "a&amp;b.eiixml": ""})
    pond = ewe_bridge.read(POND)
    pond.metadata.name = NAME
    ewe_bridge.write(pond, root / "pond.eiixml")
    pond.metadata.name, pond.landings[:] = "=1+1", 0
    ewe_bridge.write(pond, root / "unfished.eiixml")
    return ewe_bridge.run_batch(root, root / "out", workers=1).to_frame(), root / "out"


@pytest.fixture
def page(batch, browser):  # noqa: F811
    faults, address = [], (batch[1] / "index.html").as_uri()
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda fault: faults.append(fault))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        yield page
    assert faults == []


def column(page, number):
    return page.locator(f"#models td:nth-child({number})").all_inner_texts()


def test_users_text_stays_text(page, batch):
    assert column(page, 1)[0] == "a&amp;b.eiixml"
    assert column(page, 2)[2] == NAME
    assert "the file is empty" in page.locator("#failures + ul").inner_text()
    assert ",'=1+1," in (batch[1] / "summary.csv").read_text(encoding="utf-8")


def test_numbers_sort_as_numbers_and_blanks_come_last(page):
    page.get_by_role("button", name="Groups").click()
    assert column(page, 5) == ["6", "6", "20", ""]
    page.get_by_role("button", name="Groups").click()
    assert column(page, 5) == ["20", "6", "6", ""]
    page.get_by_role("button", name="Status").click()
    assert column(page, 3) == ["ok", "ok", "ok", "unreadable"]


def read_off(page, panel, x, y, *, log=False):
    """The values at places in a panel, by the numbers on its axes."""
    values = []
    for kind, attribute, place in (("across", "x", x), ("up", "y", y)):
        ticks = page.locator(f"#{panel} .{kind}").all()
        places = [float(tick.get_attribute(attribute)) for tick in ticks]
        labels = np.array([float(tick.text_content()) for tick in ticks])
        labels = np.log(labels) if log and kind == "up" else labels
        values.append(np.polyval(np.polyfit(places, labels, 1), place))
    return values[0], np.exp(values[1]) if log else values[1]


def test_a_row_lights_up_its_marks_which_lie_at_its_numbers(page, batch):
    assert (page.locator("polyline").count(), page.locator("circle").count()) == (3, 2)
    page.get_by_role("cell", name="bay.eiixml").hover()
    bay, mark = batch[0].iloc[1], page.locator("circle.chosen")
    place = [float(mark.get_attribute(name)) for name in ("cx", "cy")]
    expected = (bay["catch_trophic_level"], 100 * bay["predator_biomass_depletion"])
    assert read_off(page, "depletion", *place) == pytest.approx(expected, rel=0.01)

    points = page.locator("polyline.chosen").get_attribute("points").split()
    x, y = np.array([point.split(",") for point in points], dtype=float).T
    levels, shares = read_off(page, "spectra", x, y, log=True)
    spectra = ewe_bridge.analyse(BAY).spectra
    biomass = spectra.biomass[1:]
    assert levels == pytest.approx(spectra.trophic_level[1:37], abs=0.01)
    assert shares == pytest.approx(biomass[:36] / biomass.sum() / 0.1, rel=0.01, abs=1e-8)


def test_a_model_is_placed_among_the_others_by_its_network_indices(page, batch):
    bay = batch[0].iloc[1]
    assert bay["finn_cycling_index"] == pytest.approx(7.226573, rel=1e-4)  # EwE's value.
    assert "number of groups, and on the unit" in page.locator("#network + p").inner_text()
    page.get_by_role("cell", name="bay.eiixml").hover()
    mark = page.locator("#finn_cycling_index rect.chosen")
    centre = [float(mark.get_attribute(name)) + 3 for name in ("x", "y")]
    expected = (20, bay["finn_cycling_index"])
    assert read_off(page, "finn_cycling_index", *centre) == pytest.approx(expected, rel=0.01)
    cell = page.locator("tr.chosen td.ranked").nth(1)
    assert cell.get_attribute("title") == "Higher than 2 of the 2 other models"


def test_the_costly_network_figures_are_an_option(batch, tmp_path):
    assert batch[0]["ppr_catch"].isna().all()
    model = ewe_bridge.read(POND)
    model.metadata.first_year, model.metadata.country = 1990, "Nowhere"
    ewe_bridge.write(model, tmp_path / "pond.eiixml")
    row = ewe_bridge.run_batch(tmp_path, tmp_path / "out", workers=1, ppr=True).to_frame().iloc[0]
    assert row["ppr_catch"] == pytest.approx(92.49524, rel=1e-4)  # EwE's value.
    assert (row["year"], row["country"]) == (1990, "Nowhere")
