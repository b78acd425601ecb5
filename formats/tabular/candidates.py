"""The tables in a file or folder that could be part of a model."""

import functools
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from formats.tabular.blocks import Area
from formats.tabular.naming import ModelName
from formats.tabular.outlines import Outline, outlines
from formats.tabular.reading import FileState
from formats.tabular.result_tables import is_ewe_result, is_our_result
from formats.tabular.table import Table

_NOT_TABLES = re.compile(
    r"^[.~]|(~|\.(bak|zip|gz|docx|pdf|html|png|jpg|nc|rda|rdata|rds)|db|xml)$", re.IGNORECASE
)


@dataclass(frozen=True, kw_only=True, eq=False)
class SetFormat:
    """What the search needs to know of a format whose model is a set of tables.

    Attributes
    ----------
    kind_of
        The kind of table that its top rows show it to be, or None. It also gets an empty table
        for a file that cannot be read.
    is_titled
        Whether the name of a file or sheet calls a table by its kind.
    is_foreign
        Whether a table of groups belongs to another format, which reads more of it.
    kind_words
        The words for kinds of table, which are no part of a model's name.
    lead_kinds
        Those that list a model's groups, best first: inputs, then results.
    vital_kinds
        Those whose absence changes the results. One that is ignored is named in a warning.
    ungrouped_kinds
        Those whose rows need not be groups.
    plural_kinds
        Those of which a model may have several.
    whole_file_kinds
        What a file needs beside a lead table, to be a model without its neighbours. If there are
        none, any other table will do.
    """

    kind_of: Callable[[Table], str | None]
    is_titled: Callable[[Table, str], bool]
    is_foreign: Callable[[Table], bool] = lambda table: False
    kind_words: re.Pattern[str]
    lead_kinds: Sequence[str]
    vital_kinds: Collection[str]
    ungrouped_kinds: Collection[str] = ()
    plural_kinds: Collection[str] = ()
    whole_file_kinds: Collection[str] = ()


@dataclass(frozen=True, eq=False)
class Member:
    """A table of a known kind."""

    outline: Outline
    kind: str
    name: ModelName
    is_titled: bool
    #: Its file holds a whole model, and is never mixed with the files beside it.
    is_in_whole_file: bool
    is_our_result: bool
    is_foreign: bool

    @property
    def path(self) -> Path:
        return self.outline.path

    @property
    def sheet(self) -> str:
        return self.outline.sheet

    @property
    def choices(self) -> list[str]:
        """The names by which the user can choose it, from the shortest to the most exact."""
        file, block = self.path.name, self.outline.block
        place = self.sheet + (f"!{block}" if block else "")
        usual = [self.sheet, place] if self.is_in_whole_file and self.sheet else []
        exact = f"{file}:{place}" if self.sheet else file + place
        return [*usual, file, exact, *filter(None, [self.path.stem, self.sheet])]

    def __str__(self) -> str:
        place = self.outline.place
        return f"{self.path.name} ({place})" if place else self.path.name


def files_beside(path: Path) -> list[Path]:
    """The files that could be tables, in a folder or in the folder of a file."""
    folder = path if path.is_dir() else path.parent
    files = {
        file for file in folder.iterdir() if not _NOT_TABLES.search(file.name) and file.is_file()
    }
    return sorted(files if path.is_dir() else files | {folder / path.name})


def candidates(path: Path, layout: SetFormat) -> list[Member]:
    """Those of a file that is a whole model, or else those of every file in the folder.

    Of our own results only a balance counts, and only if the user names it.
    """
    own = [] if path.is_dir() else members_of(path, layout)
    if any(member.is_in_whole_file for member in own):
        return own
    members = (member for file in files_beside(path) for member in members_of(file, layout))
    return [member for member in members if member.path == path or not member.is_our_result]


def members_of(path: Path, layout: SetFormat) -> list[Member]:
    return list(_survey(FileState.of(path), layout)[0])


def unknown_tables(path: Path, layout: SetFormat) -> list[Outline]:
    """The tables of a file that have numbers, and are of no known kind."""
    return list(_survey(FileState.of(path), layout)[1])


# Each model of a folder looks at every file in it.
@functools.lru_cache(maxsize=4096)
def _survey(file: FileState, layout: SetFormat) -> tuple[list[Member], list[Outline]]:
    unreadable = Outline(file.path, "", Area(), "", (frozenset(),), has_numbers=False)
    tops = outlines(file) or {unreadable: Table(file.path, [])}
    inputs = {outline: top for outline, top in tops.items() if not is_ewe_result(top)}
    kinds = {outline: kind for outline, top in inputs.items() if (kind := layout.kind_of(top))}
    for outline, kind in list(kinds.items()):
        if kind not in layout.lead_kinds and is_our_result(tops[outline]):
            del kinds[outline]
    is_whole = (
        len(kinds) > 1
        and any(kind in layout.lead_kinds for kind in kinds.values())
        and {*kinds.values()} >= {*layout.whole_file_kinds}
    )
    members = [
        Member(
            outline,
            kind,
            ModelName.of(outline.sheet if is_whole else file.path.stem, layout.kind_words),
            layout.is_titled(tops[outline], kind),
            is_whole,
            is_our_result(tops[outline]),
            kind in layout.lead_kinds and layout.is_foreign(tops[outline]),
        )
        for outline, kind in kinds.items()
    ]
    return members, [outline for outline in inputs if outline not in kinds and outline.has_numbers]
