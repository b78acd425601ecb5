"""`ewe-bridge new`"""

from pathlib import Path
from typing import Any

import click

from ewe_bridge.cli import options
from ewe_bridge.cli.printing import note


def _names_option(flag: str, help: str, **more: Any) -> options.Decorator:
    return click.option(flag, metavar="NAMES", multiple=True, help=help, **more)


# Extra words are let through, to be refused with better advice than click's.
@click.command("new", context_settings={"allow_extra_args": True})
@click.argument("file", type=options.PATH)
@_names_option("--groups", "The groups, in order.", required=True)
@_names_option("--fleets", "The fishing fleets.")
@_names_option("--producers", "The producers. By default, groups that get no Q/B or diet.")
@_names_option("--detritus", "The dead matter. By default, a group called Detritus.")
@options.force_option
def command(file: Path, force: bool, **lists: tuple[str, ...]) -> None:
    """Write an Excel workbook in which to enter a new model.

    Put commas between NAMES, or semicolons if a name holds a comma. Each option may be repeated.
    Producers and detritus need not be listed in --groups too.

    \b
    Example:
      ewe-bridge new lake.xlsx --groups "Pike, Roach, Algae" --fleets Nets
      ewe-bridge new sea.xlsx --groups "Cod, adult; Sprat" --producers Kelp
    """
    from ewe_bridge.workflow.new_model import new, split_names

    if extra := click.get_current_context().args:
        raise click.UsageError(
            f"'{extra[0]}' belongs to no option. Put each list in quotes, with commas between the "
            'names: --groups "Adult cod, Sprat".'
        )
    names = {
        option: [name for text in texts for name in split_names(text)]
        for option, texts in lists.items()
    }
    model = new(file, **names, overwrite=force)
    note(f"Wrote {file}, with:")
    for number, group in enumerate(model.groups, 1):
        role = " (detritus)" * group.is_detritus + " (producer)" * bool(group.producer_share)
        note(f"  group {number}: {group.name}{role}")
    for number, name in enumerate(model.fleet_names, 1):
        note(f"  fleet {number}: {name}")
    note(f'Fill it in, as its first sheet explains. Then run: ewe-bridge check "{file}"')
