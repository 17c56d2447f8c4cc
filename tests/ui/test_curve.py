"""The Pultec's response curve."""

import re
from dataclasses import replace

import numpy as np
import pytest

from analogfx import Chain, Pultec
from analogfx._presets import load_preset
from analogfx._ui import response
from analogfx._ui.curve import curve_window
from analogfx._ui.dashboard import Dashboard

from .test_dashboard import ASCII, COLOUR, STRIP, drawn, row_with

FREQS_HZ = np.geomspace(20, 20_000, response.POINTS)


def text_of(lines):
    return ["".join(segment.text for segment in line) for line in lines]


@pytest.mark.parametrize("low_freq_hz", [20, 100])
def test_the_curve_is_what_the_circuit_does_to_steady_sines(low_freq_hz):
    eq = Pultec(low_freq_hz=low_freq_hz, low_boost=10, low_cut=6, high_boost=10, bandwidth=0)
    for freq_hz, shown_db in zip(FREQS_HZ[::8], response.measure(eq)[::8], strict=True):
        phase = 2 * np.pi * freq_hz * np.arange(24_000) / 48_000
        wet = Chain([eq], 48_000, 2).process(np.stack([np.sin(phase), np.cos(phase)], 1))
        assert shown_db == pytest.approx(20 * np.log10(np.hypot(*wet[-1])), abs=0.2)


def test_levels_do_not_move_a_flat_curve():
    curve = response.measure(Pultec(input_db=9, output_db=-20, mix=0.5))
    assert np.abs(curve).max() < 0.5


@pytest.mark.parametrize(("freq_hz", "label"), [(100, "100"), (1000, "1k"), (10_000, "10k")])
def test_a_bell_peaks_under_its_mark_on_the_scale(freq_hz, label):
    bell = tuple(12 * np.exp(-3 * np.log(FREQS_HZ / freq_hz) ** 2))
    scale, top, *_ = text_of(curve_window(ASCII, bell, "text", 48, 6))
    assert top.endswith("+12 dB ")
    assert top.index("'") in range(*re.search(rf"\b{label}\b", scale).span())


@pytest.mark.parametrize("theme", [COLOUR, ASCII], ids=["colour", "ascii"])
def test_80_by_24_has_room_for_the_curve_of_channel_strip(theme):
    preset = load_preset("channel-strip")
    status = replace(STRIP, effects=preset.effects, description=preset.description)
    assert row_with("PULTEC", drawn(status, theme=theme)).split()[-4:] == ["100", "1k", "10k", "Hz"]


def test_the_curve_catches_up_with_a_knob_without_a_measurement_in_every_frame():
    dashboard = Dashboard(COLOUR)
    response.measure.cache_clear()
    for frame in range(36):
        status = replace(STRIP, effects=(Pultec(low_boost=min(frame / 2, 10)),))
        rows = text_of(dashboard.frame(status, frame / 20, 80, 24))
    assert response.measure.cache_info().misses <= 6
    assert rows[7:14] == drawn(status)[7:14]  # between the level meters and their history
    assert row_with("+18 dB", rows)  # the manual gives the shelf more than 12 dB
