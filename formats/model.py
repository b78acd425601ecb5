"""The one typed Model that every format reads into and writes from."""

import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from types import MappingProxyType
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from formats import model_members
from formats.errors import ModelError
from formats.ewe_database.tables import Database
from formats.findings import Finding
from formats.model_matrices import MATRICES, as_array, axis_lengths, default_matrix
from formats.notebook_methods import NotebookMethods
from formats.parts import Array, Fleet, Group, Metadata, Stanza, TimeSeriesDataset
from formats.phrases import counted
from formats.unknown_attributes import WarnsOfUnknownAttributes

Part = TypeVar("Part")

_PLAIN = frozenset({float, np.float64, int, bool, str, type(None)})


def _unset() -> Array:
    return np.empty((0, 0))


@dataclass(eq=False, repr=False)
class Model(NotebookMethods, WarnsOfUnknownAttributes):
    """What the modeller entered. Groups and fleets are identified by position, as names repeat.

    Every matrix is laid out as EwE's grid shows it. A matrix that is not given gets its
    default values, and all flow to detritus goes to the first detritus group.

    To read and edit it by name, see `group`, `to_frame` and `update`.

    Attributes
    ----------
    groups
        Living groups first, then detritus.
    fleets
        The fishing fleets.
    diet
        Prey by predator. With the predator's imported share, a column sums to 1.
    detritus_fate, discard_fate
        Group, or fleet, by detritus group. The remainder to 1 leaves the system.
    landings, discards, discard_mortality, prices
        Group by fleet. Landings and discards are per area and time, usually in t/km²/year.
        Discard mortality is the share of the discards that dies.
    stanzas, time_series, metadata
        The multi-stanza groups, Ecosim's datasets, and the model's name, place and units.
    settings
        The settings of the run that wrote this model, for the next run to pick up.
    database
        Every table of the EwE file that the model came from. Writers put the typed fields back
        into it, so that what is not interpreted (Ecospace, plug-ins) is not lost.
    findings
        What the reader noticed, such as an ID that points nowhere.
    source, source_format
        The path that the model was read from, and the name of its format.
    source_choice
        The names that `choose=` gave, if the file holds several models or tables.

    Raises
    ------
    ModelError
        If a matrix does not fit the lists of groups and fleets.

    Examples
    --------
    >>> import ewe_bridge
    >>> model = Model([
    ...     Group("Snails", biomass=2, pb=1, qb=10),
    ...     Group("Algae", producer_share=1, biomass=5, pb=16),
    ...     Group("Detritus", is_detritus=True, biomass=10),
    ... ])
    >>> model.diet[1, 0] = 1.0  # Snails eat only algae.
    >>> print(ewe_bridge.balance(model).ee[1])
    0.25
    """

    groups: list[Group]
    fleets: list[Fleet] = field(default_factory=list)
    _: KW_ONLY
    diet: Array = field(default_factory=_unset)
    detritus_fate: Array = field(default_factory=_unset)
    landings: Array = field(default_factory=_unset)
    discards: Array = field(default_factory=_unset)
    discard_mortality: Array = field(default_factory=_unset)
    prices: Array = field(default_factory=_unset)
    discard_fate: Array = field(default_factory=_unset)
    stanzas: list[Stanza] = field(default_factory=list)
    time_series: list[TimeSeriesDataset] = field(default_factory=list)
    metadata: Metadata = field(default_factory=Metadata)
    settings: dict[str, Any] = field(default_factory=dict)
    database: Database = field(default_factory=Database)
    findings: list[Finding] = field(default_factory=list)
    source: Path | None = None
    source_format: str = ""
    source_choice: tuple[str, ...] = ()

    _on_setting = MappingProxyType(dict.fromkeys(MATRICES, as_array))

    def __post_init__(self) -> None:
        for name in MATRICES:
            if getattr(self, name).shape == (0, 0):
                setattr(self, name, default_matrix(self, name))
        self.check_shapes()

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.groups), 'group')}, {counted(len(self.fleets), 'fleet')}"
        return f"<Model: {self.label}, {sizes}>"

    @property
    def label(self) -> str:
        """What messages call this model: its file, or else its name."""
        label = str(self.source or self.metadata.name or "model")
        return f"{label} ({', '.join(self.source_choice)})" if self.source_choice else label

    @property
    def group_names(self) -> list[str]:
        return [group.name for group in self.groups]

    @property
    def fleet_names(self) -> list[str]:
        return [fleet.name for fleet in self.fleets]

    @property
    def is_detritus(self) -> NDArray[np.bool_]:
        return np.array([group.is_detritus for group in self.groups], dtype=bool)

    @property
    def has_diet(self) -> bool:
        """False for a model from a file that states trophic levels instead of diets."""
        return bool(np.any(self.diet != 0))

    def values(self, attribute: str) -> Array:
        """One numeric attribute of every group.

        Parameters
        ----------
        attribute
            The name of an attribute of `Group`, such as "biomass".

        Returns
        -------
        ndarray
            A new array in the order of the groups. Changing it does not change the model.

        Examples
        --------
        >>> Model([Group("Cod", biomass=1.5), Group("Sprat")]).values("biomass").tolist()
        [1.5, nan]
        """
        return np.array(list(map(attrgetter(attribute), self.groups)), dtype=float)

    def with_values(self, **columns: Array) -> Self:
        """A model whose groups have other values of some attributes.

        Parameters
        ----------
        **columns
            For an attribute of `Group`, one number per group.

        Returns
        -------
        Model
            It has groups of its own, and shares its matrices and all else with this model.

        Raises
        ------
        TypeError
            If a group has no such attribute.

        Examples
        --------
        >>> model = Model([Group("Cod", biomass=1.5)])
        >>> model.with_values(biomass=2 * model.values("biomass")).groups[0].biomass
        3.0
        """
        groups = [_copied(group, {}) for group in self.groups]
        for name, values in columns.items():
            if name not in Group.__dataclass_fields__:
                raise TypeError(f"A group has no attribute '{name}'.")
            for group, value in zip(groups, np.asarray(values, float).tolist(), strict=True):
                vars(group)[name] = value  # Faster than setattr, which checks the name again.
        return replace(self, groups=groups)

    def describe_group(self, position: int | np.integer) -> str:
        """How messages name a group: with EwE's number, since names repeat."""
        return f"group {position + 1} '{self.groups[position].name}'"

    def copy(self) -> Self:
        """A copy to edit. The carried database is shared: nothing changes it in place."""
        stages = [stage for stanza in self.stanzas for stage in stanza.stages]
        series = [series for dataset in self.time_series for series in dataset.series]
        ready: dict[int, Any] = {id(part): part for part in (self.database, *self.findings)}
        for part in (*self.groups, *self.fleets, *stages, *self.stanzas, *series, self.metadata):
            ready[id(part)] = _copied(part, ready)
        return copy.deepcopy(self, ready)

    def check_shapes(self) -> None:
        """Refuse matrices that do not fit the lists of groups and fleets."""
        lengths = axis_lengths(self)
        for name, (rows, columns, _) in MATRICES.items():
            shape, expected = getattr(self, name).shape, (lengths[rows], lengths[columns])
            if shape != expected:
                raise ModelError(
                    f"{self.label}: {name} has shape {shape}, but {rows} by {columns} is "
                    f"{expected}. Change groups and fleets with add_group, remove_group, "
                    "add_fleet and remove_fleet, which also resize the matrices. To set cells "
                    f"from a table of to_frame, use model.update({name}=table)."
                )

    def add_group(self, group: Group) -> int:
        """Add a group that nothing eats or catches yet.

        Parameters
        ----------
        group
            A copy of it is added. A living group goes before the detritus, and its losses go
            to the first detritus group.

        Returns
        -------
        int
            Its position in `groups` and in the matrices, from 0.

        Examples
        --------
        >>> model = Model([Group("Cod"), Group("Detritus", is_detritus=True)])
        >>> model.add_group(Group("Sprat")), model.diet.shape
        (1, (3, 3))
        """
        return model_members.add_group(self, group)

    def remove_group(self, position: int | str) -> None:
        """Remove a group with its catches, life stage and time series.

        Its predators' diets then sum to less than 1: edit them, or let `balance` rescale them.

        Parameters
        ----------
        position
            Its position in `groups`, from 0, or its name.

        Raises
        ------
        IndexError
            If there is no group at that position.
        ModelError
            If no group has that name, or several have.

        Examples
        --------
        >>> model = Model([Group("Cod"), Group("Sprat")])
        >>> model.remove_group(0)
        >>> model.group_names
        ['Sprat']
        """
        model_members.remove_group(self, self._position("group", position))

    def add_fleet(self, fleet: Fleet) -> int:
        """Add a fleet that catches nothing yet.

        Parameters
        ----------
        fleet
            A copy of it is added. Its discards go to the first detritus group.

        Returns
        -------
        int
            Its position in `fleets` and in the matrices, from 0.

        Examples
        --------
        >>> model = Model([Group("Cod")])
        >>> trawl = model.add_fleet(Fleet("Trawl"))
        >>> model.landings[0, trawl] = 0.4
        """
        return model_members.add_fleet(self, fleet)

    def remove_fleet(self, position: int | str) -> None:
        """Remove a fleet with its catches and time series.

        Parameters
        ----------
        position
            Its position in `fleets`, from 0, or its name.

        Raises
        ------
        IndexError
            If there is no fleet at that position.
        ModelError
            If no fleet has that name, or several have.

        Examples
        --------
        >>> model = Model([Group("Cod")], [Fleet("Trawl"), Fleet("Lines")])
        >>> model.remove_fleet("Trawl")
        >>> model.fleet_names
        ['Lines']
        """
        model_members.remove_fleet(self, self._position("fleet", position))

    def _position(self, kind: str, position_or_name: int | str) -> int:
        if isinstance(position_or_name, str):
            return self._find(kind, position_or_name)
        return range(axis_lengths(self)[kind])[position_or_name]


def _copied(part: Part, ready: dict[int, Any]) -> Part:
    """A deep copy. `copy.deepcopy` is slow over numbers and texts, so it gets only the rest.

    `ready` holds the copies that were already made, by the `id` of their originals.
    """
    copied = object.__new__(type(part))
    vars(copied).update(vars(part))
    for name, value in vars(part).items():
        if type(value) not in _PLAIN:
            # The levels of a pedigree are frozen, so they can be shared.
            vars(copied)[name] = dict(value) if name == "pedigree" else copy.deepcopy(value, ready)
    return copied
