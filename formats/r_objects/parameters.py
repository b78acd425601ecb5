"""Rpath's parameter object: the tables of its CSV files, as a list of data frames."""

from pathlib import Path

from formats.model import Model
from formats.r_objects.frames import frame_table
from formats.r_objects.values import RValue
from formats.read_options import ReadOptions
from formats.rpath import vocabulary as words
from formats.rpath.reading import to_model
from formats.tabular.numbers import Stored
from formats.tabular.sets import GivenTables
from formats.tabular.table import Table


def is_parameter_object(value: RValue) -> bool:
    table = value.get("model")
    return bool(table and table.is_data_frame and table.get("Type") and value.get("diet"))


def read(value: RValue, path: Path, name: str, options: ReadOptions) -> Model:
    tables = GivenTables(path, [], options)
    for kind, place in words.PLACES_IN_OBJECT.items():
        frame: RValue | None = value
        for key in place:
            frame = frame and frame.get(key)
        if frame and (frame.items or frame.is_numeric):
            tables.given[kind] = frame_table(frame, path, "$".join([name, *place]))
    if diet := tables.table(words.DIET):
        _name_the_prey(diet, value)
    return to_model(tables)


def _name_the_prey(diet: Table, value: RValue) -> None:
    """Rpath takes prey by position, so a diet may have no column of names."""
    model = dict(dict(value.items)["model"].items)
    if "Group" in model and all(isinstance(row[0], Stored) for row in diet.rows[1:]):
        types = model["Type"].texts()
        names = zip(model["Group"].texts(), types, strict=True)
        prey = [name for name, kind in names if kind != str(words.FLEET_TYPE)]
        for row, name in zip(diet.rows, ["Group", *prey, "Import"], strict=False):
            row.insert(0, name)
