"""What the reader of workbooks must notice, and the writer on a full disk."""

import datetime
import subprocess
import sys
import zipfile

import openpyxl
import pytest

import ewe_bridge
from formats.errors import FormatError
from formats.tabular import read_tables
from formats.tabular.reading import preview
from formats.tabular.workbook import write_sheets
from tests.support import CASES, ROOT, SAMPLES

GOOD = CASES / "lost_sheet" / "good.xlsx"


def rewritten(source, target, change):
    """`change` gets the name and content of each part, and gives new content or None."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            if (content := change(name, old.read(name))) is not None:
                new.writestr(name, content)
    return target


def test_a_workbook_with_a_lost_sheet_is_refused():
    with pytest.raises(FormatError, match=r"damaged .the sheet 'Landings' is missing"):
        ewe_bridge.read(GOOD.with_name("flipped.xlsx"))
    balanced = ewe_bridge.balance(ewe_bridge.read(GOOD))
    assert (balanced.catch[1], balanced.ee[1]) == pytest.approx((3.1, 0.71))


def test_the_loss_of_any_sheet_is_noticed(tmp_path):
    with zipfile.ZipFile(GOOD) as archive:
        sheets = [name for name in archive.namelist() if "worksheets/" in name]
    for lost in sheets:
        path = rewritten(GOOD, tmp_path / "a.xlsx", lambda name, xml: None if name == lost else xml)  # noqa: B023
        with pytest.raises(FormatError, match="is missing"):
            ewe_bridge.read(path)


def test_errors_dates_and_uncalculated_formulas_do_not_pass_for_blanks(tmp_path):
    book = openpyxl.Workbook()
    book.active["B2"], book.active["C2"] = "#DIV/0!", "=1/2"
    book.active["B3"], book.active["C3"] = datetime.datetime(2001, 2, 1), True
    book.active["D5"] = "#REF!"
    book.save(tmp_path / "a.xlsx")
    (table,) = read_tables(tmp_path / "a.xlsx")
    found = [table.cell(*place) for place in ((1, 1), (1, 2), (2, 1), (2, 2), (4, 3))]
    assert found == ["#DIV/0!", "=1/2", "2001-02-01", "TRUE", "#REF!"]


def test_a_far_cell_is_refused_before_room_is_made_for_it_but_far_formatting_is_not(tmp_path):
    write_sheets({"a": [["Cod", 1.0]]}, tmp_path / "small.xlsx")

    def with_cell(cell):
        row = b'<row r="1048576">' + cell + b"</row></sheetData>"
        return rewritten(
            tmp_path / "small.xlsx",
            tmp_path / "far.xlsx",
            lambda name, xml: xml.replace(b"</sheetData>", row),
        )

    with pytest.raises(FormatError, match="spans more than the limit"):
        read_tables(with_cell(b'<c r="XFD1048576"><v>1</v></c>'))
    assert read_tables(with_cell(b'<c r="XFD1048576" s="0"/>'))[0].rows == [["Cod", "1"]]


def test_a_long_sheet_is_previewed_by_its_beginning(tmp_path, monkeypatch):
    write_sheets({"a": [["Cod", float(row)] for row in range(200)]}, tmp_path / "a.xlsx")
    monkeypatch.setattr("formats.tabular.workbook._PREVIEW_BYTES", 2000)
    (top,), (whole,) = preview(tmp_path / "a.xlsx"), read_tables(tmp_path / "a.xlsx")
    assert 5 < len(top.rows) < 60 and top.rows == whole.rows[: len(top.rows)]
    assert len(whole.rows) == 200


@pytest.mark.parametrize("verb", ["convert", "batch"])
def test_a_full_disk_gives_one_line(tmp_path, verb):
    resource = pytest.importorskip("resource")
    words = {
        "convert": [SAMPLES / "bay.eiixml", tmp_path / "bay.xlsx"],
        "batch": [CASES / "full_disk", "-o", tmp_path / "out", "--workers", "1"],
    }[verb]
    done = subprocess.run(
        [sys.executable, "-B", "-m", "ewe_bridge", verb, *words],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        encoding="utf-8",
        cwd=ROOT,
        check=False,
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and "Free some disk space" in line
    assert not (tmp_path / "bay.xlsx").exists()


def test_a_zip_of_tables_is_not_called_a_damaged_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "catches.zip", "w") as archive:
        archive.writestr("catches.csv", "year,catch\n2001,1\n")
    with pytest.raises(FormatError, match="this is a zip archive"):
        read_tables(tmp_path / "catches.zip")
