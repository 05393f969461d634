"""Plots, as SVG to set inside a page."""

import io
import itertools
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..phrases import printable

Point = tuple[float, float, float, float]  # x, y, and the ends of y's interval

_COLOURS = ("#1f6fb2", "#d9822b", "#2e8b57", "#a23b72", "#6a5acd", "#8b5a2b", "#17a2b8", "#555555")
_MARKERS, _LONGEST_LABEL = "os^D", 60
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "mdqi",  # so that one report gives one page
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


def histogram(
    values: Sequence[float], shares: Mapping[str, tuple[Sequence[float], str]], unit: str
) -> Markup:
    """`shares` has each series' heights and colour."""
    with matplotlib.rc_context(_STYLE):
        axes, centres = _axes(3.0, unit, "share of shots"), np.array(values)
        gap = max(abs(np.diff(centres)).min(), np.ptp(centres) / 60) if len(centres) > 1 else 1
        width = 0.84 * gap / len(shares)
        for index, (label, (heights, colour)) in enumerate(shares.items()):
            axes.bar(
                centres + (index - (len(shares) - 1) / 2) * width, heights, width, label=label, color=colour
            )
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(shares))
        return _svg(axes)


def lines(series: Mapping[str, Sequence[Point]], across: str, up: str) -> Markup:
    with matplotlib.rc_context(_STYLE):
        axes, handles = _axes(max(3.2, 0.22 * len(series)), across, up), []
        for (marker, colour), points in zip(
            itertools.product(_MARKERS, _COLOURS), series.values(), strict=False
        ):
            x, y, low, high = np.array(sorted(points), float).T
            handles.append(
                axes.errorbar(x, y, [y - low, high - y], marker=marker, color=colour, capsize=2, markersize=4)
            )
        if all(float(point[0]).is_integer() for points in series.values() for point in points):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend(
            handles, list(map(_label, series))[: len(handles)], loc="upper left", bbox_to_anchor=(1, 1)
        )
        return _svg(axes)


def bars(heights: Mapping[str, float], across: str) -> Markup:
    with matplotlib.rc_context(_STYLE):
        axes = _axes(0.8 + 0.24 * len(heights), across, "")
        axes.bar_label(
            axes.barh(range(len(heights)), list(heights.values()), color=_COLOURS[0]), fmt="{:,g}", padding=3
        )
        axes.set_yticks(range(len(heights)), list(map(_label, heights)))
        axes.set_ylim(len(heights) - 0.4, -0.6)
        axes.margins(x=0.12)
        return _svg(axes)


def _axes(height: float, across: str, up: str) -> Axes:
    axes = Figure((8.4, height), layout="constrained").subplots()
    axes.set(xlabel=_label(across), ylabel=up)
    return axes


def _label(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _LONGEST_LABEL else f"{text[:28]}…{text[-30:]}"


def _svg(axes: Axes) -> Markup:
    text = io.StringIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, with its own fonts
        axes.figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))  # type: ignore[union-attr]
    drawing = text.getvalue()
    # Its one style rule would apply to the whole page.
    return Markup(re.sub("<style.*?</style>", "", drawing[drawing.index("<svg") :], count=1, flags=re.DOTALL))
