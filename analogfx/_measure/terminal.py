"""The charts and the table, laid out for a terminal or a pipe."""

import sys
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from .._ui.output import encoding_of
from . import summary
from .bench import Conditions
from .canvas import COLOURS, Pens, draw_chart
from .charts import charts_of
from .suite import Measurement

_MIN_COLUMNS, _MAX_COLUMNS = 30, 160
_SIDE_BY_SIDE_COLUMNS = 72
_MIN_CHART_ROWS, _PIPED_CHART_ROWS, _MAX_CHART_ROWS = 7, 13, 18
_SHORT_ROWS = 26
_HEADINGS = ("dB by Hz", "dBFS, out by in", "dB", "dB", "dB")


def show(measurements: Sequence[Measurement], conditions: Conditions) -> None:
    console = Console(highlight=False)
    colourful = console.color_system is not None and not console.no_color
    pens = Pens(encoding_of(sys.stdout) == "utf-8", colourful, len(measurements))
    columns = min(max(console.width, _MIN_COLUMNS), _MAX_COLUMNS)
    head = Text(summary.title(measurements), "bold")
    foot = _table(measurements, conditions, columns, pens)
    foot += [Text(note, "dim") for note in summary.notes(measurements, conditions)]
    rows = _PIPED_CHART_ROWS
    if console.is_terminal:  # leave room for the title, the prompt, and gaps if there is space
        spare = console.height - len(foot) - (4 if console.height > _SHORT_ROWS else 2)
        rows = min(max(spare // 2, _MIN_CHART_ROWS), _MAX_CHART_ROWS)
    charts = _charts(measurements, columns, rows, pens)
    if console.is_terminal and console.height <= _SHORT_ROWS:
        charts = [line for line in charts if line.plain]
    for line in (head, *charts, *foot):
        line.rstrip()
        console.print(line, soft_wrap=True)


def _charts(measurements: Sequence[Measurement], columns: int, rows: int, pens: Pens) -> list[Text]:
    if columns < _SIDE_BY_SIDE_COLUMNS:
        bands = [[columns]] * len(_HEADINGS)
    else:
        third = columns // 3
        bands = [[columns - third - 8, third + 8], [third, third, columns - 2 * third]]
    charts = zip(charts_of(measurements), _HEADINGS, strict=True)
    lines = []
    for widths in bands:
        drawn = [draw_chart(*next(charts), width - 1, rows, pens) for width in widths]
        lines += [*(Text(" ").join(parts) for parts in zip(*drawn, strict=True)), Text()]
    return lines


def _table(
    measurements: Sequence[Measurement], conditions: Conditions, columns: int, pens: Pens
) -> list[Text]:
    """Also the legend. Where a label and its figures do not fit on a line, they take two."""
    rows = [summary.HEADINGS, *(summary.figures(each, conditions) for each in measurements)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    keys = [Text()] + [
        Text.assemble((f"{pens.key(curve)} ", COLOURS[curve]), label)
        for curve, label in enumerate(summary.labels(measurements))
    ]
    key_width = max(key.cell_len for key in keys)
    if key_width + sum(widths) + len(widths) > columns:
        return [
            line
            for key, row in zip(keys[1:], rows[1:], strict=True)
            for line in (key, *_run_on(row, columns))
        ]
    gap = " " * min((columns - key_width - sum(widths)) // len(widths), 3)
    for key, row in zip(keys, rows, strict=True):
        key.pad_right(key_width - key.cell_len)
        key.append(gap + gap.join(map(str.rjust, row, widths)), "bold" if key is keys[0] else "")
    return keys


def _run_on(figures: Sequence[str], columns: int) -> list[Text]:
    lines = [""]
    for heading, figure in zip(summary.HEADINGS, figures, strict=True):
        item = f"  {heading} {figure}"
        if len(lines[-1] + item) > columns:
            lines.append("")
        lines[-1] += item
    return list(map(Text, lines))
