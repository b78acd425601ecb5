"""Which formats there are, and reading and writing through them."""

import functools
import importlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from importlib.metadata import entry_points
from pathlib import Path

from formats.choosing import unknown_choice
from formats.errors import FormatError, NotAModelError
from formats.ewe_database.shadowing import warn_of_shadowing
from formats.ewe_terms import for_format
from formats.findings import Finding, warn, warn_of
from formats.format import Format, WriteOptions
from formats.limits import check_counts, check_file_size
from formats.model import Model
from formats.non_models import certain_cause, likely_cause
from formats.output import staged_file
from formats.phrases import listed
from formats.read_options import ReadOptions
from formats.run_record import COPY_MARK
from formats.surrogates import without_surrogates

ENTRY_POINT_GROUP = "ewe_bridge.formats"

# "module:attribute" of each Format, in the order of recognition: the surest signs come first.
_BUILT_IN: tuple[str, ...] = (
    "formats.ewe_database.access:FORMAT",
    "formats.ewe_database.ewesqlite:FORMAT",
    "formats.r_objects:FORMAT",
    "formats.ewe_database.eiixml:FORMAT",
    "formats.ecobase:FORMAT",
    "formats.ecobase:JSON_FORMAT",
    "formats.plugin_xml:FORMAT",
    "formats.plugin_xml:R_FORMAT",
    "formats.eii:FORMAT",
    "formats.rpath.one_table:FORMAT",
    "formats.rpath:FORMAT",
    "formats.ewe_grids:WORKBOOK_FORMAT",
    "formats.group_table:FORMAT",
    "formats.time_series:FORMAT",
    "formats.ewe_grids:FORMAT",
)

# Files of these formats often lie among the tables of a model.
_TABLES = ("workbook", "group-table", "time-series")


@functools.cache
def all_formats() -> dict[str, Format]:
    """Our formats, then those that other packages offer through the entry point."""
    found: list[Format] = []
    for reference in _BUILT_IN:
        module, attribute = reference.split(":")
        found.append(getattr(importlib.import_module(module), attribute))
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        try:
            offered = entry.load()
            if not isinstance(offered, Format):
                raise TypeError(f"{entry.value} is not a Format")
            found.append(offered)
        except Exception as error:  # Another package's fault must not stop our own formats.
            warn(f"The format plug-in '{entry.name}' did not load ({error}). Reinstall it.")
    return {format.name: format for format in found}


def named_format(name: str, *, to_write: bool) -> Format:
    usable = {
        key: format
        for key, format in all_formats().items()
        if (format.write if to_write else format.read)
    }
    if name not in usable:
        verb = "written" if to_write else "read"
        problem = (
            f"The format '{name}' cannot be {verb}"
            if name in all_formats()
            else f"There is no format '{name}'"
        )
        raise FormatError(f"{problem}. Choose from: {', '.join(usable)}.")
    return usable[name]


def recognise(path: Path) -> Format | None:
    """The format of a file or folder, by its content, or None if it is no model."""
    return _first_to_recognise(all_formats().values(), path)


def _first_to_recognise(formats: Iterable[Format], path: Path) -> Format | None:
    for candidate in formats:
        if candidate.read and candidate.recognise and candidate.recognise(path):
            return candidate
    return None


def source_format(path: Path, name: str | None = None) -> Format:
    """The format to read a path with, or an error that says why there is none."""
    if not path.exists():
        raise FormatError(f"{path}: there is no such file or folder. Check the path.")
    if path.is_file():
        check_file_size(path)
        if path.stat().st_size == 0:
            raise FormatError(f"{path}: the file is empty. Save or copy the model again.")
        if cause := certain_cause(path):
            raise NotAModelError(f"{path}: {cause}")
    found = named_format(name, to_write=False) if name else recognise(path)
    if found is None and path.is_dir():
        raise FormatError(f"{path}: {_what_a_folder_holds(path)}")
    if found is None and path.is_file() and (cause := likely_cause(path)):
        raise NotAModelError(f"{path}: {cause}")
    if found is None:
        readable = ", ".join(key for key, format in all_formats().items() if format.read)
        raise NotAModelError(
            f"{path}: this is not a model in any format that ewe-bridge reads. Check that it is "
            "the right file. If it is, add --from FORMAT (in Python, format=), and the message "
            f"will say what is missing in the file. The formats are: {readable}."
        )
    return found


