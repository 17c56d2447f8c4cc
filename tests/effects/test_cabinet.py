"""The synthetic speakers, against figures from real ones."""

from functools import cache

import numpy as np
import pytest

from analogfx import Cabinet, Chain
from analogfx._host.playback.phrase import guitar_phrase
from analogfx._models.speakers import SPEAKERS
from tests.support.signals import difference_db, noise, response_db
from tests.support.speech import loudness_lufs

RATE_HZ = 48_000
BANDS_HZ = 1000 * 2 ** (np.arange(-12, 13) / 3)
BODY = slice(2, 20)  # 100 Hz to 5 kHz

# The least and the most of three recorded cabinets, in each third of an octave from 63 Hz to
# 16 kHz. Each cabinet is taken relative to its mean level over the BODY.
# fmt: off
LEAST_DB = np.array([
    -4.0, 1.0, 5.9, 11.2, 13.5, 10.8, 3.5, 0.5, -1.6, -5.7, -7.2, -9.4, -8.3,
    -13.7, -21.4, -8.4, -6.9, -12.4, -15.2, -19.3, -37.6, -53.5, -49.9, -42.3, -46.6,
])
MOST_DB = np.array([
    15.6, 17.8, 19.9, 22.0, 22.7, 19.4, 14.4, 11.0, 5.8, 0.0, -4.1, -4.5, -6.6,
    -3.9, -5.2, -1.3, 0.5, 1.8, 1.9, -0.7, -8.0, -19.3, -24.0, -29.5, -32.5,
])
# fmt: on

every_speaker = pytest.mark.parametrize("speaker", SPEAKERS)


def play(speaker, audio, rate_hz=RATE_HZ):
    return Chain([Cabinet(speaker=speaker)], rate_hz, channels=1).process(audio).ravel()


def impulse_response(speaker, rate_hz):
    return play(speaker, np.r_[1.0, np.zeros(rate_hz // 10)], rate_hz)


@cache
def shape_db(speaker, rate_hz=RATE_HZ):
    power = np.abs(np.fft.rfft(impulse_response(speaker, rate_hz), rate_hz)) ** 2  # a bin a hertz
    edges = np.rint(np.outer(BANDS_HZ, [2 ** (-1 / 6), 2 ** (1 / 6)])).astype(int)
    bands_db = 10 * np.log10([power[low:high].mean() for low, high in edges])
    return bands_db - bands_db[BODY].mean()


@every_speaker
@pytest.mark.parametrize("rate_hz", [44_100, 48_000, 192_000])
def test_every_third_of_an_octave_lies_within_the_spread_of_real_cabinets(speaker, rate_hz):
    bands_db = shape_db(speaker, rate_hz)
    assert not BANDS_HZ[(bands_db < LEAST_DB) | (bands_db > MOST_DB)].tolist()


@every_speaker
@pytest.mark.parametrize(("rate_hz", "top_hz"), [(8000, 2500), (16_000, 5000), (384_000, 10_000)])
def test_the_rate_hardly_changes_the_response(speaker, rate_hz, top_hz):
    freqs_hz = BANDS_HZ[top_hz >= BANDS_HZ]
    here, usual = (
        response_db(impulse_response(speaker, rate), freqs_hz, rate) for rate in (rate_hz, RATE_HZ)
    )
    assert here == pytest.approx(usual, abs=1.5)


def test_the_combo_is_the_brightest_and_the_heavy_one_the_darkest():
    combo, stack, heavy = (
        shape_db(speaker)[17:20].mean() - shape_db(speaker)[2:7].mean()
        for speaker in ("combo", "stack", "heavy")
    )
    assert combo - 3 > stack > heavy + 3


def test_the_speakers_are_equally_loud_and_about_as_loud_as_the_guitar():
    dry = guitar_phrase(RATE_HZ)[: 4 * RATE_HZ]
    levels_lufs = [loudness_lufs(play(speaker, dry), RATE_HZ) for speaker in SPEAKERS]
    assert np.ptp(levels_lufs) < 1
    assert levels_lufs[0] == pytest.approx(loudness_lufs(dry, RATE_HZ), abs=3)


@every_speaker
def test_a_speaker_adds_no_latency(speaker):
    assert Chain([Cabinet(speaker=speaker)], RATE_HZ).latency_frames == 0
    assert np.abs(impulse_response(speaker, RATE_HZ)).argmax() < 0.0002 * RATE_HZ


def test_a_speaker_that_is_switched_in_while_playing_soon_sounds_as_if_always_there():
    dry = noise(-12, RATE_HZ // 2)
    chain = Chain([Cabinet()], RATE_HZ, channels=1)
    chain.process(dry[:4800])
    chain.set("cabinet.speaker", "heavy")
    wet = chain.process(dry[4800:]).ravel()
    assert difference_db(wet[-4800:], play("heavy", dry)[-4800:]) < -100
