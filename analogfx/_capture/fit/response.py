"""Measuring the unit's filter (Eichas and Zoelzer 2016, section 4), and keeping it sensible."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, optimize

from ..._models.capture.blocks import Floats
from ..._models.capture.filter import log_response
from ..._models.capture.model import CaptureV2, limits_of

POINTS_HZ = (31.5, 63, 125, 250, 500, 1_000, 2_000, 4_000, 6_300, 10_000, 14_000, 18_000, 20_000)
_BANDS_PER_OCTAVE = 12
_LOWEST_HZ = 15
_BEST_ERROR = 0.002  # no band is believed more closely than this share of its power
_FAINT = 1e-4  # of the strongest band's power
_CONVERTER_HZ = 8_000  # above this, the phase is more the converters' than the unit's
_FLAT_SPREAD_DB = 8
_SMOOTH_SPREAD_DB = 4


class Transfer(NamedTuple):
    """What turns one recording into another, band by band."""

    freq_hz: Floats
    ratio: NDArray[np.complex128]
    weight: Floats
    """Near 0 where there was little to measure, or the recordings have little in common."""

    power: Floats


def deconvolve(source: Floats, result: Floats, rate_hz: float) -> Transfer:
    """Divide the spectra. For a sweep that is eq. 13, with the exact inverse filter."""
    size = fft.next_fast_len(max(len(source), round(rate_hz / 2)), real=True)
    before, after = fft.rfft(source, size), fft.rfft(result, size)
    top_hz = min(POINTS_HZ[-1], 0.45 * rate_hz)
    edges_hz = 2 ** np.arange(np.log2(_LOWEST_HZ), np.log2(top_hz), 1 / _BANDS_PER_OCTAVE)
    edges = np.unique(np.round(edges_hz * size / rate_hz).astype(int))

    def by_band(bins: np.ndarray) -> np.ndarray:
        return np.add.reduceat(bins, edges)[:-1]

    bin_power = np.abs(before) ** 2 + 1e-30
    power = by_band(bin_power)
    ratio = by_band(after * before.conj()) / power
    explained = power * np.abs(ratio) ** 2
    unexplained = np.abs(by_band(np.abs(after) ** 2) - explained)
    doubt = unexplained + _BEST_ERROR * (explained + _FAINT * explained.max()) + 1e-30
    freq_hz = by_band(bin_power * fft.rfftfreq(size, 1 / rate_hz)) / power
    # What the source has and the result lacks drags the ratio down, and no averaging mends that.
    coherence = explained / (explained + doubt)
    weight = coherence**4 * np.sqrt(explained / doubt / _BANDS_PER_OCTAVE)
    return Transfer(freq_hz, ratio, weight, power)


def measured(
    transfers: Sequence[Transfer], points_hz: tuple[float, ...], rate_hz: float
) -> dict[str, tuple[float, ...]]:
    """The filter and the high-passes that these show, leaving out the gain and delay of each.

    Where they show little, the filter stays flat and smooth.
    """
    points, count = len(points_hz), len(transfers)
    freq_hz, ratio, weight, _ = (np.concatenate(each) for each in zip(*transfers, strict=True))
    owner = np.repeat(np.arange(count), [len(each.ratio) for each in transfers])
    shapes = np.array(
        [log_response(points_hz, tuple(one), freq_hz, rate_hz) for one in np.eye(points)]
    )
    ratio = np.where(ratio == 0, 1, ratio)
    phase_share = 1 / (1 + (freq_hz / _CONVERTER_HZ) ** 4)

    def errors(vector: Floats) -> Floats:
        filter_db, gains, delays, corners_hz = np.split(vector, np.cumsum([points, count, count]))
        change = np.einsum("i,ij->j", filter_db, shapes)
        model = np.exp(change + gains[owner] - 2j * np.pi * freq_hz / rate_hz * delays[owner])
        for corner_hz in corners_hz:
            model *= 1j * freq_hz / (1j * freq_hz + abs(corner_hz))
        misfit = weight * np.log(model / ratio)
        prior = filter_db / _FLAT_SPREAD_DB, np.diff(filter_db, 2) / _SMOOTH_SPREAD_DB
        return np.concatenate([misfit.real, misfit.imag * phase_share, *prior, corners_hz / 100])

    gains = [
        np.average(np.log(np.abs(t.ratio) + 1e-30), weights=t.weight + 1e-30) for t in transfers
    ]
    start = np.concatenate([np.zeros(points), gains, np.zeros(count), [8, 12]])
    best = optimize.least_squares(errors, start, max_nfev=20).x
    found = {
        "filter_db": best[:points] - np.interp(1_000, points_hz, best[:points]),
        "highpass_hz": np.abs(best[-2:]),
    }
    limits = limits_of(CaptureV2)
    return {name: tuple(found[name].clip(*limits[name][:2]).tolist()) for name in found}
