"""The parts of the manual that follow from the product's own tables, and the presets' schema."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..accuracy.page import fill
from . import commands, control, effects, presets
from .schema import schema_text

ROOT = Path(__file__).resolve().parents[3]

BLOCKS: dict[str, dict[str, Callable[[], str]]] = {
    "docs/commands.md": {"commands": commands.sections},
    "docs/effects.md": {"effects": effects.sections},
    "docs/presets.md": {"factory": partial(presets.listing, ROOT / "presets")},
    "docs/control.md": {"keys": control.keys, "actions": control.actions},
}
"""What goes between each page's markers. The rest of a page is written in the page."""


def page_text(name: str) -> str:
    page = (ROOT / name).read_text(encoding="utf-8")
    for marker, block in BLOCKS[name].items():
        page = fill(page, marker, block())
    return page


FILES: dict[str, Callable[[], str]] = {name: partial(page_text, name) for name in BLOCKS}
FILES["presets/preset.schema.json"] = schema_text
