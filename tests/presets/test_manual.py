"""docs/presets.md says what the code does."""

import re
from pathlib import Path

from analogfx._effects.targets import MAX_EFFECTS
from analogfx._yaml.source import MAX_BYTES
from analogfx._yaml.tree import MAX_DEPTH, MAX_NODES

MANUAL = (Path(__file__).parents[2] / "docs" / "presets.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```yaml\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_example_loads(load):
    assert load(EXAMPLE, "eq.low_boost=6").effects[-1].low_boost == 6


def test_the_example_of_an_error_is_the_real_message(refusal):
    assert refusal(EXAMPLE.replace("low_boost:", "low_bost:")).replace("p.", "clean.", 1) in MANUAL


def test_the_limits_are_the_real_ones():
    text = " ".join(MANUAL.split())
    assert f"{MAX_BYTES >> 20} MiB, {MAX_DEPTH} levels, {MAX_NODES:,} keys" in text
    assert f" {MAX_EFFECTS} effects" in text
