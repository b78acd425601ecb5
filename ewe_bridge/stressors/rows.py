"""Matching the rows of a table of effects or traits with the groups of a web."""

from collections import Counter
from dataclasses import replace

from ewe_bridge.common.names import UnknownGroupError, group_of_row
from ewe_bridge.stressors.web import FoodWeb
from formats.errors import ModelError
from formats.findings import warn
from formats.inputs.group_rows import GroupRows
from formats.tabular.labels import name_key, whole_number


def match_rows(rows: GroupRows, web: FoodWeb, kind: str) -> dict[int, int]:
    """The group of each row of a table of "effects" or "traits".

    Rows about other groups are ignored, with a warning.
    """
    rows = _without_row_numbers(rows, web)
    positions = [
        _position(name, number, web, rows.label)
        for name, number in zip(rows.names, rows.numbers, strict=True)
    ]
    _check_matches(rows, positions, web, kind)
    return {row: group for row, group in enumerate(positions) if group is not None}


def _without_row_numbers(rows: GroupRows, web: FoodWeb) -> GroupRows:
    """R and pandas put row numbers in the first column, where they look like group numbers.

    They are not, if another column names the groups and disagrees with them.
    """
    numbers = [whole_number(name) for name in rows.names]
    if any(name and number is None for name, number in zip(rows.names, numbers, strict=True)):
        return rows
    by_number = dict(enumerate(map(name_key, web.group_names), 1))
    known = set(by_number.values()) - {""}
    for column in rows.ignored_columns:
        agrees = [
            key == by_number.get(number or 0)
            for key, number in zip(map(name_key, column), numbers, strict=True)
            if key in known
        ]
        if len(agrees) > len(column) / 2 and not all(agrees):
            return replace(rows, names=column)
    return rows


def _position(name: str, number: str, web: FoodWeb, label: str) -> int | None:
    try:
        return group_of_row(name, number, web.group_names, label)
    except UnknownGroupError:
        return None


def _check_matches(rows: GroupRows, positions: list[int | None], web: FoodWeb, kind: str) -> None:
    row_counts = Counter(position for position in positions if position is not None)
    if not row_counts:
        raise ModelError(
            f"{rows.label}: no row names a group of {web.label}, such as '{web.group_names[0]}'. "
            f"Give each group a row, as --write-{kind} does."
        )
    group, count = row_counts.most_common(1)[0]
    if count > 1:
        raise ModelError(
            f"{rows.label}: {web.describe_group(group)} has {count} rows. Merge them into one."
        )
    unmatched = [row for row, position in enumerate(positions) if position is None]
    if unknown := [f"'{rows.names[row] or rows.numbers[row]}'" for row in unmatched]:
        warn(f"{rows.label}: these rows name no group and are ignored: {', '.join(unknown)}.")
    if absent := [group for group in range(len(web.group_names)) if group not in row_counts]:
        listed = ", ".join(map(web.describe_group, absent))
        warn(f"{rows.label}: these groups have no row, so they get no direct effect: {listed}.")
