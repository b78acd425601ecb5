"""What every HTML page shares: the templates, and tables and figures as their macros take them."""

from __future__ import annotations

import base64
import functools
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import jinja2

from ewe_bridge._version import __version__
from ewe_bridge.common.rounding import four_digits

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from formats.model import Model


@dataclass(frozen=True)
class HtmlTable:
    """For the macro `table` of parts.html. Every cell is text, and `notes` go below it."""

    headings: list[str]
    is_numeric: list[bool]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, frame: pd.DataFrame, headings: Mapping[str, str]) -> HtmlTable:
        """Those columns of `headings` that the frame has, under their new names."""
        names = [name for name in headings if name in frame]
        return cls(
            [headings[name] for name in names],
            [frame[name].dtype.kind in "iuf" for name in names],
            [[cell(value) for value in row] for row in frame[names].itertuples(index=False)],
        )


def cell(value: object) -> str:
    """Four digits of a number, and nothing for an unknown one.

    >>> cell(0.123456), cell(123456.7), cell(float("nan"))
    ('0.1235', '123457', '')
    """
    if not isinstance(value, float):
        return str(value)
    return four_digits(value) if math.isfinite(value) else ""


def image_address(drawn: Axes | Figure) -> str:
    """A figure as the source of an image. It is an SVG, whose text the browser sets."""
    import matplotlib  # The index of a batch does without it.

    from ewe_bridge.plots.style import figure_of, write_figure

    buffer = io.BytesIO()
    # Every text repeats the list of fonts. That, indents and idle digits are half of the size.
    with matplotlib.rc_context({"font.sans-serif": ["DejaVu Sans"]}):
        write_figure(figure_of(drawn), buffer, "svg")
    svg = re.sub(rb'<path d="[^"]*"', _shortened, buffer.getvalue())
    svg = re.sub(rb"\r?\n *", b"\n", svg)
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


def _shortened(path: re.Match[bytes]) -> bytes:
    return re.sub(rb"(\.\d\d)\d+", rb"\1", path[0])


def without_folder(warnings: Iterable[str], model: Model) -> list[str]:
    """A page is passed on to others, so its warnings do not show where the model is stored."""
    texts = [text.removeprefix(f"{model.label}: ") for text in warnings]
    if model.source and len(model.source.parts) > 1:
        texts = [text.replace(str(model.source), model.source.name) for text in texts]
    return list(dict.fromkeys(texts))


def render(template: str, **values: Any) -> str:
    """Fill a template of the folder `templates`. All text is escaped."""
    return _environment().get_template(template).render(version=__version__, **values)


@functools.cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("ewe_bridge.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
