"""Which audio is kept out of a fit, and what is said of the score on it."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import chirp

from analogfx._capture.fit.holdout import Audition, takes_of
from analogfx._capture.fit.pairs import Pair
from analogfx._capture.fit.report import score_lines
from analogfx._capture.signal.score import make_signal
from analogfx._host.playback.phrase import guitar_phrase
from tests.support.signals import noise, times_s

RATE_HZ = 16_000
NOTE_FRAMES = RATE_HZ // 4


def notes(seconds):
    """They swell by 20 dB along the way, and none falls silent."""
    forces = np.geomspace(0.05, 0.5, round(4 * seconds))
    shape = np.outer(forces, np.exp(-6 * times_s(0.25, RATE_HZ))).ravel()
    return shape * noise(0, len(shape))


def pairs_of(*drys):
    fixed = {"rate_hz": RATE_HZ, "delay_frames": 0, "inverted": False, "notes": (), "warnings": ()}
    return [
        Pair(dry_path=Path("dry"), wet_path=Path(f"wet{n}"), dry=dry, wet=np.tanh(dry), **fixed)
        for n, dry in enumerate(drys)
    ]


def report(*drys, error=lambda wet: 0.1 * wet):
    pairs = pairs_of(*drys)
    both = zip(pairs, takes_of(pairs), strict=True)
    return score_lines([Audition(pair, take, pair.wet + error(pair.wet)) for pair, take in both])


@pytest.mark.parametrize(
    ("lengths_s", "held_s"),
    [
        ([40], [5]),
        ([6], [2]),
        ([10, 10], [1.25, 1.25]),
        ([3, 3], [1, 1]),
        ([8, 2, 0.5], [2, 0, 0]),
        ([36, 4], [4.5, 1]),
        ([5.75], [0]),
        ([2.5, 2.5, 2.5, 4], [0, 0, 0, 0]),
    ],
)
def test_an_eighth_is_held_out_but_two_seconds_at_least_or_else_nothing(lengths_s, held_s):
    takes = takes_of(pairs_of(*map(notes, lengths_s)))
    assert [np.sum(~take.usable()) / RATE_HZ for take in takes] == pytest.approx(held_s, abs=0.02)


def test_pauses_do_not_count():
    def spaced(seconds):
        rows = notes(seconds).reshape(-1, NOTE_FRAMES)
        return np.pad(rows, ((0, 0), (0, NOTE_FRAMES))).ravel()

    assert not takes_of(pairs_of(spaced(5)))[0].held_out
    (take,) = takes_of(pairs_of(spaced(8)))
    assert np.count_nonzero(take.dry[~take.usable()]) == pytest.approx(2 * RATE_HZ, rel=0.01)


def test_the_spans_begin_at_attacks_and_hold_whole_notes_both_loud_and_quiet():
    (take,) = takes_of(pairs_of(notes(12)))
    assert len(take.held_out) >= 3
    for span in take.held_out:
        assert -span.start % NOTE_FRAMES <= 0.01 * RATE_HZ
        assert len(span) > 2 * NOTE_FRAMES
    levels = [take.dry[span].std() for span in take.held_out]
    assert max(levels) > 3 * min(levels)


def test_the_test_signal_alone_gives_a_score():
    assert float(report(make_signal(RATE_HZ).astype(float))[0].split()[1]) >= 2


def test_a_short_pair_is_listed_without_a_score_and_is_left_out_of_the_total():
    lines = report(notes(8), notes(8), notes(1), error=lambda wet: wet / len(wet) * 0.8 * RATE_HZ)
    text = "\n".join(lines)
    assert re.search(r"wet2 +too short to score", text)
    assert re.search(r"all +0.01 ", text)
    assert max(map(len, lines)) < 80


def test_the_worst_span_is_given_with_its_place():
    text = " ".join(report(notes(12), error=lambda w: np.r_[w[: len(w) // 3], 0 * w][: len(w)] / 2))
    esr, stop_s = re.search(r"worst .* ESR of ([\d.]+): wet0, .* to ([\d.]+) s", text).groups()
    assert float(esr) == 0.25
    assert float(stop_s) <= 4
    assert "other material to score worse" in text


TIME_S = times_s(8, RATE_HZ)


@pytest.mark.parametrize(
    ("dry", "is_music"),
    [
        (lambda: chirp(TIME_S, 20, 8, 7000, "logarithmic"), False),
        (lambda: np.sin(6000 * TIME_S) * (1 + TIME_S // 0.5) / 16, False),
        (lambda: np.sin(600 * TIME_S) + np.sin(6000 * TIME_S), False),
        (lambda: notes(8), True),
        (lambda: guitar_phrase(RATE_HZ).ravel().astype(float), True),
    ],
    ids=["sweep", "steps", "two tones", "drums", "guitar"],
)
def test_a_score_on_tones_is_said_to_tell_little_about_music(dry, is_music):
    text = " ".join(report(dry(), notes(1)))
    assert "ESR" in text
    assert ("tells little about music" in text) != is_music
