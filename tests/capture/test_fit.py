"""The fit, on compressors that share no code with the model."""

import numpy as np
import pytest
from scipy import signal

from analogfx._capture.fit.marquardt import minimise
from analogfx._capture.fit.stages import Take, fit, replay
from analogfx._capture.fit.validation import outlook
from analogfx._errors import RunError
from analogfx._models.capture.model import NO_CEILING_DB
from benchmarks.capture import flatline_scores, reference_scores
from benchmarks.compressors import OTHERS, PLAIN, clip
from tests.support.signals import difference_db, level_db, noise, times_s, tone

RATE_HZ = 16_000


def notes(seconds, seed, rate_hz=RATE_HZ):
    """Low notes at random levels, with nothing over 700 Hz."""
    beat, since_s = np.divmod(times_s(seconds, rate_hz), 0.25)
    random = np.random.default_rng(seed)
    freq_hz, peak = (
        random.uniform(*span, 99)[beat.astype(int)] for span in [(90, 230), (0.05, 0.4)]
    )
    partials = sum(np.sin(2 * np.pi * n * freq_hz * since_s) / n for n in (1, 2, 3))
    return peak * partials * np.exp(-12 * since_s) * np.sin(4 * np.pi * since_s) ** 0.25


def textbook(dry, rate_hz=RATE_HZ):
    """3:1 over -24 dB, smoothed in decibels (Giannoulis 2012), with 4 dB of make-up, inverted."""
    wanted_db = np.maximum(20 * np.log10(np.abs(dry) + 1e-9) + 24, 0) * 2 / 3
    attack, release = 1 / (0.005 * rate_hz), 1 / (0.08 * rate_hz)
    reduction_db, now = [], 0
    for wanted in wanted_db.tolist():
        now += (wanted - now) * (attack if wanted > now else release)
        reduction_db.append(now)
    return -dry * 10 ** ((4 - np.array(reduction_db)) / 20)


DRY = notes(2, seed=1)
HELD_OUT = range(26_000, 30_000)


@pytest.fixture(scope="module")
def fitted():
    return fit([Take(DRY, textbook(DRY), held_out=(HELD_OUT,))], RATE_HZ)


def test_music_alone_clones_a_compressor_with_its_gain_and_polarity(fitted):
    unheard = notes(2, seed=2)
    assert difference_db(replay(fitted.capture, unheard, RATE_HZ), textbook(unheard)) < -30


def test_bands_that_the_music_missed_stay_flat_and_are_reported(fitted):
    assert np.abs(fitted.capture.filter_db).max() < 0.5
    assert 600 < fitted.coverage.band_hz[1] < 1_500
    assert fitted.coverage.level_db[1] == pytest.approx(20 * np.log10(np.abs(DRY).max()), abs=1)


def test_a_unit_that_never_clipped_keeps_compressing_over_the_recorded_levels(fitted):
    assert fitted.capture.ceiling_db == NO_CEILING_DB
    played = {db: replay(fitted.capture, tone(1_000, db, 3, RATE_HZ), RATE_HZ) for db in (0, 12)}
    at_0_db, at_12_db = (level_db(wet[-1_600:], 1_000, RATE_HZ) - db for db, wet in played.items())
    assert at_0_db - at_12_db == pytest.approx(8, abs=2)


def test_the_same_input_gives_the_same_capture_whatever_the_held_out_frames_hold(fitted):
    wet = textbook(DRY)
    wet[HELD_OUT] = noise(0, len(HELD_OUT))
    assert fit([Take(DRY, wet, held_out=(HELD_OUT,))], RATE_HZ) == fitted


def test_progress_rises_to_the_end():
    shares = []
    fit(
        [Take(DRY[:12_000], textbook(DRY[:12_000]))], RATE_HZ, lambda _, share: shares.append(share)
    )
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_cross_validation_keeps_the_extensions_that_a_unit_has_and_gives_up_others():
    dry = clip(0, 6, RATE_HZ)
    result = fit([Take(dry, PLAIN["high-pass"](dry, RATE_HZ))], RATE_HZ)
    assert "a sidechain bass cut" in result.extensions
    assert result.capture.bass_cut_hz == pytest.approx(150, rel=0.05)
    assert not {"a ceiling", "coupling capacitors", "phase lead"} & set(result.extensions)
    assert result.capture.highpass_hz == (0, 0)


