"""Ecosim's biomass and catch through time, and the observations beside them."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ewe_bridge.common.names import position_of
from ewe_bridge.ecosim.misfit import Curve
from ewe_bridge.ecosim.results import Simulation, observed_curves
from ewe_bridge.plots.style import COLOURS, GREY, label, new_figure
from ewe_bridge.plots.wrong_source import check_source

# Without it, the 0.1% wobble of an undisturbed run would fill its panel.
_LEAST_RANGE = (0.9, 1.1)
_LOOKS = {"biomass": (COLOURS[0], "-", "o"), "catch": (COLOURS[1], "--", "s")}


def plot_simulation(simulation: Simulation, *, groups: Sequence[str | int] | None = None) -> Figure:
    """Draw each group's biomass and catch over their Ecopath values, with any observations.

    An index is drawn at the scale that fits it best. An observed series that is no biomass or
    catch, such as a mortality, gets a panel of its own, in the model's units.

    Parameters
    ----------
    simulation
        The result of `simulate`.
    groups
        Names, or numbers from 1, of the groups to draw. By default all.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    ModelError
        If a group is not in the model.

    Examples
    --------
    >>> from ewe_bridge import simulate
    >>> run = simulate("sample_models/pond.eiixml", effort=2)
    >>> len(plot_simulation(run, groups=["Pike", "Roach"]).axes)
    2
    """
    check_source(simulation, Simulation, "ewe_bridge.simulate")
    model = simulation.balanced.model
    wanted = range(1, len(model.groups) + 1) if groups is None else groups
    positions = [position_of(group, model.group_names, "group", model.label) for group in wanted]
    curves = [curve for curve in observed_curves(simulation) if curve.series.group in positions]
    apart = [
        curve
        for curve in curves
        if curve.quantity not in _starts(simulation, curve.series.group or 0)
    ]
    figure, panels = time_panels(len(positions) + len(apart), simulation.caption)
    keys: dict[str, Artist] = {}
    for ax, group in zip(panels, positions, strict=False):
        keys |= _draw_group(ax, simulation, group, curves)
    for ax, curve in zip(panels[len(positions) :], apart, strict=True):
        draw_curve(ax, curve, "black")
    figure.supylabel("Relative to Ecopath" + ", or in the model's units" * bool(apart), fontsize=10)
    figure.legend(keys.values(), keys, loc="outside lower right", ncols=2, frameon=False)
    return figure


def time_panels(count: int, title: str) -> tuple[Figure, list[Axes]]:
    """A grid of small panels over the years."""
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = new_figure(max(6.5, 2.2 * columns), max(3.5, 1.5 * rows + 1))
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for ax in panels:
        ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
        ax.ticklabel_format(useOffset=False)
        ax.tick_params(labelsize=8)
        ax.spines[["top", "right"]].set_visible(False)
    figure.suptitle(label(title, 50 + 12 * max(columns, 3)), fontsize=10)
    figure.supxlabel("Year", fontsize=10)
    return figure, panels


def draw_curve(ax: Axes, curve: Curve, colour: str) -> tuple[Artist, Artist]:
    """Draw a series' prediction and its observations, and return the two for a legend."""
    (line,) = ax.plot(curve.predicted_at, curve.predicted, color=colour)
    (points,) = ax.plot(curve.observed_at, curve.observed, "o", color="black", ms=3, mfc="none")
    ax.set_title(label(curve.series.name, 26), fontsize=9, loc="left")
    ax.set_ylabel(curve.quantity.capitalize(), fontsize=8)
    return line, points


def _starts(simulation: Simulation, group: int) -> dict[str, float]:
    """The Ecopath value of each quantity in a group's panel."""
    balanced, starts = simulation.balanced, {"biomass": simulation.start_biomass[group]}
    if balanced.catch[group] > 0 and not balanced.model.groups[group].is_detritus:
        starts["catch"] = balanced.catch[group]
    return starts


def _draw_group(
    ax: Axes, simulation: Simulation, group: int, curves: list[Curve]
) -> dict[str, Artist]:
    time = simulation.year.astype(float)
    if simulation.is_monthly:
        time += (np.arange(len(time)) % 12 + 1) / 12
    keys: dict[str, Artist] = {}
    ax.axhline(1, color=GREY, linewidth=0.6)
    for quantity, start in _starts(simulation, group).items():
        colour, line, marker = _LOOKS[quantity]
        relative = getattr(simulation, quantity)[:, group] / start
        (keys[quantity.capitalize()],) = ax.plot(
            time, relative, line, color=colour, marker="o" if len(time) == 1 else ""
        )
        for curve in curves:
            if (curve.series.group, curve.quantity) == (group, quantity):
                # An annual mean is drawn at its year's number, so its observation is too.
                at = curve.observed_at if simulation.is_monthly else np.floor(curve.observed_at)
                (keys[f"Observed {quantity}"],) = ax.plot(
                    at, curve.observed / start, marker, color=colour, ms=3, mfc="none"
                )
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, _LEAST_RANGE[0]), max(high, _LEAST_RANGE[1]))
    ax.set_title(label(simulation.balanced.model.groups[group].name, 26), fontsize=9, loc="left")
    return keys
