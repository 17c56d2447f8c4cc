"""The factory presets, as they describe themselves."""

from pathlib import Path

from analogfx._presets import load_preset
from analogfx._presets.preset import INPUT_PEAK, Preset

from ..accuracy.page import table


def row(preset: Preset) -> tuple[str, str]:
    is_usual = preset.input_peak_db == INPUT_PEAK.default
    peak = "" if is_usual else f" ({preset.input_peak_db:g} dBFS)"
    return f"`{preset.path.stem}`{peak}", preset.description


def listing(folder: Path) -> str:
    """By path, since a user's preset hides the factory's of the same name."""
    paths = sorted(folder.glob("*.yaml"), key=lambda path: path.stem)
    return table(("Preset", "Sound"), (row(load_preset(path)) for path in paths))