def test_cross_validation_sees_through_slopes_that_only_fit_noise():
    random, fold_ends = np.random.default_rng(0), range(50, 401, 50)
    residuals, slopes = random.normal(size=400), random.normal(size=(100, 400))
    # A least-squares fit of p numbers to n leaves (n - p) / n of the noise, and errs on new
    # points by n / (n - p) of it.
    _, error, optimism = outlook(residuals, slopes, fold_ends)
    assert error / np.sum(residuals**2) == pytest.approx(300 / 400, rel=0.1)
    assert optimism == pytest.approx(350 / 250 * 400 / 300, rel=0.2)
    assert outlook(residuals, slopes[:1], fold_ends).optimism < 1.02


@pytest.mark.parametrize("offset_db", [0, 6.6, -3, 20])
def test_takes_at_different_gains_are_told_apart_and_the_first_sets_the_captures(offset_db):
    other, unheard = notes(2, seed=3), notes(2, seed=2)
    takes = [Take(DRY, textbook(DRY)), Take(other, textbook(other) * 10 ** (offset_db / 20))]
    result = fit(takes, RATE_HZ)
    assert result.offsets_db == pytest.approx((0, offset_db), abs=0.1 if offset_db else 0)
    assert difference_db(replay(result.capture, unheard, RATE_HZ), textbook(unheard)) < -30


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "limit"), [*((name, 0.001) for name in PLAIN), ("vca-bus", 0.003)]
)
def test_two_clips_of_music_clone_a_reference(name, limit):
    clips = {seed: clip(seed, 10, 48_000) for seed in range(4)}
    assert max(reference_scores((PLAIN | OTHERS)[name], clips).values()).esr < limit


def test_a_steep_fall_in_the_treble_does_not_spoil_the_dynamics():
    dry, unheard = clip(0, 4, 48_000), clip(1, 4, 48_000)

    def unit(audio):
        return signal.sosfilt(
            signal.butter(4, 15_000, fs=48_000, output="sos"), textbook(audio, 48_000)
        )

    result = fit([Take(dry, unit(dry))], 48_000)
    played = replay(result.capture, unheard, 48_000, result.delays_frames[0])
    assert difference_db(played, unit(unheard)) < -30


def test_a_filter_and_a_leftover_delay_are_found_at_a_high_rate():
    dry = signal.resample_poly(noise(-20, 24_000), 2, 1)
    treble_cut = signal.butter(1, 5_000, fs=96_000)
    wet = np.roll(signal.lfilter(*treble_cut, dry), 1)
    result = fit([Take(dry, wet)], 96_000)
    assert result.capture.rate_hz == 96_000
    assert difference_db(replay(result.capture, dry, 96_000, result.delays_frames[0]), wet) < -18


def test_silence_is_refused():
    with pytest.raises(RunError, match="Give longer recordings"):
        fit([Take(DRY, 0 * DRY)], RATE_HZ)


def test_the_search_finds_the_bottom_of_rosenbrocks_valley_and_respects_a_bound():
    def valley(guesses):
        x, y = guesses.T
        return np.column_stack([10 * (y - x**2), 1 - x])

    def bottom(highest_x):
        bounds = np.array([-5.0, -5.0]), np.array([highest_x, 5.0])
        return minimise(valley, np.array([-1.2, 1.0]), bounds, 60).guess

    assert bottom(5.0) == pytest.approx([1, 1], abs=0.01)
    assert bottom(0.5) == pytest.approx([0.5, 0.25], abs=0.01)


def test_the_test_signal_clones_flatline_to_an_esr_under_a_hundredth():
    assert max(score.esr for score in flatline_scores().values()) < 0.01
