"""The whole command, through real PortAudio, on ALSA's file device."""

import numpy as np
import pytest

from analogfx import Chain
from tests.support.host import finished
from tests.support.signals import difference_db, noise, tone

SECONDS = 0.5
FADE_S = 0.02


def play(card, *arguments):
    """The output from its first sound on, and what was printed."""
    result = finished("run", *arguments, "--seconds", SECONDS, environment=card.environment)
    assert (result.returncode, result.stderr) == (0, "")
    heard = card.heard()
    return heard[np.flatnonzero(heard[:, 0])[0] :], result.stdout


def assert_equal_between_the_fades(heard, expected, rate_hz=48_000):
    start, end = round(FADE_S * rate_hz), round(SECONDS * rate_hz)
    lead = np.flatnonzero(expected[:, 0])[0]
    assert np.abs(expected[start:end]).max() > 0.01
    for channel in range(heard.shape[1]):
        np.testing.assert_array_equal(
            heard[start - lead : end - lead, channel],
            expected[start:end, channel % expected.shape[1]],
        )


@pytest.mark.parametrize(
    ("rate_hz", "options"),
    [
        (48_000, []),
        (48_000, ["--callback", "python"]),
        (44_100, ["--rate", 44_100, "--block", 64]),
        (96_000, ["--rate", 96_000]),
    ],
)
def test_one_input_reaches_both_outputs_as_chain_process_gives_it(card, rate_hz, options):
    dry = noise(-15, (rate_hz, 1))
    card.feed(dry)
    heard, _ = play(card, "channel-strip", "--input", "filec", "--output", 0, *options)
    expected = Chain.load("channel-strip", rate_hz, 1).process(dry)
    assert_equal_between_the_fades(heard, expected, rate_hz)


@pytest.mark.parametrize(("text", "picked"), [("1,2", [0, 1]), ("2", [1]), ("3,1", [2, 0])])
def test_the_chosen_input_channels_are_the_ones_processed(card, text, picked):
    dry = noise(-15, (48_000, max(picked) + 1))
    card.feed(dry)
    heard, _ = play(card, "vocal", "--input-channels", text)
    expected = Chain.load("vocal", 48_000, len(picked)).process(dry[:, picked])
    assert_equal_between_the_fades(heard, expected)


def test_the_card_gets_both_fades_whole(card, wire):
    card.feed(np.full(48_000, 0.5))
    heard, printed = play(card, wire)
    sound = np.trim_zeros(heard[:, 0])
    assert len(sound) == pytest.approx((SECONDS + FADE_S) * 48_000, abs=1)
    assert np.abs(np.diff(sound, prepend=0, append=0)).max() < 0.001
    assert "in -6.0 dBFS  out -6.0 dBFS" in printed
    assert "CLIP" not in printed


def test_the_card_gets_nothing_at_full_scale_and_the_clip_is_reported(card, wire):
    dry = noise(-6, 48_000)
    dry[5000:5003] = np.nan, np.inf, -1e20
    card.feed(dry)
    heard, printed = play(card, wire, "--set", "gain.gain_db=40")
    assert 0.99 < np.abs(heard).max() < 1
    assert "CLIP" in printed


def test_a_played_file_loops_through_the_chain_without_a_gap(card, wav):
    loop = noise(-15, (7001, 2))
    heard, _ = play(card, "vocal", "--play", wav(loop))
    expected = Chain.load("vocal", 48_000, 2).process(np.tile(loop, (4, 1)))
    assert_equal_between_the_fades(heard, expected)


def test_a_played_file_sets_the_rate_of_a_card_that_can_follow(card, wav, wire):
    loop = noise(-15, (44_100, 1)).astype(np.float32)
    heard, printed = play(card, wire, "--play", wav(loop, 44_100))
    assert "44.1 kHz" in printed
    assert_equal_between_the_fades(heard, loop, 44_100)


@pytest.mark.parametrize("file_rate_hz", [4000, 44_100, 192_000])
def test_a_file_at_another_rate_keeps_its_pitch_and_level_across_the_seam(
    card, wav, wire, file_rate_hz
):
    cosine = np.roll(tone(250, -6, 0.2, file_rate_hz), -file_rate_hz // 1000)
    heard, _ = play(card, wire, "--play", wav(cosine, file_rate_hz), "--rate", 48_000)
    sound = heard[4800:24_000, 0]
    turn = np.exp(2j * np.pi * 250 * np.arange(len(sound)) / 48_000)
    fit = 2 * np.mean(sound / turn)
    assert 20 * np.log10(abs(fit)) == pytest.approx(-6, abs=0.01)
    assert difference_db(sound, (fit * turn).real) < -100
