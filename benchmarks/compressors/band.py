"""Synthesised music, with another tempo, key, balance, brightness and dynamics for each seed."""

import numpy as np
from scipy import signal

from .blocks import from_db

SCALES = ((0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 10))
STEPS = 8  # to the bar


def clip(seed, seconds, rate_hz):
    """Drums, bass, chords and a lead, as mono float64 that peaks at -3 dBFS."""
    band = _Band(np.random.default_rng(seed), seconds, rate_hz)
    parts_db = (band.drums(), 0), (band.bass(), -2), (band.chords(), -3), (band.lead(), -4)
    mix = sum(
        part / (part.std() or 1) * from_db(level_db + band.random.uniform(-5, 5))
        for part, level_db in parts_db
    )
    return at_peak(mix * band.dynamics())


def at_peak(audio, peak_db=-3):
    return from_db(peak_db) * audio / abs(audio).max()


class _Band:
    def __init__(self, random, seconds, rate_hz):
        self.random, self.rate_hz = random, rate_hz
        self.frames = round(seconds * rate_hz)
        self.step_frames = round(rate_hz * 30 / random.uniform(75, 160))
        self.steps = -(-self.frames // self.step_frames)
        self.key_hz = 36.7 * 2 ** (random.integers(10) / 12)
        self.scale = SCALES[random.integers(2)]
        self.roots = random.integers(6, size=self.steps // STEPS + 1)
        self.rolloff = random.uniform(0.8, 2)  # of the partials: 1 is a sawtooth's
        self.accents_db = random.uniform(3, 10)

    def drums(self):
        time_s = np.arange(round(0.5 * self.rate_hz)) / self.rate_hz
        uniform = self.random.uniform
        cycles = uniform(42, 65) * time_s - 2.5 * np.expm1(-time_s / 0.025)
        kick = np.sin(2 * np.pi * cycles) * np.exp(-time_s / uniform(0.04, 0.1))
        shell = 0.5 * np.sin(2 * np.pi * uniform(160, 240) * time_s)
        snare_decay = np.exp(-time_s / uniform(0.03, 0.08))
        hat_decay = np.exp(-time_s / uniform(0.01, 0.05)) * 0.2 / self.rolloff**2

        def hiss(kind, corner_hz):
            sections = signal.butter(2, min(2 * corner_hz / self.rate_hz, 0.8), kind, output="sos")
            return signal.sosfilt(sections, self.random.normal(size=len(time_s)))

        def snare(_):
            return snare_decay * (shell + 0.5 * hiss("lowpass", 7000 / self.rolloff))

        return (
            self._part([1, 0, 0.1, 0.3, 0.8, 0.3, 0, 0.2], lambda _: kick)
            + self._part([0, 0, 1, 0, 0, 0.1, 1, 0.2], snare)
            + self._part([0.9], lambda _: hat_decay * hiss("highpass", 6000))
        )

    def bass(self):
        decay_s = self.random.uniform(0.2, 1)

        def note(root):
            return self._note(root + self.random.choice([0, 0, 4, 7]), 1.9, decay_s)

        return self._part([1, 0, 0.7, 0, 0.9, 0, 0.6, 0], note)

    def chords(self):
        decay_s = self.random.uniform(0.3, 2)

        def chord(root):
            return sum(self._note(root + degree, 3.8, decay_s) for degree in (14, 18, 23))

        return self._part([1, 0, 0, 0.3, 0.6, 0, 0, 0], chord)

    def lead(self):
        def note(root):
            degree = 21 + root + self.random.integers(8)
            return self._note(degree, self.random.uniform(0.7, 2), 1.5, attack_s=0.02)

        return self._part([0.55], note)

    def dynamics(self):
        """A gain for each bar. One bar in three is much quieter."""
        bars = np.arange(len(self.roots))
        levels_db = self.random.uniform(-3, 0, len(bars))
        levels_db[bars % 3 == self.random.integers(1, 3)] -= self.random.uniform(7, 18)
        edges = (bars[:, None] + [0, 0.97]) * STEPS * self.step_frames
        return np.interp(np.arange(self.frames), edges.ravel(), from_db(levels_db).repeat(2))

    def _part(self, chances, sound):
        """Plays `sound(the bar's root)` on each step by its chance, a little late, as people do."""
        track = np.zeros(self.frames)
        for step, chance in enumerate(np.resize(chances, self.steps)):
            if self.random.random() < chance:
                start = step * self.step_frames + self.random.integers(self.rate_hz // 100)
                force = from_db(-self.random.uniform(0, self.accents_db))
                room = track[start:]
                audio = sound(self.roots[step // STEPS])[: len(room)]
                room[: len(audio)] += force * audio
        return track

    def _note(self, degree, steps, decay_s, attack_s=0.003):
        """A string, whose higher partials die sooner."""
        octave, place = divmod(degree, len(self.scale))
        freq_hz = self.key_hz * 2 ** (octave + self.scale[place] / 12)
        time_s = np.arange(round(steps * self.step_frames), dtype=np.float32) / self.rate_hz
        audio = np.zeros_like(time_s)
        for n in range(1, min(12, int(0.45 * self.rate_hz / freq_hz)) + 1):
            phase = float(2 * np.pi * n * freq_hz) * time_s + self.random.uniform(0, 2 * np.pi)
            audio += np.sin(phase) * np.exp(-time_s * (0.75 + n / 4) / decay_s) / n**self.rolloff
        return audio * np.minimum(time_s / attack_s, 1) * np.minimum(time_s[::-1] / 0.02, 1)
