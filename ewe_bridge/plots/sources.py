"""What a figure takes from an Analysis, or from a plain result of `ecotroph`."""

from dataclasses import dataclass
from os import PathLike
from typing import Any, TypeVar

from ecotroph import Diagnosis, ReferencePoints, Spectra
from ecotroph.cautions import Caution
from ewe_bridge.ecopath.balance import balance
from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.ecopath.group_table import needs_balance
from ewe_bridge.plots.style import label
from ewe_bridge.plots.wrong_source import wrong_source
from ewe_bridge.workflow.analysis import Analysis, analyse
from ewe_bridge.workflow.model_files import Choice, PathOrName, as_model
from formats.errors import EweBridgeError
from formats.model import Model
from formats.parts import Array

Result = TypeVar("Result")

#: What can be drawn by class.
AMOUNTS = ("biomass", "accessible_biomass", "production", "catch")


@dataclass(frozen=True)
class Units:
    biomass: str
    time: str

    def heading(self, quantity: str) -> str:
        """The name of an amount, with its unit.

        >>> Units("t/km²", "year").heading("predator_catch")
        'Predator catch (t/km² per year)'
        """
        rate = "" if quantity.endswith("biomass") else f" per {self.time}"
        return f"{words(quantity)} ({self.biomass}{rate})"


def words(quantity: str) -> str:
    return quantity.replace("_", " ").capitalize()


def units_of(source: object, unit: str | None = None, time_unit: str | None = None) -> Units:
    """As given, else the model's own. They are fit to be drawn."""
    if isinstance(source, Analysis | Balanced):
        metadata = source.model.metadata
        unit, time_unit = unit or metadata.biomass_unit, time_unit or metadata.time_unit
    return Units(label(unit or "model units"), label(time_unit or "year"))


def with_balance(
    source: Result | Model | PathOrName, choose: Choice
) -> Result | Balanced | Analysis:
    """A result as it is. For a model or its path: its balance, or with no diet its analysis."""
    if isinstance(source, Model | str | PathLike):
        model = as_model(source, choose)
        return balance(model) if needs_balance(model) else analyse(model)
    if choose is not None:
        raise EweBridgeError("choose= applies only to a path, and not to a result. Leave it out.")
    return source


def result_of(source: object, kind: type[Result], attribute: str) -> Result:
    """The result of one kind that `source` is, or holds."""
    if isinstance(source, kind):
        return source
    if isinstance(source, Analysis) or (isinstance(source, Diagnosis) and kind is Spectra):
        result: Result = getattr(source, attribute)
        return result
    raise wrong_source(source, f"ecotroph.{kind.__name__}, or what ewe_bridge.analyse returns")


def spectra_of(source: object) -> Spectra:
    return result_of(source, Spectra, "spectra")


def diagnosis_of(source: object) -> Diagnosis:
    return result_of(source, Diagnosis, "diagnosis")


def cautions_of(source: Analysis | Diagnosis | ReferencePoints, table: str) -> list[Caution]:
    """Those of a table, by its name in `Analysis.table_names`."""
    if isinstance(source, Analysis):
        return source.cautions(table)
    by = table.partition("_by_")[2]
    return source.cautions(by=by) if by and isinstance(source, Diagnosis) else source.cautions()


def band_of(source: object, table: str, column: str) -> Array | None:
    """Low and high along a first axis, if draws were made and cover that column."""
    if not isinstance(source, Analysis) or source.uncertainty is None:
        return None
    band = source.uncertainty.bands[table].get(column)
    return None if band is None else band[[0, -1]]


def band_name(source: Any) -> str:
    return f"{source.uncertainty.interval * 100:g}% of draws"
