"""Reports in headless Chromium. Each must open with no error and no request."""

import base64
import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ewe_bridge
from ewe_bridge.report import report_html
from tests.ewe_bridge.plots import models
from tests.support import program

pytestmark = pytest.mark.slow

# A4 less the page's margins, in CSS pixels.
PRINTED_WIDTH = 672
PHONE_WIDTH = 375


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def opened(browser, tmp_path):
    path, faults = tmp_path / "report.html", []
    context = browser.new_context(offline=True)

    def note_request(request):
        if request.url != path.as_uri() and not request.url.startswith("data:"):
            faults.append(request.url)

    def open_report(analysis):
        path.write_text(report_html(analysis), encoding="utf-8")
        page = context.new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", note_request)
        page.goto(path.as_uri())
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        return page

    yield open_report
    context.close()
    assert faults == []


def read_off(panel, *, log):
    """The levels and values of a panel's line, by the numbers on its axes."""
    path = panel.locator(".line").get_attribute("d")
    x, y = np.array([point.split() for point in path[1:].split("L")], dtype=float).T
    ticks = panel.evaluate(
        """panel => ["[dy]", ".axis + text[x]"].map((kind, index) =>
            [...panel.querySelectorAll(kind)].map(tick =>
                [Number(tick.getAttribute("yx"[index])), Number(tick.textContent)]))"""
    )
    (down, amounts), (across, levels) = (np.transpose(axis) for axis in ticks)
    values = np.polyval(np.polyfit(down, np.log(amounts) if log else amounts, 1), y)
    return np.polyval(np.polyfit(across, levels, 1), x), np.exp(values) if log else values


def test_the_slider_redraws_the_spectra(opened):
    analysis = models.bay(effort=(2, 0, 1), samples=8)
    page = opened(analysis)
    assert page.inner_text("#effort-value") == "1"
    band = page.locator("#explorer .band").first
    for keys, effort in ((["ArrowRight"], 2), (["ArrowLeft", "ArrowLeft"], 0)):
        earlier_band = band.get_attribute("d")
        for key in keys:
            page.press("#effort", key)
        assert page.inner_text("#effort-value") == str(effort)
        assert band.get_attribute("d") != earlier_band
        totals = analysis.to_frame("diagnosis").set_index("effort").loc[effort]
        assert f"predators {totals['predator_biomass']:.3g} t/km²" in page.inner_text("#explorer")
        table = analysis.to_frame("diagnosis_by_class").query("effort == @effort")
        columns = ("biomass", "relative_biomass", "catch")
        for panel, column in zip(page.locator("#explorer svg").all(), columns, strict=True):
            is_log = column == "biomass"
            levels, values = read_off(panel, log=is_log)
            expected = table.set_index("trophic_level").loc[levels.round(1), column]
            assert_allclose(values, expected, rtol=0.02, atol=0 if is_log else 0.005)

    assert "accessible biomass" in page.inner_text("#effort-caution")

    page.set_viewport_size({"width": PHONE_WIDTH, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_WIDTH
    for image in page.locator("figure img").all():
        svg = base64.b64decode(image.get_attribute("src").partition(",")[2]).decode()
        scale = image.bounding_box()["width"] / float(re.search(r'viewBox="0 0 (\S+)', svg)[1])
        assert scale * min(map(float, re.findall(r"font(?:-size)?: [^;]*?([\d.]+)px", svg))) >= 9

    page.emulate_media(media="print")
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 1000})
    assert not page.is_visible("#effort")
    assert page.evaluate("document.documentElement.scrollWidth") <= PRINTED_WIDTH


def test_an_effort_with_no_equilibrium_shows_its_cause_and_no_line(opened):
    page = opened(models.failing_bay())
    page.press("#effort", "Home")
    assert "exceeds the accessible production" in page.inner_text("#effort-totals")
    assert [line.get_attribute("d") for line in page.locator("#explorer .line").all()] == [""] * 3


def test_names_stay_text(opened):
    model = models.awkward_pond()
    model.landings[0, 0] = 0.26  # So that the findings and warnings name the group too.
    page = opened(ewe_bridge.analyse(model))
    page.press("#effort", "Home")
    assert page.evaluate("window.injected") is None
    assert page.locator("script").count() == 2
    assert json.loads(page.text_content("#steps"))
    assert page.title() == page.inner_text("h1") == models.SCRIPT
    for place in ("#balance", "#effort-totals", "#warnings"):
        assert models.SCRIPT in page.inner_text(place)
    assert page.locator("#groups td.text").all_text_contents() == models.AWKWARD_NAMES


def test_an_unfished_model_prints(opened):
    page = opened(ewe_bridge.analyse(models.unfished_pond()))
    assert page.inner_text("#findings p").startswith("This model is unfished.")
    assert page.pdf().startswith(b"%PDF")
