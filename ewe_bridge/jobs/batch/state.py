"""What a batch keeps of each model, so that a later one need not redo it.

Each model has a JSON file, which is put in place by a rename. One that is damaged, or of another
version, counts as absent.
"""

import hashlib
import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from formats.errors import OutputError
from formats.output import STAGING_PREFIX, check_target
from formats.run_record import file_digest

STATE_FOLDER = ".ewe-bridge-batch"
MODELS_FOLDER = "by_model"
STATE_VERSION = 1


@dataclass(frozen=True)
class Record:
    """One model's results.

    Attributes
    ----------
    key
        A digest of its content, the settings and our release. Empty if it failed.
    tables
        Its part of each long table, as CSV with a heading.
    curve
        Trophic levels and shares of biomass, for the figure.
    files
        The SHA-256 of each file written for it, by path within its own folder.
    origin
        A digest of the path of the models' folder. Release 1.0.0 stored none.
    """

    path: str
    summary: dict[str, Any]
    key: str = ""
    tables: dict[str, str] = field(default_factory=dict)
    curve: list[list[float]] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    origin: str = ""


class BatchState:
    def __init__(self, output: Path) -> None:
        self.output = output
        self.folder = output / STATE_FOLDER
        self.scratch = self.folder / "scratch"
        self._origin = ""

    def claim(self, root: Path, checksums: Iterable[str], *, overwrite: bool) -> None:
        """Refuse to replace the results of another folder.

        A folder that was moved, copied or rearranged has a model in common with the earlier batch.
        The `checksums` of its models tell, and are only computed if the folder's path is new.
        """
        self._origin = digest_of(str(root))
        earlier_checksums = set()
        for record in self._records():
            if record.origin in (self._origin, ""):
                return
            if record.key:
                earlier_checksums.add(record.summary.get("checksum"))
        if not overwrite and earlier_checksums and earlier_checksums.isdisjoint(checksums):
            raise OutputError(
                f"{self.output} holds the results of a batch of other models. Write somewhere "
                "else, or replace them with --force (in Python, overwrite=True)."
            )
        for record in self._records():  # Results that are kept now belong to the new folder.
            self._write(record)

    def clear_scratch(self) -> None:
        """Also of what a run that was killed has left."""
        for folder in (self.scratch, *self.output.glob(f"{STAGING_PREFIX}*")):
            shutil.rmtree(folder, ignore_errors=True)

    def load(self, path: str) -> Record | None:
        return _read(self._file(path))

    def finished_key(self, path: str) -> str:
        """The key of a model's results, if all are still there."""
        record = self.load(path)
        if record and all((self._own(path) / name).is_file() for name in record.files):
            return record.key
        return ""

    def store(self, record: Record, written: Path | None = None, overwrite: bool = False) -> None:
        """Keep a record, and move its files from `written` to their place.

        Old files go before the record changes, and new ones come after. So wherever this is cut
        short, no file of ours is left without a record, and a record that lacks one is redone.
        """
        self._remove_files(self.load(record.path))
        own = self._own(record.path)
        for name in record.files:
            is_table_or_page = name.endswith((".csv", ".html"))
            check_target(own / name, overwrite=overwrite or is_table_or_page)
        self._write(record)
        for name in record.files:
            assert written is not None
            (own / name).parent.mkdir(parents=True, exist_ok=True)
            (written / name).replace(own / name)

    def keep_only(self, paths: Iterable[str]) -> None:
        kept = {self._file(path).name for path in paths}
        for file in [*self.folder.glob("*.json"), *self.folder.glob("*.partial")]:
            if file.name not in kept:
                self._remove_files(_read(file))
                file.unlink()

    def _records(self) -> Iterator[Record]:
        return filter(None, map(_read, sorted(self.folder.glob("*.json"))))

    def _write(self, record: Record) -> None:
        target = self._file(record.path)
        partial = target.with_suffix(".partial")
        stored = {"version": STATE_VERSION} | vars(record) | {"origin": self._origin}
        partial.write_text(json.dumps(stored), "utf-8")
        partial.replace(target)

    def _remove_files(self, record: Record | None) -> None:
        """Those that the user has changed are theirs, and stay."""
        if record is None:
            return
        for name, digest in record.files.items():
            file = self._own(record.path) / name
            if file.is_file() and file_digest(file) == digest:
                file.unlink()
                with suppress(OSError):  # The first folder that is not empty ends it.
                    for parent in file.relative_to(self.output).parents[:-1]:
                        (self.output / parent).rmdir()

    def _own(self, path: str) -> Path:
        return self.output / MODELS_FOLDER / path

    def _file(self, path: str) -> Path:
        return self.folder / f"{digest_of(path)[:24]}.json"


def digest_of(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=_listed).encode()).hexdigest()


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _read(file: Path) -> Record | None:
    try:
        stored = json.loads(file.read_text("utf-8"))
        if stored.pop("version") != STATE_VERSION:
            return None
        record = Record(**stored)
        names = [PurePosixPath(name.replace("\\", "/")) for name in (record.path, *record.files)]
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None
    # Its files get deleted, so none may lie outside the model's own folder.
    is_outside = any(Path(name).anchor or ".." in name.parts for name in names)
    return None if is_outside and record.files else record
