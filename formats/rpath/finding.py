"""Telling which of Rpath's tables a table is, and finding the files of a set."""

import re
from pathlib import Path

from formats.errors import ChoiceError, FormatError
from formats.ewe_grids import vocabulary as grids
from formats.ewe_grids.finding import GRIDS
from formats.faulty_tables import fault_of_named_file
from formats.read_options import ReadOptions
from formats.rpath.vocabulary import (
    DIET,
    DISCARDS,
    FATES,
    HEADINGS,
    LANDINGS,
    MODEL,
    OLD_STANZAS,
    PEDIGREE,
    STAGES,
    STANZAS,
    aliases,
)
from formats.tabular import search
from formats.tabular.candidates import Member, SetFormat, candidates, members_of
from formats.tabular.columns import find_columns, header_row
from formats.tabular.diet import has_diet_layout
from formats.tabular.naming import spaced
from formats.tabular.reading import preview
from formats.tabular.sets import TableSet
from formats.tabular.table import Table

# The headings by which each kind of table is recognised.
_TELLING = {
    MODEL: ("Group", "Type", "ProdCons", "Unassim"),
    PEDIGREE: ("Group", "PB", "QB", "Diet"),
    STANZAS: ("StGroupNum", "VBGF_Ksp"),
    STAGES: ("StGroupNum", "First"),
    OLD_STANZAS: ("JuvNum", "AduNum"),
}
# The first that matches decides. A sheet of uncertainties has the layout of the values.
_FLOW_TITLES = {
    None: re.compile(r"pedigree|\bcv\b|mortalit|price|discards? fate"),
    DISCARDS: re.compile(r"discard"),
    FATES: re.compile(r"\bfates?\b|^detritus\b"),
    LANDINGS: re.compile(r"landing|retained|fishing|fisher|catch"),
}
# Sheets that are laid out like a diet.
_NO_DIET = re.compile(r"pedigree|mortalit|response")
_KIND_WORDS = re.compile(
    r"\b(model|base|mod|diets?|pedigree|ped|stanzas? ?(groups?)?|st ?groups|st ?indiv|juv)\b"
)
_FILE_TITLES = {
    MODEL: re.compile(r"\b(model|base|mod)$"),
    DIET: re.compile(r"\bdiets?\b"),
    STANZAS: re.compile(r"\b(stanzas?|st) ?groups?\b"),
    STAGES: re.compile(r"\bstanzas?\b(?! ?group)"),
}


def missing_table(tables: TableSet, kind: str, problem: str) -> FormatError:
    """The error for a table that was not found. It names a damaged file that may be the table."""

    def check(table: Table) -> None:
        if kind in _TELLING:
            find_columns(table, {name: aliases(kind)[name] for name in _TELLING[kind]})

    fault = fault_of_named_file(tables, _FILE_TITLES[kind], check)
    return FormatError(
        f"{tables.path}: {problem}" + (fault and f" This file was not used: {fault}")
    )


def flow_sheet_kind(table: Table) -> str | None:
    """What a sheet's name, or else its first cell, says that it holds of those columns."""
    first_cells = [table.cell(row, 0) for row in table.top_rows()[:1]]
    for title in map(spaced, [table.sheet, *first_cells] if table.sheet else []):
        for kind, pattern in _FLOW_TITLES.items():
            if pattern.search(title):
                return kind
    return None


def kind_of(table: Table) -> str | None:
    if kind := _kind_by_own_layout(table):
        return kind
    for kind, telling in _TELLING.items():
        if header_row(table, aliases(kind), telling) is not None:
            return kind
    if _is_incomplete_model_table(table):
        return MODEL
    title = spaced(table.sheet)
    is_other_sheet = _NO_DIET.search(title) or ("diet" not in title and flow_sheet_kind(table))
    return DIET if not is_other_sheet and has_diet_layout(table) else None


def _kind_by_own_layout(table: Table) -> str | None:
    """Tables just as Rpath makes them, whose groups may be called like another's headings."""
    header, *rows = [table.rows[row] for row in table.top_rows()] or [[]]
    for kind, headings in HEADINGS.items():
        if tuple(header[: len(headings)]) == headings:
            return kind
    pairs = list(zip(header[1:], rows, strict=False))
    is_square = len(pairs) > 1 and all(predator == row[0] for predator, row in pairs)
    return DIET if is_square and header[0] == "Group" and not table.sheet else None


def _is_incomplete_model_table(table: Table) -> bool:
    """A column is missing. If it were read as one of EwE's grids, its catches would be lost."""
    header = header_row(table, aliases(MODEL), ("Biomass", "PB", "QB", "EE", "DetInput"))
    return header is not None and any(cell.endswith(".disc") for cell in table.rows[header])


def _is_titled(table: Table, kind: str) -> bool:
    """Other square tables, such as consumption, give way to one that is called a diet."""
    name = spaced(f"{table.sheet} {'' if len(preview(table.path)) > 1 else table.path.stem}")
    return kind != DIET or ("diet" in name and not _NO_DIET.search(name))


RPATH = SetFormat(
    kind_of=kind_of,
    is_titled=_is_titled,
    kind_words=_KIND_WORDS,
    lead_kinds=(MODEL,),
    vital_kinds=(DIET, STANZAS, STAGES),
    ungrouped_kinds=(STANZAS, OLD_STANZAS),
    whole_file_kinds=(DIET,),
)


def recognise(path: Path) -> bool:
    if path.is_dir():
        return any(member.kind == MODEL for member in candidates(path, RPATH))
    own = members_of(path, RPATH)
    if not {member.kind for member in own} <= {DIET, PEDIGREE}:
        return True
    # A diet or a pedigree alone could as well belong to EwE's grids.
    if not own or any(member.is_in_whole_file for member in members_of(path, GRIDS)):
        return False
    try:
        lead = search.find_set(path, RPATH).lead
    except ChoiceError:
        return not grids_beside(path)
    return lead is not None and (own[0].name.key == lead.name.key or not grids_beside(path))


def grids_beside(path: Path) -> list[Path]:
    """The tables of groups that are not Rpath's, and are for this file or in this folder."""
    return [
        file
        for file in search.set_files(path, GRIDS)
        if any(member.kind == grids.INPUT for member in members_of(file, GRIDS))
        and not any(member.kind == MODEL for member in members_of(file, RPATH))
    ]


def catch_tables_beside(lead: Member) -> list[Member]:
    """Tables in other files that seem to hold the catches of this model's groups."""
    return [
        member
        for member in candidates(lead.path, GRIDS)
        if member.kind in (grids.LANDINGS, grids.DISCARDS, grids.CATCH, grids.UNTITLED_CATCH)
        and member.path != lead.path
        and member.outline.is_mostly_listed_in(lead.outline)
    ]


def files(path: Path, options: ReadOptions | None = None) -> list[Path]:
    return search.set_files(path, RPATH, options)


def models(path: Path) -> list[str]:
    return search.model_names(path, RPATH)
