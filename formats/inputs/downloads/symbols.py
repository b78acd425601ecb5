"""What a download writes in place of a number or a name: FAO's symbols, and the labels of sums."""

import re

from formats.tabular.labels import is_total

#: FAO's marks for "not available": its symbol, as spreadsheets may change it, and its status codes.
NOT_AVAILABLE = frozenset({"...", "…", "..", ".", "M", "O", "L", "Q"})
# "Nil", and "more than zero but less than half the unit".
_ZERO = re.compile(r"[-–—−]|0\s+0|N")
# A letter after a number, such as F or E for an estimate.
_FLAG = re.compile(r"(?<=\d)\s*[A-Z]$")
# FishStatJ ends with a total for each unit, such as "Totals - Number".
_SUM = re.compile(r"sub\W?totals?\b|totals?\s*[-–:(]", re.IGNORECASE)
_POSSIBLE_SUM = re.compile(r"(all|world|totals?)\b|.*\b(sub)?totals?$", re.IGNORECASE)


def without_symbol(cell: str) -> str:
    """
    >>> [without_symbol(cell) for cell in ("...", "-", "0 0", "150 F", "1 500")]
    ['', '0', '0', '150', '1 500']
    """
    if cell in NOT_AVAILABLE:
        return ""
    return "0" if _ZERO.fullmatch(cell) else _FLAG.sub("", cell)


def is_sum(label: str) -> bool:
    """Whether a record with this label is certainly the sum of other records."""
    return is_total(label) or bool(_SUM.match(label))


def may_be_sum(label: str) -> bool:
    """As "World" or "Sharks total", which can also be the only record of that catch."""
    return bool(_POSSIBLE_SUM.match(label))
