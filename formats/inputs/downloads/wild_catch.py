"""The records of a download that are wild catch at sea, and their weight."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs import units
from formats.inputs.downloads.headings import NAMES
from formats.inputs.downloads.symbols import NOT_AVAILABLE, is_sum, may_be_sum
from formats.inputs.sheets import Sheet, require
from formats.parts import Array
from formats.phrases import listed
from formats.tabular.labels import loose_key

#: Tonnes in one of each unit, by FAO's names and codes without their spaces and signs.
_TONNES_IN_UNIT = {
    "(quantity)?(metric)?tonnes(liveweight)?|q?tlw|qt1": 1.0,
    "(thousands?(of)?|1?000)(t|tonnes)(liveweight)?": 1000.0,
    "quantity(kilograms|kg)|qkg1": 0.001,
}
_COUNTS = "(quantity)?numbers?|no|qno(1|1000)"
_FARMED = "aquaculture.*|marine|freshwater|brackishwater"
_INLAND = ".*inlandwaters"
_INLAND_AREA_CODES = "0?[1-8]"


class WildCatch:
    """Chooses records sheet by sheet, and remembers what to warn of.

    `text_columns` are all that say where, how or of what a catch is. Any of them can mark a
    record as a sum, or as inland.
    """

    def __init__(self, text_columns: Sequence[str]) -> None:
        self._text_columns = text_columns
        self._ignored_taxa: dict[str, set[str]] = defaultdict(set)
        self._labels: dict[str, set[str]] = defaultdict(set)

    def of(self, sheet: Sheet) -> tuple[NDArray[np.bool_], Array]:
        """Which records count, and every record's catch: in tonnes, if it has a unit of its own."""
        _refuse_aquaculture(sheet)
        catch = sheet.numbers("catch")
        kept = ~(_where(sheet, "status", NOT_AVAILABLE.__contains__) & ~(catch > 0))
        # A citation or a note has no catch and no year.
        kept &= ~(np.isnan(catch) & np.isnan(sheet.numbers("year")))
        columns = {name: sheet.texts(name) for name in self._text_columns if name in sheet}
        inland = _matching(sheet, "fao_area", _INLAND_AREA_CODES)
        for codes, texts in columns.values():
            kept &= ~np.array([is_sum(text) for text in texts], dtype=bool)[codes]
            inland |= np.array([_fits(_INLAND, text) for text in texts], dtype=bool)[codes]
        for reason, ignored in (
            ("in numbers of animals", _matching(sheet, "unit", _COUNTS)),
            ("from aquaculture", _matching(sheet, "production_source", _FARMED)),
            ("from inland waters", inland),
        ):
            self._ignored_taxa[reason] |= _taxa(sheet, kept & ignored & (catch > 0))
            kept &= ~ignored
        for name, (codes, texts) in columns.items():
            self._labels[name].update(texts[code] for code in np.unique(codes[kept]))
        valid = ~kept | ((catch >= 0) & (catch < np.inf))
        require(sheet, "catch", catch, valid, "Give 0 or more, or remove the record.")
        return kept, catch * _tonnes_per_unit(sheet, kept) if "unit" in sheet else catch

    def report(self, source: str) -> None:
        for reason, taxa in self._ignored_taxa.items():
            if taxa:
                names = listed_names(sorted(taxa))
                warn(f"{source}: records {reason} are ignored. Their taxa are: {names}.")
        # FishStatJ writes "All" in every row of a column that it has added up.
        varied = (labels for labels in self._labels.values() if len(labels) > 1)
        if sums := {label for labels in varied for label in labels if may_be_sum(label)}:
            warn(
                f"{source}: some records may be sums of other records: "
                f"{listed_names(sorted(sums))}. They are read like any other record. If they are "
                "sums, remove them."
            )


def listed_names(names: Sequence[str], most: int = 5) -> str:
    """With semicolons, because FAO's names have commas."""
    return listed(names, most, "; ")


def _where(sheet: Sheet, name: str, holds: Callable[[str], object]) -> NDArray[np.bool_]:
    if name not in sheet:
        return np.zeros(len(sheet), dtype=bool)
    codes, texts = sheet.texts(name)
    return np.array([bool(holds(text)) for text in texts], dtype=bool)[codes]


def _fits(pattern: str, text: str) -> bool:
    return bool(re.fullmatch(pattern, loose_key(text)))


def _matching(sheet: Sheet, name: str, pattern: str) -> NDArray[np.bool_]:
    return _where(sheet, name, lambda text: _fits(pattern, text))


def _refuse_aquaculture(sheet: Sheet) -> None:
    """Refuse a table in which farmed animals cannot be told from wild ones."""
    if "aquaculture" in sheet:
        raise FormatError(
            f"{sheet.source} has the columns of FAO's tables of aquaculture. Download the capture "
            "production instead."
        )
    if (numbered := np.flatnonzero(_where(sheet, "production_source", str.isdecimal))).size:
        raise FormatError(
            f"{sheet.where(numbered[0], 'production_source')}: the source is a number, which does "
            "not show whether the record is a catch or aquaculture. Keep only the records of "
            "catches, and remove this column."
        )


def _taxa(sheet: Sheet, chosen: NDArray[np.bool_]) -> set[str]:
    codes, names = sheet.texts(next(name for name in NAMES if name in sheet))
    return {names[code] for code in np.unique(codes[chosen])}


def _tonnes_per_unit(sheet: Sheet, kept: NDArray[np.bool_]) -> Array:
    codes, texts = sheet.texts("unit")
    scale = np.array([_in_tonnes(text) for text in texts], dtype=float)[codes]
    if (unknown := np.flatnonzero(np.isnan(scale) & kept)).size:
        raise FormatError(
            f"{sheet.where(unknown[0], 'unit')}: the unit '{texts[codes[unknown[0]]]}' is not a "
            "live weight. Give tonnes, thousand tonnes or kg, or remove the record."
        )
    return scale


def _in_tonnes(unit: str) -> float:
    for pattern, tonnes in _TONNES_IN_UNIT.items():
        if _fits(pattern, unit):
            return tonnes
    rate = units.parse_rate(unit, yearly=True)
    return rate.scale if rate and not (rate.per_area or rate.carbon) else np.nan
