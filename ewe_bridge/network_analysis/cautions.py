"""The reasons to doubt a model's network indices."""

from collections.abc import Iterator

import numpy as np

from ecotroph.arrays import ratio
from ecotroph.cautions import Caution, in_force
from ewe_bridge.ecopath.balanced import ROUNDING
from ewe_bridge.network_analysis.flows import Flows
from ewe_bridge.network_analysis.indices import Indices

_FROM_PATHS = ("ppr_catch", "ppr_catch_percent", "loss_in_production_index", "psust")


def model_cautions(flows: Flows, row_count: int = 1) -> list[Caution]:
    """Those that hold for every number, whatever the table."""
    balanced, every_row = flows.balanced, np.ones(row_count, dtype=bool)
    cautions = []
    if not balanced.is_balanced:
        text = "The model is not balanced, so these indices come from impossible flows."
        advice = "Balance the model first. `ewe-bridge check` lists the unbalanced groups."
        cautions.append(Caution("unbalanced", "The model is not balanced", text, every_row, advice))
    unsupplied = ~flows.living & (balanced.detritus_inflow <= 0)
    unsupplied &= balanced.predation > ROUNDING * flows.throughput
    if unsupplied.any():
        names = ", ".join(map(balanced.model.describe_group, np.flatnonzero(unsupplied)))
        text = (
            f"Nothing flows into {names}, yet it is eaten. As in EwE, the amount eaten counts as "
            "a negative export. This distorts the throughput, ascendency, cycling and path "
            "length."
        )
        title = "Some detritus is eaten but has no inflow"
        cautions.append(Caution("unsupplied_detritus", title, text, every_row))
    return cautions


def table_cautions(indices: Indices, table: str, row_count: int) -> list[Caution]:
    """For "system", "groups", "levels" or a matrix."""
    of_table = _table_cautions(indices, table, row_count)
    return in_force([*model_cautions(indices.flows, row_count), *of_table])


def _table_cautions(indices: Indices, table: str, row_count: int) -> Iterator[Caution]:
    searches, every_row = indices.searches, np.ones(row_count, dtype=bool)
    if table in ("system", "levels") and searches.remove_cycles and searches.open_links is None:
        text = "The food web has too many loops to remove, so indices without cycles are blank."
        columns = ("mean_transfer_efficiency_cycles_removed",)
        advice = "Use the indices with cycles kept, which are EwE's default."
        yield Caution("too_many_loops", "Too many loops", text, every_row, advice, columns)
    if table in ("system", "groups") and searches.ppr:
        is_sampled = ~searches.paths.is_exact
        rows = is_sampled if table == "groups" else every_row & is_sampled.any()
        figures = indices.required[0]
        error = ratio(figures["ppr_catch_standard_error"], figures["ppr_catch"], 0.0)
        text = (
            "There are too many feeding paths to add, so the primary production required is "
            "estimated from a sample of paths. For the whole catch, the standard error is "
            f"{error:.2%} of the estimate."
        )
        yield Caution("sampled_paths", "Estimated", text, rows, columns=_FROM_PATHS)
    if table in ("groups", "impacts") and np.isnan(indices.impacts).all():
        text = "The equations of the mixed trophic impacts have no solution, so they are blank."
        yield Caution("no_impacts", "No impacts", text, every_row)
