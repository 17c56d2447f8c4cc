"""The order of a fit: several rough starts, the best of them extended, and that one pruned."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import partial
from operator import attrgetter

import numpy as np

from . import starts
from .pruning import pruned
from .search import Candidate, Search
from .unknowns import Guess

Progress = Callable[[str, float], None]

_COLOUR = {
    "filter_db": 2,
    "delays_frames": 0.5,
    "lags_rad": 0.5,
}  # and how far each is nearly linear
_COST = attrgetter("cost")
_MOST_ANCHORS = 5
_HOPELESS = 2  # times the best one's error
_ONE_GAIN_DB = 1.5  # takes that seem closer than this may differ by the model's faults alone
_DECISIVE = 2  # how many times worse one gain for all takes must be


def choose(
    rough: Search, full: Search, plain: Guess, pool: Executor, progress: Progress
) -> Candidate:
    """Candidates are bettered side by side, so that one's Python runs during another's playing."""
    progress("kinds of compressor", 0)
    colour = _colour(rough, plain)
    field = sorted(pool.map(partial(_set_out, rough, plain, colour), starts.KINDS), key=_COST)
    # The test signal drives a unit so hard that, without a curve and a ceiling, all do as badly.
    if not rough.has_test_signal:
        full.anchor(field[0].guess)
        field = _finalists(pool.map(partial(_judged, full), field))

    progress("extensions", 0.3)
    rough.anchor(field[0].guess)
    field = _finalists(pool.map(partial(_extended, rough), field))
    if not _gains_differ(rough, field[0]):
        field = [_at_one_gain(each) for each in field]

    progress("dynamics, sample by sample", 0.5)
    full.anchor(field[0].guess)
    best, *_ = _finalists(pool.map(partial(_further, full, rounds=2), field))
    best = _further(full, best, rounds=3)

    progress("cross-validation", 0.8)
    best = pruned(full, best)
    full.anchor(best.guess)
    best = _further(full, best, rounds=5)
    progress("cross-validation", 1)
    return best


def _colour(search: Search, plain: Guess) -> Guess:
    """Anchor the search, again and again if the unit's filter or delay is far from the anchor's."""
    usual: Guess = {**plain, **starts.KINDS[0]}
    search.anchor(anchor := usual)
    for _ in range(_MOST_ANCHORS):
        guess = search.better(anchor, usual, {*starts.LEVELS, *_COLOUR}, rounds=3).guess
        if all(np.abs(np.subtract(guess[k], anchor[k])).max() < _COLOUR[k] for k in _COLOUR):
            break
        search.anchor(anchor := guess)
    return {name: anchor[name] for name in _COLOUR}


def _set_out(search: Search, plain: Guess, colour: Guess, kind: Guess) -> Candidate:
    usual = {**plain, **kind, "smoother_exponent": starts.USUAL_EXPONENT}
    offsets = {"offsets_db"} if len(plain["offsets_db"]) > 1 else set()
    levelled = search.better({**plain, **colour, **kind}, usual, starts.LEVELS | offsets, rounds=3)
    free = {*starts.ALWAYS, *offsets}.union(*starts.EXTENSIONS.values()) - starts.LATE
    return search.better(levelled.guess, usual, free, rounds=5)


def _judged(full: Search, rough: Candidate) -> Candidate:
    """With its cost on every sample. A rough search misses peaks, and that favours some kinds."""
    names = starts.LEVELS | (rough.free & {"offsets_db"})
    error = full.better(rough.guess, rough.usual, names, rounds=2).error
    return rough._replace(cost=rough.cost * error / (rough.error + 1e-30))


def _extended(search: Search, candidate: Candidate) -> Candidate:
    late = starts.late_start(candidate.guess, search.wet_peak)
    guess, usual = ({**each, **late} for each in (candidate.guess, candidate.usual))
    opened = candidate._replace(guess=guess, usual=usual, free=candidate.free | starts.LATE)
    return _further(search, opened, rounds=8)


def _gains_differ(search: Search, apart: Candidate) -> bool:
    if np.ptp(apart.guess["offsets_db"]) < _ONE_GAIN_DB:
        return False
    together = _further(search, _at_one_gain(apart), rounds=8)
    return together.unheard_error > _DECISIVE * apart.unheard_error


def _at_one_gain(candidate: Candidate) -> Candidate:
    gain_db = candidate.guess["post_gain_db"] + float(np.mean(candidate.guess["offsets_db"]))
    shared = candidate.fixed({"offsets_db": candidate.usual["offsets_db"]})
    return shared._replace(guess={**shared.guess, "post_gain_db": gain_db})


def _further(search: Search, candidate: Candidate, rounds: int) -> Candidate:
    return search.better(candidate.guess, candidate.usual, candidate.free, rounds)


def _finalists(field: Iterable[Candidate]) -> list[Candidate]:
    """The best, and the next if it stands a chance."""
    best, *rest = sorted(field, key=_COST)
    return [best, *(each for each in rest[:1] if each.cost < _HOPELESS * best.cost)]
