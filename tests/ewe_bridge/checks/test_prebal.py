import ewe_bridge
from ewe_bridge.checks.prebal import prebal_findings
from tests.ewe_bridge.network_analysis.webs import chain, tangled


def notes(model):
    findings = prebal_findings(ewe_bridge.balance(model))
    assert {finding.severity for finding in findings} == {"note"}
    return " ".join(finding.problem for finding in findings)


def test_the_slope_and_span_of_a_chain_that_falls_tenfold():
    model = chain()
    model.groups[3].biomass, model.groups[3].pb = 1000, 1
    text = notes(model)
    assert "log10 biomass on trophic level is -1.00." in text
    assert "span 3.0 orders" in text and "detritus is 0.001 times" in text
    assert "larger than the amount that predators eat, for group 1 'Shark'." in text
    assert "rises" not in text and "Far from" not in text


def test_a_rate_that_rises_with_trophic_level():
    model = chain()
    model.groups[3].biomass, model.groups[3].pb = 10_000, 0.1
    assert "P/B rises with trophic level: the slope of its log10 is 0.30." in notes(model)


def test_a_group_far_from_the_line_and_one_that_rivals_the_producers():
    model = tangled(20, 0.2, seed=0)
    model.groups[4].biomass = 500
    text = notes(model)
    assert "Far from that line: group 5 'Fish 4'." in text
    assert "production of group 5 'Fish 4' is more than half" in text
