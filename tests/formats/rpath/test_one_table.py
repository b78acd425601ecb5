"""Rpath's parameter object as R's write.csv() saves it."""

import pandas as pd
import pytest
import rdata

import ewe_bridge
from ewe_bridge import FormatError
from tests.formats.rpath.tarn import ONE_TABLE, assert_is_the_tarn, warnings_of
from tests.support import CASES


@pytest.fixture
def path(tmp_path):
    (tmp_path / "tarn.csv").write_text(ONE_TABLE, encoding="utf-8")
    return tmp_path / "tarn.csv"


def test_it_is_read_from_csv_and_as_a_data_frame(path):
    frame = pd.read_csv(path, dtype={"model.Group": "category", "diet.Group": "category"})
    rdata.write_rds(path.with_suffix(".rds"), frame)
    for file in (path, path.with_suffix(".rds")):
        model = ewe_bridge.read(file)
        assert_is_the_tarn(model)
        assert (model.metadata.name, warnings_of(model)) == ("tarn", [])


def test_the_case_of_headings_does_not_count(path):
    header, rows = ONE_TABLE.split("\n", 1)
    path.write_text(f"{header.upper()}\n{rows}", encoding="utf-8")
    assert_is_the_tarn(ewe_bridge.read(path))


def test_the_repeated_rows_of_short_tables_count_once(path):
    files = {
        "model": "tarn_2001_base",
        "diet": "tarn_2001_diet",
        "stanzas.stgroups": "tarn_stanza_groups",
        "stanzas.stindiv": "tarn_stanzas",
    }
    parts = []
    for prefix, name in files.items():
        part = pd.read_csv(CASES / "growth_exponent" / f"{name}.csv").add_prefix(f"{prefix}.")
        parts.append(pd.concat([part] * (14 // len(part)), ignore_index=True))
    pd.concat(parts, axis=1).to_csv(path, na_rep="NA")
    balanced = ewe_bridge.balance(ewe_bridge.read(path))
    assert len(balanced.biomass) == 6
    assert balanced.biomass[1] == pytest.approx(4.61112, rel=3e-6)  # From Rpath 1.0.0.


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("0.75", "most", r"cell R5 .*'most' is not a number"), ("diet.", "d.", "such as diet.Group")],
)
def test_a_fault_is_named(path, old, new, message):
    path.write_text(ONE_TABLE.replace(old, new), encoding="utf-8")
    with pytest.raises(FormatError, match=message):
        ewe_bridge.read(path)
