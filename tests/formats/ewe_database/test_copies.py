"""A write that is killed, runs out of room or meets a lock leaves every file as it was."""

import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import ewe_bridge
from formats.errors import FormatError, OutputError
from tests.formats.ewe_database.databases import access_file, sqlite_from
from tests.support import ROOT, SAMPLES, cli

# The system lets no file pass a size: it then refuses the write, or kills the process in mid-write.
LIMITED = """
import resource, signal, sys
import ewe_bridge
source, target, action = sys.argv[1:]
model = ewe_bridge.read(source)
model.groups[0].remark = "A long remark. " * 20_000
signal.signal(signal.SIGXFSZ, getattr(signal, action))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
limit = model.source.stat().st_size + 10_000
resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
try:
    ewe_bridge.write(model, target, overwrite=True)
except ewe_bridge.EweBridgeError as error:
    sys.exit(str(error))
"""


@pytest.fixture(params=[".eiixml", ".ewemdb", ".ewesqlite"])
def source(request, tmp_path):
    path = tmp_path / f"source{request.param}"
    if request.param == ".eiixml":
        return shutil.copyfile(SAMPLES / "pond.eiixml", path)
    make = shutil.copyfile if request.param == ".ewemdb" else sqlite_from
    return make(access_file("rpath_test"), path)


@pytest.fixture
def earlier(source):
    path = source.with_stem("earlier")
    path.write_bytes(b"An earlier output")
    return path


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("action", ["SIG_DFL", "SIG_IGN"], ids=["killed", "no room"])
@pytest.mark.slow
def test_a_write_that_stops_halfway(source, earlier, action, tmp_path_factory):
    before = files(source.parent)
    result = subprocess.run(
        [sys.executable, "-B", "-c", LIMITED, source, earlier, action],
        capture_output=True,
        encoding="utf-8",
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(tmp_path_factory.mktemp("temporary"))},
    )
    if action == "SIG_DFL":
        assert result.returncode == -signal.SIGXFSZ
    else:
        assert result.returncode == 1
        assert result.stderr.startswith("Cannot write") and "Nothing was changed" in result.stderr
        assert len(list(source.parent.iterdir())) == 2
    assert files(source.parent) == before


def test_the_source_is_never_the_target(source):
    with pytest.raises(OutputError, match="is an input"):
        ewe_bridge.write(ewe_bridge.read(source), source, overwrite=True)


def test_a_target_that_ewe_has_open_is_left_alone(tmp_path):
    target = tmp_path / "open.ewemdb"
    target.write_bytes(b"In use")
    target.with_suffix(".ldb").touch()
    result = cli("convert", access_file("rpath_test"), target, "--force", exit_code=1)
    assert "open in EwE" in result.stderr
    assert target.read_bytes() == b"In use"


def test_a_source_that_windows_has_locked(source, monkeypatch):
    model, real_open = ewe_bridge.read(source), Path.open

    def locked_open(path, *arguments, **options):
        if path == source:
            raise PermissionError(errno.EACCES, "Used by another process", str(path))
        return real_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked_open)
    assert "open in EwE" in cli("info", source, exit_code=1).stderr
    if source.suffix != ".eiixml":
        with pytest.raises(FormatError, match=r"source\..*open in EwE"):
            ewe_bridge.write(model, source.with_stem("copy"))
