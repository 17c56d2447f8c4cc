"""Photograph the real display: python -m docs.tools.screenshot [-o FILE.png] [-- COMMAND...]

It plays the demo's guitar through channel-strip (or runs the command) in tmux, and draws the cells
that tmux holds. Needs tmux, rsvg-convert (Debian's librsvg2-bin) and the DejaVu fonts.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Iterator
from html import escape
from pathlib import Path

import soundfile
from rich.ansi import AnsiDecoder
from rich.cells import cell_len
from rich.color import Color
from rich.console import Console
from rich.style import Style
from rich.terminal_theme import MONOKAI

from analogfx._host.playback.phrase import guitar_phrase
from tests.support.terminal import ROOT, Terminal, analogfx

CELL_WIDTH, CELL_HEIGHT, BASELINE, FONT_SIZE, MARGIN = 12, 24, 19, 20, 20
BEZEL = "#121110"
RATE_HZ = 48_000

# Terminals draw these to fill the cell, whatever the font: left, top, width and height, in cells.
BLOCKS = {block: (0, 1 - n / 8, 1, n / 8) for n, block in enumerate("▁▂▃▄▅▆▇█", 1)}
BLOCKS |= {"▌": (0, 0, 1 / 2, 1), "─": (0, 12 / 24, 1, 1 / 24), "━": (0, 11 / 24, 1, 3 / 24)}
BRAILLE = range(0x2800, 0x2900)
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))


def cells(capture: str) -> Iterator[tuple[int, int, str, Style]]:
    console = Console()
    for row, line in enumerate(AnsiDecoder().decode(capture)):
        column = 0
        for offset, character in enumerate(line.plain):
            yield column, row, character, line.get_style_at_offset(console, offset)
            column += cell_len(character)


def rectangle(column: float, row: float, width: float, height: float, colour: str) -> str:
    return (
        f'<rect x="{column * CELL_WIDTH:g}" y="{row * CELL_HEIGHT:g}" fill="{colour}" '
        f'width="{width * CELL_WIDTH:g}" height="{height * CELL_HEIGHT:g}"/>'
    )


def dots(column: int, row: int, character: str, colour: str) -> list[str]:
    return [
        f'<circle cx="{(column + (across + 0.5) / 2) * CELL_WIDTH}" r="2.2" '
        f'cy="{(row + (down + 0.5) / 4) * CELL_HEIGHT}" fill="{colour}"/>'
        for bit, (across, down) in enumerate(BRAILLE_DOTS)
        if ord(character) >> bit & 1
    ]


def paint(colour: Color | None, default: str) -> str:
    return colour.get_truecolor(MONOKAI).hex if colour and not colour.is_default else default


def svg(capture: str, columns: int, rows: int) -> str:
    paper, marks = [], []
    for column, row, character, style in cells(capture):
        ink, ground = paint(style.color, "#d9d9d9"), paint(style.bgcolor, BEZEL)
        if style.reverse:
            ink, ground = ground, ink
        paper.append(rectangle(column, row, cell_len(character), 1, ground))
        if character in BLOCKS:
            left, top, width, height = BLOCKS[character]
            marks.append(rectangle(column + left, row + top, width, height, ink))
        elif ord(character) in BRAILLE:
            marks += dots(column, row, character, ink)
        elif character != " ":
            marks.append(
                f'<text x="{column * CELL_WIDTH}" y="{row * CELL_HEIGHT + BASELINE}" fill="{ink}" '
                f'font-weight="{"bold" if style.bold else "normal"}">{escape(character)}</text>'
            )
    size = f'width="{columns * CELL_WIDTH + 2 * MARGIN}" height="{rows * CELL_HEIGHT + 2 * MARGIN}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="DejaVu Sans Mono" '
        f'font-size="{FONT_SIZE}"><rect {size} rx="12" fill="{BEZEL}"/>'
        f'<g transform="translate({MARGIN} {MARGIN})">{"".join(paper + marks)}</g></svg>'
    )


def guitar_command(folder: Path) -> list[str]:
    soundfile.write(folder / "guitar.wav", guitar_phrase(RATE_HZ), RATE_HZ)
    presets = ("channel-strip", "guitar-sustain", "vocal")
    return analogfx("run", *presets, "--backend", "null", "--play", folder / "guitar.wav")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "docs/images/display.png")
    parser.add_argument("--at", default="0:08", help="the time on the display's clock")
    parser.add_argument("--size", type=int, nargs=2, default=(120, 33), metavar=("COLUMNS", "ROWS"))
    parser.add_argument(
        "--keys", default="Down Right + + + + +", help="to press first, by tmux names"
    )
    parser.add_argument("command", nargs="*")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Terminal(*options.size) as terminal:
        terminal.run(options.command or guitar_command(Path(folder)), COLORTERM="truecolor")
        terminal.wait_for("dropouts")
        terminal.press("--", *options.keys.split())
        terminal.wait_for(options.at)
        picture = svg(terminal.screen(escapes=True), *options.size)
    convert = ["rsvg-convert", "--zoom", "2", "--output", options.output]
    subprocess.run(convert, input=picture.encode(), check=True)


if __name__ == "__main__":
    main()
