"""The input on which the compressors are compared with ngspice."""

from dataclasses import dataclass

import numpy as np

from tests.support.signals import times_s

RANGE_NEPERS = 4.6  # 40 dB


@dataclass(frozen=True)
class Swell:
    """Two tones that rise by 40 dB to a crest, then fall, so that the release is seen too.

    ngspice gets the formula itself: a table of samples would bring its own interpolation error.
    """

    peak: float
    crest_s: float
    seconds: float
    freqs_hz: tuple[float, float] = (220, 3130)

    def samples(self, rate_hz):
        time = times_s(self.seconds, rate_hz)
        envelope = np.exp(
            -RANGE_NEPERS * np.cos(np.pi / 2 * np.minimum(time / self.crest_s, 2)) ** 2
        )
        tones = sum(np.sin(2 * np.pi * freq_hz * time) for freq_hz in self.freqs_hz)
        return self.peak / 2 * envelope * tones

    def formula(self, full_scale_v):
        cosine = f"cos({np.pi / 2}*min(time/{self.crest_s},2))"
        envelope = f"exp(-{RANGE_NEPERS}*{cosine}*{cosine})"
        tones = "+".join(f"sin({2 * np.pi * freq_hz}*time)" for freq_hz in self.freqs_hz)
        return f"{full_scale_v * self.peak / 2}*{envelope}*({tones})"
