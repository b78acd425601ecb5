"""A model's time series, Ecosim scenarios and shapes as entries."""

import numpy as np

from ewe_bridge.workflow.differences.ecopath_entries import Entries, attributes
from ewe_bridge.workflow.differences.members import Contents, Labels, series_targets
from ewe_bridge.workflow.differences.values import Key, ModelValue, Subject, Value, plain
from formats.ewe_database.scenario_parts import (
    DEFAULT_VULNERABILITY,
    GROUP_PARAMETERS,
    Mediation,
    Scenario,
    Shape,
)
from formats.model import Model
from formats.parts import TimeSeriesDataset

_SETTINGS = ("years", "free_nutrient_share", "relaxation_weight", "min_feeding_time")
# An .eiixml file holds 1e-20 for a parameter whose 0 EwE would misread.
_STANDS_FOR_ZERO = 1e-19


def ecosim_entries(contents: Contents, labels: Labels) -> Entries:
    yield from _time_series(contents.model, labels)
    for scenario, label in zip(contents.scenarios, labels["scenario"], strict=True):
        yield from _ScenarioEntries(contents, labels, scenario, label).all()
    for shape, label in zip(contents.shapes, labels["shape"], strict=True):
        subjects = (("shape", label),)
        yield Key("shape", label, "values"), ModelValue(shape.values, subjects)
        yield (
            Key("shape", label, "is_seasonal"),
            ModelValue(plain(shape.is_seasonal), subjects, "no"),
        )


def _time_series(model: Model, labels: Labels) -> Entries:
    series_labels = iter(labels["time series"])
    for dataset, dataset_label in zip(model.time_series, labels["dataset"], strict=True):
        yield from attributes(dataset, "dataset", dataset_label, skip={"name", "series"})
        # Blank years at the end count too, since a run is as long as its dataset.
        length = plain(max((len(series.values) for series in dataset.series), default=None))
        yield (
            Key("dataset", dataset_label, "number of points"),
            ModelValue(length, (("dataset", dataset_label),)),
        )
        for series, label in zip(dataset.series, series_labels, strict=False):
            subjects = (("time series", label),)
            yield from attributes(
                series, "time series", label, {"name", "values", "group", "fleet"}
            )
            for kind, name in series_targets(series, labels).items():
                yield Key("time series", label, kind), ModelValue(name, subjects)
            for step in np.flatnonzero(~np.isnan(series.values)).tolist():
                key = Key("time series", label, _date(dataset, step))
                yield key, ModelValue(float(series.values[step]), subjects)


def _date(dataset: TimeSeriesDataset, step: int) -> str:
    if dataset.is_monthly:
        return f"{dataset.first_year + step // 12}-{step % 12 + 1:02}"
    return str(dataset.first_year + step)


class _ScenarioEntries:
    """A scenario names its shapes by their labels. Their values are entries of their own."""

    def __init__(self, contents: Contents, labels: Labels, scenario: Scenario, label: str) -> None:
        self.model, self.labels, self.scenario, self.label = contents.model, labels, scenario, label
        keys = (shape.database_id for shape in contents.shapes)
        self.shape_labels = dict(zip(keys, labels["shape"], strict=True))

    def all(self) -> Entries:
        for name in _SETTINGS:
            yield self.entry(name, plain(getattr(self.scenario, name)))
        yield self.entry("nutrient_load", self.shape(self.scenario.nutrient_load))
        yield from self.by_group()
        for fleet, effort in self.scenario.effort.items():
            subject = self.subject("fleet", fleet)
            constant = np.ones_like(effort.values)
            yield self.entry(f"effort of {subject[1]}", effort.values, subject, default=constant)
        yield from self.applications()
        yield from self.responses()
        for stanza, rule in self.scenario.recruitment.items():
            subject = self.subject("stanza", stanza)
            leader = None if rule.follows is None else self.labels["stanza"][rule.follows]
            for name, value in (
                ("egg production", self.shape(rule.egg_production)),
                ("stocking", self.shape(rule.stocking)),
                ("linked recruitment", leader),
            ):
                yield self.entry(f"{name} of {subject[1]}", value, subject)

    def entry(
        self, field: str, value: Value, *subjects: Subject, default: Value = None
    ) -> tuple[Key, ModelValue]:
        entry = ModelValue(value, (("scenario", self.label), *subjects), default)
        return Key("scenario", self.label, field), entry

    def subject(self, kind: str, position: int) -> Subject:
        return kind, self.labels[kind][position]

    def shape(self, shape: Shape | Mediation | None) -> str | None:
        return None if shape is None else self.shape_labels.get(shape.database_id, shape.name)

    def by_group(self) -> Entries:
        for name, (_, default) in GROUP_PARAMETERS.items():
            values = self.scenario.parameters[name]
            for position, value in enumerate((values * (abs(values) > _STANDS_FOR_ZERO)).tolist()):
                group = self.subject("group", position)
                yield self.entry(f"{name} of {group[1]}", value, group, default=default)
        for link in np.argwhere(self.model.diet * ~self.model.is_detritus != 0).tolist():
            prey, predator = (self.subject("group", position) for position in link)
            field = f"vulnerability of {prey[1]} to {predator[1]}"
            value = float(self.scenario.vulnerability[tuple(link)])
            yield self.entry(field, value, prey, predator, default=DEFAULT_VULNERABILITY)

    def applications(self) -> Entries:
        applied: dict[tuple[str, Subject, Subject], list[str]] = {}
        for application in self.scenario.applications:
            prey = self.subject("group", application.prey)
            predator = self.subject("group", application.predator)
            effect = application.effect.name.lower().replace("_", " ")
            name = str(self.shape(application.shape))
            applied.setdefault((effect, prey, predator), []).append(name)
            if isinstance(application.shape, Mediation):
                yield from self.mediation(application.shape, name)
        for (effect, prey, predator), names in applied.items():
            link = prey[1] if prey == predator else f"{predator[1]} eating {prey[1]}"
            shapes = ", ".join(sorted(names))
            yield self.entry(f"shapes on the {effect} of {link}", shapes, prey, predator)

    def mediation(self, mediation: Mediation, name: str) -> Entries:
        yield self.entry(f"base point of {name}", float(mediation.base_point))
        for kind, weights in (
            ("group", mediation.group_weights),
            ("fleet", mediation.fleet_weights),
        ):
            for position in np.flatnonzero(weights).tolist():
                subject = self.subject(kind, position)
                field = f"weight of {kind} {subject[1]} in {name}"
                yield self.entry(field, float(weights[position]), subject)

    def responses(self) -> Entries:
        for response in self.scenario.responses:
            group = self.subject("group", response.group)
            kind = "mortality" if response.kills else "foraging"
            field = f"{kind} response of {group[1]} to {self.shape(response.driver)}"
            yield self.entry(field, response.curve, group)
            yield self.entry(f"{field}, lowest driver", response.low, group)
            yield self.entry(f"{field}, highest driver", response.high, group)
