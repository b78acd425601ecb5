"""Finding the group or fleet that a row or column of another table stands for."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from formats.errors import FormatError
from formats.findings import Finding
from formats.tabular.labels import is_import, is_total, loose_key, name_key
from formats.tabular.matrix import Label, Matrix

_NUMBERED_NAME = re.compile(r"(?:X|V|(?=\d+\W))(\d{1,9})(?:[\s:.)-]+(.*))?")
_SPELLINGS: tuple[Callable[[str], str], ...] = (str, name_key, loose_key)
# Names that are this alike, and have the same number, are one name mistyped.
_ALIKE = 0.6


class Roster:
    """The groups or fleets of a model, as the table that lists them numbers and names them."""

    @classmethod
    def of(cls, names: Sequence[str], kind: str, source: str) -> "Roster":
        return cls([Label(name, None, 0, 0) for name in names], kind, source)

    def __init__(self, labels: Sequence[Label], kind: str, source: str) -> None:
        self.labels, self.kind, self.source = list(labels), kind, source
        self._numbers = [label.number or 0 for label in labels]
        if len({label.number for label in labels} - {None}) < len(labels):
            self._numbers = list(range(1, len(labels) + 1))
        self._by_number = {number: index for index, number in enumerate(self._numbers)}
        self._by_name: list[dict[str, list[int]]] = [{} for _ in _SPELLINGS]
        for spelling, positions in zip(_SPELLINGS, self._by_name, strict=True):
            for index, label in enumerate(labels):
                if key := spelling(label.name):
                    positions.setdefault(key, []).append(index)

    def named(self, name: str) -> list[int]:
        """The positions with this name, by the strictest spelling that finds any."""
        for spelling, positions in zip(_SPELLINGS, self._by_name, strict=True):
            if found := positions.get(spelling(name)):
                return found
        return []

    def among(self, labels: Sequence[Label], positions: Collection[int]) -> list[Label]:
        """The labels whose names are only at these positions."""
        allowed = set(positions)
        known = (label for label in labels if self.named(label.name))
        return [label for label in known if allowed.issuperset(self.named(label.name))]

    def relabelled(self, label: Label, position: int) -> Label:
        """A label that can only stand for the one at a position."""
        return replace(label, name="", number=self._numbers[position])

    def extras(self, labels: Sequence[Label], is_extra: Callable[[str], bool]) -> list[Label]:
        """The rows such as Import or Sum, but not groups that happen to have those names."""
        seen: Counter[str] = Counter()
        found = []
        for label in sorted(labels, key=lambda label: label.number is None):
            if is_extra(label.name):
                seen[name_key(label.name)] += 1
                if seen[name_key(label.name)] > len(self._by_name[1].get(name_key(label.name), [])):
                    found.append(label)
        return found

    def without_totals(self, labels: Sequence[Label]) -> list[Label]:
        totals = self.extras(labels, is_total)
        return [label for label in labels if label not in totals]

    def drop_rows_below(self, matrix: Matrix) -> None:
        """Ignore the side calculations that follow a complete table, after an empty row."""
        known = [label for label in matrix.rows if self.named(label.name)]
        if len(known) < len(self.labels):
            return
        extras = (label for label in matrix.rows if is_import(label.name))
        last = max(label.row for label in (*known, *extras))
        rows = matrix.table.rows
        end = next((row for row in range(last, len(rows)) if not any(rows[row])), len(rows))
        below = [label for label in matrix.rows if label.row > end and not is_total(label.name)]
        matrix.rows = [label for label in matrix.rows if label not in below]
        if filled := [label for label in below if not matrix.is_empty(label)]:
            problem = (
                f"the rows from line {matrix.table.line(filled[0].row)} on are below the table and "
                f"name no {self.kind}, so they are ignored."
            )
            remedy = f"If a row is a {self.kind}, add it to {self.source}."
            matrix.table.findings.append(Finding("warning", matrix.table.title, problem, remedy))

    def positions(self, labels: Sequence[Label], matrix: Matrix) -> list[int]:
        """Where each label belongs. Names decide; numbers, then order, settle repeated names."""
        if renamed := self._renamed_in_place(labels):
            pairs = ", ".join(
                f"'{labels[index]}' for '{self.labels[index]}'" for index in renamed[:5]
            )
            problem = (
                f"{len(renamed)} of its names are not in {self.source}. The others are in the same "
                f"order in both tables, so these are matched by position, such as {pairs}."
            )
            remedy = "Use the same names in every table."
            matrix.table.findings.append(Finding("warning", matrix.table.title, problem, remedy))
            return list(range(len(labels)))
        taken: dict[int, Label] = {}
        for label in labels:
            position = self._position(label, matrix, labels)
            if position in taken:
                raise FormatError(
                    f"{matrix.where(label)}: {self.kind} '{self.labels[position]}' is in the table "
                    "twice. Remove or rename one of the two."
                )
            taken[position] = label
        return list(taken)

    def _renamed_in_place(self, labels: Sequence[Label]) -> list[int]:
        """The unknown names of a full, ordered list, if most resemble the names in their places."""
        if len(labels) != len(self.labels) or not all(label.name for label in labels):
            return []
        found = [self.named(label.name) for label in labels]
        unknown = [index for index, places in enumerate(found) if not places]
        is_in_order = all(index in places for index, places in enumerate(found) if places)
        if not is_in_order or len(unknown) > len(labels) / 2:
            return []
        alike_count = sum(self._is_alike(labels[index].name, index) for index in unknown)
        return unknown if alike_count > len(unknown) / 2 else []

    def _position(self, label: Label, matrix: Matrix, labels: Sequence[Label]) -> int:
        found, name, number = self.named(label.name), label.name, label.number
        if not found and number is None and (both := _NUMBERED_NAME.fullmatch(name)):
            name, number = both[2] or "", int(both[1])
            found = self.named(name)
        numbered = None if number is None else self._by_number.get(number)
        if len(found) == 1:
            return found[0]
        if found and sum(self.named(other.name) == found for other in labels) == len(found):
            # EwE numbers the rows of some grids from 0, so the order of the numbers is what counts.
            twins = [other for other in labels if self.named(other.name) == found]
            twins.sort(key=lambda other: other.number or 0)
            if label in twins:
                return found[twins.index(label)]
        if numbered is not None and (numbered in found or not name):
            return numbered
        if numbered is not None and not found and self._is_alike(name, numbered):
            problem = f"'{name}' is read as {self.kind} {number} '{self.labels[numbered]}'."
            remedy = f"Spell it as in {self.source}."
            matrix.table.findings.append(Finding("warning", matrix.table.title, problem, remedy))
            return numbered
        raise self._unknown(label, matrix, is_repeated=bool(found))

    def _is_alike(self, name: str, position: int) -> bool:
        first, second = loose_key(name), loose_key(self.labels[position].name)
        is_part = first in second or second in first
        return is_part or difflib.SequenceMatcher(None, first, second).ratio() >= _ALIKE

    def _unknown(self, label: Label, matrix: Matrix, *, is_repeated: bool) -> FormatError:
        if not label.name and label.number is None:
            return matrix.unnamed_row_error(label)
        if is_repeated:
            return FormatError(
                f"{matrix.where(label)}: {self.source} has more than one {self.kind} '{label}'. "
                "Give them different names."
            )
        names = [str(known) for known in self.labels]
        close = difflib.get_close_matches(str(label), names, n=1)
        hint = f" The nearest is '{close[0]}'." if close else ""
        return FormatError(
            f"{matrix.where(label)}: there is no {self.kind} '{label}' in {self.source}.{hint} "
            "Use the same names and numbers in every table."
        )
