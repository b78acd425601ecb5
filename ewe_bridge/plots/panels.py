"""Figures of several panels."""

from string import ascii_lowercase

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ewe_bridge.plots.effort import plot_spectra_by_effort, plot_totals
from ewe_bridge.plots.isopleths import plot_isopleths
from ewe_bridge.plots.reference_points import plot_reference_points
from ewe_bridge.plots.scenarios import effort_axes
from ewe_bridge.plots.spectra import plot_spectrum
from ewe_bridge.plots.style import figure_of, new_panels
from ewe_bridge.plots.wrong_source import check_source
from ewe_bridge.workflow.analysis import Analysis


def plot_overview(analysis: Analysis) -> Figure:
    """Spectra of biomass and catch, biomass against effort, and reference points.

    Parameters
    ----------
    analysis
        What `analyse` returns.

    Returns
    -------
    Figure
        Four panels, in the model's units.

    Raises
    ------
    EweBridgeError
        If it is given anything else.

    Examples
    --------
    >>> import ewe_bridge
    >>> analysis = ewe_bridge.analyse("sample_models/bay.eiixml")
    >>> len(plot_overview(analysis).axes)
    4
    """
    check_source(analysis, Analysis, "ewe_bridge.analyse")
    panels = new_panels(2, 2, 11, 7.4)
    plot_spectrum(analysis, ax=panels[0])
    plot_totals(analysis, ax=panels[1])
    plot_spectrum(analysis, quantity="catch", ax=panels[2])
    plot_reference_points(analysis, ax=panels[3])
    if any(analysis.settings[name] is not None for name in ("fleets", "groups")):
        panels[3].set_ylabel("Effort of all fleets at F0.1 or FMSY")
    return _lettered(panels)


def spectra_panels(analysis: Analysis) -> Figure:
    panels = new_panels(3, 1, 7.5, 9)
    for ax, quantity in zip(panels, ("biomass", "production", "catch"), strict=True):
        plot_spectrum(analysis, quantity=quantity, ax=ax)
    return _lettered(panels)


def diagnosis_panels(analysis: Analysis, *, by_class: bool = False) -> Figure:
    """Biomass and catch: by class, over a grid of two efforts, or else against effort."""
    settings = analysis.settings
    is_grid = settings.grid or settings.against_rest
    panels = new_panels(1, 2, 11, 4.4)
    for ax, quantity in zip(panels, ("biomass", "catch"), strict=True):
        if by_class:
            plot_spectra_by_effort(analysis, quantity=quantity, ax=ax)
        elif is_grid and len(effort_axes(analysis, analysis.diagnosis)) == 2:
            plot_isopleths(analysis, quantity=quantity, ax=ax)
        else:
            plot_totals(analysis, quantity=quantity, ax=ax)
    return _lettered(panels)


def reference_panels(analysis: Analysis) -> Figure:
    panels = new_panels(1, 2, 10, 4.2)
    for ax, quantity in zip(panels, ("effort", "fishing_mortality"), strict=True):
        plot_reference_points(analysis, quantity=quantity, ax=ax)
    return _lettered(panels)


def _lettered(panels: list[Axes]) -> Figure:
    for ax, letter in zip(panels, ascii_lowercase, strict=False):
        ax.set_title(letter, loc="left", x=-0.1, fontweight="bold")
    return figure_of(panels[0])
