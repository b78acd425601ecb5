"""Ecosim scenarios, out of the tables that a Model carries.

A scenario's tables call a group by an ID of the scenario's own. It leads to the Ecopath ID, and
that to the group's position today. So a group that was removed after reading drops out with its
rows, and one that was added gets EwE's defaults.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from formats.errors import FormatError
from formats.ewe_database.cells import Row
from formats.ewe_database.fields import NotANumberError, text
from formats.ewe_database.losses import Losses
from formats.ewe_database.scenario_parts import (
    CURVE_POINTS,
    DEFAULT_VULNERABILITY,
    GROUP_PARAMETERS,
    MOST_YEARS,
    Application,
    Effect,
    Mediation,
    Recruitment,
    Response,
    Scenario,
    Shape,
    as_stored,
    default_scenario,
)
from formats.ewe_database.scenario_shapes import Shapes, number, title
from formats.ewe_database.source import Source
from formats.ewe_database.tables import Cell, Database
from formats.ewe_database.upgrades import upgraded
from formats.ewe_database.upgrades.environment import FORAGING_TARGET
from formats.model import Model
from formats.parts import Array, Fleet, Group, Stanza

MOST_SHAPES_ON_A_LINK = 5
_MORTALITY_TARGET = 126


def scenario_names(model: Model) -> list[str]:
    """The stored scenarios, in EwE's order."""
    return [_name(row) for row in _scenario_rows(model.database, model.label)]


def read_scenario(model: Model, position: int) -> Scenario:
    """The stored scenario at a position in `scenario_names`."""
    name, losses = scenario_names(model)[position], Losses()
    try:
        database = upgraded(model.database, losses, model.label)
        scenario = _Reader(model, database, _scenario_rows(database, model.label)[position]).read()
    except NotANumberError as error:
        column, cell = error.args
        raise FormatError(
            f"{model.label}: in scenario '{name}', {column} is {cell!r}, which is not a "
            "number. Correct it, or save or export the model again from EwE."
        ) from None
    scenario.remarks += [
        f"the file is from an old EwE, which affects {phrase}"
        for phrase in losses.phrases()
        if not phrase.startswith("parts of Ecospace")
    ]
    return scenario


def _scenario_rows(database: Database, label: str) -> list[Row]:
    rows = database.rows("EcosimScenario")
    ids = Source(database, label).column("EcosimScenario", "ScenarioID")
    return [rows[position] for position in np.argsort(ids, kind="stable")]


def _name(row: Row) -> str:
    return text(row, "ScenarioName").strip()


def _positions(parts: Sequence[Group | Fleet | Stanza]) -> dict[Cell, int]:
    return {part.database_id: at for at, part in enumerate(parts) if part.database_id is not None}


