"""The fates, landings and discards, which follow DetInput in Rpath's model table."""

import re
from difflib import SequenceMatcher

import numpy as np

from formats.errors import FormatError
from formats.findings import Finding
from formats.parts import Array
from formats.rpath.vocabulary import flow_headings
from formats.tabular.columns import Columns
from formats.tabular.labels import loose_key
from formats.tabular.matching import Roster
from formats.tabular.numbers import is_blank, is_number
from formats.tabular.table import Table

#: Fates, landings and discards. Each has a row for every group and fleet of the model table.
Flows = list[Array]

_DISCARD_SUFFIX = re.compile(r"[._ ]disc$", re.IGNORECASE)


def flows_by_position(columns: Columns, pool_count: int, fleet_count: int) -> Flows:
    start = len(columns.positions)
    places = range(start, start + pool_count + 2 * fleet_count)
    values = np.nan_to_num(columns.table.numbers(columns.rows, places))
    return np.split(values, [pool_count, pool_count + fleet_count], axis=1)


def has_flow_columns(columns: Columns, pools: list[str], fleets: list[str]) -> bool:
    """Whether the model table has Rpath's headings for them, or else just as many columns."""
    usual = flow_headings(pools, fleets)
    return {*columns.others.values()} >= {*usual} or len(_trailing_columns(columns)) == len(usual)


def flows_by_heading(columns: Columns, pools: list[str], fleets: list[str]) -> Flows:
    """By heading where all are named, and else in Rpath's order."""
    table, usual = columns.table, flow_headings(pools, fleets)
    by_name = {text: place for place, text in columns.others.items()}
    if len(set(usual)) == len(usual) and by_name.keys() >= set(usual):
        places = [by_name[name] for name in usual]
        _tell_of_unread(columns, places)
    else:
        places = _trailing_columns(columns)
        has_headings = any(place in columns.others for place in places)
        if len(places) < len(usual) or (len(places) > len(usual) and has_headings):
            raise FormatError(
                f"{table.label}: {len(places)} columns follow DetInput, but {len(pools)} detritus "
                f"groups and {len(fleets)} fleets need {len(usual)}: a fate for each detritus "
                "group, then landings and discards for each fleet. Check the rows of type 2 and 3."
            )
    flows = []
    for names in (pools, fleets, fleets):
        block, places = places[: len(names)], places[len(names) :]
        headings = [_DISCARD_SUFFIX.sub("", columns.heading(place)) for place in block]
        ordered = [block[index] for index in _column_order(headings, names, table)]
        flows.append(np.nan_to_num(table.numbers(columns.rows, ordered)))
    return flows


def _trailing_columns(columns: Columns) -> list[int]:
    """The columns after Rpath's named ones, without those that hold notes."""
    start = max(columns.positions.values()) + 1
    places = range(start, columns.table.width(columns.header))
    return [place for place in places if not holds_notes(columns, place)]


def holds_notes(columns: Columns, place: int) -> bool:
    """Whether a column has text, and no number."""
    cells = [cell for cell in columns.texts(place) if not is_blank(cell)]
    return bool(cells) and not any(map(is_number, cells))


def _tell_of_unread(columns: Columns, used: list[int]) -> None:
    unread = [
        f"'{columns.heading(place)}'"
        for place in _trailing_columns(columns)
        if place not in used and any(map(is_number, columns.texts(place)))
    ]
    if unread:
        problem = f"the numbers under {', '.join(unread)} are not read."
        remedy = "A column of fates or catches needs a row of type 2 or 3 with its name."
        columns.table.findings.append(Finding("warning", columns.table.title, problem, remedy))


def _column_order(headings: list[str], names: list[str], table: Table) -> list[int]:
    """Which column is each name's. Headings such as 'PelDetFate' show if the rows were sorted."""
    roster, in_place = Roster.of(names, "", ""), list(range(len(names)))
    exact = [roster.named(heading) for heading in headings]
    named = [
        found or _abbreviated(heading, names)
        for found, heading in zip(exact, headings, strict=True)
    ]
    moved = [column for column, found in enumerate(named) if found and column not in found]
    is_settled = sorted(named) == [[position] for position in in_place]
    if moved and not (is_settled and all(exact)):
        first = moved[0]
        name = names[named[first][0] if is_settled else first]
        problem = f"its rows seem to be reordered. Column '{headings[first]}' is read as '{name}'."
        remedy = "Use the name of the detritus group or fleet as the heading of each column."
        table.findings.append(Finding("warning", table.title, problem, remedy))
    return sorted(in_place, key=named.__getitem__) if is_settled else in_place


def _abbreviated(heading: str, names: list[str]) -> list[int]:
    """The names most like a heading, among those whose first letters it has."""
    key = loose_key(heading)
    likeness = {
        position: SequenceMatcher(None, key, name).ratio()
        for position, name in enumerate(map(loose_key, names))
        if name[:3] in key
    }
    return [position for position, ratio in likeness.items() if ratio == max(likeness.values())]
