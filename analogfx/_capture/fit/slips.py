"""Telling a delay that changes along a recording from the phase of a filter, which does not.

A filter delays each frequency by its own amount, so two moments can be compared only at the
frequencies that they share. A sweep shares none, but a dropout shows in it as a jump of phase.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage

from .align import Samples, analytic, faded, whole_lag

Phasors = NDArray[np.complex128]

_PIECE_S = 0.5
_MAX_PIECES = 48
_SEGMENT_S = 0.08
_FLOOR = 1e-7  # of the strongest bin's power, and above the window's leakage
_MIN_COHERENCE = 0.8
_LIKE = 0.005  # frequencies this near, as a ratio, have one phase in any usual filter
_MIN_BINS = 15  # three partials: a compressor can turn the phase of one as its gain moves
_MIN_MISMATCH = 0.05  # 1 - cos, so 18 degrees
_MIN_SLIP_S = 0.00004
_SUSPECTS = 24
_FINE = 8  # steps in a bin
_STEPS = 4  # in a frame
_HOP_S = 0.01
_SIDE = 6  # hops, before and after a jump
_GAP = 3  # hops that the jump itself may spoil
_RUN = _SIDE + _GAP + _SIDE
_MIN_JUMP_RAD = 0.1
_TINY = 1e-30


class Slip(NamedTuple):
    frames: float
    """How much later the wet audio is at `to_s` than at `from_s`."""
    from_s: float
    to_s: float


class _Piece(NamedTuple):
    time_s: float
    lag: int
    turns: Phasors
    """In each bin, from the dry audio to the wet `lag` frames on. 0 where that is not clear."""
    freq_rad: Samples
    """Per frame, of what each bin really holds."""


def find_slip(dry: Samples, wet: Samples, rate_hz: float) -> Slip | None:
    """Two moments at which the same frequencies come back with different delays."""
    frames = round(_PIECE_S * rate_hz)
    count = min(-(-len(dry) // frames), _MAX_PIECES)
    if len(dry) < 2 * frames:
        return None
    starts = np.linspace(0, len(dry) - frames, count).astype(int)
    pieces = [_piece(dry, wet, range(start, start + frames), rate_hz) for start in starts]
    # A dropout moves all that follows. One piece alone has only matched a like sound nearby.
    lags = [1, *(piece.lag for piece in pieces), 1]
    pieces = [piece for k, piece in enumerate(pieces) if not piece.lag or lags[k] or lags[k + 2]]
    suspects = sorted(combinations(pieces, 2), key=lambda both: -_suspicion(*both))
    for first, second in suspects[:_SUSPECTS]:
        if abs(slip := _slip_frames(first, second)) > max(_MIN_SLIP_S * rate_hz, 0.75):
            return Slip(slip, first.time_s, second.time_s)
    return None


def _piece(dry: Samples, wet: Samples, span: range, rate_hz: float) -> _Piece:
    def cut(audio: Samples, start: int, stop: int) -> Samples:
        inside = audio[max(start, 0) : max(stop, 0)]
        before = min(max(-start, 0), stop - start)
        return np.pad(inside, (before, stop - start - before - len(inside)))

    size = fft.next_fast_len(round(_SEGMENT_S * rate_hz), real=True)

    def spectra(audio: Samples, lag: int) -> Phasors:
        rows = sliding_window_view(cut(audio, span.start + lag, span.stop + lag), size)
        return np.asarray(fft.rfft(rows[:: size // 3] * np.kaiser(size, 11)))

    x = spectra(dry, 0)
    power = (abs(x) ** 2).sum(axis=0)
    freq_rad = np.angle((spectra(dry, 1) * x.conj()).sum(axis=0))
    held = power > np.maximum(_FLOOR * power.max(), ndimage.maximum_filter1d(power, 7) / 30)

    def turns(audio: Samples, lag: int) -> Phasors:
        y = spectra(audio, lag)
        cross = (y * x.conj()).sum(axis=0)
        clear = held & (abs(cross) ** 2 > _MIN_COHERENCE * power * (abs(y) ** 2).sum(axis=0))
        return np.where(clear, cross / (abs(cross) + _TINY), 0)

    reach = len(span)
    around = cut(wet, span.start - reach, span.stop + reach)
    sought = faded(dry[span.start : span.stop], rate_hz)
    lag = whole_lag(sought, faded(around, rate_hz), rate_hz) - reach
    here, there = turns(wet, 0), turns(wet, lag)
    time_s = (span.start + span.stop) / 2 / rate_hz
    repeats = turns(dry, lag) != 0  # a loop or a held note matches elsewhere too
    if np.count_nonzero(there[~repeats]) > np.count_nonzero(here) + _MIN_BINS:
        return _Piece(time_s, lag, there, freq_rad)
    return _Piece(time_s, 0, here, freq_rad)


def _shared(first: _Piece, second: _Piece) -> tuple[Phasors, Samples]:
    """How far the phase has moved at each frequency that both hold, and those frequencies."""
    moved = second.turns * first.turns.conj()
    like = (moved != 0) & (abs(second.freq_rad - first.freq_rad) < _LIKE * first.freq_rad)
    return moved[like], (first.freq_rad[like] + second.freq_rad[like]) / 2


def _mismatch(first: _Piece, second: _Piece) -> Samples:
    """At each shared frequency: 0 if the delay is the same, and 1 by chance."""
    moved, freq_rad = _shared(first, second)
    return np.asarray(1 - (moved * np.exp(-1j * freq_rad * (second.lag - first.lag))).real)


def _suspicion(first: _Piece, second: _Piece) -> float:
    """Capped, or a slip too small to matter would outrank the rest by its turn of the treble."""
    return float(np.minimum(_mismatch(first, second), 0.5).sum())


def _slip_frames(first: _Piece, second: _Piece) -> float:
    """The least change of delay that explains nearly all of the mismatch, or else 0."""
    mismatch = _mismatch(first, second)
    least = _MIN_MISMATCH if len(mismatch) >= _MIN_BINS else 1  # no compressor turns 90 degrees
    if len(mismatch) < _MIN_BINS // 3 or mismatch.mean() < least:
        return 0
    moved, freq_rad = _shared(first, second)
    size = 2 * (len(first.turns) - 1) * _FINE
    spectrum = np.zeros(size // 2 + 1, complex)
    np.add.at(spectrum, np.round(freq_rad * size / (2 * np.pi)).astype(int), moved)
    left = 1 - fft.irfft(spectrum, size * _STEPS) * size * _STEPS / 2 / len(moved)
    reach = size * _STEPS // _FINE
    steps = np.arange(-reach, reach)
    left = left[steps]
    if left.min() > min(mismatch.mean() / 5, _MIN_MISMATCH):
        return 0
    best = steps[(left < left.min() + 0.01) & (left == ndimage.minimum_filter1d(left, 3))]
    return float(min(best / _STEPS + second.lag - first.lag, key=abs))


def find_jump_s(dry: Samples, wet: Samples, rate_hz: float) -> float | None:
    """When the wet audio leaps in phase or pitch, although the dry is one tone that glides."""
    hop = round(_HOP_S * rate_hz)
    if len(dry) < (_RUN + 3) * hop:
        return None
    sent, back = analytic(dry), analytic(wet)
    sent_steps, back_steps = (_runs(each[1:] * each[:-1].conj(), hop) for each in (sent, back))
    turns = _runs((back * sent.conj())[1:], hop)
    sent_pitch, back_pitch = (np.log(abs(np.angle(x)) + _TINY) for x in (sent_steps, back_steps))
    glides = _bend(sent_pitch) < _LIKE / 5
    glides &= _bend(np.log(abs(sent_steps))) < 0.02
    for side in (abs(back_steps[:, :_SIDE]), abs(back_steps[:, -_SIDE:])):
        glides &= side.min(axis=1) > 0.6 * side.max(axis=1)  # the phase leaps in a notch too
    jumps = _leaps(np.unwrap(np.angle(turns)), _MIN_JUMP_RAD)
    drift_rad = np.angle(back_steps * sent_steps.conj())[:, [0, -1]] * hop
    jumps &= abs(drift_rad).max(axis=1) < 1  # any faster, and the phase cannot be followed
    jumps |= _leaps(back_pitch - sent_pitch, _LIKE)
    found = np.flatnonzero(jumps & glides)
    return float((found[0] + _RUN // 2 + 1) * hop / rate_hz) if len(found) else None


def _runs(values: NDArray[np.complex64], hop: int) -> Phasors:
    """Smoothed and taken once a hop, in a row around each moment that could be a jump."""
    rows = values[: len(values) // hop * hop].reshape(-1, hop)
    rise = np.sin(np.pi / 2 * (np.arange(hop, dtype=np.float32) + 0.5) / hop) ** 2
    smooth = rows[:-1] @ rise + rows[1:] @ (1 - rise)
    return sliding_window_view(smooth.astype(complex) + _TINY, _RUN)


def _bend(runs: Samples) -> Samples:
    return np.asarray(abs(np.diff(runs, 2)).max(axis=1))


def _leaps(runs: Samples, least: float) -> NDArray[np.bool_]:
    """Which runs are smooth on each side, and do not meet in the middle."""
    before, after = runs[:, :_SIDE], runs[:, -_SIDE:]
    leap = after[:, 0] - before[:, -1] - (_GAP + 1) * (before[:, -1] - before[:, -2])
    return np.asarray(abs(leap) > np.maximum(least, 30 * np.maximum(_bend(before), _bend(after))))
