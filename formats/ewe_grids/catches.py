"""Fleets and their catches, from the best of the grids that there are."""

import re

import numpy as np

from formats.choosing import CHOOSE_OPTION
from formats.errors import FormatError
from formats.ewe_grids import vocabulary as words
from formats.ewe_grids.basics import Basics
from formats.ewe_grids.by_fleet import ALL_FLEETS, ByFleet, by_fleet, fleet_columns
from formats.ewe_grids.grid import Grid
from formats.limits import check_counts
from formats.model import Model
from formats.parts import Fleet
from formats.tabular.labels import loose_key, unit_of, without_unit
from formats.tabular.matching import Roster
from formats.tabular.sets import TableSet, choice_names

_SHORT_WORDS = re.compile(r"tonnes?|tons?|^mt")


def read_catches(model: Model, basics: Basics, tables: TableSet) -> None:
    landings, discards = _Sources(model, basics, tables).best()
    fleets = list(landings.names) if landings else []
    if discards and not landings and np.nan_to_num(discards.values).any():
        problem = "there is no Landings or Catch grid, so there are no landings, only discards."
        tables.warn("the catch", problem, "Add such a grid if the fleets land anything.")
    if discards:
        known = Roster.of(fleets, "fleet", "")
        fleets += [name for name in discards.names if not known.named(name)]
    check_counts(tables.path, len(model.groups), len(fleets))
    for name in fleets:
        model.add_fleet(Fleet(name))
    if landings:
        model.landings = landings.arranged(fleets)
    if discards:
        model.discards = discards.arranged(fleets)
    mortality = by_fleet(basics, tables, words.DISCARD_MORTALITY)
    if mortality is None and model.discards.any():
        mortality = _untitled_mortality(fleets, basics, tables)
    if mortality:
        model.discard_mortality = mortality.arranged(fleets, blank=1.0)
    elif model.discards.any():
        tables.note("the discards", "there is no Discard mortality rate grid, so all discards die.")


def _untitled_mortality(fleets: list[str], basics: Basics, tables: TableSet) -> ByFleet | None:
    """No other input grid has a share for each group and fleet."""
    grids = [Grid.of(tables.read(member)) for member in tables.of_kind(words.UNTITLED_SHARES)]
    grids = [grid for grid in grids if list(map(grid.matrix.text, grid.matrix.columns)) == fleets]
    remedy = "Put Discard mortality in the name of that grid, and move other such tables away."
    for grid in grids:
        verdict = "is read as" if len(grids) == 1 else "is ignored, but could be"
        tables.warn(grid.title, f"it {verdict} the share of discards that die.", remedy)
    if len(grids) != 1:
        return None
    grid = grids[0].match(basics.roster, basics.left_out)
    return fleet_columns(grid, words.DISCARD_MORTALITY, tables)


