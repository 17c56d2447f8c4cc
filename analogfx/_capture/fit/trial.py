"""Playing guesses at a capture through one take, and measuring how far off each is."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from ..._models.capture import version_2
from ..._models.capture.blocks import Floats, samples_per_step
from ..._models.capture.filter import played_response
from ..._models.capture.model import CaptureV2
from ..._native import ffi, lib
from .replay import replay
from .takes import Take

Singles = NDArray[np.float32]

_LOUDNESS_S = 0.1
_ONSET_S = 0.002
_PAST_S = 0.03
_MARGIN_FRAMES = 64
_SETTLING_S = 0.5
_GOLDEN = (5**0.5 - 1) / 2
# Overlap-save: a filter may ring for as long as the lead, and a delay for what the hop leaves.
_BLOCK, _LEAD, _HOP = 16_384, 4_096, 11_776
_NUDGE_DB = 0.01
_LAG_POWER = 4
_MUSIC_WORTH = 4


class Batch(NamedTuple):
    """As many guesses as the engine plays at once."""

    coefficients: Singles
    curves: Singles

    @classmethod
    def of(cls, captures: Sequence[CaptureV2], rate_hz: float) -> Self:
        filled = np.minimum(np.arange(lib.AFX_CAPTURE_GUESSES), len(captures) - 1)
        coefficients = [version_2.coefficients(each, rate_hz) for each in captures]
        curves = np.array([version_2.curve_table(each) for each in captures], np.float32)
        return cls(np.array(coefficients, np.float32)[filled].T.copy(), curves[filled])


class Trial:
    """The model hears every frame, but is judged on a sample of them, which keeps the sums small.

    The filter, the delay and the treble's lag are not played. What they do is worked out at an
    anchor, and is taken to be linear around it. The lag is a converter's or a resampler's, and the
    capture leaves it out. Otherwise the filter would feign it, by cutting treble that is there.

    With a stride, the model hears only one frame in so many, as they are. That keeps the
    treble's power, as a resampler would not.
    """

    def __init__(self, take: Take, rate_hz: float, judged_frames: int, stride: int) -> None:
        heard = _scattered(len(take.dry) // stride, stride)
        self._heard = take.dry[heard].astype(np.float32)
        self._step = max(samples_per_step(rate_hz) // min(stride, 2), 1)
        self._dry, self._rate_hz, self._usable = take.dry, rate_hz, take.usable()
        self._wet = np.where(self._usable, take.wet, 0)
        trust = take.usable(_MARGIN_FRAMES).astype(np.float64)
        if np.std(take.dry[: round(_ONSET_S * rate_hz) + 1]) > 0.05 * np.std(take.dry):
            # Cut from the middle of something: the unit was not at rest, as the model is.
            trust *= np.minimum(np.arange(len(trust)) / (_SETTLING_S * rate_hz), 1) ** 4
        # Halfway, in decibels, to counting quiet passages as much as loud ones.
        power = np.mean(self._wet**2) + 1e-30
        worth = trust / np.sqrt(self._power(_LOUDNESS_S) + 0.01 * power)
        worth *= _attacks(take.dry, rate_hz)  # rare, but they tell the most
        if take.layout:  # its tones are many, but its plucks and drums are like what will be played
            worth[take.layout.plucks.start : take.layout.drums.stop] *= _MUSIC_WORTH
        # Frames are picked where most is at stake, and then each counts for less.
        stake = worth * (self._power(_ONSET_S) + 0.1 * power)
        turns = np.arange(judged_frames)
        picks = (turns + (turns * _GOLDEN + 0.5) % 1) / judged_frames  # in step with no tone
        running = np.cumsum(stake[heard])
        self._judged_heard = np.searchsorted(running, picks * running[-1]).astype(np.int32)
        self._judged = heard[self._judged_heard]
        weight = np.sqrt(worth[self._judged] / (stake[self._judged] + 1e-300))
        self._weight = weight / np.sqrt(np.sum((weight * self._wet[self._judged]) ** 2) + 1e-30)

    def anchor(
        self, capture: CaptureV2, delay_frames: float, lag_rad: float, offset_db: float
    ) -> None:
        self._anchor = np.append(capture.filter_db, (delay_frames, lag_rad))
        response = _response(capture.filter_hz, capture.filter_db, self._rate_hz)
        per_frame = -2j * np.pi * fft.rfftfreq(_BLOCK)
        per_rad = -1j * (2 * fft.rfftfreq(_BLOCK)) ** _LAG_POWER
        flat = replace(capture, filter_db=(0,) * len(capture.filter_db))
        bare = replay(flat, self._dry, self._rate_hz)
        # The filter's gain goes on the model's side, and its phase comes off the wet audio.
        # Taking its gain off too would raise the noise wherever it cuts.
        shapes = [1, *_per_decibel(capture.filter_hz, self._rate_hz), per_frame, per_rad]
        rows = self._filtered(bare, [np.abs(response) * shape for shape in shapes])
        self._by_filter, self._slopes = rows[0] - bare[self._judged], rows[1:]
        wet = np.where(self._usable, self._wet, bare * 10 ** (offset_db / 20))  # a hole would ring
        undone = np.exp(-1j * np.angle(response) - per_frame * delay_frames - per_rad * lag_rad)
        [self._goal] = self._filtered(wet, [undone])

    def play(self, batch: Batch) -> Singles:
        """A row of judged frames for each guess. Any thread may call this."""
        wet = np.empty((len(self._judged), lib.AFX_CAPTURE_GUESSES), np.float32)
        inputs = [ffi.from_buffer("float[]", each) for each in (*batch, self._heard)]
        judged = ffi.from_buffer("int32_t[]", self._judged_heard)
        sizes = len(wet), self._step
        trial = (*inputs, judged, ffi.from_buffer("float[]", wet), *sizes)
        lib.afx_capture_try(ffi.new("afx_capture_trial *", trial))
        return wet.T

    def errors(self, played: Singles, linear: Floats, offset_db: Floats) -> Floats:
        """A row for each guess. Their squares add up to an error-to-signal ratio."""
        changes, owners = np.unique(linear - self._anchor, axis=0, return_inverse=True)
        added = self._by_filter + np.einsum("gi,ij->gj", changes, self._slopes)
        errors: Floats = added[owners.ravel()]
        errors += played
        errors *= 10 ** (offset_db[:, None] / 20)
        errors -= self._goal
        errors *= self._weight
        return errors

    def _filtered(self, audio: Floats, responses: Sequence[NDArray[np.complex128]]) -> Floats:
        """A row of judged frames for each response."""
        padded = np.pad(audio.astype(np.float32), (_LEAD, _BLOCK))
        spectra = fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, _BLOCK)[::_HOP])
        block, frame = np.divmod(self._judged, _HOP)
        rows = (fft.irfft(spectra * response.astype(np.complex64)) for response in responses)
        return np.array([row[block, _LEAD + frame] for row in rows], np.float64)

    def _power(self, seconds: float) -> Floats:
        frames = max(round(seconds * self._rate_hz), 1)
        power: Floats = ndimage.uniform_filter1d(self._wet**2, frames).clip(0)
        return power


def _attacks(dry: Floats, rate_hz: float) -> Floats:
    """How many times the latest peak tops those just before it, within bounds."""
    onset, past = (round(seconds * rate_hz / 2) * 2 + 1 for seconds in (_ONSET_S, _PAST_S))
    now, before = (
        ndimage.maximum_filter1d(np.abs(dry), frames, origin=frames // 2, mode="constant")
        for frames in (onset, past)
    )
    before = np.pad(before, (onset, 0))[: len(dry)] + 0.01 * np.abs(dry).max() + 1e-30
    return np.asarray(np.clip(now / before, 1, 4))


def _scattered(count: int, stride: int) -> NDArray[np.int64]:
    """One frame of each stride. Evenly spaced ones would turn some tones into slow beats."""
    return np.arange(count) * stride + np.random.default_rng(0).integers(stride, size=count)


def _per_decibel(points_hz: tuple[float, ...], rate_hz: float) -> list[NDArray[np.complex128]]:
    """What a decibel at each of the filter's points adds to a flat response."""
    nudges_db = _NUDGE_DB * np.eye(len(points_hz))
    return [(_response(points_hz, tuple(each), rate_hz) - 1) / _NUDGE_DB for each in nudges_db]


@lru_cache(maxsize=32)
def _response(
    points_hz: tuple[float, ...], gains_db: tuple[float, ...], rate_hz: float
) -> NDArray[np.complex128]:
    capture = CaptureV2(filter_hz=points_hz, filter_db=gains_db)
    return played_response(capture, fft.rfftfreq(_BLOCK, 1 / rate_hz), rate_hz)
