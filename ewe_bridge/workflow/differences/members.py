"""The named parts of a model, each with the values by which it is recognised in another model."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from ewe_bridge.workflow.differences.matching import NamedPart
from ewe_bridge.workflow.differences.values import seven_digits
from formats.ewe_database.scenario_parts import DEFAULT_VULNERABILITY, Scenario
from formats.ewe_database.scenario_reading import read_scenario, scenario_names
from formats.ewe_database.scenario_shapes import Shapes, title
from formats.ewe_database.tables import Cell
from formats.ewe_database.upgrades import upgraded
from formats.model import Model
from formats.parts import Array, TimeSeries

#: For each of `KINDS`, a distinct label for each part.
Labels = dict[str, list[str]]
KINDS = ("group", "fleet", "stanza", "dataset", "time series", "scenario", "shape")
_NO_DETAILS = ("name", "database_id", "group", "fleet")
_SHAPE_TABLES = ("EcosimShapeTime", "EcosimShapeEggProd", "EcosimShapeMediation")


@dataclass(frozen=True)
class StoredShape:
    """A forcing shape, egg-production shape or curve, whether or not a scenario uses it."""

    name: str
    database_id: Cell
    values: Array
    is_seasonal: bool = False


@dataclass(frozen=True)
class Contents:
    """A model, with the Ecosim scenarios and shapes that its tables hold."""

    model: Model
    scenarios: list[Scenario]
    shapes: list[StoredShape]

    @classmethod
    def of(cls, model: Model) -> Self:
        model.check_shapes()
        count = len(scenario_names(model))
        scenarios = [read_scenario(model, position) for position in range(count)]
        return cls(model, scenarios, _stored_shapes(model))


def members(contents: Contents, kind: str, labels: Labels) -> list[NamedPart]:
    """The parts of one kind. `labels` must hold those of the kinds before it in `KINDS`."""
    model = contents.model
    if kind == "group":
        return [_group(model, position) for position in range(len(model.groups))]
    if kind == "fleet":
        catches = (model.landings + model.discards).T
        return [
            _part(fleet, _links("catch", catch, labels["group"]))
            for fleet, catch in zip(model.fleets, catches, strict=True)
        ]
    if kind == "stanza":
        stages = [[labels["group"][s.group] for s in stanza.stages] for stanza in model.stanzas]
        return [
            _part(stanza, Counter(groups))
            for stanza, groups in zip(model.stanzas, stages, strict=True)
        ]
    if kind == "dataset":
        return [
            _part(data, Counter(series.name for series in data.series))
            for data in model.time_series
        ]
    if kind == "time series":
        return [
            _series(series, label, labels)
            for label, dataset in zip(labels["dataset"], model.time_series, strict=True)
            for series in dataset.series
        ]
    if kind == "scenario":
        return [_scenario(scenario) for scenario in contents.scenarios]
    return [_part(shape, _points(shape.values)) for shape in contents.shapes]


def _part(part: Any, traits: Counter[Hashable], *more_details: Hashable) -> NamedPart:
    """The details are the fields of the dataclass, without its key and its positions."""
    values = (getattr(part, field.name) for field in fields(part) if field.name not in _NO_DETAILS)
    return NamedPart(part.name, part.database_id, traits, (*map(_detail, values), *more_details))


def _detail(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        with np.errstate(over="ignore"):
            return value.astype(np.float32).tobytes()
    if isinstance(value, float):
        return seven_digits(value)
    return value if isinstance(value, str | int) else None


def _series(series: TimeSeries, dataset_label: str, labels: Labels) -> NamedPart:
    part = _part(series, _points(series.values), *series_targets(series, labels).values())
    return replace(part, name=f"{dataset_label}: {series.name.strip()}")


def series_targets(series: TimeSeries, labels: Labels) -> dict[str, str | None]:
    """The labels of the group and of the fleet that a series is about."""
    positions = {"group": series.group, "fleet": series.fleet}
    return {kind: None if at is None else labels[kind][at] for kind, at in positions.items()}


def _group(model: Model, position: int) -> NamedPart:
    group, names = model.groups[position], model.group_names
    rates = {name: getattr(group, name) for name in ("biomass", "pb", "qb", "ee", "pq")}
    traits: Counter[Hashable] = Counter(
        (name, seven_digits(value)) for name, value in rates.items() if value > 0
    )
    # Each of these says as much about a group as several of its feeding links do.
    traits += traits + traits
    traits += _links("prey", model.diet[:, position], names)
    traits += _links("predator", model.diet[position], names)
    traits += _links("landings", model.landings[position], model.fleet_names)
    return _part(group, traits)


def _links(relation: str, values: Array, names: list[str]) -> Counter[Hashable]:
    """Names and values count apart, since either may have changed without the other."""
    linked = np.flatnonzero(values).tolist()
    traits: Counter[Hashable] = Counter((relation, "name", names[other]) for other in linked)
    for other in linked:
        traits[relation, seven_digits(values[other])] += 2
    return traits


def _points(values: Iterable[float]) -> Counter[Hashable]:
    with np.errstate(over="ignore"):
        distinct_values = np.unique(np.asarray(values, np.float32))
    return Counter(distinct_values[~np.isnan(distinct_values)].tolist())


def _scenario(scenario: Scenario) -> NamedPart:
    vulnerability = scenario.vulnerability
    traits = _points(vulnerability[vulnerability != DEFAULT_VULNERABILITY])
    traits["years", scenario.years] += 1
    return _part(scenario, traits)


def _stored_shapes(model: Model) -> list[StoredShape]:
    if not any(model.database.rows(table) for table in _SHAPE_TABLES):
        return []
    database = upgraded(model.database, label=model.label)
    shapes, stored = Shapes(database, model.label), []
    for row in (row for table in _SHAPE_TABLES for row in database.rows(table)):
        key = row.get("shapeid")
        if forcing := shapes.forcing(key):
            stored.append(StoredShape(title(row), key, forcing.values, forcing.is_seasonal))
        else:
            stored.append(StoredShape(title(row), key, shapes.curve(row)))
    return stored
