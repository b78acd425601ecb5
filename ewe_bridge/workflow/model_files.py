"""Reading and writing models, in any format."""

import hashlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

from ewe_bridge.workflow import stored_results
from formats import registry
from formats.errors import FormatError
from formats.format import WriteOptions
from formats.model import Model
from formats.read_options import ReadOptions

PathOrName = str | PathLike[str]
#: The type of `choose`: the name of a model or table, or several names.
Choice = str | Sequence[str] | None


def read(
    path: PathOrName,
    *,
    format: str | None = None,
    engine: Literal["builtin", "odbc"] = "builtin",
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    prey_in: Literal["rows", "columns"] | None = None,
    choose: Choice = None,
) -> Model:
    """Read a model from a file, or from a folder of tables.

    Parameters
    ----------
    path
        A model's file, a folder that holds its tables, or any one of those tables.
    format
        A format's name. By default, the format is recognised from the content.
    engine
        "odbc" reads Access files through a driver (the `odbc` extra).
    encoding, decimal, prey_in
        For tables that are ambiguous: the code page, the decimal mark, and where a diet table
        has its prey. An error names the one that is needed.
    choose
        Where there are several models, or several tables of one kind: the name of the sheet,
        file or R object to read. Give a list if there is more than one choice to make.

    Returns
    -------
    Model
        What the modeller entered. Its `findings` hold what the reader noticed.

    Raises
    ------
    FormatError
        If the path holds no model, or a damaged one. If it holds several and `choose` does not
        say which to read, the message lists them.

    Examples
    --------
    >>> import ewe_bridge
    >>> ewe_bridge.read("sample_models/pond.eiixml").source_format
    'eiixml'
    """
    options = ReadOptions(
        engine=engine, encoding=encoding, decimal=decimal, prey_in=prey_in, choose=choose
    )
    return registry.read_model(Path(path), format, options)


def as_model(model: Model | PathOrName, choose: Choice = None) -> Model:
    """For a function that takes a model or its path: the model itself, or the one that is read."""
    if not isinstance(model, Model):
        return read(model, choose=choose)
    if choose is not None:
        raise FormatError(
            f"{model.label}: choose= applies only to a path, and this model has already been read. "
            "Leave it out."
        )
    return model


def write(
    model: Model | PathOrName,
    path: PathOrName,
    *,
    format: str | None = None,
    template: PathOrName | None = None,
    dataset: str | None = None,
    overwrite: bool = False,
    choose: Choice = None,
) -> list[str]:
    """Write a model, and return (and warn of) what the format could not hold.

    Parameters
    ----------
    model
        A model, or the path of one. It is not changed.
    path
        The file to write. For a format with several files, their folder or the first of them.
    format
        A format's name. By default, the format follows from the extension.
    template
        A blank EwE database to copy and fill. A new .eweaccdb needs none.
    dataset
        The time-series dataset to write, for a format that holds only one.
    overwrite
        Replace an existing file. The file that the model was read from is never replaced.
    choose
        For a file that holds several models: the name of the one to read.

    Returns
    -------
    list of str
        A phrase for each thing that was left out or changed.

    Raises
    ------
    FormatError
        If the extension names no format, or the format cannot hold this model at all.
    OutputError
        If the file exists or cannot be written. Nothing is then changed.

    Examples
    --------
    >>> import ewe_bridge
    >>> pond = ewe_bridge.read("sample_models/pond.eiixml")
    >>> left_out = ewe_bridge.write(pond, "pond.xlsx")
    >>> ewe_bridge.read("pond.xlsx").group_names == pond.group_names
    True
    """
    target = registry.target_format(Path(path), format)
    model = as_model(model, choose)
    model.check_shapes()
    options = WriteOptions(
        template=None if template is None else Path(template),
        dataset=dataset,
        balanced=stored_results.with_all_flows(model) if target.uses_balance else None,
    )
    fill = (
        stored_results.with_estimates
        if target.holds_estimates
        else stored_results.with_stage_values
    )
    return registry.write_model(fill(model), Path(path), target, options, overwrite=overwrite)


def checksum(path: Path, format: str | None = None, choose: Choice = None) -> str:
    """The SHA-256 of a model's file; for a set of files, that of their content in name order."""
    digest = hashlib.sha256()
    for file in sorted(registry.source_files(path, format, ReadOptions(choose=choose))):
        with file.open("rb") as handle:
            while block := handle.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()
