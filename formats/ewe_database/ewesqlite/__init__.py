"""EwE's .ewesqlite files: the tables of its Access database, in SQLite."""

from pathlib import Path

from formats.errors import FormatError
from formats.ewe_database.copies import original_for, write_copy
from formats.ewe_database.ewesqlite.adapter import is_sqlite, open_copy
from formats.ewe_database.reading import to_model
from formats.format import Format, WriteOptions
from formats.model import Model
from formats.read_options import ReadOptions


def _read(path: Path, options: ReadOptions) -> Model:
    with open_copy(path) as file:
        return to_model(file.read(), path)


def _write(model: Model, path: Path, options: WriteOptions) -> list[str]:
    original = original_for(model, options.template, FORMAT.name)
    if original is None:
        raise FormatError(
            f"{path.name}: a new SQLite database cannot be made, as EwE opens only SQLite files "
            f"that hold EwE's own record of upgrades. Name it {path.stem}.eweaccdb, which EwE "
            "converts itself, or give a blank .ewesqlite that EwE made with --template (in "
            "Python, template=)."
        )
    return write_copy(model, path, original, open_copy, is_template=options.template is not None)


FORMAT = Format(
    name="ewesqlite",
    description="EwE's SQLite database",
    extensions=(".ewesqlite", ".sqlite"),
    recognise=is_sqlite,
    read=_read,
    write=_write,
)
