"""Effects tables: reading them from a file or a DataFrame, and writing one to fill in."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.inputs.group_rows import GROUP_COLUMNS, GroupRows, frame_cells, write_group_rows
from formats.read_options import ReadOptions
from formats.tabular import read_table
from formats.tabular.columns import header_row, matching_columns
from formats.tabular.labels import heading_key

#: The effects on a group are the sum of these bits.
MORTALITY, BEHAVIOUR, PHYSIOLOGY = 1, 2, 4
Effects = NDArray[np.int64]

_LETTERS = {"m": MORTALITY, "b": BEHAVIOUR, "p": PHYSIOLOGY}
_WORDS = re.compile(r"\b(mortality|behaviou?r|physiology)\b")
_SEPARATORS = re.compile(r"[\s,;/+&|]")
# How R and people write "nothing".
_NOTHING = ("na", "-", "–", "0")
_REMARKS = ("description", "name", "species", "note", "notes", "remark", "remarks", "comment")
_NO_STRESSORS = {
    heading_key(heading)
    for heading in (*GROUP_COLUMNS, *GROUP_COLUMNS["group"], *GROUP_COLUMNS["number"], *_REMARKS)
}


@dataclass(frozen=True)
class EffectRows(GroupRows):
    """A table as its author wrote it. `effects` is row by stressor."""

    stressors: list[str]
    effects: Effects


def read_effects(path: Path, options: ReadOptions) -> EffectRows:
    table = read_table(path, options)
    header = header_row(table, GROUP_COLUMNS, ["group"])
    if header is None:
        # Most cells are empty, so the header is often the one row of full width.
        header = max(table.top_rows(), key=table.width)
    rows = table.data_rows(header)
    width = max(map(table.width, [header, *rows]))
    headings, *records = ([table.cell(row, k) for k in range(width)] for row in [header, *rows])
    return _interpret(headings, records, table.label)


def effects_from_frame(frame: pd.DataFrame) -> EffectRows:
    return _interpret(*frame_cells(frame), "effects table")


def write_effects(
    group_names: Sequence[str],
    stressors: Sequence[str],
    effects: Effects,
    path: Path,
    *,
    overwrite: bool,
    inputs: Iterable[Path | None],
) -> None:
    """Write CSV, or a workbook if the name ends in .xlsx."""
    cells = effect_cells(stressors, effects)
    write_group_rows(group_names, cells, path, title="Effects", overwrite=overwrite, inputs=inputs)


def effect_cells(stressors: Sequence[str], effects: Effects) -> pd.DataFrame:
    """The letters of each group and stressor, under headings that will be read as stressors."""
    headings = [_heading(name, k) for k, name in enumerate(stressors, 1)] or ["stressor 1"]
    cells = [[as_letters(effect) for effect in row] or [""] for row in effects]
    return pd.DataFrame(cells, columns=headings)


def parse_letters(text: str) -> int | None:
    """The effects that a cell names, or None if it holds anything else.

    >>> [as_letters(parse_letters(text)) for text in ("P, m", "behaviour", "")]
    ['mp', 'b', '']
    """
    letters = _SEPARATORS.sub("", _WORDS.sub(lambda word: word[0][0], text.casefold()))
    if letters in _NOTHING:
        return 0
    return (
        sum(_LETTERS[letter] for letter in set(letters)) if set(letters) <= set(_LETTERS) else None
    )


def as_letters(effects: int) -> str:
    return "".join(letter for letter, bit in _LETTERS.items() if effects & bit)


def _heading(stressor: str, number: int) -> str:
    is_readable = stressor.strip() and heading_key(stressor) not in _NO_STRESSORS
    return stressor if is_readable else f"stressor {number} {stressor}".strip()


def _interpret(headings: list[str], records: list[list[str]], label: str) -> EffectRows:
    found = {name: places[0] for name, places in matching_columns(headings, GROUP_COLUMNS).items()}
    filled = [k for k in range(len(headings)) if any(record[k] for record in records)]
    group = found.get("group", min(filled, default=0))
    stressors = [
        k
        for k, heading in enumerate(headings)
        if k != group and heading and heading_key(heading) not in _NO_STRESSORS
    ]
    for column in (k for k in filled if k > group and not headings[k]):
        raise FormatError(f"{label}: column {column + 1} has no heading. Name its stressor.")
    if not stressors or not records:
        raise FormatError(
            f"{label}: an effects table needs a row for each group and a column for each "
            "stressor. --write-effects writes one to fill in."
        )
    names = ["" if group == found.get("number") else record[group] for record in records]
    numbers = [record[found["number"]] if "number" in found else "" for record in records]
    effects = [
        [_effect(record[k], record[group], headings[k], label) for k in stressors]
        for record in records
    ]
    used = {group, found.get("number"), *stressors}
    ignored = [[record[k] for record in records] for k in filled if k not in used]
    stressor_names = [headings[k] for k in stressors]
    return EffectRows(label, names, numbers, ignored, stressor_names, np.array(effects))


def _effect(cell: str, group: str, stressor: str, label: str) -> int:
    effect = parse_letters(cell)
    if effect is None:
        raise FormatError(
            f"{label}: the effect of '{stressor}' on '{group}' is '{cell}'. Use the letters "
            "m (mortality), b (behaviour) and p (physiology), or leave the cell empty."
        )
    return effect
