"""Cautions on a figure: a symbol on each doubtful point, and a note under the axes."""

import textwrap
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import IdentityTransform
from numpy.typing import ArrayLike

from ecotroph.arrays import Array, Mask
from ecotroph.cautions import Caution
from ewe_bridge.plots.style import figure_of, safe_text

# Matplotlib's marker for each kind, and the same shape as a character for the note.
_SYMBOLS = {
    "impossible": ("o", "○"),
    "step": ("s", "□"),
    "no_catch": ("v", "▽"),
}
_OTHER_SYMBOL = ("D", "◇")
_FONT_POINTS = 8
_CHARACTERS_PER_INCH = 14
# More symbols make a large vector file.
_MOST_SYMBOLS = 5000


def for_points(cautions: Iterable[Caution], column: str, rows: Any) -> list[Caution]:
    """The cautions about a column of a table, with only the `rows` that are drawn."""
    return [
        replace(caution, rows=caution.rows[rows])
        for caution in cautions
        if caution.concerns(column)
    ]


def mark_cautions(ax: Axes, x: ArrayLike, y: ArrayLike, cautions: Iterable[Caution]) -> None:
    """Mark the points at `x` and `y`. Each caution's `rows` has one entry for each point.

    Call it again for another line on the same axes. A caution that holds for every point gets its
    note and no symbols.
    """
    across, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    is_drawn = np.isfinite(up)
    for caution in cautions:
        marked = caution.rows & is_drawn
        if not marked.any():
            continue
        if caution.kind not in _SYMBOLS and (marked == is_drawn).all():
            add_note(ax, f"Caution: {caution.title}.")
            continue
        marker, character = _SYMBOLS.get(caution.kind, _OTHER_SYMBOL)
        look: Any = {"color": "black", "fillstyle": "none", "markeredgewidth": 0.7}
        rasterized = bool(marked.sum() > _MOST_SYMBOLS)
        ax.plot(across[marked], up[marked], marker, markersize=7, rasterized=rasterized, **look)
        add_note(ax, f"{character} {caution.title}.")


def mark_by_class(ax: Axes, levels: Array, lines: Array, cautions: Iterable[Caution]) -> None:
    """As `mark_cautions`, for `lines` as (line, class) and cautions with `rows` in that order.

    Classes that hold no group are hatched, since a symbol on each line would hide the lines.
    """
    for caution in cautions:
        if caution.kind != "no_group":
            mark_cautions(ax, np.tile(levels, len(lines)), lines.ravel(), [caution])
        elif (classes := caution.rows[: len(levels)] & (levels >= 2)).any() and (lines > 0).any():
            _hatch(ax, levels, classes)
            add_note(ax, f"Hatched: {caution.title.lower()}.")


def _hatch(ax: Axes, levels: Array, classes: Mask) -> None:
    margin = np.diff(levels).min() / 2 if len(levels) > 1 else 0.05
    edges = np.flatnonzero(np.diff(classes, prepend=False, append=False))
    look: Any = {"fill": False, "hatch": "//", "edgecolor": "0.85", "linewidth": 0, "zorder": 0}
    for first, end in zip(edges[::2], edges[1::2], strict=True):
        ax.axvspan(levels[first] - margin, levels[end - 1] + margin, **look)


def add_note(ax: Axes, sentence: str) -> None:
    """Add a sentence to the note under the axes, unless it is there."""
    note = _note_of(ax) or _new_note(ax)
    if sentence not in note.sentences:
        note.sentences.append(sentence)
    inches = ax.get_position().width * figure_of(ax).get_figwidth()
    width = max(int(_CHARACTERS_PER_INCH * inches), 30)
    lines = [textwrap.fill(safe_text(text), width) for text in note.sentences]
    note.set_text("\n".join(lines))


def take_notes(ax: Axes) -> list[str]:
    """Remove the note from a figure and return its sentences, for a page that sets them as text."""
    if (note := _note_of(ax)) is None:
        return []
    note.remove()
    return note.sentences


class _Note(Annotation):
    """It keeps its sentences as they were before wrapping."""

    sentences: list[str]


def _note_of(ax: Axes) -> _Note | None:
    return next((text for text in ax.texts if isinstance(text, _Note)), None)


def _new_note(ax: Axes) -> _Note:
    # At the left of the axes, and just below the label of the horizontal axis.
    place: Any = {"xycoords": (ax.transAxes, ax.xaxis.label), "textcoords": "offset points"}
    note = _Note("", (0, 0), (0, -5), va="top", size=_FONT_POINTS, annotation_clip=False, **place)
    note.sentences = []
    # Taken for data, its offset would be invalid on a logarithmic axis, and it would get no room.
    note.set(transform=IdentityTransform(), clip_on=False)
    ax.add_artist(note)
    return note
