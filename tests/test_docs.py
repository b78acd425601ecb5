"""Every example in the docs runs, in a folder that holds a copy of the sample models."""

import os
import re
import shlex
import shutil
import subprocess
import sysconfig

import pytest

from ewe_bridge.cli.main import VERBS
from tests.support import ROOT, SAMPLES, cli, program

PAGES = [ROOT / "README.md", SAMPLES / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    return EXAMPLE.findall(page.read_text(encoding="utf-8"))


def run_console(block):
    """Run each command. Lines shown after it must be in what it prints, spacing aside."""
    for part in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = part.splitlines()
        name, *arguments = shlex.split(command, comments=True)
        assert name == "ewe-bridge", command
        printed = " ".join(cli(*arguments).output.replace("\\", "/").split())
        for line in shown:
            assert " ".join(line.split()).removesuffix("...") in printed, command


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
@pytest.mark.slow
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "sample_models")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, block in examples(page):
        if language == "python":
            exec(compile(block, str(page), "exec"), namespace)
        else:
            run_console(block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_readme_lists_every_page_and_verb():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[2:] if f"(docs/{page.name})" not in readme] == []
    assert [verb for verb in VERBS if f"`{verb}`" not in readme] == []


@pytest.mark.parametrize("verb", VERBS)
def test_help_shows_an_example(verb):
    assert f"ewe-bridge {verb}" in cli(verb, "--help").stdout.partition("Example")[2]


@pytest.mark.slow
def test_the_r_recipe_runs(tmp_path):
    page = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    (script,) = re.findall(r"^```r\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    (tmp_path / "recipe.R").write_text(f"{script}cat(diagnosis$relative_catch[1:2])", "utf-8")
    search_path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [program("Rscript"), tmp_path / "recipe.R"],
        cwd=ROOT,
        env=os.environ | {"PATH": search_path},
        capture_output=True,
        check=True,
    )
    assert done.stdout.endswith(b"0 1")
