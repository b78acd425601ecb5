"""Finding the grids of one model, in a folder or a workbook."""

from pathlib import Path

from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.kinds import is_rpath_model_table, kind_of, titled_kind
from formats.read_options import ReadOptions
from formats.tabular import search
from formats.tabular.candidates import SetFormat, candidates, members_of
from formats.tabular.naming import spaced
from formats.tabular.reading import OLD_EXCEL_SIGNATURE, preview
from formats.tabular.table import Table
from formats.tabular.workbook import ZIP_SIGNATURE
from formats.time_series.reading import is_time_series

_LEADS = (words.INPUT, words.ESTIMATES)
# These are sure signs of a model, and are told what they lack when they stand alone.
_TELLING = {*_LEADS, words.DIET, words.LANDINGS, words.DISCARDS, words.PRICES, words.DETRITUS_FATE}
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *_WORKBOOK_SUFFIXES)
# If one of these is ignored, the balance is wrong and nothing else would show it.
_VITAL = {
    *(words.DIET, words.LANDINGS, words.DISCARDS, words.DISCARD_MORTALITY),
    *(words.OTHER_PRODUCTION, words.DETRITUS_FATE, words.DISCARD_FATE, words.STANZAS),
}


def _kind(table: Table) -> str | None:
    if is_time_series(table):
        return None
    if spaced(table.sheet).startswith("pedigree"):  # Such as 'Pedigree of landings'.
        return words.UNUSED
    if (kind := kind_of(table)) or table.block or table.path.suffix.lower() not in _TABLE_SUFFIXES:
        return kind
    is_misnamed = words.titled_kind(spaced(table.sheet or table.path.stem)) in _VITAL
    return words.MISNAMED if is_misnamed else None


def _is_titled(table: Table, kind: str) -> bool:
    if kind not in _LEADS:
        return titled_kind(table) == kind
    return any(words.titled_kind(spaced(name)) in _LEADS for name in (table.sheet, table.path.stem))


GRIDS = SetFormat(
    kind_of=_kind,
    is_titled=_is_titled,
    is_foreign=is_rpath_model_table,
    kind_words=words.TITLE_WORDS,
    lead_kinds=_LEADS,
    vital_kinds=_VITAL,
    ungrouped_kinds=(words.DISCARD_FATE, words.FLEETS, words.MODEL, words.UNUSED, words.MISNAMED),
    plural_kinds=(words.UNTITLED_CATCH, words.UNTITLED_SHARES, words.UNUSED, words.MISNAMED),
)


def recognise_files(path: Path) -> bool:
    members = candidates(path, GRIDS) if path.is_dir() else members_of(path, GRIDS)
    kinds = {member.kind for member in members}
    if kinds & _TELLING or path.is_dir():
        return bool(kinds & _TELLING)
    return (
        bool(kinds - {words.MISNAMED, words.UNTITLED_SHARES})
        and len(found := files(path)) > 1
        and path in found
    )


def recognise_workbook(path: Path) -> bool:
    """One that cannot be opened counts too, so that it is told why."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if not file.read(4).startswith((ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE)):
            return False
    if not preview(path):
        return path.suffix.lower() in _WORKBOOK_SUFFIXES
    return any(member.is_in_whole_file for member in members_of(path, GRIDS))


def files(path: Path, options: ReadOptions | None = None) -> list[Path]:
    return search.set_files(path, GRIDS, options)


def models(path: Path) -> list[str]:
    return search.model_names(path, GRIDS)
