"""The `captured` effect, against what its numbers mean."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx import Captured, Chain
from analogfx._errors import PresetError
from analogfx._models.capture.model import CaptureV1, CaptureV2, limits_of
from tests.support.effects import bursts
from tests.support.signals import level_db, noise, peak_db, response_db, rms_db, times_s, tone

RATES_HZ = (44_100, 48_000, 96_000, 192_000)
FOUR_TO_ONE = {
    "curve_level_db": (-30, -10),
    "curve_gain_db": (0, -15),
    "post_gain_db": 6,
    "smoother_attack_ms": (2, 5, 10),
    "smoother_release_ms": (20, 40, 60),
}
SHARED = FOUR_TO_ONE | {
    "filter_hz": (100, 1_000, 10_000),
    "filter_db": (2, 0, -3),
    "highpass_hz": (10, 20),
    "feedback": 0.7,
    "detector_floor_db": -45,
    "detector_reach_db": 20,
    "release_haste": 0.5,
    "smoother_exponent": -1,
    "ceiling_db": -3,
}
EVERYTHING = {
    CaptureV1: CaptureV1(**SHARED, detector_attack_ms=(0.5, 2), emphasis_db=6),
    CaptureV2: CaptureV2(
        **SHARED,
        emphasis_db=(2, 6, -2),
        bass_cut_hz=60,
        rms_weight=0.5,
        attack_haste=0.3,
        release_memory=0.5,
        release_lean=0.5,
        smoother_series=0.5,
        smoother_rivalry=0.5,
        allpass_hz=5,
    ),
}


@pytest.fixture(params=[CaptureV1, CaptureV2])
def kind(request):
    return request.param


def chain_of(capture, rate_hz=48_000, channels=1):
    return Chain([Captured(capture=capture)], rate_hz, channels)


def steady_gain_db(capture, input_db, freq_hz=1_000):
    wet = chain_of(capture).process(tone(freq_hz, input_db, 1, 48_000))
    return level_db(wet[-9_600:], freq_hz, 48_000) - input_db


def test_an_empty_capture_changes_nothing(kind):
    dry = bursts(0.2)
    assert np.allclose(chain_of(kind(), channels=2).process(dry), dry, atol=1e-6)


@pytest.mark.parametrize("feedback", [0, 0.8])
@pytest.mark.parametrize(("input_db", "gain_db"), [(-90, 6), (-20, -1.5), (-10, -9), (10, -24)])
def test_a_tone_follows_the_curve_and_its_ratio_past_the_last_point(
    kind, feedback, input_db, gain_db
):
    capture = kind(**FOUR_TO_ONE, feedback=feedback)
    assert steady_gain_db(capture, input_db) == pytest.approx(gain_db, abs=0.1)


def test_pre_gain_moves_the_threshold(kind):
    assert steady_gain_db(kind(**FOUR_TO_ONE, pre_gain_db=8), -30) == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize(
    "capture",
    [CaptureV1(**FOUR_TO_ONE, emphasis_db=10), CaptureV2(**FOUR_TO_ONE, emphasis_db=(0, 10, 0))],
)
def test_emphasis_compresses_treble_more_and_leaves_1_khz_alone(capture):
    bass, middle, treble = (steady_gain_db(capture, -15, hz) for hz in (200, 1_000, 7_000))
    assert middle == pytest.approx(-5.25, abs=0.1)
    assert bass > middle + 3 > treble + 4


def test_the_meter_shows_the_gain_under_that_at_rest(kind):
    chain = chain_of(kind(**FOUR_TO_ONE))
    chain.process(tone(1_000, -10, 0.5, 48_000))
    assert chain.gain_reduction_db["captured"] == pytest.approx(15, abs=0.1)


def test_smoothers_cover_63_percent_of_a_step_in_their_time(kind):
    both_signs = (lambda ms: (ms, ms)) if kind is CaptureV1 else float
    capture = kind(
        curve_gain_db=(0, -20),
        detector_attack_ms=both_signs(0.05),
        detector_release_ms=both_signs(0.5),
        smoother_attack_ms=(1, 50, 1),
        smoother_release_ms=(1, 200, 1),
        smoother_weights=(0, 1, 0),
    )
    dry = np.repeat([0.3, 0.0001], 48_000)
    gain = chain_of(capture).process(dry) / dry
    depth = (1 - gain) / (1 - gain[47_999])
    assert depth[2_400] == pytest.approx(1 - 1 / np.e, abs=0.01)
    assert depth[48_000 + 9_600] == pytest.approx(1 / np.e, abs=0.01)


def test_in_version_1_each_sign_has_its_own_attack():
    capture = CaptureV1(**FOUR_TO_ONE, detector_attack_ms=(0.1, 1_000))
    up, down = (abs(chain_of(capture).process(np.full(2_400, x))[-1]) for x in (0.3, -0.3))
    assert down > 4 * up


def test_the_ceiling_holds_and_polarity_inverts(kind):
    wet = chain_of(kind(ceiling_db=-6, polarity=-1)).process(np.array([0.1, 5, -5]))
    assert wet == pytest.approx([-0.1, -0.501, 0.501], abs=1e-3)


@pytest.mark.parametrize("rate_hz", [8_000, *RATES_HZ, 384_000])
def test_the_filter_has_its_response_at_any_rate(kind, rate_hz):
    capture = kind(filter_hz=(60, 1_000, 16_000), filter_db=(3, 0, -4), highpass_hz=(30, 0))
    freq_hz = np.geomspace(30, min(14_000, 0.4 * rate_hz), 20)
    wanted_db = np.interp(np.log(freq_hz), np.log(capture.filter_hz), capture.filter_db)
    wanted_db -= 10 * np.log10(1 + (30 / freq_hz) ** 2)
    impulse = chain_of(capture, rate_hz).process(np.eye(1, rate_hz // 2)[0])
    assert response_db(impulse, freq_hz, rate_hz) == pytest.approx(wanted_db, abs=0.1)


def test_a_capture_plays_within_a_fifth_of_a_db_from_44_to_192_khz(kind):
    def envelope_db(rate_hz):
        time_s = times_s(1, rate_hz)
        notes = sum(np.sin(2 * np.pi * hz * time_s) for hz in (100, 700, 3_100, 9_700))
        dry = 0.25 * notes * np.exp(-20 * (time_s % 0.25))
        wet = chain_of(EVERYTHING[kind], rate_hz).process(dry)
        return [rms_db(block) for block in wet.reshape(100, -1)]

    assert np.ptp([envelope_db(rate_hz) for rate_hz in RATES_HZ], axis=0).max() < 0.2


@pytest.mark.parametrize("block_frames", [1, 7, 33, 500])
def test_the_output_does_not_depend_on_block_size(kind, block_frames):
    dry = bursts(0.05, channels=6)
    chain = chain_of(EVERYTHING[kind], channels=6)
    blocks = [chain.process(dry[n : n + block_frames]) for n in range(0, len(dry), block_frames)]
    assert np.array_equal(np.vstack(blocks), chain_of(EVERYTHING[kind], channels=6).process(dry))


def test_the_loudest_channel_sets_the_gain_of_all(kind):
    dry = np.outer(tone(1_000, -10, 0.5, 48_000), [0.01] * 7 + [1])
    wet = chain_of(kind(**FOUR_TO_ONE), channels=8).process(dry)
    assert peak_db(wet[-480:, 0]) == pytest.approx(-50 - 9, abs=0.1)


@st.composite
def legal_captures(draw):
    kind, values = draw(st.sampled_from([CaptureV1, CaptureV2])), {}
    for name, (low, high, count, _) in limits_of(kind).items():
        number = st.sampled_from([low, high]) | st.floats(low, high)
        if name in ("filter_hz", "curve_level_db"):
            whole = st.integers(int(low), int(high))
            values[name] = sorted(draw(st.sets(whole, min_size=3, max_size=3)))
        else:
            size = count and (count[0] if len(count) == 1 else 3)
            values[name] = draw(st.tuples(*[number] * size) if size else number)
    values["polarity"] = draw(st.sampled_from([-1, 1]))
    if sum(values["smoother_weights"]) < 0.01:
        values["smoother_weights"] = (0, 1, 0)
    return kind(**values)


@settings(max_examples=60, deadline=None)
@given(legal_captures(), st.sampled_from([8_000, 44_100, 384_000]))
def test_any_legal_capture_stays_finite_and_never_trips_the_engine(capture, rate_hz):
    dry = np.concatenate([noise(79, 2_000), np.full(2_000, -9e3), noise(-100, 4_000)])
    wet = chain_of(capture, rate_hz).process(dry)
    assert np.isfinite(wet).all()
    # The engine answers an effect's NaN with silence, so the dry half would go missing.
    halved = Chain([Captured(capture=capture, mix=0.5)], rate_hz, 1).process(dry)
    assert np.abs(halved).reshape(-1, 32).max(axis=1).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"feedback": float("nan")}, "feedback takes numbers from 0 to 1, not nan"),
        ({"polarity": 0}, "polarity is 1 or -1"),
        ({"smoother_weights": (0, 0, 0)}, "cannot all be 0"),
        ({"highpass_hz": 3}, "highpass_hz is a list of 2 numbers"),
        ({"filter_db": (0.0, float("nan"))}, "filter_db takes numbers from -40 to 40, not nan"),
        ({"filter_db": (0.0, 41.0)}, "filter_db takes numbers from -40 to 40, not 41"),
        ({"curve_level_db": (0, -10)}, "curve_level_db must rise"),
        ({"filter_db": (0, 0, 0)}, "filter_db needs 2 numbers"),
    ],
)
def test_an_impossible_capture_is_refused_by_name(kind, change, message):
    with pytest.raises(PresetError, match=message):
        kind(**change)
