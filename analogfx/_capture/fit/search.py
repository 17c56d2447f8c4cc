"""The best capture so far, and the steps that better it."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np

from ..._models.capture.design import Floats
from ..._models.capture.model import LIMITS, NO_CEILING_DB, Capture
from ..._native import lib
from . import response, survey
from .marquardt import minimise
from .takes import Take
from .trial import Batch, Trial, replay
from .unknowns import Unknowns

Progress = Callable[[str, float], None]
"""Called with the stage's name and the share of the whole fit that is done."""

ROUNDS = {"gains": 2, "dynamics": 8, "waveform": 8, "polish": 8}
_JUDGED_FRAMES = 30_000
_FACTS_PER_S = 20  # roughly how many independent things a second of audio says about a compressor
_MAX_DELAY_FRAMES = 32
_CEILING_MUST_SAVE = 1.25  # times the error; a ceiling that was never reached would be a guess


class Search:
    def __init__(
        self, takes: Sequence[Take], rate_hz: float, pool: Executor, progress: Progress
    ) -> None:
        self._takes, self._rate_hz, self._pool, self._progress = takes, rate_hz, pool, progress
        self._rounds_done = 0
        self.coverage = survey.coverage(takes, rate_hz)
        self._least = {"smoother_weights": 1e-3}
        progress("filter and curve", 0)
        frames = np.array([take.usable().sum() for take in takes])
        self._facts = _FACTS_PER_S * frames.sum() / rate_hz
        self._shares = np.sqrt(np.sqrt(frames) / np.sqrt(frames).sum())
        hop_frames = _next_prime(sum(len(take.dry) for take in takes) // _JUDGED_FRAMES)
        self._trials = [Trial(take, rate_hz, hop_frames) for take in takes]
        self.delays_frames = np.zeros(len(takes))
        self.capture = _first_guess(takes, rate_hz)
        self._refilter()

    def extend(self) -> tuple[str, ...]:
        """Switch on the extensions that the takes can tell of, and return their names.

        Each starts where it acts: elsewhere it would have no slope to follow.
        """
        peak = max(np.abs(take.wet[take.usable()]).max() for take in self._takes)
        ceiling_db = float(np.clip(20 * np.log10(peak) + 1, -60, NO_CEILING_DB))
        self._least["ceiling_db"] = ceiling_db - 4  # the output capacitor can overshoot it a little
        starts: dict[str, Any] = {"feedback": 0.3, "smoother_exponent": -0.3}
        starts |= {"emphasis_db": 0, "emphasis_hz": 1_000}
        starts |= {"ceiling_db": ceiling_db, "ceiling_knee": 0.3}
        level_db, gain_db = self.capture.curve_level_db, np.array(self.capture.curve_gain_db)
        knee_db = level_db[np.flatnonzero(gain_db > gain_db.max() - 1)[-1]]
        if (
            self.coverage.level_db[0] < knee_db - 12
        ):  # these are reckoned from rest, so the unit must have rested
            starts |= {"release_haste": 0}
            starts |= {"detector_floor_db": max(knee_db - 6, -120), "detector_reach_db": 15}
        self.capture = replace(self.capture, **starts)
        return tuple(starts)

    def adjust(self, stage: str, names: Sequence[str], envelopes: bool = False) -> None:
        """Levenberg-Marquardt on these fields; on the waveform, also on each take's delay."""
        unknowns = Unknowns(self.capture, names, self._least)
        count, last_round = len(unknowns.start), self._rounds_done + ROUNDS[stage]
        delays = self.delays_frames[: 0 if envelopes else None]
        # The worse the model explains the audio, and the less audio, the more it is held back.
        caution = np.sqrt(self._cost(self.capture, envelopes) / self._facts)

        def residuals(vectors: Floats) -> Floats:
            own, delays = vectors[:, :count], vectors[:, count:]
            captures = [unknowns.capture(vector) for vector in own]
            surprises = caution * np.array(list(map(unknowns.surprise, own, captures)))
            errors = self._errors(captures, None if envelopes else delays)
            return np.hstack([*errors, surprises, caution * delays])

        def on_round() -> None:
            self._rounds_done += 1
            self._progress(stage, self._rounds_done / sum(ROUNDS.values()))

        reach = np.full(len(delays), _MAX_DELAY_FRAMES)
        bounds = np.append(unknowns.bounds[0], -reach), np.append(unknowns.bounds[1], reach)
        start = np.append(unknowns.start, delays)
        best = minimise(residuals, start, bounds, ROUNDS[stage], on_round)
        self.capture = unknowns.capture(best[:count])
        delays[:] = best[count:]
        self._rounds_done = last_round - 1
        on_round()

    def drop_idle_ceiling(self) -> bool:
        without = replace(self.capture, ceiling_db=NO_CEILING_DB, ceiling_knee=Capture.ceiling_knee)
        if idle := self._cost(without) < _CEILING_MUST_SAVE * self._cost(self.capture):
            self.capture = without
        return idle

    def refine_filter(self) -> None:
        """With the gain's movement explained, what is left between model and unit is filter."""
        transfers = []
        for take, delay_frames in zip(self._takes, self.delays_frames, strict=True):
            played = replay(self.capture, take.dry, self._rate_hz, delay_frames)
            usable = take.usable()
            for part in (slice(None), _sweep(take)) if take.layout else (slice(None),):
                pair = (played * usable)[part], np.where(usable, take.wet, 0)[part]
                transfers.append(response.deconvolve(*pair, self._rate_hz))
        self.capture = response.corrected(self.capture, transfers, corners=False)
        self._refilter()

    def _refilter(self) -> None:
        for trial in self._trials:
            trial.filter_as(self.capture)

    def _cost(self, capture: Capture, envelopes: bool = False) -> float:
        errors = self._errors([capture], None if envelopes else self.delays_frames[None])
        return float(np.square(np.hstack(errors)).sum())

    def _errors(self, captures: Sequence[Capture], delays: Floats | None) -> list[Floats]:
        """For each take, a row for each capture: on the waveform, or the envelope if no delays."""
        size = lib.AFX_CAPTURE_GUESSES
        batches = [Batch.of(captures[k : k + size]) for k in range(0, len(captures), size)]
        errors = []
        for k, trial in enumerate(self._trials):
            played = trial.play(batches, delays is None, self._pool)[: len(captures)]
            if delays is None:
                errors.append(trial.envelope_errors(played))
            else:
                errors.append(trial.waveform_errors(played, delays[:, k]))
            errors[k] *= self._shares[k]
        return errors


def _first_guess(takes: Sequence[Take], rate_hz: float) -> Capture:
    level_db, gain_db = survey.static_curve(takes, rate_hz)
    agreement = sum(np.sum((take.dry * take.wet)[take.usable()]) for take in takes)
    points_hz = tuple(hz for hz in response.POINTS_HZ if hz < rate_hz / 2)
    limits = LIMITS["curve_gain_db"]
    capture = Capture(
        rate_hz=rate_hz,
        polarity=-1 if agreement < 0 else 1,
        filter_hz=points_hz,
        filter_db=(0,) * len(points_hz),
        curve_level_db=tuple(level_db),
        curve_gain_db=tuple((gain_db - gain_db[0]).clip(limits.low, limits.high)),
        post_gain_db=gain_db[0],
        highpass_hz=(2, 4),
    )
    sweeps = [
        response.deconvolve(take.dry[part], capture.polarity * take.wet[part], rate_hz)
        for take in takes
        if take.layout and take.usable()[part := _sweep(take)].all()
    ]
    return response.corrected(capture, sweeps, corners=True) if sweeps else capture


def _sweep(take: Take) -> slice:
    """With some of the silence after it, in which the filter rings out."""
    assert take.layout
    return slice(take.layout.sweep.start, take.layout.sweep.stop + round(0.2 * take.layout.rate_hz))


def _next_prime(number: int) -> int:
    """A hop of a prime length does not keep landing on one phase of the test tone."""
    number = max(number, 11)
    while any(number % divisor == 0 for divisor in range(2, int(number**0.5) + 1)):
        number += 1
    return number
