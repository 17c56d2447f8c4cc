"""Bettering a guess at a capture, and telling how it would do on audio that it has not heard."""

import math
from collections.abc import Collection, Sequence
from concurrent.futures import Executor
from typing import NamedTuple, Self

import numpy as np

from ..._models.capture.blocks import Floats
from ..._native import lib
from .marquardt import Minimum, minimise
from .takes import Take
from .trial import Batch, Trial
from .unknowns import AFTER_THE_ENGINE, Guess, Unknowns, capture_of
from .validation import Outlook, outlook

_FOLDS = 8
_LEAST_COUNTED_S = 5
_FACTS_PER_S = 6  # roughly how many independent things a second of audio says about a compressor


class Effort(NamedTuple):
    rate_hz: float
    """The model hears about so many frames of each second."""

    judged_frames: int


ROUGH = Effort(8_000, 6_000)
FULL = Effort(math.inf, 16_000)


class Candidate(NamedTuple):
    guess: Guess
    usual: Guess
    """What the guess was held back toward."""

    free: frozenset[str]
    """The names that were fitted."""

    minimum: Minimum
    cost: float
    """The error, and what holds the guess back."""

    error: float
    unheard_error: float
    """By cross-validation."""

    def fixed(self, values: Guess) -> Self:
        return self._replace(guess={**self.guess, **values}, free=self.free - set(values))


class Search:
    def __init__(
        self, takes: Sequence[Take], rate_hz: float, effort: Effort, pool: Executor
    ) -> None:
        stride = max(round(rate_hz / effort.rate_hz), 1)
        self._heard_rate_hz, self._pool = rate_hz / stride, pool
        self.wet_peak = max(float(np.abs(take.wet[take.usable()]).max()) for take in takes)
        self.has_test_signal = any(take.layout for take in takes)
        frames = np.array([take.usable().sum() for take in takes])
        self._facts = _FACTS_PER_S * max(frames.sum() / rate_hz, _LEAST_COUNTED_S)
        # A long take counts for more than a short one, but not in proportion.
        self._shares = np.sqrt(frames) / np.sqrt(frames).sum()
        self._trials: list[Trial] = []
        fold_sizes: list[int] = []
        for take, share in zip(takes, self._shares, strict=True):
            folds = max(round(_FOLDS * share), 1)
            fold_frames = int(max(effort.judged_frames * share, 500) / folds)
            self._trials.append(Trial(take, rate_hz, folds * fold_frames, stride))
            fold_sizes += folds * [fold_frames]
        self._fold_ends: list[int] = np.cumsum(fold_sizes).tolist()

    def anchor(self, guess: Guess) -> None:
        """Guesses whose filter and delays are near this one's are judged best."""
        captures = [capture_of(guess)] * len(self._trials)
        each_take = guess["delays_frames"], guess["lags_rad"], guess["offsets_db"]
        list(self._pool.map(Trial.anchor, self._trials, captures, *each_take))

    def better(self, guess: Guess, usual: Guess, free: Collection[str], rounds: int) -> Candidate:
        unknowns = Unknowns(guess, free, usual)

        def residuals(vectors: Floats) -> Floats:
            errors = self._errors([unknowns.guess(vector) for vector in vectors])
            # The worse a guess explains the audio, and the less audio, the more it is held back.
            caution = np.sqrt(np.einsum("ij,ij->i", errors, errors) / self._facts)
            return np.hstack([errors, caution[:, None] * unknowns.surprises(vectors)])

        best = minimise(residuals, unknowns.start, unknowns.bounds, rounds)
        error = float(np.square(best.residuals[: self._fold_ends[-1]]).sum())
        unheard = error * outlook(best.residuals, best.slopes, self._fold_ends).optimism
        cost, guess = float(np.square(best.residuals).sum()), unknowns.guess(best.guess)
        return Candidate(guess, usual, frozenset(free), best, cost, error, unheard)

    def outlook_with(self, candidate: Candidate, fixed: Guess) -> Outlook:
        """If these numbers were set so, and the others fitted again."""
        [errors] = self._errors([{**candidate.guess, **fixed}])
        residuals = np.append(errors, candidate.minimum.residuals[len(errors) :])
        moving = ~Unknowns(candidate.guess, candidate.free, candidate.usual).among(fixed)
        return outlook(residuals, candidate.minimum.slopes[moving], self._fold_ends)

    def _errors(self, guesses: Sequence[Guess]) -> Floats:
        """A row for each guess, of one take after another."""
        keys = [tuple(v for k, v in g.items() if k not in AFTER_THE_ENGINE) for g in guesses]
        different = dict(zip(keys, guesses, strict=True))
        places = {key: place for place, key in enumerate(different)}
        owners, waiting, plays = [places[key] for key in keys], list(different.values()), []
        for start in range(0, len(waiting), lib.AFX_CAPTURE_GUESSES):
            captures = map(capture_of, waiting[start : start + lib.AFX_CAPTURE_GUESSES])
            batch = Batch.of(list(captures), self._heard_rate_hz)
            plays.append([self._pool.submit(trial.play, batch) for trial in self._trials])
        filter_db, delays, lags, offsets_db = (
            np.array([g[k] for g in guesses]) for k in AFTER_THE_ENGINE
        )
        errors = []
        for k, trial in enumerate(self._trials):
            played = np.vstack([each[k].result() for each in plays])[owners]
            linear = np.column_stack([filter_db, delays[:, k], lags[:, k]])
            errors.append(trial.errors(played, linear, offsets_db[:, k]) * np.sqrt(self._shares[k]))
        return np.hstack(errors)
