"""Finding the models among the objects of an R file, and reading one."""

import functools
from collections.abc import Callable, Iterator
from pathlib import Path

from formats import group_table
from formats.choosing import choose_one
from formats.errors import FormatError, NotAModelError
from formats.model import Model
from formats.r_objects import balanced, parameters, results
from formats.r_objects.compression import HEADER, unpacked
from formats.r_objects.frames import FrameTable, frame_headings, frame_table
from formats.r_objects.values import RValue
from formats.read_options import ReadOptions
from formats.rpath import one_table
from formats.tabular.reading import FileState

Reader = Callable[[RValue, Path, str, ReadOptions], Model]

# Each kind of model has one of these names in it. A file with none need not be parsed.
_TELLING_NAMES = (b"Unassim", b"model.Type", b"DetFate", b"Removals", b"TL", b"trophic_level")
_DEEPEST_LIST = 4
_KINDS = "Rpath parameter object, balanced Rpath model or EcoTroph table"


def model_names(path: Path) -> list[str]:
    """The name of each model, as typed in R: `tarn`, `lakes$tarn` or `draws[[3]]`."""
    return list(_models(FileState.of(path), None))


def read(path: Path, options: ReadOptions) -> Model:
    models = _models(FileState.of(path), options.encoding)
    name = choose_one(path, list(models), options)
    value, reader = models[name]
    try:
        model = reader(value, path, name, options)
    except FormatError:
        raise
    except ValueError as error:
        raise FormatError(
            f"{path}: the object {name} is not as Rpath or EcoTroph makes it ({error}). Make it "
            "again in R."
        ) from error
    model.metadata.name = model.metadata.name or name
    return model


@functools.lru_cache(maxsize=1)  # A batch reads the models of one file in turn.
def _models(file: FileState, encoding: str | None) -> dict[str, tuple[RValue, Reader]]:
    data = unpacked(file.path)
    objects = _objects(data, file.path, encoding) if _may_hold_a_model(data) else []
    models: dict[str, tuple[RValue, Reader]] = {}
    for name, value in objects:
        models |= _search(value, name, _DEEPEST_LIST)
    if not models:
        names = ", ".join(name for name, _ in objects[:10])
        raise NotAModelError(
            f"{file.path}: this R file holds no {_KINDS}{f', only {names}' if names else ''}. "
            "Check that it is the right file."
        )
    return models


def _may_hold_a_model(data: bytes) -> bool:
    """R stores a name after its length: as a number of four bytes, or as a line of text."""
    lengths = (b"%c", b"%c\0\0\0", b"%d\n", b"%d\r\n")
    return any(length % len(name) + name in data for name in _TELLING_NAMES for length in lengths)


def _objects(data: bytes, path: Path, encoding: str | None) -> list[tuple[str, RValue]]:
    """Those of a workspace, or the one of an .rds, which is named after its file."""
    from formats.r_objects.parsing import parse

    parsed = parse(data, path)
    stated = (parsed.extra.encoding or "").upper()
    # R in a plain C locale states ASCII, and keeps the bytes that it was given.
    native = "utf-8" if stated in ("", "ANSI_X3.4-1968", "US-ASCII") else stated
    root = RValue(parsed.object, encoding or native)
    header = HEADER.match(data)
    return root.items if header and header["workspace"] else [(path.stem, root)]


def _search(value: RValue, name: str, depth: int) -> Iterator[tuple[str, tuple[RValue, Reader]]]:
    if reader := _reader_of(value):
        yield name, (value, reader)
    elif depth and not value.is_data_frame:
        keys = [key for key, _ in value.items]
        are_keys_distinct = len(set(keys)) == len(keys)
        for number, (key, element) in enumerate(value.items, 1):
            place = f"${key}" if key and are_keys_distinct else f"[[{number}]]"
            yield from _search(element, name + place, depth - 1)


def _reader_of(value: RValue) -> Reader | None:
    """By its parts, since the class is often lost or missing."""
    if value.is_data_frame:
        header = FrameTable(Path(), [frame_headings(value)])
        if results.is_result_table(header):
            return results.read
        if one_table.is_one_table(header):
            return _read_one_table
        return _read_group_table if group_table.is_group_table(header) else None
    if parameters.is_parameter_object(value):
        return parameters.read
    return balanced.read if balanced.is_balanced_object(value) else None


def _read_one_table(frame: RValue, path: Path, name: str, options: ReadOptions) -> Model:
    return one_table.from_one_table(frame_table(frame, path, name), options)


def _read_group_table(frame: RValue, path: Path, name: str, options: ReadOptions) -> Model:
    return group_table.to_model(frame_table(frame, path, name), name)
