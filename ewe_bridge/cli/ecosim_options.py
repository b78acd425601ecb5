"""Options of the verbs that run Ecosim."""

from typing import Any

import click

from ewe_bridge.cli.options import bundle, by_name, in_section, option

_STORED = "the scenario's"


def _by_group(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> Any:
    named: dict[str, Any] = by_name(texts)
    return {name: click.FLOAT.convert(value, param, ctx) for name, value in named.items()} or None


def link_of(text: str) -> str | tuple[str, str]:
    """PREY->PREDATOR as a pair. Any other text is the name of a predator."""
    # Not a plain ">", which is common in names such as "Cod >40 cm".
    prey, arrow, predator = text.partition("->")
    return (prey.strip(), predator.strip()) if arrow else text


def _vulnerabilities(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> Any:
    named = _by_group(ctx, param, texts) or {}
    return {link_of(name): value for name, value in named.items()} or None


#: Gives `ecosim`: the keywords that `simulate`, `fit` and `compare` share.
ecosim_options = bundle(
    "ecosim",
    **in_section(
        "Ecosim",
        option(
            "scenario",
            str,
            "A stored Ecosim scenario, or 'defaults' for EwE's defaults.",
            "the first stored, or else the defaults",
            metavar="NAME",
        )
        | option(
            "vulnerability",
            str,
            "Vulnerability of every link, of a predator's links or of one link. Repeatable.",
            metavar="[[PREY->]PREDATOR=]K",
            multiple=True,
            callback=_vulnerabilities,
        )
        | option(
            "feeding_time_adjustment", float, "How fast feeding times adjust, from 0 to 1.", _STORED
        )
        | option(
            "free_nutrient_share",
            float,
            "Share of the nutrient that is free at the start, from 0.1 to below 1.",
            _STORED,
        )
        | option(
            "max_relative_pb",
            str,
            "Greatest P/B of all producers, or of one, as a multiple of the Ecopath value. "
            "Repeatable.",
            _STORED,
            metavar="[GROUP=]NUMBER",
            multiple=True,
            callback=_by_group,
        )
        | option(
            "max_feeding_time",
            str,
            "Greatest relative feeding time of all consumers, or of one. Repeatable.",
            _STORED,
            metavar="[GROUP=]NUMBER",
            multiple=True,
            callback=_by_group,
        )
        | option(
            "skip_unsupported",
            None,
            "Ignore what ewe-bridge cannot simulate, instead of stopping.",
            is_flag=True,
        ),
    ),
)
