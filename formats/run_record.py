"""Which files of a results folder an earlier `run` wrote, and for which model.

The record is a hidden JSON file. Release 1.0.0 wrote none, so its report takes that place.
"""

import hashlib
import html
import json
import re
import shlex
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from formats.errors import OutputError

RECORD_NAME = ".ewe-bridge-run.json"
RECORD_VERSION = 1
#: It ends the name of an annotated copy, before the extension.
COPY_MARK = "-ecotroph"

_FILES_OF_1_0_0 = (
    "report.html",
    "balance.csv",
    "groups.csv",
    "spectra.csv",
    "spectra_by_group.csv",
    "diagnosis.csv",
    "diagnosis_by_class.csv",
    "diagnosis_by_fleet.csv",
    "diagnosis_by_group.csv",
    "reference_points.csv",
    "indicators.csv",
)
_COMMAND_IN_REPORT = re.compile(r"ewe-bridge run (.+?) -o repeat")
# Release 1.0.0 wrote the report last. A file that is later by more than this was edited.
_SAME_RUN_SECONDS = 10.0


@dataclass(frozen=True)
class EarlierRun:
    """What a run has left in a folder.

    Attributes
    ----------
    model
        The name of the model's file or folder, without the extension.
    untouched, edited
        The files that are still as it wrote them, and those that were changed since.
    """

    model: str
    untouched: list[Path]
    edited: list[Path]


def write_record(folder: Path, model: str) -> None:
    """Record every file in a scratch folder as the work of one run."""
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    digests = {file.relative_to(folder).as_posix(): file_digest(file) for file in files}
    record = {"version": RECORD_VERSION, "model": model, "files": digests}
    (folder / RECORD_NAME).write_text(json.dumps(record, indent=1), encoding="utf-8")


def earlier_run(folder: Path) -> EarlierRun | None:
    """The run whose results are in a folder, or None if it holds none."""
    run = _from_record(folder) or _from_report(folder)
    return run if run and (run.untouched or run.edited) else None


def _from_record(folder: Path) -> EarlierRun | None:
    """A damaged record counts as absent. The report then tells whose results these are."""
    try:
        record = json.loads((folder / RECORD_NAME).read_text(encoding="utf-8"))
        is_newer = record["version"] > RECORD_VERSION
        model, digests = str(record["model"]), dict(record["files"])
    except (OSError, ValueError, TypeError, KeyError):
        return None
    if is_newer:
        raise OutputError(
            f"{folder} holds results of a later release of ewe-bridge. Upgrade, or write to "
            "another folder."
        )
    # These files may be removed, so none may lie outside the folder.
    present = {
        folder / name: digest
        for name, digest in digests.items()
        if _stays_inside(name) and (folder / name).is_file()
    }
    edited = [file for file, digest in present.items() if file_digest(file) != digest]
    return EarlierRun(model, [file for file in present if file not in edited], edited)


def _from_report(folder: Path) -> EarlierRun | None:
    report = folder / "report.html"
    try:
        command = _COMMAND_IN_REPORT.search(html.unescape(report.read_text("utf-8", "replace")))
        source = PurePosixPath(shlex.split(command[1])[0]) if command else None
    except (OSError, ValueError):
        return None
    if source is None:
        return None
    # The report does not say whether it names a file or a folder, whose name may hold a dot.
    models = [name.removesuffix(COPY_MARK) for name in (source.stem, source.name)]
    copy_stems = [model + COPY_MARK for model in models]
    copies = [file for file in folder.iterdir() if file.stem in copy_stems]
    series = folder.glob("time_series/EcoTroph_effort_*.csv")
    files = [
        file
        for file in (*(folder / name for name in _FILES_OF_1_0_0), *copies, *series)
        if file.is_file()
    ]
    latest = report.stat().st_mtime + _SAME_RUN_SECONDS
    edited = [file for file in files if file.stat().st_mtime > latest]
    return EarlierRun(models[0], [file for file in files if file not in edited], edited)


def _stays_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts


def file_digest(file: Path) -> str:
    """The SHA-256 of a file, which tells later whether the user has changed it."""
    with file.open("rb") as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()
