"""The choices made on Windows, against a made-up sounddevice with a laptop's table of devices."""

import os
import sys
from types import SimpleNamespace
from unittest import mock

import pytest
from analogfx._native import lib

from analogfx._chain import Processor
from analogfx._errors import RunError, UsageError
from analogfx._host import backends
from analogfx._host.backends import Request, open_backend
from analogfx._host.backends.portaudio import backend, library
from analogfx._host.engine import Engine
from tests.support.command import command

WASAPI = "Windows WASAPI"
ARRAY, GUITAR = "Microphone Array (Realtek(R) Audio)", "Analogue 1 + 2 (Focusrite USB Audio)"
HEADSET = "Headset (Buds)"
SPEAKERS, MONITORS = "Speakers (Realtek(R) Audio)", "Speakers (Focusrite USB Audio)"
CARDS = [
    (ARRAY, 2, 0, 48_000),
    (GUITAR, 2, 0, 48_000),
    (HEADSET, 1, 0, 16_000),
    (SPEAKERS, 0, 8, 48_000),
    (MONITORS, 0, 2, 48_000),
]
SYSTEMS = {
    "MME": [(name[:31], *channels, 44_100) for name, *channels, _ in CARDS],
    "Windows DirectSound": CARDS,
    WASAPI: CARDS,
    "Windows WDM-KS": [("Analogue 1 + 2 (wc4800_8210)", 2, 0, 44_100), (SPEAKERS, 0, 2, 44_100)],
    "ASIO": [("Focusrite USB ASIO", 4, 4, 44_100), ("ASIO4ALL v2", 2, 2, 44_100)],
}


class PortAudioError(Exception):
    pass


class Sounddevice:
    """As WASAPI does, it takes only the mixer's format unless told to convert."""

    PortAudioError, CallbackStop, WasapiSettings = PortAudioError, StopIteration, SimpleNamespace
    default = SimpleNamespace(device={"input": 0, "output": 3})
    _initialized = 1

    def __init__(self):
        self.systems, self.opened, self.busy = dict(SYSTEMS), [], False
        self._initialize = self._terminate = self._exit_handler = lambda: None

    def query_devices(self):
        return [
            {"name": name, "hostapi": system, "default_samplerate": rate_hz}
            | {"max_input_channels": inputs, "max_output_channels": outputs}
            | {f"default_low_{way}_latency": 256 / rate_hz for way in ("input", "output")}
            for system, cards in enumerate(self.systems.values())
            for name, inputs, outputs, rate_hz in cards
        ]

    def query_hostapis(self):
        return [
            {"name": name, "default_input_device": 5 * n, "default_output_device": 5 * n + 3}
            for n, name in enumerate(self.systems)
        ]

    def check_input_settings(self, device, channels, dtype, extra_settings, samplerate):
        card = self.query_devices()[device]
        own = card["default_samplerate"], card["max_input_channels"] + card["max_output_channels"]
        if 10 <= device < 15 and not extra_settings.auto_convert and (samplerate, channels) != own:
            raise PortAudioError("Invalid sample rate")

    check_output_settings = check_input_settings

    def _StreamBase(self, **settings):
        if self.busy:
            raise PortAudioError("Device unavailable")
        self.opened.append(SimpleNamespace(**settings))
        return mock.Mock(latency=(0.01, 0.03) if settings["kind"] == "duplex" else 0.03)


@pytest.fixture
def windows(monkeypatch):
    sounddevice = Sounddevice()
    monkeypatch.setitem(sys.modules, "sounddevice", sounddevice)
    monkeypatch.setattr(library, "_loads", iter(range(99)))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    for module in (library, backends):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="win32", stderr=None))
    return sounddevice


def play(name="portaudio", **request):
    with open_backend(name, Request(**request)) as driver:
        driver.start(Engine(Processor([], driver.sample_rate_hz, 1), driver.wiring))
    return driver


@pytest.mark.parametrize(
    ("source", "sink", "numbers"),
    [
        (None, None, (10, 13)),
        (GUITAR, None, (11, 13)),
        (None, MONITORS, (10, 14)),
        ("focusrite", "focusrite", (11, 14)),
        (GUITAR[:31], SPEAKERS, (11, 13)),
        ("1", None, (1, 3)),
        (GUITAR, "4", (1, 4)),
        ("focusrite usb audio", "4", (1, 4)),
        ("6", "focusrite", (6, 9)),
        (f"{GUITAR[:31]} (MME)", "focusrite", (1, 4)),
        ("focusrite", f"{MONITORS} (Windows DirectSound)", (6, 9)),
        (f"{GUITAR} ({WASAPI})", None, (11, 13)),
        ("wc4800", SPEAKERS, (15, 16)),
    ],
)
def test_both_ends_are_wasapis_unless_either_names_another_system(windows, source, sink, numbers):
    play(input=source, output=sink)
    assert [stream.device for stream in windows.opened] == [numbers]


