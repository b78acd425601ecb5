"""A downloaded catch table, as the sheets of a plain one: year, taxon, trophic level and catch."""

from collections.abc import Iterator, Sequence

import pandas as pd

from formats.errors import FormatError
from formats.findings import warn
from formats.inputs import catches
from formats.inputs.downloads import headings
from formats.inputs.downloads.tables import possible_headers
from formats.inputs.downloads.taxa import Taxa
from formats.inputs.downloads.trophic_levels import TrophicLevels
from formats.inputs.downloads.wide import wide_records
from formats.inputs.downloads.wild_catch import WildCatch, listed_names
from formats.inputs.sheets import FrameSheet, Sheet, unit_in_heading
from formats.inputs.sources import TableSource, read_sheets
from formats.read_options import ReadOptions
from formats.tabular.columns import matching_columns
from formats.tabular.labels import heading_key

# The records of unmatched taxa stay, with no catch, so that their years and cells are still there.
_UNMATCHED: dict[str, str | float] = {"taxon": "Unmatched taxa", "trophic_level": 2.0, "catch": 0.0}


def download_header(source: TableSource, *, has_levels: bool) -> list[str] | None:
    """The header of a download, or None for a plain catch table and for an unknown layout."""
    headers = list(possible_headers(source))
    if not has_levels and any(map(_is_plain_header, headers)):
        return None
    tests = (headings.is_long_header, headings.is_wide_header)
    return next((header for test in tests for header in headers if test(header)), None)


def has_cell_column(source: TableSource) -> bool:
    return any("cell" in headings.columns_of(header) for header in possible_headers(source))


class Download:
    """The catches of a file whose `header` is known.

    Parameters
    ----------
    unit
        Of the catch, if the user gave one.
    areas_are_cells
        If False, the file's areas are added up.

    Attributes
    ----------
    taxa
        Complete when the sheets have been read. None if the file has its own trophic levels.
    """

    def __init__(
        self,
        source: TableSource,
        header: list[str],
        levels: TrophicLevels | None,
        options: ReadOptions,
        *,
        unit: str | None = None,
        areas_are_cells: bool = False,
    ) -> None:
        self._source, self._header, self._options = source, header, options
        self._unit, self._areas_are_cells = unit, areas_are_cells
        self._label = "The catch table" if isinstance(source, pd.DataFrame) else str(source)
        self._columns = headings.columns_of(header)
        self._breakdowns = headings.breakdowns(header, self._columns)
        # ALL and SUM are codes of species, not labels of sums.
        names = [name for name in headings.NAMES if name != "species_code"]
        self._wild_catch = WildCatch([*names, *headings.AREAS, *self._breakdowns])
        self._added_areas: set[str] = set()
        self.taxa = Taxa(levels, catches.HIGHEST_LEVEL) if levels else None
        has_own_levels = "trophic_level" in self._columns
        if has_own_levels and levels:
            raise FormatError(
                f"Trophic levels are given twice: in {self._label} and in {levels.levels.source}. "
                "Remove the catch table's column, or remove the option."
            )
        if not (has_own_levels or levels):
            raise FormatError(
                f"{self._label} has no column 'trophic_level'. Add one, or give a table of trophic "
                "levels or an Ecopath model with --trophic-levels (in Python, trophic_levels=)."
            )

    def sheets(self) -> Iterator[FrameSheet]:
        """Warnings of what was ignored or added up follow the last sheet."""
        count = 0
        for sheet in self._sheets_as_downloaded():
            plain = self._as_plain(sheet)
            count += len(plain)
            yield plain
        self._wild_catch.report(self._label)
        if not count:
            raise FormatError(f"{self._label}: it has no record of a wild catch at sea, by weight.")
        if len(self._added_areas) > 1:
            warn(
                f"{self._label}: the catches of {len(self._added_areas):,} areas are added up: "
                f"{listed_names(sorted(self._added_areas))}. Check that these areas do not "
                "overlap, and give the production and the size of all of them together. To keep "
                "them separate, name each area in the column 'cell' of from-catch's --cells."
            )
        if self.taxa:
            self.taxa.report(self._label)

    def _sheets_as_downloaded(self) -> Iterator[Sheet]:
        if not headings.is_long_header(self._header):
            return iter([wide_records(self._source, self._options)])
        # The reader of long tables cannot tell "Country (Name)" from "Country (Code)".
        keys = [heading_key(heading) for heading in self._header]
        distinct = {name: at for name, at in self._breakdowns.items() if keys.count(keys[at]) == 1}
        aliases = {name: [self._header[at]] for name, at in (self._columns | distinct).items()}
        return read_sheets(self._source, self._label, aliases, (), self._options)

    def _as_plain(self, sheet: Sheet) -> FrameSheet:
        kept, catch = self._wild_catch.of(sheet)
        records = _labels(sheet).assign(catch=catch)[kept].copy()
        area = next((name for name in headings.AREAS if name in sheet), None)
        if area and "cell" not in sheet and "latitude" not in sheet:
            if self._areas_are_cells:
                records["cell"] = records[area]
            else:
                self._added_areas.update(records[area].unique())
        if self.taxa:
            records["trophic_level"] = self.taxa.levels_of(records)
        records["taxon"] = records[next(name for name in headings.NAMES if name in sheet)]
        if self.taxa and (unmatched := records["trophic_level"].isna()).any():
            records["taxon"] = records["taxon"].astype(object)
            for name, value in _UNMATCHED.items():
                records[name] = records[name].mask(unmatched, value)

        def locate(record: int, name: str) -> str:
            return sheet.where(records.index[record], name if name in sheet else area or "catch")

        unused = [heading for heading in sheet.unused if not headings.is_expected(heading)]
        unit = self._unit_of(sheet)
        heading = f"catch ({unit})" if unit else "catch"
        return FrameSheet(records, sheet.source, {"catch": heading}, unused, locate)

    def _unit_of(self, sheet: Sheet) -> str | None:
        """A download is in tonnes for its whole area, unless it or the user says otherwise."""
        heading = sheet.heading("catch")
        key = heading_key(heading)
        if "unit" in sheet:
            return "t"
        if stated := unit_in_heading(heading):
            return stated
        if key in ("catch", "catches"):
            return None
        return (self._unit or "t") if key in ("quantity", "value") else "t"


def _labels(sheet: Sheet) -> pd.DataFrame:
    """When, where and of what each record is."""
    labels = pd.DataFrame(index=range(len(sheet)))
    for name in ("year", "trophic_level", *catches.POSITION):
        if name in sheet:
            labels[name] = sheet.numbers(name)
    for name in (*headings.NAMES, *headings.AREAS, "cell"):
        if name in sheet:
            codes, texts = sheet.texts(name)
            labels[name] = pd.Categorical(texts)[codes]
    return labels


def _is_plain_header(titles: Sequence[str]) -> bool:
    found = matching_columns(titles, catches.CATCH_HEADINGS)
    return found.keys() >= {"year", "trophic_level", "catch"}
