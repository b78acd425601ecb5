"""A model as the parameter object that Rpath's `rpath()` takes."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from formats.format import WriteOptions
from formats.model import Model
from formats.rpath import vocabulary as words
from formats.rpath.writing import rpath_tables
from formats.tabular.delimited import Rows

_TEXT_COLUMNS = {
    words.MODEL: 0,
    words.DIET: 0,
    words.PEDIGREE: 0,
    words.STANZAS: words.HEADINGS[words.STANZAS].index("StanzaGroup"),
    words.STAGES: words.HEADINGS[words.STAGES].index("Group"),
}


@dataclass
class _List:
    """An R list with attributes. Unlike the keys of a dictionary, its names may repeat."""

    elements: list[Any]
    attributes: dict[str, Any]


def write(model: Model, path: Path, options: WriteOptions) -> list[str]:
    import rdata

    tables, changes = rpath_tables(model, options.balanced)
    frames = {kind: _data_table(kind, rows) for kind, rows in tables.items()}
    stanzas = {
        "NStanzaGroups": float(len(model.stanzas)),
        "stgroups": frames[words.STANZAS],
        "stindiv": frames[words.STAGES],
    }
    parameters = _List(
        [frames[words.MODEL], frames[words.DIET], stanzas, frames[words.PEDIGREE]],
        {"names": _texts(["model", "diet", "stanzas", "pedigree"]), "class": "Rpath.params"},
    )
    constructors: dict[type, Any] = {_List: _to_r}
    if path.suffix.lower() in (".rda", ".rdata"):
        variable = re.sub(r"[^A-Za-z0-9._]", ".", path.stem)
        variable = variable if variable[:1].isalpha() else f"X{variable}"
        rdata.write_rda(path, {variable: parameters}, constructor_dict=constructors)
    else:
        rdata.write_rds(path, parameters, constructor_dict=constructors)
    return changes


def _data_table(kind: str, rows: Rows) -> _List:
    headings, *body = rows
    body = body or [[math.nan] * len(headings)]  # Rpath's own form of a table with no stanzas.
    columns: list[Any] = []
    for index, cells in enumerate(zip(*body, strict=True)):
        if index == _TEXT_COLUMNS[kind]:
            columns.append(_texts(list(cells)))
        elif kind == words.STAGES and headings[index] == "Leading":
            columns.append(np.array([cell == "TRUE" for cell in cells]))
        else:
            columns.append(np.array(cells, dtype=float))
    attributes = {
        "names": _texts(headings),
        "row.names": np.arange(1, len(body) + 1, dtype=np.int32),
        "class": _texts(["data.table", "data.frame"]),
    }
    return _List(columns, attributes)


def _texts(texts: list[Any]) -> np.ndarray:
    return np.array(texts, dtype=object)


def _to_r(data: _List, converter: Any) -> Any:
    from rdata.conversion.to_r import build_r_object
    from rdata.parser import RObjectType

    # The elements come first, as symbols are numbered in the order in which they are written.
    elements = [converter.convert_to_r_object(element) for element in data.elements]
    attributes = converter.convert_to_r_attributes(data.attributes)
    return build_r_object(RObjectType.VEC, value=elements, is_object=True, attributes=attributes)
