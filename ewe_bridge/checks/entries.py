"""Entries that repeat, contradict or override each other, and that the balance accepts."""

from collections import defaultdict
from collections.abc import Iterator

from ewe_bridge.ecopath.misspelt_attributes import misspelt_attributes
from ewe_bridge.ecopath.unused_values import overridden_values
from formats.findings import Finding
from formats.model import Model
from formats.parts import Group


def entry_findings(model: Model) -> Iterator[Finding]:
    yield from _names("group", model.group_names)
    yield from _names("fleet", model.fleet_names)
    yield from misspelt_attributes(model)
    for position, group in enumerate(model.groups):
        if not group.is_detritus:
            yield from (unused.finding(model, position) for unused in overridden_values(group))
            for problem, remedy in _out_of_range(group):
                yield Finding("warning", model.describe_group(position), problem, remedy)


def _names(kind: str, names: list[str]) -> Iterator[Finding]:
    numbers = defaultdict(list)
    for number, name in enumerate(names, 1):
        numbers[" ".join(name.casefold().split())].append(number)
    for name, (first, *others) in numbers.items():
        subject = f"{kind} {first} '{names[first - 1]}'"
        if others:
            problem = f"its name is repeated by {kind} {', '.join(map(str, others))}."
            remedy = f"Give each {kind} a name of its own; until then, refer to them by number."
            yield Finding("warning", subject, problem, remedy)
        elif not name:
            yield Finding("warning", subject, "its name is blank.", "Give it a name.")


def _out_of_range(group: Group) -> Iterator[tuple[str, str]]:
    if group.biomass == 0 and group.ee >= 0:
        yield "its biomass is 0, which EwE takes as blank.", "Enter a biomass above 0, or clear it."
    if not 0 < group.habitat_area_share <= 1:
        problem = f"its habitat area is {group.habitat_area_share:.4g}."
        yield problem, "Enter a share of the model's area, above 0 and at most 1."
    for name, flow in (("immigration", group.immigration), ("emigration", group.emigration)):
        if flow < 0:
            opposite = "emigration" if name == "immigration" else "immigration"
            yield f"its {name} is negative ({flow:.4g}).", f"Enter it as a positive {opposite}."
