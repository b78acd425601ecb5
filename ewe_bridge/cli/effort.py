"""--effort, alike in every verb: [FLEET=]NUMBERS, where plain numbers are for the rest."""

from typing import Any

import click

from ewe_bridge.cli.options import NUMBERS, THE_REST, Options, by_name, option
from ewe_bridge.cli.printing import note

_METAVAR = "[FLEET=]NUMBERS"


def effort_by_fleet(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> Any:
    """The lists of multipliers, by fleet."""
    named = by_name(texts)
    return {fleet: NUMBERS.convert(value, param, ctx) for fleet, value in named.items()} or None


def _effort_by_scenario(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> Any:
    """A plain list; or a table by fleet, in which a single number holds for every scenario."""
    if len(texts) > 1 and not any("=" in text for text in texts):
        note(f"Only the last --effort counts. For all, give --effort {','.join(texts)}.")
        texts = texts[-1:]
    efforts = effort_by_fleet(ctx, param, texts)
    if efforts is None or efforts.keys() == {THE_REST}:
        return efforts and efforts[THE_REST]
    if len({len(values) for values in efforts.values()} - {1}) > 1:
        raise click.BadParameter("the lists differ in length. Give one number for each scenario.")
    return {fleet: values[0] if len(values) == 1 else values for fleet, values in efforts.items()}


#: For the verbs that find equilibria, where each number of a list is a scenario.
EFFORT: Options = option(
    "effort",
    str,
    "Multipliers, as 0,1,2 or 0:5:0.5. Trawl=0 closes one fleet, and leaves the others at 1 or at "
    "a plain --effort. Repeatable.",
    "11 from 0 to 5",
    metavar=_METAVAR,
    multiple=True,
    callback=_effort_by_scenario,
)


def check_scenario_options(given: dict[str, Any]) -> None:
    """Refuse options that each say whose effort changes."""
    choosing = {"fleets", "grid", "against_rest"}
    if "effort_table" in given and given.keys() & {"effort", *choosing}:
        raise click.UsageError(
            "--effort-table gives every effort. Leave out --effort, --fleet, --grid and "
            "--against-rest."
        )
    if isinstance(given.get("effort"), dict) and given.keys() & choosing:
        raise click.UsageError(
            "--effort FLEET=NUMBERS names its own fleets. With --fleet, --grid or --against-rest, "
            "give plain numbers."
        )
