"""Puts tables between their markers in the page, and pictures beside it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[2] / "accuracy.md"
PICTURES = PAGE.parent / "images/accuracy"
DOTS: dict[str, Any] = {"marker": "o", "markersize": 3.5, "linestyle": "none", "color": "black"}


def table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [titles, ["---"] * len(titles), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def fill(page: str, name: str, text: str) -> str:
    """The page with `text` between <!-- name --> and the next <!-- end -->."""
    between = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
    page, found = re.subn(between, lambda at: f"{at[1]}\n{text}\n\n{at[2]}", page, flags=re.S)
    if found != 1:
        raise ValueError(f"The page needs one <!-- {name} -->, and <!-- end --> after it.")
    return page


@contextmanager
def picture(name: str, columns: int = 2, rows: int = 1) -> Iterator[Any]:
    """Yields the axes, then saves them with a palette, which makes the file much smaller."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    with rc_context({"font.size": 9, "axes.titlesize": 10, "axes.grid": True, "grid.alpha": 0.3}):
        figure = Figure(figsize=(9, 3.2 * rows), dpi=100, layout="constrained")
        yield figure.subplots(rows, columns, squeeze=False).ravel()
        for axes in figure.get_axes():
            if axes.get_legend_handles_labels()[0] and not axes.get_legend():
                axes.legend(fontsize=8)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba())
    image = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    PICTURES.mkdir(parents=True, exist_ok=True)
    image.save(PICTURES / f"{name}.png", optimize=True)


def frequency_axis(axes: Any, title: str) -> None:
    axes.set(title=title, xscale="log", xlim=(20, 20e3), xlabel="Frequency, Hz", ylabel="Gain, dB")
    axes.set_xticks([20, 100, 1e3, 10e3], ["20", "100", "1k", "10k"])
