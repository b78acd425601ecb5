import contextlib
import json
import warnings
from math import inf, nan

import numpy as np
import pytest

import ecotroph
import ewe_bridge
from ewe_bridge import Group, Model, ModelError
from tests.ewe_bridge.checks.lake import ALGAE, PERCH, PIKE, ROACH, SNAILS, lake, with_stanza
from tests.formats.legacy_files import ECOBASE, saved
from tests.support import SAMPLES, cli


def listing(model, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return str(ewe_bridge.check(model, **options))


def edited(group, model=None, **values):
    model = model or lake()
    vars(model.groups[group]).update(values)
    return model


def faults(model):
    """PREBAL's notes describe any food web, sound or not."""
    return [finding for finding in ewe_bridge.check(model).findings if finding.subject != "PREBAL"]


def test_a_sound_model_has_only_prebals_notes():
    assert "model: 0 errors, 0 warnings" in listing(lake())
    assert faults(lake()) == faults(with_stanza(lake())) == []
    assert set(ewe_bridge.check(lake()).to_frame()["subject"]) == {"PREBAL"}


@pytest.mark.parametrize(
    ("group", "values", "line"),
    [
        (PERCH, {"imported_diet_share": 0.1}, "Warning: group 2 'Perch': its diet sums to 1.1"),
        (PERCH, {"biomass": nan}, "Error: group 2 'Perch': its biomass and EE are blank"),
        (PERCH, {"ee": 0.9}, "'Perch': its B, P/B, Q/B and EE are all entered"),
        (PERCH, {"pq": 0.1}, "'Perch': its P/Q of 0.1 is not used, as its P/B divided by its Q/B"),
        (PERCH, {"pb": 3.6}, "Warning: group 2 'Perch': not balanced: respiration is negative"),
        (PERCH, {"pb": 2.4}, "Warning: group 2 'Perch': its P/Q is 0.6, which is implausibly"),
        (PERCH, {"pb": 1.6}, "Note: group 2 'Perch': its P/Q is 0.4"),
        (SNAILS, {"qb": 500}, "Note: group 4 'Snails': its P/Q is 0.006"),
        (PERCH, {"name": "pike "}, "Warning: group 1 'Pike': its name is repeated by group 2"),
        (PERCH, {"name": ""}, "group 2 '': its name is blank"),
        (PERCH, {"biomass": 0, "ee": 0.5}, "its biomass is 0, which EwE takes as blank"),
        (PERCH, {"habitat_area_share": 50}, "'Perch': its habitat area is 50"),
        (PERCH, {"immigration": -0.1}, "its immigration is negative (-0.1)"),
        (PERCH, {"accumulation": 0.2, "accumulation_rate": 0.2}, "accumulation rate of 0.2 is not"),
        (PERCH, {"biomass": nan, "ee": 0.9, "other_mortality_share": 0.5}, "EE of 0.9 is not used"),
        (PIKE, {"accessibility": 0}, "Error: group 1 'Pike': its catch is 0.2, but its accessib"),
        (PIKE, {"accessibility": nan}, "'Pike': its catch is 0.2 and it has no accessibility"),
        (PIKE, {"accessibility": 80}, "Error: group 1 'Pike': its accessibility is 80"),
        (PIKE, {"accessibility": 0.1}, "catch is 0.4 of its production, but only 0.1 of it is"),
        (ROACH, {"trophic_level": 3}, "a trophic level of 3, but the diets give 2.5"),
        (PIKE, {"biomass": 1e-320}, "Error: group 1 'Pike': its biomass is 1e-320"),
        (PIKE, {"biomass": 0.2}, "'Pike': its catch of 0.2 is above its production of 0.1"),
        # Perch eat 4, nets take 4 and pike eat 2, of a production of 5.
        (ROACH, {"pb": 0.5}, "EE is 2. It is taken by: Perch 40%, fleet Nets 40%, Pike 20%."),
    ],
)
def test_each_fault_is_named_with_its_value(group, values, line):
    assert line in listing(edited(group, **values))


def test_one_fault_is_one_finding():
    (finding,) = faults(edited(-1, biomass=nan))
    assert (finding.severity, finding.subject) == ("warning", "group 6 'Detritus'")


def test_shares_that_sum_to_one_may_still_be_negative():
    model = lake()
    model.diet[[PERCH, ROACH], PIKE] = -0.2, 1.2
    assert "Error: group 1 'Pike': the diet share of group 2 'Perch' is -0.2." in listing(model)


def test_faults_of_stanzas():
    model = edited(PIKE, with_stanza(lake()), biomass=nan)
    assert "stanza 'Pikes': it lacks the biomass of group 1 'Pike'" in listing(model)
    model = with_stanza(lake())
    model.stanzas[0].stages[1].start_age_months = 0
    assert "Error: stanza 'Pikes': ages overlap" in listing(model)


def test_the_options_of_the_balance_apply():
    model = edited(PERCH, imported_diet_share=0.1)
    assert not ewe_bridge.check(model).has_errors
    assert ewe_bridge.check(model, rescale_diets=False).has_errors
    with pytest.raises(TypeError, match="encoding"):
        ewe_bridge.check(model, encoding="cp1252")


def negative_share(model):
    model.diet[[PERCH, ROACH], PIKE] = -0.2, 1.2


def overlapping_ages(model):
    with_stanza(model).stanzas[0].stages[1].start_age_months = 0


def only_cannibalism(model):
    model.diet[:, PIKE] = np.arange(6) == PIKE


@pytest.mark.parametrize(
    "fault",
    [
        negative_share,
        overlapping_ages,
        only_cannibalism,
        lambda model: edited(PIKE, model, biomass=nan),
        lambda model: edited(PIKE, model, qb=nan),
        lambda model: edited(PIKE, model, pb=inf),
        lambda model: edited(PIKE, model, unassimilated_share=20),
        lambda model: model.diet[:, PIKE].fill(0),
        lambda model: model.landings[PIKE].fill(nan),
    ],
)
def test_an_error_hides_no_other_finding(fault):
    # Algae produce 90, and roach and snails eat 30 and 150 of them.
    model = edited(SNAILS, edited(ALGAE, pb=9), pb=13.5)
    fault(model)
    before = repr(model.groups), model.diet.tobytes()
    text = listing(model)
    assert text.startswith("Error:")
    assert "'Algae': not balanced: EE is 2. It is taken by: Snails 83%, Roach 17%." in text
    assert "'Snails': not balanced: respiration is negative (-30)" in text
    assert "provisional" in text
    assert (repr(model.groups), model.diet.tobytes()) == before


def test_errors_of_the_inputs_and_of_the_estimation_come_together():
    model = edited(ROACH, edited(PIKE, biomass=nan), qb=nan)
    errors = ewe_bridge.check(model).to_frame().query("severity == 'error'")
    assert errors["group"].tolist() == ["Pike", "Roach"]


def test_an_error_brings_no_false_finding_about_others():
    model = edited(PERCH, edited(PIKE, biomass=nan), biomass=nan, ee=0.5)
    assert [finding.subject for finding in ewe_bridge.check(model).findings] == ["group 1 'Pike'"]


def test_a_model_without_a_diet_is_checked_for_ecotroph():
    groups = [
        Group("Cod", trophic_level=3.5, pb=1),
        Group("Sprat", trophic_level=0.5, biomass=1, pb=1),
        Group("Eel", trophic_level=3, biomass=-1, pb=1),
    ]
    errors = ewe_bridge.check(Model(groups)).to_frame().query("severity == 'error'")
    assert errors["group"].tolist() == ["Cod", "Sprat", "Eel"]


@pytest.mark.parametrize("seed", range(60))
def test_there_is_an_error_exactly_when_the_analysis_stops(seed):
    random = np.random.default_rng(seed)
    model = with_stanza(lake()) if seed % 2 else lake()
    names = ["biomass", "pb", "qb", "ee", "pq", "immigration", "accessibility", "producer_share"]
    for _ in range(random.integers(1, 4)):
        value = float(random.choice([nan, 0, -1, 0.5, 0.9, 3, inf]))
        if random.random() < 0.7:
            setattr(model.groups[random.integers(6)], random.choice(names), value)
        else:
            matrix = getattr(model, random.choice(["diet", "landings", "detritus_fate"]))
            matrix.flat[random.integers(matrix.size)] = value
    stops = True
    with contextlib.suppress(ModelError, ecotroph.EcoTrophError):
        ecotroph.transpose(ewe_bridge.group_table(model))
        stops = False
    checked = ewe_bridge.check(model)
    assert checked.has_errors == stops, str(checked)
    assert all(
        finding.subject and finding.problem and finding.remedy for finding in checked.findings
    )


def test_the_verb_exits_with_1_only_for_errors(tmp_path):
    assert "0 errors, 0 warnings" in " ".join(cli("check", SAMPLES / "bay.eiixml").stdout.split())
    dangling = saved(tmp_path, ECOBASE.replace("<catch><group_seq>1<", "<catch><group_seq>8<"))
    result = cli("check", dangling)
    assert "Warning: fleet 1 'Rods': a catch of 0.2" in result.stdout
    assert result.stderr == ""

    broken = saved(tmp_path, ECOBASE.replace("<proportion>0.9", "<proportion>-0.9"))
    rows = json.loads(cli("check", broken, "--json", exit_code=1).stdout)
    assert [rows[0][key] for key in ("severity", "number", "group")] == ["error", 1, "Pike, large"]
    severities = [row["severity"] for row in rows]
    assert severities == sorted(severities, key=["error", "warning", "note"].index)
    assert "no such file" in cli("check", tmp_path / "absent.xml", exit_code=1).stderr
