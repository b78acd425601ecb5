"""What the display of a Model, and of each result, holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ecotroph.arrays import ratio
from ecotroph.cautions import Caution, caution_column
from ecotroph.errors import EcoTrophError
from ewe_bridge.workflow.differences.abridging import abridged
from formats.errors import EweBridgeError
from formats.findings import Finding
from formats.model import Model
from formats.phrases import listed

_TOTALS = ("biomass", "catch", "predator_biomass")
_DIAGNOSIS = ("effort", "status", *_TOTALS, *(f"relative_{total}" for total in _TOTALS))
_MOST_FLEETS_NAMED = 6


@dataclass(frozen=True, eq=False)
class Summary:
    """A display, before it is cut to size.

    Attributes
    ----------
    table
        Its columns `caution`, `message` and `note` become the lines below it.
    facts, cautions
        Lines for above and for below the table.
    is_ranked
        Whether the first rows matter most. If not, a long table shows both of its ends.
    """

    table: pd.DataFrame | None = None
    facts: Sequence[str] = ()
    cautions: Sequence[str] = ()
    is_ranked: bool = False


def summary_of(result: Any) -> Summary:
    """A class that is not listed below shows its `to_frame()`."""
    names = [base.__name__ for base in type(result).__mro__ if base.__name__ in _SUMMARIES]
    try:
        return _SUMMARIES[names[0]](result) if names else Summary(result.to_frame())
    except (EweBridgeError, EcoTrophError) as error:  # Some results are computed on first use.
        return Summary(cautions=[f"Error: {error}"])


def _only(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Some columns, each with its band if it has one, and all that qualifies the numbers."""
    wanted = [f"{column}{end}" for column in columns for end in ("", "_low", "_high")]
    return table[[name for name in (*wanted, "message", "note", "caution") if name in table]]


def _units(model: Model) -> str:
    metadata = model.metadata
    return f"Biomass is in {metadata.biomass_unit}. Flows and rates are per {metadata.time_unit}."


def _serious(findings: Sequence[Finding]) -> list[str]:
    return [str(finding) for finding in findings if finding.severity != "note"]


def _model(model: Model) -> Summary:
    model.check_shapes()
    table = pd.DataFrame({"number": range(1, len(model.groups) + 1), "group": model.group_names})
    for name in ("biomass", "pb", "qb", "ee"):
        table[name] = model.values(name)
    table["landings"], table["discards"] = model.landings.sum(axis=1), model.discards.sum(axis=1)
    facts = [f"The inputs, as entered. {_units(model)}"]
    if model.fleets:
        facts.append(f"Fleets: {listed(model.fleet_names, _MOST_FLEETS_NAMED)}.")
    return Summary(table, facts, _serious(model.findings))


def _balanced(balanced: Any) -> Summary:
    columns = ("number", "group", "trophic_level", "biomass", "pb", "qb", "ee", "pq", "catch")
    table = _only(balanced.to_frame(), *columns)
    return Summary(table, [_units(balanced.model)], _serious(balanced.findings))


def _analysis(analysis: Any) -> Summary:
    facts = [f"EcoTroph's equilibrium at each effort. {_units(analysis.model)}"]
    if analysis.uncertainty:
        facts.append(str(analysis.uncertainty))
    return Summary(_diagnosis_table(analysis.to_frame()), facts)


def _diagnosis_table(table: pd.DataFrame) -> pd.DataFrame:
    """With the effort of each fleet, where the mean effort alone would not tell the scenario."""
    by_fleet = [name for name in table.columns if name.startswith("effort.")]
    return _only(table, *_DIAGNOSIS[:2], *by_fleet, *_DIAGNOSIS[2:])


def _spectra(spectra: Any) -> Summary:
    amounts = ("biomass", "accessible_biomass", "production", "catch", "fishing_mortality")
    return Summary(_only(spectra.to_frame(), "trophic_level", *amounts))


def _reference_points(points: Any) -> Summary:
    columns = ("effort_msy", "status_msy", "effort_01", "status_01")
    return Summary(_only(points.to_frame(), "scope", "trophic_level", *columns))


def _uncertainty(uncertainty: Any) -> Summary:
    bands = [
        f"{total}_{end}" for total in ("biomass", "catch") for end in ("low", "median", "high")
    ]
    table = uncertainty.to_frame()[[*bands, "solved_draws"]]
    table.insert(0, "scenario", range(1, len(table) + 1))
    return Summary(table, [str(uncertainty)], list(map(str, uncertainty.cautions())))


def _network(network: Any) -> Summary:
    table = _only(network.to_frame("summary"), "index", "value", "unit")
    return Summary(table, [str(network.uncertainty)] if network.uncertainty else [])


def _simulation(simulation: Any) -> Summary:
    model = simulation.balanced.model
    table = simulation.to_frame().tail(len(model.groups))[["number", "group", "biomass", "catch"]]
    table.insert(3, "relative_biomass", ratio(simulation.biomass[-1], simulation.start_biomass))
    facts = [f"At the end of the run. A relative biomass of 1 is as in Ecopath. {_units(model)}"]
    failure = [] if simulation.status == "ok" else [simulation.status]
    return Summary(table, facts, [*failure, *_serious(simulation.balanced.findings)])


def _catch_biomass(result: Any) -> Summary:
    table = result.to_frame(by="region")
    cautions = []
    for name in table.filter(regex="^cells_").columns:  # These count the cells that have a flag.
        text = f"Some cells are marked {name.removeprefix('cells_')}."
        cautions.append(Caution(name, "", text, table.pop(name).to_numpy() > 0))
    return Summary(table.assign(caution=caution_column(cautions, len(table))))


def _batch(batch: Any) -> Summary:
    columns = ("path", "status", "target", "group_count", "is_balanced", "warning_count")
    return Summary(_only(batch.to_frame(), *columns).drop(columns="note", errors="ignore"))


def _checked(checked: Any) -> Summary:
    return Summary(checked.to_frame()[["severity", "subject", "problem", "remedy"]], is_ranked=True)


def _changes(result: Any) -> Summary:
    differences = getattr(result, "differences", result)
    shown = replace(differences, changes=abridged(differences.changes))
    return Summary(shown.to_frame(), is_ranked=True)


_SUMMARIES: dict[str, Callable[[Any], Summary]] = {
    "Model": _model,
    "Balanced": _balanced,
    "Checked": _checked,
    "Differences": _changes,
    "Adjustment": _changes,
    "Analysis": _analysis,
    "Spectra": _spectra,
    "Diagnosis": lambda diagnosis: Summary(_diagnosis_table(diagnosis.to_frame())),
    "ReferencePoints": _reference_points,
    "ReferencePoint": lambda point: Summary(pd.DataFrame(vars(point))),
    "Draws": lambda draws: Summary(facts=[str(draws)]),
    "Uncertainty": _uncertainty,
    "Network": _network,
    "Simulation": _simulation,
    "Fit": lambda fit: Summary(fit.to_frame(), cautions=fit.warnings, is_ranked=True),
    "Comparison": lambda comparison: Summary(
        comparison.to_frame(by="effort"), [_units(comparison.balanced.model)]
    ),
    "CatchBiomass": _catch_biomass,
    "Batch": _batch,
}
