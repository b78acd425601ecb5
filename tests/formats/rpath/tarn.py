"""The toy web of tests/data/cases, and what Rpath 1.0.0 computes for it."""

import shutil

import pytest

from ewe_bridge.ecopath.balance import solve_balance
from tests.support import CASES

#: What R's write.csv() makes of its parameter object, without the empty stanzas and the pedigree.
ONE_TABLE = """\
"",model.Group,model.Type,model.Biomass,model.PB,model.QB,model.EE,model.ProdCons,model.BioAcc,\
model.Unassim,model.DetInput,model.Ooze,model.Skiffs,model.Skiffs.disc,diet.Group,diet.Snapfin,\
diet.Glimmer,diet.Driftbug,diet.Greenmat
1,Snapfin,0,0.5,0.6,4,NA,NA,0,0.2,NA,1,0.1,0,Snapfin,NA,NA,NA,NA
2,Glimmer,0,4,1.5,10,NA,NA,0,0.2,NA,1,1,0,Glimmer,1,NA,NA,NA
3,Driftbug,0,10,20,80,NA,NA,0,0.2,NA,1,0,0,Driftbug,NA,1,NA,NA
4,Greenmat,1,20,60,NA,NA,NA,0,0,NA,1,0,0,Greenmat,NA,NA,0.75,NA
5,Ooze,2,50,NA,NA,NA,NA,0,0,0,0,0,0,Ooze,NA,NA,0.25,NA
6,Skiffs,3,NA,NA,NA,NA,NA,NA,NA,NA,1,NA,NA,Import,NA,NA,NA,NA
"""


def copied_case(name, tmp_path):
    return shutil.copytree(CASES / name, tmp_path / name)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def warnings_of(model):
    return [str(finding) for finding in model.findings if finding.severity != "note"]


def assert_is_the_tarn(model):
    balanced = solve_balance(model)
    assert model.group_names[-5:] == ["Snapfin", "Glimmer", "Driftbug", "Greenmat", "Ooze"]
    assert balanced.trophic_level[-5:] == pytest.approx([4, 3, 2, 1, 1])
    assert balanced.biomass[-5:] == pytest.approx([0.5, 4, 10, 20, 50])
    assert balanced.ee[-5:] == pytest.approx([1 / 3, 0.5, 0.2, 0.5, 0.21468441391155])
    assert balanced.catch[-5:] == pytest.approx([0.1, 1, 0, 0, 0])
