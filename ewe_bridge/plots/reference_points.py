"""Reference points by class."""

import numpy as np
from matplotlib.axes import Axes

from ecotroph import ReferencePoints
from ecotroph.arrays import Array, ratio
from ewe_bridge.common.parameters import check_choice
from ewe_bridge.plots import classes, sources
from ewe_bridge.plots.cautions import for_points, mark_by_class
from ewe_bridge.plots.style import (
    BAND,
    GREY,
    MSY_COLOUR,
    TENTH_COLOUR,
    axes_or_new,
    finish,
    mark_on_axis,
    say,
)
from ewe_bridge.workflow.analysis import Analysis

_FAILURES = ("no_equilibrium", "not_converged")


def plot_reference_points(
    source: Analysis | ReferencePoints,
    *,
    quantity: str = "effort",
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The effort, or the fishing mortality, at which each class reaches FMSY and F0.1.

    The dashed line is the fishing in the model. Where a curve is below it, that fishing is
    already heavier than the reference point. A curve has a gap where the reference point is
    beyond the efforts that were searched.

    Parameters
    ----------
    source
        What `analyse` returns, or the ReferencePoints of `ecotroph`.
    quantity
        "effort" or "fishing_mortality".
    time_unit
        For the axis. An Analysis knows its own.
    ax
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Raises
    ------
    EweBridgeError
        If `source` is not of a kind above, or an option is not one of its choices.

    Examples
    --------
    >>> import ewe_bridge
    >>> analysis = ewe_bridge.analyse("sample_models/bay.eiixml")
    >>> plot_reference_points(analysis).get_ylabel()
    'Effort at F0.1 or FMSY'
    """
    check_choice("quantity", quantity, ("effort", "fishing_mortality"))
    points = sources.result_of(source, ReferencePoints, "reference_points")
    is_fished = points.msy.status[:-1] != "not_fished"
    statuses = np.array([points.msy.status, points.tenth.status])[:, :-1]
    shown = (statuses == "ok").any(axis=0) | (points.trophic_level >= 2) | (len(is_fished) == 1)
    levels = points.trophic_level[shown]

    ax = axes_or_new(ax)
    cautions = sources.cautions_of(source, "reference_points")
    kinds = (("FMSY", "msy", points.msy, MSY_COLOUR), ("F0.1", "01", points.tenth, TENTH_COLOUR))
    located = False
    for (name, suffix, point, colour), marker in zip(kinds, "os", strict=True):
        if (point.status[:-1] == "ok").any():
            located, values = True, getattr(point, quantity)[:-1][shown]
            style = {"color": colour, "marker": marker, "markersize": 3, "label": name}
            classes.draw_by_class(ax, levels, values, **style)
            own_cautions = for_points(cautions, f"{quantity}_{suffix}", np.flatnonzero(shown))
            mark_by_class(ax, levels, values[None], own_cautions)
            band = sources.band_of(source, "reference_points", f"{quantity}_{suffix}")
            if band is not None:
                low, high = band[:, :-1][:, shown]
                text = f"{name}, {sources.band_name(source)}"
                ax.fill_between(levels, low, high, levels >= 2, color=colour, label=text, **BAND)
    failed = np.isin(statuses[:, shown], _FAILURES).any(axis=0)
    if not located:
        reason = "No reference point was found" if failed.any() else "Not reached at these efforts"
        say(ax, reason if is_fished.any() else "No catch")
    elif quantity == "effort":
        ax.axhline(1, color=GREY, linestyle="--", label="In the model")
    else:
        own = _own_mortality(source, points)[shown]
        style = {"color": GREY, "linestyle": "--", "label": "In the model"}
        classes.draw_by_class(ax, levels, own, **style)
    mark_on_axis(ax, levels[failed], "No equilibrium found")
    classes.set_class_axis(ax, levels)
    ax.set_ylim(bottom=0)
    time = sources.units_of(source, None, time_unit).time
    is_effort = quantity == "effort"
    ax.set_ylabel("Effort at F0.1 or FMSY" if is_effort else f"Fishing mortality (per {time})")
    return finish(ax)


def _own_mortality(source: Analysis | ReferencePoints, points: ReferencePoints) -> Array:
    """Without an Analysis, it is known only in the classes that have a reference point."""
    if isinstance(source, Analysis):
        return source.spectra.fishing_mortality[: len(points.trophic_level)]
    both = [ratio(point.fishing_mortality, point.effort) for point in (points.msy, points.tenth)]
    own: Array = np.fmax(*both)[:-1]
    return own
