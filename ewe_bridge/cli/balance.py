"""`ewe-bridge balance`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import ewe_bridge
from ewe_bridge.cli import options, table_files
from ewe_bridge.cli.diff import print_differences
from ewe_bridge.cli.printing import note, print_table, units_title

if TYPE_CHECKING:
    from ewe_bridge.ecopath.balanced import Balanced

_BASIC_ESTIMATES = ("number", "group", "trophic_level", "biomass", "pb", "qb", "ee", "pq", "catch")

_adjusting_options = options.bundle(
    "adjusting",
    **options.option(
        "bounds",
        str,
        "How far inputs may change: a factor, a percentage or 'pedigree', as in 2 or diet=50%. "
        "Repeatable.",
        "5, which allows a fifth to five times the entered value",
        flag="--bound",
        metavar="[INPUTS=]BOUND",
        multiple=True,
    ),
    **options.option(
        "fixed",
        str,
        "Inputs to leave as they are, such as catch, Cod, biomass:Cod or fleet:Trawl. Repeatable.",
        flag="--fix",
        metavar="INPUTS",
        multiple=True,
    ),
    **options.option(
        "pedigree",
        None,
        "Whether inputs with a poor pedigree are changed first.",
        "pedigree",
        flag="--pedigree/--no-pedigree",
    ),
    **options.option("max_ee", float, "The highest EE to allow.", 1),
    **options.option("max_pq", float, "Raise no consumer's P/Q above this.", 0.5),
)


@click.command("balance")
@options.model_argument
@click.option("--adjust", is_flag=True, help="Propose the smallest change that balances the model.")
@click.option(
    "-o",
    "--output",
    type=options.OUTPUT,
    help="With --adjust, write the balanced model to this file. Without, write the table.",
)
@click.option(
    "--to", metavar="FORMAT", help="Format of the balanced model. By default, from the file name."
)
@options.force_option
@_adjusting_options
@options.balancing_options
@options.reading_options
@options.style_options
def command(
    model_path: Path,
    adjust: bool,
    output: Path | None,
    to: str | None,
    force: bool,
    adjusting: dict[str, Any],
    balancing: dict[str, Any],
    reading: dict[str, Any],
    style: str,
) -> None:
    """Solve the Ecopath mass balance: EwE's basic estimates.

    Groups that are not balanced are marked. --csv and --json add omnivory, mortalities,
    respiration and flows to detritus.

    --adjust prints the smallest change of inputs that balances the model, as `diff` would. MODEL
    itself is never changed. If no change is found within the bounds, the exit status is 1.

    \b
    Example:
      ewe-bridge balance bay.eweaccdb
      ewe-bridge balance bay.eweaccdb --adjust --fix catch -o balanced.eweaccdb
    """
    if (adjusting or to) and not adjust:
        raise click.UsageError(
            "--bound, --fix, --pedigree, --max-ee, --max-pq and --to need --adjust."
        )
    if output and not adjust:
        table_files.check_table_file(output)
    model = ewe_bridge.read(model_path, **reading)
    if not adjust:
        _print_estimates(ewe_bridge.balance(model, **balancing), style, output)
        return
    from ewe_bridge.workflow import adjusting as workflow

    adjustment = workflow.adjust(model, **_with_bounds_by_name(adjusting), **balancing)
    if output:
        ewe_bridge.write(adjustment.model, output, format=to, overwrite=force)
    print_differences(adjustment.differences, style)
    if adjustment.differences.is_same:
        note("The model is balanced as it is.")
    note(f"Wrote {output}" if output else "Nothing was written. Give -o FILE to save the model.")


def _with_bounds_by_name(adjusting: dict[str, Any]) -> dict[str, Any]:
    parts = (text.rpartition("=") for text in adjusting.get("bounds", ()))
    return adjusting | {"bounds": {inputs or "all": bound for inputs, _, bound in parts}}


def _print_estimates(balanced: Balanced, style: str, output: Path | None) -> None:
    from ewe_bridge.ecopath.balanced import has_negative_respiration, is_absent_but_taken, overdrawn

    table, columns = balanced.to_frame(), list(_BASIC_ESTIMATES)
    if style == "people" and not output and not balanced.is_balanced:
        faults = {
            "EE>1": overdrawn(balanced),
            "R<0": has_negative_respiration(balanced),
            "B=0": is_absent_but_taken(balanced),
        }
        table["fault"] = [
            " ".join(mark for mark, groups in faults.items() if groups[row]) for row in table.index
        ]
        columns.append("fault")
    print_table(table, style, title=units_title(balanced.model), columns=columns, output=output)
