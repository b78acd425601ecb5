"""Models that are a set of tables: the tables that were found for one, and where to write a set."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from formats.choosing import several_candidates
from formats.findings import Finding
from formats.read_options import ReadOptions
from formats.tabular.candidates import Member
from formats.tabular.outlines import Outline
from formats.tabular.table import Table


@dataclass
class TableSet:
    """The tables of one model. Each is read when it is first asked for."""

    path: Path
    members: list[Member]
    options: ReadOptions = field(default_factory=ReadOptions)
    #: The table that lists the groups, and the model's name if its file holds several models.
    lead: Member | None = None
    model_name: str = ""
    #: What to tell the user if a table is used.
    doubts: dict[Member, list[Finding]] = field(default_factory=dict)
    #: Tables in the model's own files that have its groups, but are of no known kind.
    unknown: list[Outline] = field(default_factory=list)
    _tables: dict[Outline, Table] = field(default_factory=dict)
    _used: dict[Outline, Table] = field(default_factory=dict)
    _findings: list[Finding] = field(default_factory=list)

    @property
    def paths(self) -> list[Path]:
        return sorted({member.path for member in self.members})

    @property
    def findings(self) -> list[Finding]:
        """What was noticed of the set, and in the tables that were used."""
        found = [finding for table in self._used.values() for finding in table.findings]
        found += self._findings
        for member, doubts in self.doubts.items():
            found += doubts if member.outline in self._used else []
        unread = [outline for outline in self.unknown if outline not in self._used]
        for path, outlines in itertools.groupby(unread, key=lambda outline: outline.path):
            places = "; ".join(outline.place for outline in outlines)
            problem = (
                f"these tables have numbers for the model's groups, but are not read: {places}."
            )
            remedy = "If one is an input, give it the name and headings of that kind of table."
            found.append(Finding("warning", path.name, problem, remedy))
        return list(dict.fromkeys(found))

    def warn(self, subject: str, problem: str, remedy: str) -> None:
        self._findings.append(Finding("warning", subject, problem, remedy))

    def note(self, subject: str, problem: str, remedy: str = "") -> None:
        self._findings.append(Finding("note", subject, problem, remedy))

    def of_kind(self, kind: str) -> list[Member]:
        return [member for member in self.members if member.kind == kind]

    def table(self, kind: str) -> Table | None:
        """The one table of a kind, if there is any."""
        members = self.of_kind(kind)
        if len(members) > 1:
            raise several_candidates(self.path, f"tables of {kind}", choice_names(members))
        return self.read(members[0]) if members else None

    def read(self, member: Member) -> Table:
        return self._used.setdefault(member.outline, self._table(member.outline))

    def unread(self) -> list[Table]:
        """The tables of no known kind, for a reader that can tell more from the model's names."""
        return [self._table(outline) for outline in self.unknown if outline not in self._used]

    def use(self, table: Table) -> None:
        """Record that one of the tables from `unread` is part of the model."""
        self._used |= {outline: table for outline in self._tables if self._tables[outline] is table}

    def _table(self, outline: Outline) -> Table:
        if outline not in self._tables:
            self._tables[outline] = outline.read(self.options)
        return self._tables[outline]


@dataclass
class GivenTables(TableSet):
    """A set that needs no search, because its file says which table is which."""

    given: dict[str, Table] = field(default_factory=dict)

    @property
    def findings(self) -> list[Finding]:
        noticed = [finding for table in self.given.values() for finding in table.findings]
        return list(dict.fromkeys([*noticed, *super().findings]))

    def table(self, kind: str) -> Table | None:
        return self.given.get(kind)


def choice_names(members: Sequence[Member]) -> list[str]:
    """For each, the shortest name that chooses it and none of the others."""

    def name(member: Member) -> str:
        taken = {choice for other in members if other is not member for choice in other.choices}
        return next((choice for choice in member.choices if choice not in taken), str(member))

    return list(map(name, members))


def set_paths(path: Path, names: Sequence[str], separator: str) -> list[Path]:
    """Where to write a set: into a folder, or as a .csv file with the others beside it."""
    if path.suffix.lower() != ".csv":
        path.mkdir()
        return [path / f"{path.name}{separator}{name}.csv" for name in names]
    stem = path.stem.removesuffix(separator + names[0])
    return [path, *(path.with_name(f"{stem}{separator}{name}.csv") for name in names[1:])]
