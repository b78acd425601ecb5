"""What the figures of the network analysis share."""

import textwrap

from matplotlib.axes import Axes

from ewe_bridge.ecopath.balanced import Balanced
from ewe_bridge.network_analysis.cautions import model_cautions
from ewe_bridge.plots.sources import with_balance
from ewe_bridge.plots.style import COLOURS, safe_text
from ewe_bridge.plots.wrong_source import wrong_source
from ewe_bridge.workflow.analysis import Analysis
from ewe_bridge.workflow.model_files import Choice, PathOrName
from ewe_bridge.workflow.network import network, network_of
from ewe_bridge.workflow.network_result import Network
from formats.model import Model

NetworkSource = Network | Analysis | Balanced | Model | PathOrName
_LONGEST_NAME = 44


def network_from(source: NetworkSource, choose: Choice, *, remove_cycles: bool = False) -> Network:
    source = with_balance(source, choose)
    if isinstance(source, Network):
        return source
    if isinstance(source, Analysis):
        return network_of(source, remove_cycles=remove_cycles)
    if isinstance(source, Balanced):
        return network(source, ppr=False, remove_cycles=remove_cycles)
    raise wrong_source(
        source, "a model, its path, or what ewe_bridge.network, analyse or balance returns"
    )


def one_line(name: str) -> str:
    """A name for a row of a figure. A very long one loses its last words."""
    if len(name) > _LONGEST_NAME:
        shortened = textwrap.shorten(name, _LONGEST_NAME, placeholder=" …")
        name = shortened if len(shortened) > _LONGEST_NAME / 2 else f"{name[:_LONGEST_NAME]}…"
    return safe_text(name)


def write_cautions(ax: Axes, result: Network) -> None:
    """Above the panel, so that the figure cannot be shown without them."""
    if titles := [caution.title for caution in model_cautions(result._indices.flows)]:
        text = "\n".join(f"Caution: {title[0].lower()}{title[1:]}" for title in titles)
        ax.set_title(text, loc="left", color=COLOURS[3], fontsize=9, fontweight="bold")
