"""We read back whatever we write for Rpath, whatever the groups, fleets and stanzas are called."""

import random

import numpy as np
import pytest

import ewe_bridge
from formats.rpath.vocabulary import HEADINGS
from tests.formats.ewe_grids.test_any_names import NAMES
from tests.formats.rpath.tarn import warnings_of
from tests.formats.tabular.saving import assert_same_balance
from tests.support import CASES, SAMPLES, cli

RPATH_NAMES = [*(name for names in HEADINGS.values() for name in names), "Cod.disc", "Inf", "B"]


@pytest.fixture(scope="module")
def bay():
    return ewe_bridge.read(SAMPLES / "bay.eiixml")


def named_parts(model):
    return [*model.groups, *model.fleets, *model.stanzas]


def visible_names(model):
    """The CSV reader drops invisible marks, and the ' with which Excel guards a formula."""
    return [
        part.name.replace("\u200b", "").replace("'=", "=").split() for part in named_parts(model)
    ]


def renamed(model, seed):
    """Two of three models take all their names from a few, so that they repeat."""
    generator, model = random.Random(seed), model.copy()
    names = [*NAMES, *RPATH_NAMES]
    names = generator.sample(names, [len(names), 3, 8][seed % 3])
    for part in named_parts(model):
        part.name = generator.choice(names)
    return model


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("name", "format"), [("out", "rpath"), ("out.rds", None)])
def test_a_model_comes_back_with_its_names_and_numbers(tmp_path, bay, name, format, seed):
    model = renamed(bay, seed)
    ewe_bridge.write(model, tmp_path / name, format=format)
    back = ewe_bridge.read(tmp_path / name)
    assert warnings_of(back) == []
    assert visible_names(back) == visible_names(model)
    assert_same_balance(model, back)
    assert back.stanzas[0].stages == model.stanzas[0].stages
    np.testing.assert_array_equal(back.landings, model.landings)


def test_a_group_called_1(tmp_path):
    source = CASES / "numeric_group_name" / "m.eiixml"
    cli("convert", source, tmp_path / "rp", "--to", "rpath")
    model, back = ewe_bridge.read(source), ewe_bridge.read(tmp_path / "rp")
    assert "1" in back.group_names
    assert back.group_names == model.group_names
    assert_same_balance(model, back)
