"""Options that several verbs share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from ewe_bridge.cli import table_files
from ewe_bridge.cli.help import OUTPUT_SECTION, SectionOption
from ewe_bridge.cli.paths import OUTPUT as OUTPUT, PATH as PATH

if TYPE_CHECKING:
    from formats.read_options import ReadOptions

Command = Callable[..., Any]
Decorator = Callable[..., Command]
#: By keyword.
Options = dict[str, Decorator]

#: In NAME=VALUE options: all that no other names.
THE_REST = "*"


def option(name: str, type: Any, help: str, default: object = None, **more: Any) -> Options:
    """The option for a keyword of the library, to go in a `bundle`.

    The default is only shown: the library holds it, and a model may store another.
    """
    shown = "" if default is None else f"  [default: {default}]"
    flag = more.pop("flag", flag_of(name))
    # A flag that is not given must be None, not False, to be left out of its bundle.
    unset: dict[str, Any] = {"default": None} if type is None else {}
    attributes = {"type": type, "help": help + shown, **unset, **more}
    return {name: functools.partial(_add_option, flag, name, **attributes)}


def _add_option(flag: str, name: str, command: Command, **attributes: Any) -> Command:
    return click.option(flag, name, cls=SectionOption, **attributes)(command)


def in_section(section: str, options: Options) -> Options:
    """Put what `option` made under one of the headings of --help, which are `help.SECTIONS`."""
    return {name: functools.partial(add, section=section) for name, add in options.items()}


def by_name(texts: tuple[str, ...]) -> dict[str, str]:
    """Each NAME=VALUE, or plain VALUE for all the rest."""
    values: dict[str, str] = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        name = name.strip() or THE_REST
        if name in values:
            whose = "a value for all" if name == THE_REST else f"'{name}'"
            raise click.BadParameter(f"{whose} is given twice. Give it once.")
        values[name] = value
    return values


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def bundle(name: str, **options: Decorator) -> Decorator:
    """Add options to a command, and hand it those that were given as one dictionary.

    Each keyword is the option's parameter name. Options that are not given are left out, so that
    defaults live in the library alone.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(**arguments: Any) -> Any:
            values = {key: arguments.pop(key) for key in options}
            given = {
                key: value for key, value in values.items() if value is not None and value != ()
            }
            return command(**arguments, **{name: given})

        decorated: Command = gather
        for add in reversed(options.values()):
            decorated = add(decorated)
        return decorated

    return decorate


class NumberList(click.ParamType):  # type: ignore[type-arg]  # Generic only in newer click.
    """Numbers as "0,1,2", or as a range "start:stop:step" that includes its end."""

    name = "numbers"
    _MOST = 10_000_000

    def convert(self, value: Any, param: Any, ctx: Any) -> list[float]:
        if not isinstance(value, str):
            return list(value)
        try:
            return [number for part in value.split(",") for number in self._expand(part)]
        except (ValueError, OverflowError):
            self.fail(f"'{value}' is not a list such as 0,0.5,1 or a range such as 0:5:0.5.")

    def _expand(self, part: str) -> list[float]:
        if ":" not in part:
            return [float(part)]
        start, stop, step = map(float, part.split(":"))
        if step <= 0 or not 0 <= (stop - start) / step <= self._MOST:
            raise ValueError(part)
        count = int((stop - start) / step + 1e-9) + 1
        return [round(start + index * step, 12) for index in range(count)]


NUMBERS = NumberList()

READING = "Reading files"
_TABLE_OPTIONS = option(
    "encoding", str, "Code page of text tables, such as cp1252, if it is not detected."
) | option(
    "decimal", click.Choice([".", ","]), "Decimal mark of text tables, if it is not detected."
)
_MODEL_OPTIONS = (
    option(
        "engine",
        click.Choice(["builtin", "odbc"]),
        "How Access files are read. odbc needs the odbc extra and a driver.",
    )
    | _TABLE_OPTIONS
    | option(
        "prey_in",
        click.Choice(["rows", "columns"]),
        "Where a diet table has its prey, if it is not detected.",
    )
    | option(
        "choose",
        str,
        "The sheet, table or R object to read, where there are several. Repeatable.",
        metavar="NAME",
        multiple=True,
    )
)
_FORMAT = option(
    "format", str, "Format of the input.", "by its content", flag="--from", metavar="FORMAT"
)

#: Gives `reading`: the keywords for `ewe_bridge.read`.
reading_options = bundle("reading", **in_section(READING, _FORMAT | _MODEL_OPTIONS))
#: Gives `reading`, for a folder of models in any formats.
folder_reading_options = bundle("reading", **in_section(READING, _MODEL_OPTIONS))
#: Gives `reading`, for a verb that reads tables but no model.
table_reading_options = bundle("reading", **in_section(READING, _TABLE_OPTIONS))


def for_tables(reading: dict[str, Any]) -> ReadOptions:
    """Those of the `reading` options that apply to a table given beside the model."""
    from formats.read_options import ReadOptions

    return ReadOptions(**{name: reading[name] for name in reading.keys() & _TABLE_OPTIONS})


BALANCING = in_section(
    "Mass balance",
    option(
        "rescale_diets",
        None,
        "Rescale a diet that does not sum to 1, or stop.",
        "rescale",
        flag="--rescale-diets/--no-rescale-diets",
    )
    | option(
        "when_all_entered",
        click.Choice(["ee", "accumulation", "migration"]),
        "What to estimate for a group with B, P/B, Q/B and EE all entered.",
        "ee",
    ),
)

#: Gives `balancing`: the keywords for `ewe_bridge.balance`.
balancing_options = bundle("balancing", **BALANCING)


def by_option(*choices: str, help: str) -> Decorator:
    """The choice of a table, as for `to_frame(by=...)`. The first is the default."""
    kind = click.Choice(choices)
    return click.option("--by", type=kind, default=choices[0], show_default=True, help=help)


model_argument = click.argument("model_path", metavar="MODEL", type=PATH)

force_option = click.option("--force", is_flag=True, help="Replace an existing model file.")

scheduler_option = click.option(
    "--scheduler",
    cls=SectionOption,
    section="Processes",
    metavar="ADDRESS",
    help="Work on this Dask cluster (the cluster extra).",
)


def style_options(command: Command) -> Command:
    """Add --csv and --json, and give `style` for `print_table`. The verb then gets -o too."""

    @functools.wraps(command)
    def with_style(as_csv: bool, as_json: bool, **arguments: Any) -> Any:
        if as_csv and as_json:
            raise click.UsageError("Give --csv or --json, not both.")
        if output := table_files.chosen_file():
            table_files.check_table_file(output)
        style = "csv" if as_csv else "json" if as_json else "file" if output else "people"
        return command(**arguments, style=style)

    decorated: Command = with_style
    for name in ("json", "csv"):
        help = f"Print {name.upper()}, at full precision."
        decorated = _add_option(
            f"--{name}", f"as_{name}", decorated, is_flag=True, help=help, section=OUTPUT_SECTION
        )
    return decorated
