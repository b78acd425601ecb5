"""What all figures share: colours, new axes, safe labels and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO, Any, cast

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ewe_bridge.plots.fonts import fit_fonts
from formats.errors import OutputError
from formats.findings import warn
from formats.output import check_target, staged_file

#: Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#000000")
#: Paul Tol's muted palette, which is as safe and has nine, for groups.
SERIES_COLOURS = (
    *("#332288", "#88CCEE", "#117733", "#DDCC77", "#882255"),
    *("#44AA99", "#CC6677", "#999933", "#AA4499"),
)
#: Browns and oranges, dark and light in turn, for fleets.
FISHERY_COLOURS = (
    *("#5A2A0A", "#FE9929", "#A64B12", "#FFD9A0", "#7A5C45"),
    *("#F26B1D", "#C9A284", "#33200F", "#FFF0CC"),
)
#: The lines that share a figure with groups and fleets. Each colour has this one meaning there.
TOTAL_COLOUR, PREDATOR_COLOUR, ACCESSIBLE_COLOUR = "#000000", "#0072E8", "#00B050"
MSY_COLOUR, TENTH_COLOUR = "#E4002B", "#8A4DFF"
GREY = "#999999"
PALE_GREY = "#DDDDDD"
#: The look of a band of uncertainty, in the colour of its line.
BAND: dict[str, Any] = {"alpha": 0.2, "linewidth": 0}
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_LINES = 6
_NOTEBOOK_DPI = 100

# Text stays text, as journals ask. With no date or random name, equal figures are equal files.
_SAVING: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "ewe-bridge"}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


class _Figure(Figure):
    def draw(self, renderer: RendererBase) -> None:
        fit_fonts(self)
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        """Notebooks show a figure unasked only if pyplot made it, or if it has this method."""
        image = io.BytesIO()
        write_figure(self, image, "png", _NOTEBOOK_DPI)
        return image.getvalue()


class _Axes(Axes):
    def _repr_png_(self) -> bytes:
        """A function of one panel returns its Axes, which shows in a notebook too."""
        return cast(_Figure, figure_of(self))._repr_png_()


def new_figure(width_inches: float = 7.5, height_inches: float = 4.5) -> Figure:
    """A figure that needs no screen and leaves nothing in pyplot's global state."""
    return _Figure(figsize=(width_inches, height_inches), layout="constrained")


def new_panels(rows: int, columns: int, width_inches: float, height_inches: float) -> list[Axes]:
    """The panels of a new figure, row by row."""
    figure = new_figure(width_inches, height_inches)
    panels = figure.subplots(rows, columns, squeeze=False, subplot_kw={"axes_class": _Axes})
    for ax in panels.flat:
        ax.spines[["top", "right"]].set_visible(False)
    return list(panels.flat)


def axes_or_new(ax: Axes | None, width_inches: float = 7.5, height_inches: float = 4.5) -> Axes:
    return new_panels(1, 1, width_inches, height_inches)[0] if ax is None else ax


def figure_of(drawn: Axes | Figure) -> Figure:
    return drawn if isinstance(drawn, Figure) else drawn.figure.figure


def label(name: str, longest: int = 32) -> str:
    """A user's name for a figure, in lines of at most `longest` characters.

    Only a name of over six lines is cut, and then at its end.

    >>> label("Juvenile Atlantic cod of the northern stock", 24).split("\\n")
    ['Juvenile Atlantic cod of', 'the northern stock']
    """
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    lines = textwrap.wrap(
        printable, longest, break_long_words=False, max_lines=_MOST_LINES, placeholder=" …"
    )
    # A word is kept whole, unless it is far too long for a line.
    if any(len(line) > 2 * longest for line in lines):
        lines = textwrap.wrap(printable, longest, max_lines=_MOST_LINES, placeholder=" …")
    text = "\n".join(map(safe_text, lines))
    return f" {text}" if text.startswith("_") else text  # A leading `_` would hide the label.


