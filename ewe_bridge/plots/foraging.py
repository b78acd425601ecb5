"""The foraging-arena modifier, after Figure S3 of Colléter et al. (2015)."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes

from ecotroph.foraging_curve import foraging_modifier
from ewe_bridge.plots.style import COLOURS, GREY, axes_or_new, finish
from ewe_bridge.plots.wrong_source import check_source

_LINES = ("-", "--", "-.", (0, (3, 1, 1, 1, 1, 1)))


def plot_foraging_modifier(table: pd.DataFrame | None = None, *, ax: Axes | None = None) -> Axes:
    """The modifier H against the relative flow. Its equation is derived, as the figure says.

    Parameters
    ----------
    table
        From `ecotroph.foraging_modifier`. By default, its curves for G of 5 and 20.
    ax
        Where to draw. By default, in a new figure.

    Returns
    -------
    Axes
        A colour for each compensation ratio G, and a kind of line for each ω.

    Raises
    ------
    EweBridgeError
        If `table` is not of the kind above.

    Examples
    --------
    >>> plot_foraging_modifier().get_legend_handles_labels()[1]
    ['G = 5, ω = 0.5', 'G = 20, ω = 0.5', 'No control (H = 1)']

    References
    ----------
    Colléter, Walters, Gatti and Gascuel (2015). Marine Ecology Progress Series 534:17-37, Fig. S3.
    """
    check_source(table, pd.DataFrame | None, "ecotroph.foraging_modifier")
    table = foraging_modifier() if table is None else table
    ax = axes_or_new(ax, 5.5, 4)
    colours = dict(zip(table["compensation_ratio"].unique(), cycle(COLOURS)))
    lines = dict(zip(table["omega"].unique(), cycle(_LINES)))
    curves = table.sort_values("relative_flow").groupby(["omega", "compensation_ratio"])
    for (omega, ratio), curve in curves:
        ax.plot(
            curve["relative_flow"],
            curve["modifier"],
            color=colours[ratio],
            linestyle=lines[omega],
            marker="o" if len(curve) == 1 else "",
            label=f"G = {ratio:.4g}, ω = {omega:.4g}",
        )
    ax.axhline(1, color=GREY, linestyle=":", linewidth=1, zorder=0, label="No control (H = 1)")
    ax.set(xlabel="Flow divided by its reference value, Φ / Φ$_\\mathrm{ref}$", ylabel="Modifier H")
    ax.set_xlim(left=0)
    ax.set_ylim(0, 1.08 * max(table["modifier"].max(), 1))
    ax.set_title("Foraging-arena control (derived equation)", fontsize=10)
    return finish(ax, beside=curves.ngroups > 6)
