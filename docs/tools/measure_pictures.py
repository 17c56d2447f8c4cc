"""Redraw the pictures of docs/measure.md: python -m docs.tools.measure_pictures

Needs what docs.tools.screenshot needs.
"""

import subprocess

from docs.tools.screenshot import svg
from tests.support.terminal import PROMPT, ROOT, Terminal, analogfx

IMAGES = ROOT / "docs/images"
SIZE = (100, 36)


def main() -> None:
    with Terminal(*SIZE) as terminal:
        terminal.run(analogfx("measure", "channel-strip", "--vary", "flatline.sustain=2,10"))
        terminal.wait_for("Latency")
        terminal.wait_for_shell()
        lines = [line for line in terminal.screen(escapes=True).splitlines() if PROMPT not in line]
    picture = svg("\n".join(lines), SIZE[0], len(lines))
    convert = ["rsvg-convert", "--output", IMAGES / "measure-terminal.png"]
    subprocess.run(convert, input=picture.encode(), check=True)
    overlay = ("vocal", "guitar-sustain", "mix-glue")
    plot = ("--plot", IMAGES / "measure-plot.png", "--force")
    subprocess.run(analogfx("measure", *overlay, *plot), stdout=subprocess.DEVNULL, check=True)


if __name__ == "__main__":
    main()