@pytest.mark.parametrize("name", ["speakers", "zoom"])
def test_a_name_that_fits_two_cards_or_none_lists_each_card_once(windows, name):
    with pytest.raises(UsageError) as raised:
        play(output=name)
    assert str(raised.value).endswith(f": [13] {SPEAKERS} ({WASAPI}), [14] {MONITORS} ({WASAPI}).")


def test_devices_shows_each_card_once_and_asios_drivers_when_asked(windows):
    rows = command("devices").output.splitlines()[1:-2]
    assert [row.split()[0] for row in rows] == ["10", "11", "12", "13", "14"]
    assert rows[3].endswith(f"{SPEAKERS} ({WASAPI})  <- default output")
    assert "SD_ENABLE_ASIO" not in os.environ
    rows = command("devices", "--asio").output.splitlines()[1:-2]
    assert [row.split()[0] for row in rows] == ["17", "18"]
    assert "SD_ENABLE_ASIO" in os.environ


def test_all_the_mixers_channels_are_opened_so_that_it_spreads_none(windows):
    assert play(output_channels=(2, 3)).wiring.outputs == (2, 3)
    assert windows.opened[0].channels == (2, 8)


@pytest.mark.parametrize(("asked", "hz"), [("rate_hz", 44_100), ("preferred_rate_hz", 48_000)])
def test_the_mixer_keeps_its_rate_unless_told_to_convert_another(windows, asked, hz):
    play(**{asked: 44_100})
    assert windows.opened[0].samplerate == hz
    assert all(side.auto_convert for side in windows.opened[0].extra_settings)


@pytest.mark.parametrize("exclusive", [False, True])
def test_an_input_at_another_rate_is_bridged_in_the_mixers_own_blocks(windows, exclusive):
    play(input="buds", exclusive=exclusive)
    formats = [(s.samplerate, s.blocksize, s.extra_settings.exclusive) for s in windows.opened]
    assert formats == [(48_000, 480, exclusive), (16_000, 160, exclusive)]


@pytest.mark.parametrize("end", ["input", "output"])
def test_one_name_gives_an_asio_driver_both_ends_and_the_block_of_its_panel(windows, end):
    play("asio", **{end: "focusrite"}, input_channels=(3,), output_channels=(2, 3))
    (stream,) = windows.opened
    assert (stream.device, stream.channels, stream.samplerate) == ((17, 17), (4, 4), 48_000)
    assert stream.latency == pytest.approx((256 / 48_000,) * 2)


def test_the_only_asio_driver_needs_no_name_and_with_none_the_error_says_what_to_do(windows):
    windows.systems["ASIO"] = SYSTEMS["ASIO"][:1]
    assert play("asio").description == "Focusrite USB ASIO (ASIO)"
    windows.systems["ASIO"] = []
    with pytest.raises(RunError, match=r"No ASIO driver answers\. Install"):
        play("asio")


@pytest.mark.parametrize(
    ("name", "asked", "complaint"),
    [
        ("asio", {}, r"Choose an ASIO driver with --input: \[17\] .*\[18\] "),
        ("asio", {"input": "17", "output": "18"}, "one driver for both ends"),
        ("asio", {"exclusive": True}, "a mode of WASAPI"),
        ("auto", {"exclusive": True, "input": "1"}, r"needs a WASAPI device, not \[3\]"),
        ("auto", {"exclusive": True, "rate_hz": 96_000}, "cannot run at 96000 Hz .* try 48000"),
        ("auto", {"input": "1", "output": "14"}, "must be on the same system"),
    ],
)
def test_a_request_that_cannot_be_met_says_why(windows, name, asked, complaint):
    with pytest.raises(UsageError, match=complaint):
        play(name, **asked)


@pytest.mark.parametrize(
    ("name", "asked", "advice"),
    [
        ("portaudio", {}, "privacy settings"),
        ("auto", {"exclusive": True}, "leave out --exclusive"),
        ("asio", {"input": "17"}, "one program at a time"),
    ],
)
def test_a_busy_device_gets_the_advice_that_fits_its_mode(windows, name, asked, advice):
    windows.busy = True
    with pytest.raises(RunError, match=f"Device unavailable. Another program .*{advice}"):
        play(name, **asked)


@pytest.mark.parametrize(("source", "buffers_s"), [("11", [0.03]), ("buds", [0.03]), ("1", [])])
def test_dropouts_are_inferred_behind_wasapis_output_buffer(windows, source, buffers_s):
    with mock.patch.object(backend, "lib", wraps=lib) as spy:
        play(input=source)
    assert [call.args[1] for call in spy.afx_engine_infer_dropouts.mock_calls] == buffers_s


@pytest.mark.parametrize(("name", "exclusive"), [("asio", False), ("auto", True)])
def test_other_systems_refuse_asio_and_exclusive_mode(windows, name, exclusive):
    library.sys.platform = backends.sys.platform = "darwin"
    with pytest.raises(UsageError, match=r"is only (on|for) Windows"):
        play(name, exclusive=exclusive)
