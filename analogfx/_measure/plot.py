"""The charts and the table as a picture."""

import textwrap
import warnings
from collections.abc import Sequence
from typing import Any, BinaryIO

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import summary
from .bench import Conditions
from .charts import Chart, charts_of
from .suite import Measurement

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes serve in print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888")
_DASHES = ("-", "--", "-.", ":")
_WIDEST_LINE, _THINNEST_LINE = 3.0, 1.4
_CHARTS_INCHES, _ROW_INCHES = 6.6, 0.25
_MARGIN = 0.04


def draw(
    measurements: Sequence[Measurement], conditions: Conditions, file: BinaryIO, file_format: str
) -> None:
    table_inches = _ROW_INCHES * (len(measurements) + 1)
    with rc_context({"text.parse_math": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        figure = Figure(figsize=(12, _CHARTS_INCHES + table_inches + 1.1))
        figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.07)
        figure.suptitle(
            textwrap.fill(summary.title(measurements), 100, max_lines=2), size=15, weight="bold"
        )
        heights = [_CHARTS_INCHES / 2, _CHARTS_INCHES / 2, table_inches + 0.3]
        grid = figure.add_gridspec(3, height_ratios=heights)
        top, middle, bottom = (figure.add_subfigure(grid[row]) for row in range(3))
        panels = [*top.subplots(1, 2, width_ratios=[2.1, 1]), *middle.subplots(1, 3)]
        for axes, chart in zip(panels, charts_of(measurements), strict=True):
            _chart(axes, chart)
        if len(measurements) > 1:
            lines, labels = panels[0].lines[: len(measurements)], _labels(measurements)
            panels[0].legend(lines, labels, fontsize=9, ncols=1 + (len(labels) > 4), handlelength=4)
        _table(bottom.subplots(), measurements, conditions)
        figure.supxlabel(" ".join(summary.notes(measurements, conditions)), size=9, color="0.35")
        figure.savefig(file, format=file_format, dpi=150)


def _pen(curve: int, curves: int) -> dict[str, Any]:
    """Each line is thinner than the one under it, so that those which run together all show."""
    width = _THINNEST_LINE + (_WIDEST_LINE - _THINNEST_LINE) * (curves - 1 - curve) / curves
    return {"color": _COLOURS[curve], "linestyle": _DASHES[curve % len(_DASHES)], "lw": width}


def _labels(measurements: Sequence[Measurement]) -> list[str]:
    return [each if len(each) < 46 else f"…{each[-44:]}" for each in summary.labels(measurements)]


def _chart(axes: Axes, chart: Chart) -> None:
    spare = _MARGIN * (chart.y.high - chart.y.low)
    floor = chart.y.low if chart.bars else chart.y.low - spare
    for curve, (x, y) in enumerate(chart.curves):
        if chart.bars:
            width = 0.8 / len(chart.curves)
            left = x - 0.4 + curve * width
            axes.bar(left, y - floor, width, floor, align="edge", color=_COLOURS[curve])
        else:
            axes.plot(x, y, **_pen(curve, len(chart.curves)))
    if unity := chart.unity:
        axes.plot(*unity, color="0.45", linewidth=0.9, zorder=1.8)
    axes.set_xscale("log" if chart.x.log else "linear")
    x_ticks, y_ticks = chart.x.ticks(most=8), chart.y.ticks(most=9)
    axes.set_xticks(list(x_ticks), x_ticks.values())
    axes.set_yticks(list(y_ticks), y_ticks.values())
    axes.set(xlabel=chart.x.label, xlim=(chart.x.low, chart.x.high))
    axes.set(ylabel=chart.y.label, ylim=(floor, chart.y.high + spare), axisbelow=True)
    axes.set_title(chart.title, loc="left", weight="bold", size=11)
    axes.grid(color="0.88", axis="y" if chart.bars else "both")
    if chart.x.log:
        axes.grid(color="0.95", axis="x", which="minor")
    axes.spines[["top", "right"]].set_visible(False)


def _table(axes: Axes, measurements: Sequence[Measurement], conditions: Conditions) -> None:
    """Also the legend."""
    axes.set(xlim=(0, 11), ylim=(len(measurements) - 0.5, -1.5))
    axes.set_axis_off()
    axes.axhline(-0.5, color="0.7", linewidth=0.8)
    for column, heading in enumerate(summary.HEADINGS, 5):
        axes.text(column, -1, heading, ha="right", va="center", weight="bold")
    for row, label in enumerate(_labels(measurements)):
        axes.plot([0, 0.45], [row, row], **_pen(row, len(measurements)))
        axes.text(0.6, row, label, va="center")
        for column, figure in enumerate(summary.figures(measurements[row], conditions), 5):
            axes.text(column, row, figure, ha="right", va="center")
