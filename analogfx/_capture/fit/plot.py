"""A picture of a capture: its curve, its filter, and its envelopes over the unit's."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from ..._text import printable
from . import diagnose
from .holdout import Audition
from .stages import replay
from .takes import Fit

_DRY, _UNIT, _CAPTURE, _HELD_OUT = "#b0b0b0", "#1f5fa8", "#e8710a", "#fff1c2"
_RANGE_DB = 60
_QUIET = 1e-4


def draw(fitted: Fit, auditions: Sequence[Audition], file: BinaryIO, file_format: str) -> None:
    figure = Figure(figsize=(12, 4 + 3.6 * len(auditions)), layout="constrained")
    grid = figure.add_gridspec(1 + len(auditions), height_ratios=[4, *[3.6] * len(auditions)])
    top, *rows = (figure.add_subfigure(grid[row]) for row in range(grid.nrows))
    curve, response = top.subplots(1, 2)
    _curve(curve, fitted)
    _filter(response, fitted)
    for row, audition in zip(rows, auditions, strict=True):
        levels, errors = row.subplots(2, sharex=True, height_ratios=[3, 1])
        _envelopes(levels, errors, audition)
    for axes in figure.get_axes():
        axes.grid(alpha=0.3)
    figure.savefig(file, format=file_format, dpi=110)


def _curve(axes: Axes, fitted: Fit) -> None:
    """Measured on rising steps of a 1 kHz sine, a second each."""
    rate_hz = round(fitted.capture.rate_hz)
    in_db = np.arange(-72, 1, 2)
    steps = np.outer(10 ** (in_db / 20), np.sin(2 * np.pi * 1000 * np.arange(rate_hz) / rate_hz))
    played = replay(fitted.capture, steps.ravel(), rate_hz).reshape(steps.shape)
    out_db = diagnose.decibels(2 * played[:, -rate_hz // 10 :].var(axis=1))
    axes.plot(in_db, in_db + out_db[0] - in_db[0], ":", color="grey", label="no compression")
    axes.plot(in_db, out_db, color=_CAPTURE, label="capture")
    axes.set(title="Static curve at 1 kHz", xlabel="Input, dBFS", ylabel="Output, dBFS")
    _shade_outside(axes, fitted.coverage.level_db, (in_db[0], in_db[-1]))


def _filter(axes: Axes, fitted: Fit) -> None:
    rate_hz = round(fitted.capture.rate_hz)
    response = replay(fitted.capture, np.r_[_QUIET, np.zeros(rate_hz - 1)], rate_hz) / _QUIET
    freq_hz = np.unique(np.geomspace(20, rate_hz // 2, 400).astype(int))  # a bin is 1 Hz wide
    gain_db = diagnose.decibels(abs(np.fft.rfft(response)[freq_hz]) ** 2)
    axes.semilogx(freq_hz, gain_db, color=_CAPTURE, label="capture")
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set(title="Response to quiet input", xlabel="Frequency, Hz", ylabel="Gain, dB")
    axes.set_ylim(gain_db.min() - 2, gain_db.max() + 2)
    _shade_outside(axes, fitted.coverage.band_hz, (freq_hz[0], freq_hz[-1]))


def _shade_outside(axes: Axes, covered: tuple[float, float], shown: tuple[float, float]) -> None:
    axes.axvspan(shown[0], max(shown[0], covered[0]), color="0.93", label="not covered")
    axes.axvspan(min(shown[1], covered[1]), shown[1], color="0.93")
    axes.set_xlim(*shown)
    axes.legend()


def _envelopes(levels: Axes, errors: Axes, audition: Audition) -> None:
    pair = audition.pair
    blocks = diagnose.blocks(pair.dry, pair.rate_hz)
    dry_db, wet_db, played_db = (
        diagnose.envelope_db(audio, pair.rate_hz) for audio in (pair.dry, pair.wet, audition.played)
    )
    time_s = (np.arange(len(dry_db)) + 0.5) * blocks.shape[1] / pair.rate_hz
    levels.plot(time_s, dry_db, color=_DRY, linewidth=0.7, label="dry")
    levels.plot(time_s, wet_db, color=_UNIT, linewidth=1.8, label="unit")
    levels.plot(time_s, played_db, color=_CAPTURE, linewidth=0.8, label="capture")
    floor_db = max(min(dry_db.min(), wet_db.min()), min(dry_db.max(), wet_db.max()) - _RANGE_DB)
    levels.set(ylabel="Peak, dBFS", ylim=(floor_db - 1, max(dry_db.max(), wet_db.max()) + 3))
    levels.set_title(f"Envelopes of {printable(pair.wet_path.name)}", loc="left", parse_math=False)
    error_db = np.where(diagnose.playing(blocks), played_db - wet_db, np.nan)
    reach_db = max(1, 1.2 * np.nanpercentile(abs(error_db), 99))
    errors.plot(time_s, error_db, color=_CAPTURE, linewidth=0.8)
    errors.set(
        xlabel="Time, s", ylabel="Error, dB", xlim=(0, time_s[-1]), ylim=(-reach_db, reach_db)
    )
    for number, span in enumerate(audition.take.held_out):
        for axes in (levels, errors):
            label = None if number else "kept out of the fit"
            axes.axvspan(
                span.start / pair.rate_hz, span.stop / pair.rate_hz, color=_HELD_OUT, label=label
            )
    levels.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, borderpad=0)
