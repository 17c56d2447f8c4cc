"""The bridge between two clocks, in simulated time, against the tone that must come out."""

from dataclasses import dataclass

import numpy as np
import pytest
from analogfx._native import ffi, lib

BLOCK_S = 0.01


@dataclass
class Crossing:
    heard: np.ndarray
    rate_hz: int
    gaps_s: list
    dead_s: list
    delay_s: float

    def tone(self, hz, start_s, end_s):
        """Its amplitude, its delay within one period, and all else in dB against it."""
        frames = np.arange(round(start_s * self.rate_hz), round(end_s * self.rate_hz))
        angle = 2 * np.pi * hz * frames / self.rate_hz
        basis = np.column_stack([np.sin(angle), -np.cos(angle)])
        fit = np.linalg.lstsq(basis, self.heard[frames], rcond=None)[0]
        rest = np.std(self.heard[frames] - basis @ fit) * np.sqrt(2)
        amplitude = np.hypot(*fit)
        delay_s = np.arctan2(fit[1], fit[0]) / (2 * np.pi) % 1 / hz
        return amplitude, delay_s, 20 * np.log10(rest / amplitude)


def cross(in_hz, out_hz, tone_hz, seconds, ppm=0, jitter_s=0, stall=None, burst=1):
    """The input's clock is fast by `ppm`. In a stall, (side, from, to), that side loses its blocks.

    The tone is on the second of two channels, and the first is not a number.
    """
    in_frames, out_frames = round(in_hz * BLOCK_S), round(out_hz * BLOCK_S)
    config = ffi.new("afx_bridge_config *", [2, in_hz, out_hz, in_frames, out_frames])
    bridge = ffi.gc(lib.afx_bridge_new(config), lib.afx_bridge_free)
    true_hz, blocks = in_hz * (1 + ppm / 1e6), round(seconds / BLOCK_S)
    dry = np.full((blocks, in_frames, 2), np.nan, np.float32)
    dry[..., 1].flat = np.sin(2 * np.pi * tone_hz * np.arange(blocks * in_frames) / true_hz)
    wet = np.zeros((blocks, out_frames, 2), np.float32)
    late_s = np.random.default_rng(1).uniform(0, jitter_s, (2, blocks))
    captured_s = (np.arange(blocks) // burst + 1) * burst * in_frames / true_hz
    calls = [(captured_s[n] + late_s[0, n], "input", n) for n in range(blocks)]
    calls += [(n * BLOCK_S + late_s[1, n], "output", n) for n in range(blocks - 2)]
    outcomes = {lib.AFX_BRIDGE_WHOLE: [], lib.AFX_BRIDGE_GAP: [], lib.AFX_BRIDGE_DEAD: []}
    for now_s, side, n in sorted(calls):
        if stall and side == stall[0] and stall[1] <= now_s < stall[2]:
            continue
        if side == "input":
            lib.afx_bridge_push(bridge, ffi.from_buffer("float[]", dry[n]), in_frames, now_s)
        else:
            block = ffi.from_buffer("float[]", wet[n])
            outcomes[lib.afx_bridge_pull(bridge, block, out_frames, now_s)].append(now_s)
    assert not wet[..., 0].any()
    _, gaps_s, dead_s = outcomes.values()
    return Crossing(wet[:-2, :, 1].ravel(), out_hz, gaps_s, dead_s, lib.afx_bridge_delay_s(bridge))


@pytest.mark.parametrize("share_of_nyquist", [0.05, 0.5, 0.86])
@pytest.mark.parametrize(
    ("in_hz", "out_hz"), [(16_000, 48_000), (44_100, 48_000), (48_000, 44_100), (96_000, 8000)]
)
def test_a_tone_keeps_its_level_and_all_else_is_90_db_down(in_hz, out_hz, share_of_nyquist):
    hz = share_of_nyquist * min(in_hz, out_hz) / 2
    amplitude, _, rest_db = cross(in_hz, out_hz, hz, 0.3).tone(hz, 0.1, 0.25)
    assert 20 * np.log10(amplitude) == pytest.approx(0, abs=0.01)
    assert rest_db < -90


@pytest.mark.parametrize("hz", [8050, 11_000, 23_000])
def test_a_tone_that_the_output_cannot_carry_does_not_alias(hz):
    assert np.abs(cross(48_000, 16_000, hz, 0.3).heard[1600:]).max() < 10 ** (-90 / 20)


@pytest.mark.parametrize(("in_hz", "out_hz"), [(16_000, 48_000), (48_000, 16_000)])
def test_the_delay_that_it_reports_is_the_tones(in_hz, out_hz):
    crossing = cross(in_hz, out_hz, 10, 0.4)
    assert crossing.tone(10, 0.1, 0.3)[1] == pytest.approx(crossing.delay_s, abs=1e-6)


@pytest.mark.parametrize("ppm", [-1000, 100, 1000])
def test_a_drifting_clock_is_followed_with_no_gap_and_no_growth_in_delay(ppm):
    crossing = cross(8000, 16_000, 10, 30, ppm, jitter_s=0.002)  # 1000 ppm would add 30 ms
    assert crossing.gaps_s == []
    assert crossing.tone(10, 28, 29)[1] == pytest.approx(crossing.delay_s, abs=1e-4)


def test_jitter_in_the_callbacks_moves_the_pitch_by_under_half_a_cent():
    crossing = cross(8000, 16_000, 1000, 30, ppm=300, jitter_s=0.002)
    delays_s = [crossing.tone(1000, at_s, at_s + 0.1)[1] for at_s in np.arange(20, 29, 0.1)]
    slopes = np.diff(np.unwrap(delays_s, period=0.001)) / 0.1
    assert np.abs(1200 * np.log2(1 - slopes)).max() < 0.5


def test_an_underrun_counts_once_fades_and_heals():
    crossing = cross(16_000, 48_000, 10, 2, stall=("input", 0.5, 0.8))
    assert len(crossing.gaps_s) == 1
    assert np.abs(np.diff(crossing.heard)).max() < 0.01
    amplitude, delay_s, _ = crossing.tone(10, 1, 1.9)
    assert (amplitude, delay_s) == pytest.approx((1, crossing.delay_s), abs=1e-4)


@pytest.mark.parametrize("lost_s", [0.05, 1])
def test_an_overrun_counts_once_and_leaves_the_delay_as_it_was(lost_s):
    crossing = cross(16_000, 48_000, 10, 3, stall=("output", 0.5, 0.5 + lost_s))
    assert len(crossing.gaps_s) == 1
    unharmed_s = cross(16_000, 48_000, 10, 0.1).delay_s
    assert crossing.tone(10, 2, 2.9)[:2] == pytest.approx((1, unharmed_s), abs=1e-4)


def test_an_input_that_comes_in_bursts_gets_the_backlog_that_it_needs():
    crossing = cross(8000, 16_000, 10, 10, burst=6)
    assert max(crossing.gaps_s) < 2
    assert crossing.delay_s < 0.14


def test_an_input_that_stops_for_good_is_given_up_after_3_s():
    crossing = cross(8000, 16_000, 10, 4, stall=("input", 0.5, 4))
    assert crossing.dead_s[0] == pytest.approx(3.5, abs=0.05)
