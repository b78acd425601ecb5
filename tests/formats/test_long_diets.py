"""Which column of a long diet table has the prey."""

import pytest

import ewe_bridge
from formats.errors import FormatError
from tests.formats.rpath.tarn import assert_is_the_tarn
from tests.formats.tabular.saving import read_quietly, save

GROUPS = (
    "Group,B,P/B,Q/B,Catch\nSnapfin,0.5,0.6,4,0.1\nGlimmer,4,1.5,10,1\nDriftbug,10,20,80,\n"
    "Greenmat,20,60,,\nOoze,50,,,\n"
)
RPATH_MODEL = """\
Group,Type,Biomass,PB,QB,EE,ProdCons,BioAcc,Unassim,DetInput,Ooze,Skiffs,Skiffs.disc
Snapfin,0,0.5,0.6,4,NA,NA,0,0.2,NA,1,0.1,0
Glimmer,0,4,1.5,10,NA,NA,0,0.2,NA,1,1,0
Driftbug,0,10,20,80,NA,NA,0,0.2,NA,1,0,0
Greenmat,1,20,60,NA,NA,NA,0,0,NA,1,0,0
Ooze,2,50,NA,NA,NA,NA,0,0,0,0,0,0
Skiffs,3,NA,NA,NA,NA,NA,NA,NA,NA,1,NA,NA
"""
PREY_FIRST = "Glimmer,Snapfin,1\nDriftbug,Glimmer,1\nGreenmat,Driftbug,0.75\nOoze,Driftbug,0.25\n"
PREY_SECOND = "Snapfin,Glimmer,1\nGlimmer,Driftbug,1\nDriftbug,Greenmat,0.75\nDriftbug,Ooze,0.25\n"


@pytest.mark.parametrize("groups", [GROUPS, RPATH_MODEL], ids=["grids", "rpath"])
@pytest.mark.parametrize(
    "diet", ["from,to,weight\n" + PREY_FIRST, "Source,Target,Share\n" + PREY_SECOND]
)
def test_the_prey_are_in_the_column_that_has_the_producers(tmp_path, groups, diet):
    assert_is_the_tarn(read_quietly(save(tmp_path, {"model": groups, "diet": diet})))


def test_the_option_for_matrices_does_not_turn_a_long_table(tmp_path):
    folder = save(tmp_path, {"model": GROUPS, "diet": "Prey,Predator,Share\n" + PREY_FIRST})
    assert_is_the_tarn(read_quietly(folder, prey_in="columns"))


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (PREY_FIRST + "Snapfin,Ooze,1\n", "Change the headings to Prey and Predator"),
        ("Glimmer,Snapfin,1\nDriftbug,Glimmer,1\n", "Change the headings to Prey and Predator"),
        (
            "Ooze,Driftbug,0.7\nOoze,Glimmer,0.3\nGreenmat,Driftbug,1\nDriftbug,Glimmer,1\n",
            "sum to 1 for each prey",
        ),
    ],
    ids=["detritus on both sides", "only consumers", "shares of losses"],
)
def test_links_that_are_not_certain_diets_are_refused(tmp_path, links, message):
    with pytest.raises(FormatError, match=message):
        ewe_bridge.read(save(tmp_path, {"model": GROUPS, "diet": "from,to,value\n" + links}))
