"""Another package adds a format through the entry point, as docs/formats.md describes."""

import re
import sys

import pytest

import ewe_bridge
from ewe_bridge import ModelWarning
from formats import registry
from tests.formats.legacy_files import ECOBASE, saved
from tests.support import ROOT, cli


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a package on the path as pip would leave it."""

    def put(source):
        record = tmp_path / "my_package-1.0.dist-info"
        record.mkdir()
        saved(record, "Metadata-Version: 2.1\nName: my-package\nVersion: 1.0\n", "METADATA")
        saved(record, "[ewe_bridge.formats]\nlevels = my_package:FORMAT\n", "entry_points.txt")
        saved(tmp_path, source, "my_package.py")
        monkeypatch.syspath_prepend(tmp_path)
        registry.all_formats.cache_clear()

    yield put
    sys.modules.pop("my_package", None)
    registry.all_formats.cache_clear()


def test_the_documented_example_reads_and_writes(tmp_path, install):
    page = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    install(re.search(r"## Adding a format.*?```python\n(.*?)```", page, re.DOTALL)[1])
    result = cli("convert", saved(tmp_path, ECOBASE), tmp_path / "pond.levels")
    assert "These parts were left out or changed: diets and catches" in result.stderr

    model = ewe_bridge.read((tmp_path / "pond.levels").rename(tmp_path / "renamed.txt"))
    assert model.source_format == "levels"
    assert model.values("trophic_level").tolist() == pytest.approx([3, 2, 1, 1])


@pytest.mark.parametrize("source", ["raise RuntimeError('broken')", "FORMAT = 'no format'"])
def test_a_broken_plug_in_stops_no_other_format(tmp_path, install, source):
    install(source)
    with pytest.warns(ModelWarning, match="plug-in 'levels' did not load"):
        assert ewe_bridge.read(saved(tmp_path, ECOBASE)).source_format == "ecobase"
