"""The one string that best explains the partials.

Partial n of a stiff string lies at n f sqrt(1 + B n^2) (Fletcher 1964). The pitch is that of the
first, whether or not it sounds. On synthetic strings from B0 to E6, with no fundamental and with
hum and hiss each 20 dB down, the tuner is within 1 cent after half a second (tests/tuner).
"""

import numpy as np

from .hum import is_hum, may_be_hum, pull_of_hum
from .partials import Floats, Partials, find_partials

LOWEST_HZ, HIGHEST_HZ = 26.0, 2200.0
SILENCE = 10 ** (-90 / 20)
STIFFNESSES = np.array([0, 3e-5, 7e-5, 1.3e-4, 2e-4, 3e-4, 4.5e-4, 7e-4, 1e-3, 1.5e-3])
"""The values of B to try."""
USUAL_STIFFNESS = 5e-4
ANCHORS, ANCHOR_NUMBERS = 4, np.arange(1, 11)
"""Each of the strongest few partials is tried as each of these."""
HUM_SAY = 0.15
"""How much a partial counts towards the choice of note, if it may be hum."""
HUM_LEVEL = 0.1
"""Beside the strongest partial, as far as the fit's weights assume."""
LEAST_EXPLAINED = 0.7
LEAST_OWN = 0.03
LEAST_POWER = 0.1
"""The string's share of all that is heard."""
LEAST_OVER_FLOOR = 9.0


def find_pitch_hz(audio: Floats, rate_hz: float) -> float | None:
    """Of WINDOW_S of one channel. None for silence, noise, hum and most chords."""
    audio = audio - audio.mean()
    power = np.mean(audio**2)
    if not SILENCE**2 < power < np.inf:
        return None
    partials = find_partials(audio, rate_hz)
    if not len(partials.hz):
        return None
    numbers = _without_chords(_number(partials), partials.amplitude)
    string = partials.only(numbers > 0)
    if np.sum(string.amplitude**2) / 2 < LEAST_POWER * power:
        return None
    if np.max(string.amplitude / string.floor) < LEAST_OVER_FLOOR:
        return None
    pitch_hz = _fit_hz(string, numbers[numbers > 0])
    return None if is_hum(pitch_hz, string) else pitch_hz


def _number(partials: Partials) -> Floats:
    """Each partial's place in the best series, from 1; or 0 if it has none."""
    credit = np.where(may_be_hum(partials), HUM_SAY, 1)
    say = credit * partials.amplitude**0.8
    say /= say.sum()
    anchors_hz = partials.hz[np.argsort(-say)[:ANCHORS]]
    anchor_hz, n, b = (
        grid.reshape(-1, 1) for grid in np.meshgrid(anchors_hz, ANCHOR_NUMBERS, STIFFNESSES)
    )
    series_hz = anchor_hz / (n * np.sqrt(1 + b * n**2))  # one a row, as is all below

    squared = (partials.hz / series_hz) ** 2
    places = np.sqrt(2 * squared / (1 + np.sqrt(1 + 4 * b * squared)))
    numbers = np.maximum(np.rint(places), 1)
    slack_hz = np.minimum(1.5 + 0.006 * partials.hz, 0.1 * series_hz)
    fits = np.exp(-(((places - numbers) * series_hz / slack_hz) ** 4))
    explained = fits @ say

    # An octave down explains as much, but with twice the numbers and gaps between them.
    mean_number = (fits * numbers) @ say / explained
    expected = np.rint(2 * mean_number - 1)
    filled = np.minimum((fits * (numbers <= expected[:, None])) @ credit / expected, 1)
    score = explained * filled**0.15 / mean_number**0.15 * (1 - 10 * b[:, 0])
    playable = (series_hz[:, 0] > LOWEST_HZ) & (series_hz[:, 0] < HIGHEST_HZ)
    best = np.argmax(score * playable)
    is_one_string = playable[best] and explained[best] >= LEAST_EXPLAINED
    chosen: Floats = numbers[best] * (fits[best] > 0.5) * is_one_string
    return chosen


def _without_chords(numbers: Floats, amplitude: Floats) -> Floats:
    """Two notes pass for one far under both, but that has no partials of its own.

    A power chord is taken as its root, and any other pair as nothing.
    """

    def is_pair(low: int, high: int) -> bool:
        own = amplitude[(numbers % low > 0) & (numbers % high > 0)].sum()
        return bool(numbers.max() >= 6 and own < LEAST_OWN * amplitude[numbers > 0].sum())

    if is_pair(3, 4) or is_pair(3, 5) or is_pair(4, 5):
        return np.zeros_like(numbers)
    return np.where(numbers % 2 == 0, numbers / 2, 0) if is_pair(2, 3) else numbers


def _fit_hz(string: Partials, numbers: Floats) -> float:
    """(f_n / n)^2 is a straight line in n^2. Each partial counts as far as it can be trusted."""
    hz, amplitude, floor, _ = string
    blur = floor + HUM_LEVEL * amplitude.max() * pull_of_hum(hz)
    doubt = np.hypot(3 * blur / amplitude / hz, 3e-5 * numbers)
    scale_hz = hz[0] / numbers[0]
    heights = np.append((hz / numbers / scale_hz) ** 2, 0)
    # The last row holds B near 0 when the partials are too few to tell.
    terms = np.vstack([np.column_stack([np.ones(len(hz)), numbers**2 - 1]), [0, 1]])
    weights = trust = 1 / np.append(doubt, USUAL_STIFFNESS)
    for _ in range(6):  # each round heeds the stray ones less
        line = np.linalg.lstsq(terms * weights[:, None], heights * weights, rcond=None)[0]
        weights = trust / np.hypot(1, (heights - terms @ line) * trust / 2)
    return float(scale_hz * np.sqrt(line[0]))
