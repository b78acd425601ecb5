"""What every verb owes a terminal: tables that fit, -o, sections in --help, and few warnings."""

import io
import json
import re
import warnings

import click
import numpy as np
import pandas as pd
import pytest
from rich.cells import cell_len

import ewe_bridge
from ewe_bridge.cli.folders import progress_bar
from ewe_bridge.cli.layout import PrintedColumn, table_lines
from ewe_bridge.cli.main import VERBS, main
from ewe_bridge.cli.warnings import held_warnings, warning_lines
from formats.findings import Finding, warn, warn_of
from tests.support import SAMPLES, cli

BAY, POND = SAMPLES / "bay.eiixml", SAMPLES / "pond.eiixml"
CATCH = [SAMPLES / "catch" / "bay_catch.csv", "--primary-production", 2000, "--temperature", 14]
#: What a verb needs to print a table, where a model alone is not enough or not its widest.
ARGUMENTS = {
    "diagnose": [BAY, "--fleet", "Trawl", "--against-rest", "--effort", "0,1,2"],
    "compare": [POND, "--effort", "0,2", "--max-years", 10, "--by", "effort"],
    "simulate": [BAY, "--years", 1],
    "network": [POND, "--table", "groups"],
    "fit": [SAMPLES / "bay_surveys.eiixml", "--time-series", "Surveys", "--predators", 1],
    "diff": [BAY, POND],
    "virtual": [],
    "catch-spectra": CATCH,
    "from-catch": CATCH,
}


def commands(name, command):
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(f"{name} {word}", subcommand)
    yield name, command


def flags_of(command):
    shown = (parameter for parameter in command.params if not getattr(parameter, "hidden", False))
    return {flag for parameter in shown for flag in parameter.opts}


COMMANDS = dict(pair for verb in VERBS for pair in commands(verb, main.get_command(None, verb)))
# The verbs of EcoBase need its stand-in, and are tried with that.
PRINTING = [verb for verb in VERBS if "--csv" in flags_of(COMMANDS[verb])]


def printed(verb, *more):
    return cli(verb, *ARGUMENTS.get(verb, [BAY]), *more, exit_code=int(verb == "diff"))


@pytest.mark.parametrize("verb", PRINTING)
def test_every_table_fits_and_keeps_its_numbers(verb, monkeypatch):
    found = []
    for width in (80, 120, 1000):
        monkeypatch.setenv("COLUMNS", str(width))
        text = printed(verb).stdout
        assert max(map(cell_len, text.splitlines())) <= width
        if verb != "fit":  # It prints how long it took.
            found.append(set(re.findall(r"\d+\.[\de+-]+|\[\d+\]", text)))
    assert all(some == found[-1] for some in found)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_table_loses_no_cell(seed):
    random = np.random.default_rng(seed)
    row_count, width = random.integers(1, 8), random.integers(40, 130)
    names = [f"鱈{row} " * random.integers(1, 20) for row in range(row_count)]
    columns = [PrintedColumn("group", names, False)] + [
        PrintedColumn(
            "long_heading_" * random.integers(4) + f"c{number}x",
            [f"{value:.4g}" for value in random.lognormal(0, 20, row_count)],
            True,
        )
        for number in range(random.integers(1, 25))
    ]
    marks = PrintedColumn("caution", ["[1]"] * row_count, False)
    lines = table_lines(columns, width, marks, whole_headings=seed % 2)
    assert max(map(cell_len, lines)) <= width
    text = "\n".join(lines)
    for number, column in enumerate(columns[1:]):
        assert f"c{number}x" in text and set(column.cells) <= set(text.split())
    assert text.count("[1]") == row_count * text.count("caution") > 0


def test_a_wide_table_with_no_rows_keeps_its_headings_side_by_side():
    columns = [PrintedColumn(f"heading{number}", [], True) for number in range(10)]
    assert "heading1  heading2" in table_lines(columns, 40)[0]


def test_long_names_are_wrapped_so_that_every_block_can_repeat_them():
    names = [f"Cod {row} " + "of the north " * 4 for row in range(5)]
    numbers = [PrintedColumn(f"heading{number}", ["1"] * 5, True) for number in range(8)]
    text = "\n".join(table_lines([PrintedColumn("group", names, False), *numbers], 50))
    assert text.count("Cod 3") == text.count("group") > 1


def test_a_name_cannot_move_the_cursor():
    columns = [PrintedColumn("group", ["Cod\b\x1b\x9b"], False), PrintedColumn("ee", ["1"], True)]
    assert table_lines(columns, 80)[-1] == "Cod     1"