def _what_a_folder_holds(folder: Path) -> str:
    """For a folder that is no set of tables: what is there, and what to give instead."""
    found = _single_files(folder)
    models = [name for name, kind in found.items() if kind != "time-series"]
    if len(models) == 1:
        return f"the model in this folder is a single file. Give that file: {folder / models[0]}"
    if models:
        return (
            f"this folder holds {len(models)} models, such as {', '.join(models[:3])}. Give one of "
            "these files, or use `ewe-bridge batch` to run them all."
        )
    if found:
        return (
            f"this folder holds time series ({listed(list(found), 3)}), but no groups or "
            "diets. Give the model that the series belong to. To read only the series, give one of "
            "these files."
        )
    return (
        "this folder holds no model file, no EwE grids and no Rpath tables. Give the file or "
        "folder of a model. To search the subfolders too, use `ewe-bridge batch`."
    )


def _single_files(folder: Path, left_out: Collection[str] = ()) -> dict[str, str]:
    """The format of each file in a folder that can be read on its own, by the file's name."""
    formats = [
        format for format in all_formats().values() if not (format.files or format.name in left_out)
    ]
    found = {}
    for file in sorted(filter(Path.is_file, folder.iterdir())):
        with suppress(OSError):
            if known := _first_to_recognise(formats, file):
                found[file.name] = known.name
    return found


def target_format(path: Path, name: str | None = None) -> Format:
    """The format to write a path in: the one named, or the one that its extension stands for."""
    if name:
        return named_format(name, to_write=True)
    writable = [format for format in all_formats().values() if format.write]
    matches = [format for format in writable if path.suffix.lower() in format.extensions]
    if len(matches) != 1:
        choices = ", ".join(format.name for format in matches or writable)
        raise FormatError(
            f"{path}: ewe-bridge cannot tell from this name which format to write. Add --to FORMAT "
            f"(in Python, format=), with one of these formats: {choices}."
        )
    return matches[0]


def source_files(
    path: Path, name: str | None = None, options: ReadOptions | None = None
) -> list[Path]:
    """Every file that the model at a path is read from."""
    return _files_of(source_format(path, name), path, options or ReadOptions())


def _files_of(found: Format, path: Path, options: ReadOptions) -> list[Path]:
    if found.files is None:
        return [path]
    return found.files(path, options) if found.models else found.files(path)


def input_files(model: Model) -> list[Path]:
    """The files that a model was read from, which no output may replace."""
    if model.source is None or not model.source.exists():
        return []
    found, options = all_formats().get(model.source_format), ReadOptions(choose=model.source_choice)
    return [model.source, *(_files_of(found, model.source, options) if found else [])]


def read_model(path: Path, name: str | None = None, options: ReadOptions | None = None) -> Model:
    options = options or ReadOptions()
    try:
        found = source_format(path, name)
        assert found.read is not None
        if options.choices and found.models is None:
            raise unknown_choice(path, options.choices[0], [])
        model = found.read(path, options)
    except OSError as error:
        raise FormatError(
            f"{error.filename or path}: cannot be read ({error.strerror or error}). If it is open "
            "in EwE or Excel, close it there. Otherwise check that you have permission to read it."
        ) from error
    check_counts(path, len(model.groups), len(model.fleets))
    model.source, model.source_format, model.source_choice = path, found.name, options.choices
    files = _single_files(path, _TABLES) if path.is_dir() else {}
    if others := [name for name in files if not Path(name).stem.endswith(COPY_MARK)]:
        problem = f"the model is read from its tables, and not from {listed(others, 3)}."
        remedy = "If you want the model in such a file, give that file instead of the folder."
        model.findings.append(Finding("warning", "the folder", problem, remedy))
    warn_of(model.label, model.findings)
    return model


def write_model(
    model: Model, path: Path, target: Format, options: WriteOptions, *, overwrite: bool
) -> list[str]:
    """Write a model, and warn of and return what the format could not hold."""
    assert target.write is not None
    model.check_shapes()
    if path.name in ("", ".."):  # The files of a set are named after their folder.
        path = path.resolve()
    inputs = [options.template, *input_files(model)]
    with staged_file(path, overwrite=overwrite, inputs=inputs) as scratch:
        written, replaced = without_surrogates(model)
        written, changes = for_format(written, target)
        left_out = [*replaced, *changes, *target.write(written, scratch, options)]
    if left_out:
        warn(
            f"{path}: the {target.name} format cannot hold the whole model. These parts were left "
            f"out or changed: {'; '.join(left_out)}."
        )
    warn_of_shadowing(path)
    return left_out
