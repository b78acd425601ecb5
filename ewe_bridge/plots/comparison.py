"""Ecosim's and EcoTroph's equilibria, by trophic level and by effort."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ecotroph.arrays import Mask, ratio
from ewe_bridge.plots.cautions import for_points, mark_by_class, mark_cautions
from ewe_bridge.plots.sources import units_of
from ewe_bridge.plots.style import COLOURS, GREY, figure_of, label, mark_on_axis, new_panels
from ewe_bridge.plots.wrong_source import check_source
from ewe_bridge.workflow.comparison.results import Comparison

_MOST_EFFORTS_DRAWN = 5
_STYLES: dict[str, dict[str, Any]] = {
    "Ecosim": {"linestyle": ":", "marker": "o", "markersize": 3},
    "EcoTroph": {"linestyle": "-"},
}
# Beyond this factor from the Ecopath biomass, a linear axis would flatten the other lines.
_MOST_LINEAR_RANGE = 5


def plot_comparison(comparison: Comparison) -> Figure:
    """Biomass and catch by trophic level at up to five efforts, and their totals at every one.

    Parameters
    ----------
    comparison
        From `compare`.

    Returns
    -------
    Figure
        Four panels. Symbols and notes give the result's cautions, and the title gives any fit.

    Raises
    ------
    EweBridgeError
        If `comparison` is not of the kind above.

    Examples
    --------
    >>> import ewe_bridge
    >>> len(plot_comparison(ewe_bridge.compare("sample_models/pond.eiixml", [0.5, 2])).axes)
    4
    """
    check_source(comparison, Comparison, "ewe_bridge.compare")
    panels = new_panels(2, 2, 9.5, 8.5)
    figure = figure_of(panels[0])
    handles = [
        Line2D([], [], color="black", label=name, **style) for name, style in _STYLES.items()
    ]
    handles += _draw_classes(comparison, panels[0], panels[1])
    handles += _draw_totals(comparison, panels[2], panels[3])
    figure.suptitle(label(comparison.caption, 115), fontsize=10)
    figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw_classes(comparison: Comparison, biomass_ax: Axes, catch_ax: Axes) -> list[Line2D]:
    spectra, levels = comparison.diagnosis.spectra, comparison.trophic_level
    top = max(spectra.transposed_groups()[0].trophic_level.max(), 2) + 0.5
    shown = (levels >= 2) & (levels <= top)
    axes = {"biomass": biomass_ax, "catch": catch_ax}
    sides = {
        "Ecosim": (ratio(comparison.ecosim_biomass, spectra.biomass), comparison.ecosim_catch),
        "EcoTroph": (
            ratio(comparison.ecotroph_biomass, spectra.biomass),
            comparison.ecotroph_catch,
        ),
    }
    by_class, handles = comparison.cautions(by="class"), []
    for row, colour in zip(_rows_drawn(comparison), COLOURS, strict=False):
        table_rows = row * len(levels) + np.flatnonzero(shown)
        for name, quantities in sides.items():
            for (quantity, ax), values in zip(axes.items(), quantities, strict=True):
                ax.plot(levels[shown], values[row, shown], color=colour, **_STYLES[name])
                column = f"{name.lower()}_{quantity}"
                cautions = for_points(by_class, column, table_rows)
                mark_by_class(ax, levels[shown], values[[row]][:, shown], cautions)
        handles.append(Line2D([], [], color=colour, label=f"Effort {comparison.effort[row]:g}"))
    biomass_ax.axhline(1, color=GREY, linewidth=0.6)
    if biomass_ax.get_ylim()[1] > _MOST_LINEAR_RANGE:
        biomass_ax.set_yscale("log")
        biomass_ax.set_ylim(bottom=max(biomass_ax.get_ylim()[0], 0.01))
    biomass_ax.set(xlabel="Trophic level", ylabel="Biomass relative to Ecopath")
    catch_ax.set(xlabel="Trophic level", ylabel=f"Catch by class ({_flow_unit(comparison)})")
    return handles


def _rows_drawn(comparison: Comparison) -> np.ndarray:
    """Spread over the efforts, of which those that both models solved come first."""
    rows = np.argsort(comparison.effort)
    if (solved := _has_both(comparison)[rows]).any():
        rows = rows[solved]
    picks = np.linspace(0, len(rows) - 1, min(len(rows), _MOST_EFFORTS_DRAWN))
    return rows.take(picks.round().astype(int))


def _draw_totals(comparison: Comparison, biomass_ax: Axes, catch_ax: Axes) -> list[Line2D]:
    totals = comparison.to_frame(by="effort").sort_values("effort")
    unsettled = comparison.effort[~_has_both(comparison)]
    cautions = comparison.cautions(by="effort")
    for ax, quantity in ((biomass_ax, "biomass"), (catch_ax, "catch")):
        for name, style in _STYLES.items():
            column = f"{name.lower()}_{quantity}"
            points = totals["effort"], totals[column]
            ax.plot(*points, color="black", **style)
            mark_cautions(ax, *points, for_points(cautions, column, totals.index))
        keys = mark_on_axis(ax, unsettled, "No equilibrium")
        ax.ticklabel_format(useOffset=False)
    unit = units_of(comparison.balanced).biomass
    biomass_ax.set(xlabel="Effort", ylabel=f"Biomass from level 2 ({unit})")
    catch_ax.set(xlabel="Effort", ylabel=f"Total catch ({_flow_unit(comparison)})")
    return keys


def _has_both(comparison: Comparison) -> Mask:
    """By effort: whether both models gave a result."""
    return np.isin(comparison.status, ["ok", "ecosim_cycles"])


def _flow_unit(comparison: Comparison) -> str:
    units = units_of(comparison.balanced)
    return f"{units.biomass} per {units.time}"
