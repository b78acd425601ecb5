"""Warning of a misspelt attribute, such as `group.PB = 5`, which Python would accept silently."""

import difflib
from collections.abc import Callable, Mapping
from math import nan
from typing import TYPE_CHECKING, Any, ClassVar

from formats.findings import warn

# What EwE and Rpath call our attributes, where spelling alone would not find them.
_OTHER_NAMES = {
    "b": "biomass",
    "ba": "accumulation",
    "bioacc": "accumulation",
    "ge": "pq",
    "prodcons": "pq",
    "gs": "unassimilated_share",
    "unassim": "unassimilated_share",
    "k": "growth_k_per_year",
    "z": "pb",
    "tl": "trophic_level",
    "dc": "diet",
}


class WarnsOfUnknownAttributes:
    """A base for dataclasses. The attribute is still set, as programs may keep their own data."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    #: For an attribute, a function of the part, the name and a new value, which gives the value to
    #: store. A subclass with its own __setattr__ would make the warning point at that method, and
    #: not at the user's line.
    _on_setting: ClassVar[Mapping[str, Callable[[Any, str, Any], Any]]] = {}

    if not TYPE_CHECKING:  # With a __setattr__, type checkers would accept any attribute.

        def __setattr__(self, name: str, value: object) -> None:
            field = self.__dataclass_fields__.get(name)
            if value is None and field and field.type is float:
                value = nan  # Users clear a number with None, and the code knows only NaN.
            is_new = field is None and name not in self.__dict__
            if is_new and _is_unknown(self, name):
                kind = type(self).__name__
                warn(f"{kind}.{name} is set, but is not used. {remedy_for(self, name)}")
            if name in self._on_setting:
                value = self._on_setting[name](self, name, value)
            object.__setattr__(self, name, value)


def unknown_attributes(part: WarnsOfUnknownAttributes) -> list[str]:
    """The attributes that were set on a part of a Model, and that ewe-bridge does not use."""
    if len(vars(part)) <= len(part.__dataclass_fields__):
        return []
    added = vars(part).keys() - part.__dataclass_fields__.keys()
    return sorted(name for name in added if _is_unknown(part, name))


def intended_attribute(part: WarnsOfUnknownAttributes, name: str) -> str | None:
    """The attribute that a misspelt name most likely stands for."""
    known = {_letters(field): field for field in part.__dataclass_fields__}
    known |= {other: field for other, field in _OTHER_NAMES.items() if field in known.values()}
    typed = _letters(name)
    matches = difflib.get_close_matches(typed, known, n=1, cutoff=0.8)
    matches += [letters for letters in known if len(typed) > 3 and letters.startswith(typed)]
    return known[matches[0]] if matches else None


def remedy_for(part: WarnsOfUnknownAttributes, name: str) -> str:
    if intended := intended_attribute(part, name):
        return f"Did you mean '{intended}'?"
    return f"See help(ewe_bridge.{type(part).__name__}). For data of your own, use '_{name}'."


def _is_unknown(part: WarnsOfUnknownAttributes, name: str) -> bool:
    """A user's subclass may add what it likes, unless the name looks like one of ours."""
    if name.startswith("_") or hasattr(type(part), name):
        return False
    is_subclass = WarnsOfUnknownAttributes not in type(part).__bases__
    return not is_subclass or intended_attribute(part, name) is not None


def _letters(name: str) -> str:
    return name.replace("_", "").casefold()