def safe_text(text: str) -> str:
    """One line as Matplotlib must get it, since `$` starts mathematics."""
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")


def finish(
    ax: Axes, keys: Sequence[Artist] | None = None, *, title: str = "", beside: bool = False
) -> Axes:
    """Add the legend, of `keys` or of all that has a label, and fonts for the user's names."""
    keys = ax.get_legend_handles_labels()[0] if keys is None else keys
    if keys:
        place: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if beside else {}
        sizes: Any = {"fontsize": "small", "title_fontsize": "small", "handlelength": 1.6}
        ax.legend(handles=keys, title=title, edgecolor="none", alignment="left", **sizes, **place)
    if not isinstance(figure_of(ax), _Figure):
        fit_fonts(ax)
    return ax


def legend_above(ax: Axes, keys: Sequence[Artist]) -> Axes:
    """As `finish`, for a panel that is too full to hold its legend."""
    place: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
    if keys:
        ax.legend(
            handles=keys, ncols=len(keys), frameon=False, fontsize="small", borderpad=1, **place
        )
    return finish(ax, [])


def say(ax: Axes, text: str) -> None:
    """Explain a panel that has nothing to show."""
    ax.text(0.5, 0.5, text, ha="center", va="center", color="0.3", transform=ax.transAxes)
    ax.set_yticks([])


def mark_on_axis(ax: Axes, positions: Any, name: str) -> list[Line2D]:
    """Crosses along the horizontal axis, where there is no result to draw."""
    if not len(positions):
        return []
    on_axis: Any = {"transform": ax.get_xaxis_transform(), "clip_on": False, "zorder": 3}
    return ax.plot(positions, [0] * len(positions), "x", color="black", label=name, **on_axis)


def check_figure_path(path: Path) -> None:
    if path.suffix.lower() not in FIGURE_SUFFIXES:
        raise OutputError(f"{path}: end a figure's name with one of {', '.join(FIGURE_SUFFIXES)}.")


def save_figure(drawn: Axes | Figure, path: str | PathLike[str], *, dpi: float = 200) -> None:
    """Write a figure, or the one that holds an Axes, to a .png, .svg or .pdf file.

    Parameters
    ----------
    drawn
        What a plot function returned.
    path
        Its ending chooses the format. The file appears whole or not at all.
    dpi
        Dots per inch, for a .png.

    Raises
    ------
    OutputError
        If the ending is another, or the file cannot be written.

    Examples
    --------
    >>> import ewe_bridge
    >>> analysis = ewe_bridge.analyse("sample_models/pond.eiixml")
    >>> save_figure(ewe_bridge.plots.plot_mortality(analysis), "mortality.svg")
    """
    with staged_figure(drawn, Path(path), dpi=dpi):
        pass


@contextmanager
def staged_figure(
    drawn: Axes | Figure, path: Path, *, dpi: float = 200, inputs: Sequence[Path] = ()
) -> Iterator[None]:
    """As `save_figure`, but the file appears only if the block ends well."""
    figure = figure_of(drawn)
    check_figure_path(path)
    check_target(path, overwrite=True, inputs=inputs)
    format = path.suffix.lower()[1:]
    if (lacking := fit_fonts(figure)) and format != "svg":
        warn(
            f"{path}: no installed font has the characters {lacking[:20]}, so they show as boxes. "
            "Save as .svg, which keeps the text, or install a font for them."
        )
    with staged_file(path) as scratch:
        write_figure(figure, scratch, format, dpi)
        yield


def write_figure(figure: Figure, target: Path | IO[bytes], format: str, dpi: float = 200) -> None:
    if matplotlib.__version_info__ < (3, 11) and fit_fonts(figure):
        # It has no boxes to fall back on, and would warn for each character. We warn once.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
    with matplotlib.rc_context(_SAVING):
        figure.savefig(target, format=format, dpi=dpi, metadata=_UNDATED[format])