class _Reader:
    def __init__(self, model: Model, database: Database, row: Row) -> None:
        self.model, self.database, self.row = model, database, row
        self.shapes = Shapes(database, model.label)
        self.scenario = default_scenario(model, _name(row))
        self.scenario.database_id = row.get("scenarioid")
        self.fleets = _positions(model.fleets)
        ecopath = _positions(model.groups)
        self.group_rows = {
            ecopath[member["ecopathgroupid"]]: member
            for member in self._rows("EcosimScenarioGroup")
            if member.get("ecopathgroupid") in ecopath
        }
        self.groups = {member.get("groupid"): at for at, member in self.group_rows.items()}

    def read(self) -> Scenario:
        self._read_settings()
        self._read_groups()
        self._read_effort()
        self._read_applications()
        self._read_responses()
        self._read_recruitment()
        self._note_the_rest()
        return self.scenario

    def _rows(self, table: str) -> list[Row]:
        wanted = self.row.get("scenarioid")
        return [row for row in self.database.rows(table) if row.get("scenarioid") == wanted]

    def _links(self, table: str) -> list[tuple[int, int, Row]]:
        """Each row with its prey and predator."""
        return [
            (self.groups[row["preyid"]], self.groups[row["predid"]], row)
            for row in self._rows(table)
            if row.get("preyid") in self.groups and row.get("predid") in self.groups
        ]

    def _forcing(self, row: Row, column: str, use: str) -> Shape | None:
        shape = self.shapes.forcing(row.get(column))
        if shape is None and number(row, column, 0) > 0:
            self._note_missing(row[column], use)
        return shape

    def _note_missing(self, shape_id: Cell, use: str) -> None:
        self.scenario.remarks.append(
            f"shape {shape_id!s} for {use} is not in the file, so it is ignored, as in EwE"
        )

    def _note_ignored(self, subject: str, reason: str) -> None:
        self.scenario.remarks.append(f"{subject} has no effect, as in EwE: {reason}")

    def _read_settings(self) -> None:
        scenario, row = self.scenario, self.row
        years = number(row, "totaltime", scenario.years)
        if not 1 <= years <= MOST_YEARS:
            raise FormatError(
                f"{self.model.label}: scenario '{scenario.name}' lasts {years:g} years. "
                f"In EwE, set its duration to between 1 and {MOST_YEARS:,}."
            )
        scenario.years = round(years)
        scenario.relaxation_weight = number(row, "sorwt", scenario.relaxation_weight)
        scenario.free_nutrient_share = number(row, "nutbasefreeprop", scenario.free_nutrient_share)
        scenario.nutrient_load = self._forcing(row, "nutforcingshapeid", "the nutrient load")
        scenario.min_feeding_time = number(row, "foragingtimelowerlimit", scenario.min_feeding_time)

    def _read_groups(self) -> None:
        for group, row in self.group_rows.items():
            for ours, (column, default) in GROUP_PARAMETERS.items():
                self.scenario.parameters[ours][group] = number(row, column, default)
        for prey, predator, row in self._links("EcosimScenarioForcingMatrix"):
            value = number(row, "vulnerability", DEFAULT_VULNERABILITY)
            self.scenario.vulnerability[prey, predator] = value
        self.scenario.vulnerability = as_stored(self.scenario.vulnerability)

    def _read_effort(self) -> None:
        for row in self._rows("EcosimScenarioFleet"):
            fleet = self.fleets.get(row.get("ecopathfleetid"))
            if fleet is None:
                continue
            if shape := self.shapes.effort(row.get("fishrateshapeid"), 12 * self.scenario.years):
                self.scenario.effort[fleet] = shape
            elif number(row, "fishrateshapeid", 0) > 0:
                use = f"the effort of fleet '{self.model.fleets[fleet].name}'"
                self._note_missing(row["fishrateshapeid"], use)

    def _read_applications(self) -> None:
        counts: Counter[tuple[int, int]] = Counter()
        ended = set()
        for prey, predator, row in self._links("EcosimScenarioPredPreyShape"):
            counts[prey, predator] += 1
            shape_id, code = row.get("shapeid"), number(row, "functiontype", 0)
            shape = self._mediation(shape_id) or self.shapes.forcing(shape_id)
            group = self.model.describe_group(predator)
            if shape is None:
                self._note_missing(shape_id, group)
                ended.add((prey, predator))
                continue
            subject = f"shape '{shape.name}' on {group}"
            if (prey, predator) in ended:
                self._note_ignored(subject, "it comes after a shape that is not in the file")
            elif counts[prey, predator] > MOST_SHAPES_ON_A_LINK:
                self._note_ignored(subject, f"a link takes only {MOST_SHAPES_ON_A_LINK} shapes")
            elif code not in set(Effect):
                self.scenario.unsupported.append(
                    f"{subject}, with the unknown function type {code:g}"
                )
            else:
                application = Application(shape, prey, predator, Effect(int(code)))
                self.scenario.applications.append(application)

    def _mediation(self, shape_id: Cell) -> Mediation | None:
        row = self.shapes.curve_rows.get(shape_id)
        if row is None:
            return None
        return Mediation(
            title(row),
            self.shapes.curve(row),
            int(np.clip(number(row, "imedbase", CURVE_POINTS // 3), 1, CURVE_POINTS)),
            self._weights(shape_id, "Group", self.groups, len(self.model.groups)),
            # Unlike the groups, these fleets go by their Ecopath IDs.
            self._weights(shape_id, "Fleet", self.fleets, len(self.model.fleets)),
            shape_id,
        )

    def _weights(self, shape_id: Cell, kind: str, positions: dict[Cell, int], count: int) -> Array:
        weights = np.zeros(count)
        for row in self._rows(f"EcosimScenarioShapeMedWeights{kind}"):
            position = positions.get(row.get(f"{kind.lower()}id"))
            if row.get("shapeid") == shape_id and position is not None:
                weights[position] = max(number(row, "medweights", 0), 0)
        return weights

    def _read_responses(self) -> None:
        responses: dict[tuple[int, Cell, float], Response] = {}
        for row in self._rows("EcosimScenarioCapacityDrivers"):
            group = self.groups.get(row.get("groupid"))
            if group is None:
                continue
            use = f"the environmental response of {self.model.describe_group(group)}"
            driver = self._forcing(row, "driverid", use)
            curve = self.shapes.curve_rows.get(row.get("responseid"))
            if curve is None:
                self._note_missing(row.get("responseid"), use)
            if curve is None or driver is None:
                continue
            target = number(row, "target", FORAGING_TARGET)
            if target not in (FORAGING_TARGET, _MORTALITY_TARGET):
                self._note_ignored(f"{use} to '{driver.name}'", "its target type is unknown")
                continue
            key = (group, driver.database_id, target)
            if key in responses:
                self._note_ignored(f"{use} to '{driver.name}'", "a later curve replaces it")
            responses[key] = Response(
                group,
                driver,
                self.shapes.curve(curve),
                low=number(curve, "xaxismin", 0),
                high=number(curve, "xaxismax", 1),
                kills=target == _MORTALITY_TARGET,
            )
        self.scenario.responses = list(responses.values())

    def _read_recruitment(self) -> None:
        database = self.database
        shapes = {row.get("stanzaid"): row for row in database.rows("EcosimStanzaShape")}
        stored = sorted(database.rows("Stanza"), key=lambda row: number(row, "stanzaid", 0))
        positions = _positions(self.model.stanzas)
        # RecStanza is a stanza's number in the file, not its ID.
        numbered = {at: positions.get(row.get("stanzaid")) for at, row in enumerate(stored, 1)}
        for row in stored:
            if (stanza := positions.get(row.get("stanzaid"))) is None:
                continue
            use = f"the recruits of stanza '{self.model.stanzas[stanza].name}'"
            assigned = shapes.get(row["stanzaid"], {})
            self.scenario.recruitment[stanza] = Recruitment(
                self._forcing(assigned, "eggprodshapeid", use),
                self._forcing(assigned, "hatchcodeshapeid", use),
                numbered.get(int(number(row, "recstanza", 0))),
            )

    def _note_the_rest(self) -> None:
        if any(map(is_shared_arena, self._rows("EcosimScenarioArena"))):
            self._note_ignored("the sharing of foraging arenas", "each link is its own arena")
        if self._rows("EcosimScenarioLandingsShape"):
            self.scenario.remarks.append(
                "price elasticity is not simulated; it changes no biomass or catch"
            )


def is_shared_arena(row: Row) -> bool:
    """Whether a row of EcosimScenarioArena lets a predator feed in the arena of another."""
    return row.get("predsharedid") != row.get("predid") and number(row, "peatarena", 0) > 0
