"""A fitted Ecosim beside its observations."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ewe_bridge.ecosim.results import observed_curves
from ewe_bridge.fitting.results import Fit
from ewe_bridge.plots.simulation import draw_curve, time_panels
from ewe_bridge.plots.style import COLOURS, GREY, PALE_GREY
from ewe_bridge.plots.wrong_source import check_source


def plot_fit(fit: Fit) -> Figure:
    """Draw a panel for each observed series, with the fitted run and that of the starting point.

    Parameters
    ----------
    fit
        The result of `fit`.

    Returns
    -------
    matplotlib.figure.Figure
        In the model's units. An index is drawn at the scale that suits the fitted run best over
        all years. Held-out years are shaded.

    Raises
    ------
    EweBridgeError
        If `fit` is not of the kind above.

    Examples
    --------
    >>> from ewe_bridge import fit
    >>> fitted = fit("sample_models/bay_surveys.eiixml", time_series="Surveys", predators=1)
    >>> len(plot_fit(fitted).axes)
    9
    """
    check_source(fit, Fit, "ewe_bridge.fit")
    curves = observed_curves(fit.simulation)
    figure, panels = time_panels(len(curves), fit.caption)
    keys: dict[str, Artist] = {}
    for ax, curve, start in zip(panels, curves, observed_curves(fit.start), strict=True):
        (keys["Start"],) = ax.plot(start.predicted_at, start.predicted, color=GREY, linewidth=1)
        keys["Fit"], keys["Observed"] = draw_curve(ax, curve, COLOURS[0])
        if fit.held_out_years:
            end = curve.predicted_at[-1]
            keys["Held out"] = ax.axvspan(end - fit.held_out_years, end, color=PALE_GREY, zorder=0)
    figure.supxlabel("")  # The legend takes its place, and the axes show years.
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=len(keys), frameon=False)
    return figure