class _Sources:
    """The grids that hold catches, from inputs down to what can be worked back from results."""

    def __init__(self, model: Model, basics: Basics, tables: TableSet) -> None:
        self.model, self.basics, self.tables = model, basics, tables
        self.unread = tables.of_kind(words.UNTITLED_CATCH)

    def best(self) -> tuple[ByFleet | None, ByFleet | None]:
        """Landings and discards."""
        landings = self.flows(words.LANDINGS) or self.flows(words.COMPUTED_LANDINGS)
        discards = self.flows(words.DISCARDS)
        if landings and discards:
            return landings, discards
        catch = self.flows(words.CATCH)
        if catch and landings:
            return landings, self.remainder(catch, landings)
        if catch and discards:
            return self.remainder(catch, discards), discards
        if landings or discards:
            self.tell_of_unread()
            if landings is None and discards and (whole := self.lead_column("catch")):
                landings = self.lead_column("landings") or self.remainder(whole, discards)
            landings = landings or self.lead_column("landings")
            return landings, discards or self.lead_column("discards")
        found = self.untitled(catch) or ((catch, None) if catch else self.from_other_grids())
        found = found or self.untitled(None, needs_units=False)
        self.tell_of_unread()
        if found is None:
            problem = "there is no Landings or Catch grid, so nothing is fished."
            self.tables.warn("the catch", problem, "Add such a grid if the model has fisheries.")
        return found or (None, None)

    def lead_column(self, name: str) -> ByFleet | None:
        """Landings or discards that have no grid, but a column in the table of groups."""
        lead = self.basics.lead
        values = np.nan_to_num(lead.numbers(name))[:, None]
        if not values.any():
            return None
        self.check_unit(lead, [lead.heading(name)])
        return ByFleet(lead.title, [ALL_FLEETS], values)

    def flows(self, kind: str) -> ByFleet | None:
        """From the grid of that kind, or else from columns so captioned in the table of groups."""
        grid, lead = self.basics.matched(self.tables, kind), self.basics.lead
        if grid is None and (columns := lead.captioned().get(kind)):
            grid = lead.with_only(columns)
        return self.checked_flows(grid, kind) if grid else None

    def checked_flows(self, grid: Grid, kind: str) -> ByFleet:
        self.check_unit(grid, [grid.matrix.text(label) for label in grid.matrix.columns])
        return fleet_columns(grid, kind, self.tables)

    def check_unit(self, grid: Grid, headings: list[str]) -> None:
        lead = self.basics.lead
        heading = lead.heading("biomass" if "biomass" in lead else "biomass_in_habitat")
        expected = _SHORT_WORDS.sub("t", loose_key(unit_of(heading)))
        for unit in (unit_of(text) for text in headings if without_unit(text) != text):
            if not _SHORT_WORDS.sub("t", loose_key(unit)).startswith(expected):
                problem = f"its unit is {unit}, but biomass is in {unit_of(heading)}."
                self.tables.warn(grid.title, problem, "Units are not converted. Use the same unit.")
                return

    def remainder(self, catch: ByFleet, part: ByFleet) -> ByFleet | None:
        """What the whole catch has beyond the landings, or beyond the discards."""
        whole, taken = np.nan_to_num(catch.values), np.nan_to_num(part.values)
        if sorted(catch.names) == sorted(part.names):
            names, taken = catch.names, part.arranged(catch.names)
        else:
            names = ["Other catch"]
            whole, taken = whole.sum(axis=1, keepdims=True), taken.sum(axis=1, keepdims=True)
        left = np.where(whole - taken > 1e-6 * whole, whole - taken, 0.0)
        if not left.any():
            return None
        problem = f"its catch exceeds that in {part.title} by {left.sum():.4g}, which is added."
        self.tables.warn(
            catch.title, problem, "Add both Landings and Discards to get exact catches."
        )
        return ByFleet(catch.title, names, left)

    def untitled(
        self, catch: ByFleet | None, *, needs_units: bool = True
    ) -> tuple[ByFleet, ByFleet | None] | None:
        """Nothing in EwE's Landings and Discards tells them apart, except their files' names."""
        members = self.tables.of_kind(words.UNTITLED_CATCH)
        grids = [Grid.of(self.tables.read(member)) for member in members[:3]]
        has_units = all(
            without_unit(grid.matrix.columns[0].name) != grid.matrix.columns[0].name
            for grid in grids
            if grid.matrix.columns
        )
        is_sure_enough = has_units or (not needs_units and len(grids) == 1)
        if not is_sure_enough or len(grids) not in (1, 2) or (catch and len(grids) == 1):
            return None
        self.unread = []
        basics = self.basics
        found = [
            self.checked_flows(grid.match(basics.roster, basics.left_out), words.LANDINGS)
            for grid in grids
        ]
        landings, *discards = sorted(found, key=lambda flows: -np.nansum(flows.values))
        also = f", and {discards[0].title}, which sums to less, as the discards" if discards else ""
        remedy = "Put Landings or Discards in the names to say which is which."
        self.tables.warn(landings.title, f"it is read as the landings{also}.", remedy)
        return landings, next(iter(discards), None)

    def tell_of_unread(self) -> None:
        for member in self.unread:
            problem = "it is laid out like a table of catches, but is ignored."
            remedy = "If it is one, put Landings or Discards in its name."
            self.tables.warn(str(member), problem, remedy)

    def from_other_grids(self) -> tuple[ByFleet | None, ByFleet | None] | None:
        basics = self.basics
        for grid in (basics.lead, basics.estimates):
            if grid and (found := self.catch_columns(grid)):
                return found
        rates = self.fishing_mortality()
        biomass = self.model.values("biomass")
        if basics.estimates and "biomass" in basics.estimates:
            biomass = np.where(np.isnan(biomass), basics.estimates.numbers("biomass"), biomass)
        unknown = np.isnan(biomass) & (np.nansum(rates.values, axis=1) > 0 if rates else False)
        if rates and not unknown.any():
            problem = (
                "the catch is computed as fishing mortality times biomass, which may be rounded."
            )
            self.tables.warn(rates.title, problem, "Add the Landings grid to get exact catches.")
            return ByFleet(rates.title, rates.names, rates.values * biomass[:, None]), None
        grid = self.side_table_of_catches()
        if grid and (found := self.catch_columns(grid)):
            problem = "there is no Landings grid, so the catch is read from this table."
            self.tables.warn(grid.title, problem, "Add the Landings grid if that is not right.")
            return found
        if rates:
            raise FormatError(
                f"{rates.title}: {self.model.describe_group(int(np.argmax(unknown)))} is fished, "
                "but with no biomass its catch cannot be computed. Add the Landings grid."
            )
        return None

    def side_table_of_catches(self) -> Grid | None:
        """Several such tables are more likely calculations, and must not stop the reading."""
        members = self.tables.of_kind(words.CATCH_COLUMN)
        if len(members) < 2:
            return self.basics.matched(self.tables, words.CATCH_COLUMN)
        names = ", ".join(f"'{name}'" for name in choice_names(members))
        problem = f"several tables have a column of catches, and none of them is read: {names}."
        self.tables.warn("the catch", problem, f"To read one, use {CHOOSE_OPTION}.")
        return None

    def catch_columns(self, grid: Grid) -> tuple[ByFleet | None, ByFleet | None] | None:
        names = [name for name in ("landings", "discards", "catch") if name in grid]
        if not names:
            return None
        self.check_unit(grid, [grid.heading(name) for name in names])
        landings, discards, catch = (
            np.nan_to_num(grid.numbers(name))[:, None] for name in ("landings", "discards", "catch")
        )
        if "landings" not in grid:
            landings = np.maximum(catch - discards, 0) if "discards" in grid else catch
        elif "discards" not in grid:
            discards = np.maximum(catch - landings, 0)
        return ByFleet(grid.title, [ALL_FLEETS], landings), ByFleet(
            grid.title, [ALL_FLEETS], discards
        )

    def fishing_mortality(self) -> ByFleet | None:
        if rates := by_fleet(self.basics, self.tables, words.FISHING_MORTALITY):
            return rates
        for grid in (self.basics.estimates, self.basics.matched(self.tables, words.MORTALITIES)):
            if grid and "fishing_mortality" in grid:
                return ByFleet(grid.title, [ALL_FLEETS], grid.numbers("fishing_mortality")[:, None])
        return None
