"""What we keep for ourselves in a model: accessibilities and the settings of the last run.

It is JSON in one remark, spelt with single quotes. EwE's export deletes double quotes and its
loader decodes `+` and `%`, so inside strings those, and the single quote, are \\u escapes.
"""

import json
import math
import re
from typing import Any

from formats.errors import FormatError
from formats.ewe_database.source import Source
from formats.model import Model

#: It has no colon, since EwE would parse what follows one as an integer.
KEY = "EweBridge"
VERSION = 1

_STRING_OR_PLUS = re.compile(r'"(?:[^"\\]|\\.)*"|\+')
_FRAGILE = re.compile(r"\\.|['+%]")
_SUBJECT = f"remark '{KEY}'"


class UnreadableError(ValueError):
    """The stored text is damaged, or of a later version. The message says which."""


def encode(model: Model, group_ids: list[int]) -> str:
    """The text to store for a model; empty if there is nothing to keep."""
    entries = [
        {
            "id": group_id,
            "name": group.name,
            "value": float(group.accessibility),
            "is_default": bool(group.accessibility_is_default),
        }
        for group, group_id in zip(model.groups, group_ids, strict=True)
        if not math.isnan(group.accessibility)
    ]
    if not entries and not model.settings:
        return ""
    content = {"version": VERSION, "settings": model.settings, "accessibility": entries}
    try:
        return _STRING_OR_PLUS.sub(_respell, json.dumps(content))
    except (TypeError, ValueError) as error:
        raise FormatError(
            f"{model.label}: the settings cannot be stored ({error}). Use only text, numbers, "
            "lists and dictionaries in them."
        ) from error


def _respell(token: re.Match[str]) -> str:
    if token[0] == "+":  # The sign of an exponent, which JSON does without.
        return ""

    def escape(found: re.Match[str]) -> str:
        is_harmless = len(found[0]) == 2 and found[0] != '\\"'
        return found[0] if is_harmless else f"\\u{ord(found[0][-1]):04x}"

    return f"'{_FRAGILE.sub(escape, token[0][1:-1])}'"


def decode(text: str) -> dict[str, Any]:
    try:
        content = json.loads(text.replace("'", '"'))
        version = content["version"]
        is_newer = version > VERSION
        is_whole = is_newer or (
            isinstance(content["settings"], dict)
            and isinstance(content["accessibility"], list)
            and all(map(_is_entry, content["accessibility"]))
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        is_whole = False
    if not is_whole:
        raise UnreadableError("are damaged")
    if is_newer:
        raise UnreadableError(
            f"are in version {version} of their format, and this release reads {VERSION}"
        )
    return dict(content)


def _is_entry(entry: dict[str, Any]) -> bool:
    kinds = {"id": (int,), "name": (str,), "value": (int, float), "is_default": (bool,)}
    return all(type(entry[key]) in kind for key, kind in kinds.items())


def read_private(source: Source, model: Model, text: str) -> None:
    """Give a model the settings and accessibilities that were stored in it."""
    if not text:
        return
    try:
        content = decode(text)
    except UnreadableError as error:
        source.notice(
            "warning",
            _SUBJECT,
            f"The stored accessibilities and settings {error}, so they were not used.",
            "Give them again, or upgrade ewe-bridge if a later version wrote the file.",
        )
        return
    model.settings = content["settings"]
    groups = {group.database_id: group for group in model.groups}
    for entry in content["accessibility"]:
        group = groups.get(entry["id"])
        # EwE gives a deleted group's ID to the next new one, so the name must agree too.
        if group and _plain(group.name) == _plain(entry["name"]):
            group.accessibility = float(entry["value"])
            group.accessibility_is_default = entry["is_default"]
        elif group and not entry["is_default"]:
            source.notice(
                "warning",
                model.describe_group(model.groups.index(group)),
                f"The stored accessibility {entry['value']:g} was for '{entry['name']}', which "
                "has since been renamed or replaced, so it was not used.",
                "Give it again if this is the same group.",
            )


def _plain(name: str) -> str:
    """What is left of a name after any container has cut, trimmed or unquoted it."""
    return "".join(filter(str.isalnum, name)).casefold()[:30]
