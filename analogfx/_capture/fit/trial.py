"""Playing guesses at a capture through one take, and measuring how far off each is."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple, Self

import numpy as np
from scipy import ndimage, signal

from ..._chain import Chain
from ..._effects.captured import Captured
from ..._models.capture import design
from ..._models.capture.design import Floats
from ..._models.capture.model import Capture
from ..._native import ffi, lib
from .takes import Take

_ENVELOPE_S = 0.015
_LOUDNESS_S = 0.1
_SINC_REACH = 16
_SETTLING_S = 0.5


class Batch(NamedTuple):
    """As many guesses as the engine plays at once."""

    coefficients: Floats
    curves: Floats

    @classmethod
    def of(cls, captures: Sequence[Capture]) -> Self:
        full = [*captures, *[captures[0]] * (lib.AFX_CAPTURE_GUESSES - len(captures))]
        coefficients = np.array([design.coefficients(each, each.rate_hz) for each in full])
        return cls(coefficients.T.copy(), np.array([design.curve_table(each) for each in full]))


class Trial:
    """The model hears every frame, but is judged on one in each hop, which keeps the sums small."""

    def __init__(self, take: Take, rate_hz: float, hop_frames: int) -> None:
        self._dry, self._rate_hz, self._hop_frames = take.dry, rate_hz, hop_frames
        self._filtered = np.ascontiguousarray(take.dry)
        self._hops = len(take.dry) // hop_frames
        self._judged = np.arange(1, self._hops + 1) * hop_frames - 1
        self._wet = np.where(take.usable(), take.wet, 0)
        self._wet_by_delay: dict[float, Floats] = {}

        trust = self._by_hop(take.usable(margin_frames=4 * _SINC_REACH)).min(axis=1).astype(float)
        if np.std(take.dry[: round(0.005 * rate_hz) + 1]) > 0.1 * np.std(take.dry):
            # Cut from the middle of something: the unit was not at rest, as the model is.
            trust *= np.minimum(self._judged / (_SETTLING_S * rate_hz), 1) ** 2
        power = np.square(self._by_hop(self._wet)).mean(axis=1)
        nearby = ndimage.uniform_filter1d(power, self._hops_in(_LOUDNESS_S)).clip(0)
        # Halfway, in decibels, to counting quiet passages as much as loud ones.
        weight = trust * (nearby + 0.01 * power.mean() + 1e-30) ** -0.25
        self._weight = weight / np.sqrt(np.sum(weight**2 * power) + 1e-30)

        envelope = self._pooled(np.abs(self._by_hop(self._wet)).max(axis=1))
        self._floor = 0.003 * envelope.max(initial=0) + 1e-12
        self._log_envelope = np.log(envelope + self._floor)
        envelope_trust = -self._pooled(-trust)
        self._envelope_weight = envelope_trust / np.sqrt(np.sum(envelope_trust**2) + 1e-30)

    def filter_as(self, capture: Capture) -> None:
        """The filter comes first and is no unknown here, so it runs once for all guesses."""
        taps, decays, weights = design.design_filter(capture, self._rate_hz)
        frames = np.arange(round(0.15 * self._rate_hz))[:, None]
        impulse = (weights * decays**frames).sum(axis=1)
        impulse[: len(taps)] += taps
        self._filtered = signal.oaconvolve(self._dry, impulse)[: len(self._dry)]

    def play(self, batches: Sequence[Batch], envelopes: bool, pool: Executor) -> Floats:
        """A row for each guess: its output's peak in each hop, or else its judged frames."""
        wet = np.empty((len(batches), lib.AFX_CAPTURE_GUESSES, self._hops))

        def run(batch: Batch, out: Floats) -> None:
            arrays = [ffi.from_buffer("double[]", each) for each in (*batch, self._filtered, out)]
            sizes = self._hops, self._hop_frames, design.samples_per_step(self._rate_hz)
            lib.afx_capture_try(ffi.new("afx_capture_trial *", (*arrays, *sizes, envelopes)))

        list(pool.map(run, batches, wet))
        return wet.reshape(len(batches) * lib.AFX_CAPTURE_GUESSES, self._hops)

    def envelope_errors(self, peaks: Floats) -> Floats:
        difference = np.log(self._pooled(peaks) + self._floor) - self._log_envelope
        errors: Floats = difference * self._envelope_weight
        return errors

    def waveform_errors(self, played: Floats, delays_frames: Floats) -> Floats:
        """Overwrites `played`."""
        known = self._wet_by_delay
        self._wet_by_delay = {
            delay: known[delay] if delay in known else self._wet_earlier_by(delay)
            for delay in set(delays_frames.tolist())
        }
        for row, delay in zip(played, delays_frames.tolist(), strict=True):
            row -= self._wet_by_delay[delay]
            row *= self._weight
        return played

    def _wet_earlier_by(self, delay_frames: float) -> Floats:
        whole, taps = fractional_taps(delay_frames, _SINC_REACH)
        if len(self._wet) < len(taps):
            return np.zeros(self._hops)
        windows = np.lib.stride_tricks.sliding_window_view(self._wet, len(taps))
        firsts = (self._judged + whole - _SINC_REACH).clip(0, len(windows) - 1)
        wet: Floats = np.einsum("ij,j->i", windows[firsts], taps)
        return wet

    def _hops_in(self, seconds: float) -> int:
        return max(round(seconds * self._rate_hz / self._hop_frames), 1)

    def _by_hop(self, audio: np.ndarray) -> np.ndarray:
        return audio[: self._hops * self._hop_frames].reshape(self._hops, self._hop_frames)

    def _pooled(self, peaks: Floats) -> Floats:
        width = self._hops_in(_ENVELOPE_S)
        count = self._hops // width
        windows = peaks[..., : count * width].reshape(*peaks.shape[:-1], count, width)
        pooled: Floats = windows.max(axis=-1)
        return pooled


def fractional_taps(frames: float, reach: int) -> tuple[int, Floats]:
    """The nearest whole frame, and weights for those around it that read the audio in between."""
    whole = round(frames)
    offsets = np.arange(-reach, reach + 1) - (frames - whole)
    return whole, np.sinc(offsets) * np.cos(np.pi / 2 * offsets / (reach + 1)) ** 2


def replay(capture: Capture, dry: Floats, rate_hz: float, delay_frames: float = 0) -> Floats:
    """What the `captured` effect makes of `dry`, that much later."""
    wet: Floats = (
        Chain([Captured(capture=capture)], rate_hz, channels=1).process(dry).astype(np.float64)
    )
    if not delay_frames:
        return wet
    whole, taps = fractional_taps(delay_frames, reach := 64)
    padded = np.pad(np.convolve(wet, taps), abs(whole))
    late: Floats = padded[reach + abs(whole) - whole :][: len(wet)]
    return late
