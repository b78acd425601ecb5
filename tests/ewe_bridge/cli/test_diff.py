"""The verb `diff`, and git's use of it."""

import io
import json
import os
import subprocess
import sysconfig

import pandas as pd
import pytest

import ewe_bridge
from tests.support import SAMPLES, cli, program

POND = SAMPLES / "pond.eiixml"


def edited_pond():
    model = ewe_bridge.read(POND)
    model.groups[0].pb *= 1.00002
    return model


@pytest.fixture
def edited(tmp_path):
    ewe_bridge.write(edited_pond(), tmp_path / "edited.eiixml")
    return tmp_path / "edited.eiixml"


def test_the_same_model_gives_0_and_an_empty_table():
    assert cli("diff", POND, POND).stdout == "No differences.\n"
    assert cli("diff", POND, POND, "--csv").stdout == "part,item,field,old,new,change\n"
    assert json.loads(cli("diff", POND, POND, "--json").stdout) == []


def test_different_models_give_1_and_enough_digits(edited):
    *_, old, new, percent = cli("diff", POND, edited, exit_code=1).stdout.splitlines()[2].split()
    assert old != new and percent == "+0.002%"
    table = pd.read_csv(io.StringIO(cli("diff", POND, edited, "--csv", exit_code=1).stdout))
    records = json.loads(cli("diff", POND, edited, "--json", exit_code=1).stdout)
    assert table["new"][0] == pytest.approx(records[0]["new"])
    assert records[0]["new"] == pytest.approx(edited_pond().groups[0].pb, rel=1e-7)


def test_trouble_gives_2(tmp_path, monkeypatch):
    (tmp_path / "cut.eiixml").write_bytes(POND.read_bytes()[:2000])
    for name in ("absent.eiixml", "cut.eiixml"):
        assert name in cli("diff", POND, tmp_path / name, exit_code=2).stderr
    cli("diff", POND, exit_code=2)
    cli("diff", "--text", POND, POND, exit_code=2)
    monkeypatch.setattr("ewe_bridge.workflow.differences.comparing.diff", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in cli("diff", POND, POND, exit_code=2).stderr


def test_an_interruption_is_not_reported_as_a_difference(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ewe_bridge.workflow.differences.comparing.diff", interrupt)
    assert "interrupted" in cli("diff", POND, POND, exit_code=2).stderr


def test_git_shows_a_database_as_text(tmp_path):
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": search_path, "GIT_CONFIG_GLOBAL": os.devnull}

    def git(*words):
        return subprocess.run(
            [program("git"), *words], cwd=tmp_path, env=environment, capture_output=True, check=True
        ).stdout.decode()

    git("init")
    (tmp_path / ".gitattributes").write_text("*.eweaccdb diff=ewe -text\n", encoding="utf-8")
    git("config", "diff.ewe.textconv", "ewe-bridge diff --text")
    ewe_bridge.write(ewe_bridge.read(POND), tmp_path / "my pond.eweaccdb")
    git("add", ".")
    model = edited_pond()
    ewe_bridge.write(model, tmp_path / "my pond.eweaccdb", overwrite=True)
    lines = git("diff", "--no-color").splitlines()[4:]
    removed, added = (line for line in lines if line.startswith(("+", "-")))
    assert removed.startswith(f"-group | {model.groups[0].name} | pb: ")
    assert float(added.split()[-1]) == pytest.approx(model.groups[0].pb, rel=1e-6)
