"""The settings of an analysis, with their types and defaults."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypedDict, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecotroph.names import Selection
from ecotroph.options import DiagnosisOptions, SearchOptions, SmoothingOptions
from ecotroph.scenarios import DEFAULT_EFFORT, Effort
from ewe_bridge.ecopath.accessibility import Rule
from ewe_bridge.ecopath.balance import BalanceOptions, Remainder
from ewe_bridge.uncertainty.options import SamplingOptions

Options = TypeVar("Options", bound=Mapping[str, object])


class ScenarioOptions(TypedDict, total=False):
    """Which fishing efforts are diagnosed."""

    effort: Effort
    fleets: Selection | None
    groups: Selection | None
    grid: bool
    against_rest: bool


class AnalysisOptions(
    BalanceOptions,
    SmoothingOptions,
    DiagnosisOptions,
    SearchOptions,
    ScenarioOptions,
    SamplingOptions,
    total=False,
):
    """The fields of `Settings`, as the keywords of `analyse`."""

    accessibility_rule: Rule
    series_effort: ArrayLike | None
    series_years: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Settings(Mapping[str, Any]):
    """Every setting of an analysis. Read one as ``settings.top_down`` or ``settings["top_down"]``.

    Settings cannot be changed. To try others, call `analyse` again. `analyse` describes the
    settings, or names the function that does.

    Examples
    --------
    >>> settings = Settings(top_down=0.6)
    >>> settings.top_down, settings["class_width"]
    (0.6, 0.1)
    """

    # balance
    rescale_diets: bool = True
    when_all_entered: Remainder = "ee"
    # ecotroph.transpose
    smoothing: str = "constant"
    sigma: float | None = None
    shift: float | None = None
    class_width: float = 0.1
    # ecotroph.diagnose
    top_down: ArrayLike = 0.4
    top_down_shape: ArrayLike = 0.5
    top_down_pattern: str = "constant"
    biomass_input_control: float = 0.0
    omega: ArrayLike = 1.0
    compensation_ratio: ArrayLike | None = None
    vulnerability: ArrayLike | None = None
    foraging_pattern: str = "constant"
    extrapolation: str = "absolute"
    predator_trophic_level: float = 3.5
    # ecotroph.reference_points
    max_effort: float = 10
    max_trophic_level: float = 5.5
    # ecotroph.diagnose and ecotroph.effort_grid
    effort: Effort = DEFAULT_EFFORT
    fleets: Selection | None = None
    groups: Selection | None = None
    grid: bool = False
    against_rest: bool = False
    # analyse
    accessibility_rule: Rule = "default"
    series_effort: ArrayLike | None = (0.5, 2)
    series_years: int = 50
    samples: int = 0
    seed: int = 0
    cv: float = 0.1
    pedigree: bool = True
    accessibility_cv: float = 0.1
    top_down_cv: float = 0.25
    interval: float = 0.95
    sampler: str = "auto"

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return (field.name for field in fields(self))

    def __len__(self) -> int:
        return len(fields(self))

    # In release 1.0.0 the settings were a dict, and programs may use these three of its methods.
    def copy(self) -> dict[str, Any]:
        """The settings as a new dictionary, which may be changed and given to `analyse`."""
        return dict(self)

    def __or__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**other, **self}


def select(settings: Settings, kind: type[Options]) -> Options:
    """The keywords of one step.

    >>> select(Settings(), SearchOptions)
    {'max_effort': 10, 'max_trophic_level': 5.5}
    """
    return cast(Options, {name: settings[name] for name in kind.__annotations__})


def is_all_fleets_together(settings: Mapping[str, Any]) -> bool:
    """Whether the scenarios are a plain list of efforts, each for the whole catch."""
    effort = settings.get("effort")
    is_table = hasattr(effort, "keys") and not _is_numbered(effort)
    is_nested = isinstance(rows := plain(effort), list) and any(map(np.ndim, rows[:1]))
    is_partial = any(settings.get(name) is not None for name in ("fleets", "groups"))
    is_grid = settings.get("grid") or settings.get("against_rest")
    return not (is_table or is_nested or is_partial or is_grid)


def _is_numbered(effort: Any) -> bool:
    """A Series is a table of one scenario only if its labels are names."""
    return isinstance(effort, pd.Series) and effort.index.inferred_type != "string"


def check_names(names: Iterable[str]) -> None:
    """Raise a TypeError for a name that is no setting, as Python does for an unknown keyword."""
    known = Settings().keys()
    if unknown := set(names) - known:
        raise TypeError(
            f"There is no setting {', '.join(sorted(unknown))}. Choose from: {', '.join(known)}."
        )


def changed(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that differ from their defaults."""
    defaults = Settings()
    return {
        name: value for name, value in settings.items() if plain(value) != plain(defaults[name])
    }


def plain(value: Any) -> Any:
    """A value as JSON can hold it: lists for arrays and tuples, and Python's own numbers."""
    try:
        return np.asarray(value).tolist()
    except ValueError:  # A ragged list, which the step that takes it will refuse.
        return value