def test_fleets_that_do_not_change_get_a_line_and_no_columns():
    text = cli("diagnose", BAY, "--fleet", "Trawl").stdout
    assert set(re.findall(r"effort\.\w+", text)) == {"effort.Trawl"}
    assert "not named stay at effort 1" in text


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_is_in_sections_and_every_table_has_an_output(name):
    text, flags = cli(*name.split(), "--help").stdout, flags_of(COMMANDS[name])
    options = text[text.index("Options:") :]
    assert max(map(len, text.splitlines())) <= 80
    assert all(flag in options for flag in flags if flag.startswith("-"))
    assert all(section.count("\n  -") <= 20 for section in options.split("\n\n"))
    if "--csv" in flags:
        assert "-o" in flags
    if {"--csv", "--encoding"} <= flags:
        assert options.index("  --csv") < options.index("  --encoding")


@pytest.mark.parametrize("verb", [verb for verb in PRINTING if verb != "fit"])  # A folder there.
def test_every_output_is_the_table_of_csv(verb, tmp_path):
    assert printed(verb, "-o", tmp_path / "table.csv").stdout == ""
    assert (tmp_path / "table.csv").read_text(encoding="utf-8") == printed(verb, "--csv").stdout


def test_the_ending_chooses_the_format(tmp_path):
    expected = pd.read_csv(io.StringIO(cli("balance", POND, "--csv").stdout))
    for name in ("a.json", "a.XLSX", "a.XLSX", "a.csv", "a.csv"):
        cli("balance", POND, "-o", tmp_path / name)
    from_json = pd.DataFrame(json.loads((tmp_path / "a.json").read_text(encoding="utf-8")))
    for table in (from_json, pd.read_excel(tmp_path / "a.XLSX", engine="openpyxl")):
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=1e-14)
    assert ".csv, .json" in cli("spectra", POND, "-o", tmp_path / "a.txt", exit_code=2).stderr


def test_an_output_replaces_no_input_and_a_model_only_by_force(tmp_path):
    cli("convert", POND, tmp_path / "grids", "--to", "grids")
    cli("convert", POND, tmp_path / "pond.xlsx")
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    diet = next((tmp_path / "grids").glob("*Diet*"))
    for model, output in ((tmp_path / "grids", diet), (tmp_path / "pond.xlsx",) * 2):
        assert "is an input" in cli("spectra", model, "-o", output, "--force", exit_code=1).stderr
        assert "--force" in cli("spectra", POND, "-o", output, exit_code=1).stderr
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before
    cli("spectra", POND, "-o", diet, "--force")
    assert diet.read_text(encoding="utf-8").startswith("trophic_level,")


def test_diff_does_not_report_a_refused_output_as_a_difference(tmp_path):
    cli("convert", POND, tmp_path / "pond.xlsx")
    cli("diff", POND, tmp_path / "pond.xlsx", "-o", tmp_path / "pond.xlsx", exit_code=2)


@pytest.fixture
def noisy(tmp_path):
    model = ewe_bridge.read(BAY)
    model.diet[:, :6] *= 1.01
    model.landings *= 30
    ewe_bridge.write(model, tmp_path / "noisy.eiixml")
    return tmp_path / "noisy.eiixml"


def test_warnings_name_the_file_once_with_the_worst_first_and_each_group(noisy):
    with pytest.warns(ewe_bridge.ModelWarning) as caught:
        balanced = ewe_bridge.balance(noisy)
    assert {warning.category for warning in caught} == {ewe_bridge.ModelWarning}
    text = cli("balance", noisy, "--csv").stderr
    assert text.count(noisy.name) == 1 and text.count("Warning") < len(caught) / 2
    assert "not balanced" in text.splitlines()[1] and text.count("rescaled") == 1
    worst = balanced.model.describe_group(np.nanargmax(balanced.ee))
    assert f": {worst} ({np.nanmax(balanced.ee):.4g})" in text.splitlines()[1]
    findings = [finding for finding in balanced.findings if finding.severity == "warning"]
    assert all(finding.subject in text and finding.remedy in text for finding in findings)


def test_warnings_come_before_the_error_that_stops_a_command(noisy):
    text = cli("diagnose", noisy, "--fleet", "Submarine", exit_code=1).stderr
    assert 0 < text.index("not balanced") < text.index("Error: ")


def test_a_warning_of_ecotroph_names_the_model_too():
    assert cli("diagnose", BAY).stderr.startswith(f"Warning: {BAY}: The accessible biomass")


def test_a_progress_bar_gets_earlier_warnings_before_it_and_none_inside(monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    with click.Context(main) as context, held_warnings(context):
        warn("Early.")
        with progress_bar():
            assert "Early." in capsys.readouterr().err
            warn("Late.")
            assert "Late." not in capsys.readouterr().err
    assert "Late." in capsys.readouterr().err


def test_findings_with_one_remedy_become_one_and_each_file_has_its_own():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problems = {"A": "is blank.", "B": "is blank.", "C": "is 7."}
        warn_of("a.csv", [Finding("warning", *pair, "Mend it.") for pair in problems.items()])
        warn("b.csv: no result.", gravity="grave")
    assert warning_lines([warning.message for warning in caught], ["b.csv"]) == [
        "Warning: b.csv: no result.",
        "Warning: a.csv: A, B: is blank; C: is 7. Mend it.",
    ]
