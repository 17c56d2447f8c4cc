"""The PortAudio back end, in this process, on ALSA cards that are as strict as hardware."""

from contextlib import contextmanager

import numpy as np
import pytest

from analogfx._chain import Processor
from analogfx._errors import RunError, UsageError
from analogfx._host.backends import Request, open_backend
from analogfx._host.backends.base import MissingDeviceError
from analogfx._host.engine import Engine
from tests.support.alsa import PacedCards, build_paced_plug_in
from tests.support.host import finished, playing, wait_for_line, wait_until


@pytest.fixture(scope="module")
def plug_in(tmp_path_factory):
    return build_paced_plug_in(tmp_path_factory.mktemp("alsa"))


@pytest.fixture
def cards(no_sound_card, tmp_path, plug_in, monkeypatch):
    cards = PacedCards(tmp_path, plug_in)
    cards.add("stereo", 2)
    cards.add("quad", 4)
    cards.add("mono", 1)
    cards.add("headset", 1, 16_000)
    for name, value in cards.environment.items():
        monkeypatch.setenv(name, value)
    return cards


@contextmanager
def wired(source, sink, **request):
    with open_backend("portaudio", Request(input=source, output=sink, **request)) as backend:
        chain = Processor([], backend.sample_rate_hz, len(backend.wiring.inputs))
        engine = Engine(chain, backend.wiring)
        backend.start(engine)
        yield backend, engine


def peaks(cards, source, sink, **request):
    with wired(source, sink, **request) as (_, engine):
        wait_until(lambda: engine.poll().frames > 4800, "the fade-in")
    return np.abs(cards.heard(sink.removesuffix("_plug"))).max(axis=0)


@pytest.mark.parametrize("source", ["stereo", "stereo_plug", "quad_plug"])
@pytest.mark.parametrize(("channel", "level"), [(0, 0.2), (1, 0.1)])
def test_a_channel_is_its_socket_alone_at_its_own_level(cards, source, channel, level):
    assert peaks(cards, source, "stereo", input_channels=(channel,)) == pytest.approx([level] * 2)


def test_the_sockets_that_are_not_played_are_metered(cards):
    with wired("quad_plug", "stereo") as (_, engine):
        wait_until(lambda: cards.heard("stereo").any(), "the tone")
        levels = [level.peak for level in engine.poll().sockets.values()]
    assert levels == pytest.approx([0.2, 0.2 / 2, 0.2 / 3, 0.2 / 4], rel=0.02)


@pytest.mark.parametrize(
    ("sink", "channels", "levels"),
    [
        ("quad", None, [0.2, 0.1, 0, 0]),
        ("quad_plug", (2, 3), [0, 0, 0.2, 0.1]),
        ("quad", (3, 0), [0.1, 0, 0, 0.2]),
        ("quad", (2,), [0, 0, 0.15, 0]),
        ("stereo_plug", (0,), [0.15, 0]),
        ("mono", None, [0.15]),
        ("mono_plug", None, [0.15]),
    ],
)
def test_only_the_chosen_outputs_sound_and_a_lone_one_gets_the_mean(cards, sink, channels, levels):
    heard = peaks(cards, "stereo", sink, input_channels=(0, 1), output_channels=channels)
    assert heard == pytest.approx(levels)


@pytest.mark.parametrize("way", ["input", "output"])
def test_a_channel_that_only_the_plug_layer_could_make_up_is_refused(cards, way):
    request = Request(input="stereo_plug", output="stereo_plug", **{f"{way}_channels": (2,)})
    with pytest.raises(UsageError, match=f'"stereo_plug" has no {way} channel 3: it has 2'):
        open_backend("portaudio", request)


def test_the_null_back_end_takes_any_output_channels():
    with open_backend("null", Request(output_channels=(7,))) as backend:
        engine = Engine(Processor([], 48_000, 1), backend.wiring)
        backend.start(engine)
        assert wait_until(lambda: engine.poll().frames, "a block")


@pytest.mark.parametrize("native", [True, False])
@pytest.mark.parametrize(
    ("source", "sink", "rate_hz"), [("headset", "stereo", 48_000), ("stereo", "headset", 16_000)]
)
def test_a_tone_keeps_its_pitch_and_level_between_two_rates(cards, source, sink, rate_hz, native):
    def has_come_whole():
        """Any 20 ms will do, as a busy machine leaves gaps."""
        sound = cards.heard(sink)[-rate_hz // 50 :, 0]
        turn = np.exp(2j * np.pi * 1000 * np.arange(len(sound)) / rate_hz)
        return sound.any() and abs(2 * np.mean(sound / turn)) == pytest.approx(0.2, rel=0.002)

    with wired(source, sink, native=native) as (backend, _):
        wait_until(has_come_whole, "1 kHz at 0.2")
        assert backend.sample_rate_hz == rate_hz
        assert (backend.input_name, backend.output_name) == (source, sink)
        assert "resampled" in backend.notice
        assert 2 * 256 / rate_hz < backend.latency_s < 0.25


def test_a_capture_is_not_recorded_across_two_clocks(cards, tmp_path):
    devices = ("--input", "headset", "--output", "stereo")
    result = finished("capture", "record", "-o", tmp_path / "take", *devices)
    assert result.returncode == 2
    assert '"headset" runs at 16000 Hz and "stereo" at 48000 Hz' in result.stderr


def test_a_card_that_is_plugged_in_later_is_found(cards):
    cards.unplug("quad")
    with pytest.raises(MissingDeviceError):
        open_backend("portaudio", Request(input="quad", output="quad"))
    cards.plug_in("quad")
    assert peaks(cards, "quad", "quad")[0] == pytest.approx(0.2)


@pytest.mark.parametrize("leaver", ["headset", "quad"])
def test_a_card_that_vanishes_is_waited_for_and_no_other_stands_in(cards, leaver):
    with wired("headset", "quad", output_channels=(2,)) as (backend, _):
        cards.unplug(leaver)
    with pytest.raises(RunError, match=f"{leaver} .* is not there"):
        backend.successor()
    cards.plug_in(leaver)
    with backend.successor() as successor:
        assert (successor.description, successor.wiring) == (backend.description, backend.wiring)


def test_a_card_that_vanishes_in_mid_block_is_let_go_every_time(cards):
    for _ in range(12):
        with wired("headset", "quad") as (backend, engine):
            wait_until(lambda: engine.poll().frames, "a block")
            cards.unplug("quad")
        with pytest.raises(RunError, match=r"quad .* is not there"):
            backend.successor()
        cards.plug_in("quad")


@pytest.mark.slow
def test_the_sound_returns_with_a_resampled_input_that_was_unplugged(cards, wire):
    with playing(wire, "--input", "headset", "--output", "quad", "--output-channels", 3) as host:
        cards.unplug("headset")
        wait_for_line(host, "The audio stopped")
        silent_frames = len(cards.heard("quad"))
        cards.plug_in("headset")
        wait_until(lambda: cards.heard("quad")[silent_frames:, 2].any(), "the tone")
    assert not cards.heard("quad")[:, [0, 1, 3]].any()
