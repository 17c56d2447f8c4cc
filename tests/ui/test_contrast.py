"""All lettering reaches WCAG 2's contrast for small text, in each depth of colour."""

from dataclasses import replace

import pytest
from rich.color import Color, ColorSystem, ColorType

from analogfx._effects import EFFECTS
from analogfx._ui.dashboard import Dashboard
from analogfx._ui.status import Selection
from analogfx._ui.theme import Theme

from .test_dashboard import BUSY, HELPING
from .test_layout import LIVE

LEAST_CONTRAST = 4.5
DEPTHS = ColorSystem.TRUECOLOR, ColorSystem.EIGHT_BIT, ColorSystem.STANDARD
XTERM_16 = (
    "000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5 "
    "7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff"
)


def luminance(colour):
    if colour.type is ColorType.STANDARD:
        colour = Color.parse(f"#{XTERM_16.split()[colour.number]}")
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in colour.get_truecolor().normalized
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(one, other):
    darker, lighter = sorted(map(luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def hard_to_read(status, depth):
    lines = Dashboard(Theme(depth, "utf-8")).frame(status, 0.0, 120, 40)
    return {
        (text.strip(), round(ratio, 2))
        for line in lines
        for text, style, _ in line
        if any(map(str.isalnum, text))
        and (ratio := contrast(style.color, style.bgcolor)) < LEAST_CONTRAST
    }


def test_the_formula_gives_the_known_ratios_on_white():
    white = Color.parse("#ffffff")
    assert contrast(Color.parse("#000000"), white) == pytest.approx(21)
    assert contrast(Color.parse("#767676"), white) == pytest.approx(4.54, abs=0.01)


@pytest.mark.parametrize("name", EFFECTS)
def test_a_faceplate_can_be_read(name):
    effects = EFFECTS[name](), EFFECTS[name](id="off", bypass=True)
    status = replace(LIVE, effects=effects, selection=Selection(0, "mix"))
    for depth in DEPTHS:
        assert hard_to_read(status, depth) == set(), depth


@pytest.mark.parametrize("depth", DEPTHS, ids=lambda depth: depth.name)
@pytest.mark.parametrize("status", [BUSY, HELPING], ids=["busy", "help"])
def test_the_rest_of_the_screen_can_be_read(status, depth):
    assert hard_to_read(status, depth) == set()
