"""Every call into the real PortAudio comes from one thread, as COM requires on Windows."""

import threading

import pytest

from analogfx._errors import RunError
from analogfx._host import errand
from analogfx._host.backends import Request, open_backend
from analogfx._host.backends.portaudio import library
from tests.support.alsa import PacedCards, build_paced_plug_in
from tests.support.host import ending, finished, playing, started, wait_for_line, with_prelude

# It stands between sounddevice and the library, so it also sees the import and the exit.
SPY = """\
import threading, _sounddevice
log, ffi = open({log!r}, "a", buffering=1), _sounddevice.ffi
class Library:
    def __init__(self, real):
        self.real = real
    def __getattr__(self, name):
        if name.startswith("Pa_"):
            log.write(f"{{name}} {{threading.get_native_id()}}\\n")
        return getattr(self.real, name)
class Ffi:
    def __getattr__(self, name):
        return getattr(ffi, name)
    def dlopen(self, name):
        return Library(ffi.dlopen(name))
_sounddevice.ffi = Ffi()
"""


@pytest.fixture(scope="module")
def plug_in(tmp_path_factory):
    return build_paced_plug_in(tmp_path_factory.mktemp("alsa"))


@pytest.fixture
def cards(no_sound_card, tmp_path, plug_in, monkeypatch):
    cards = PacedCards(tmp_path, plug_in)
    cards.add("stereo", 2)
    cards.add("headset", 1, 16_000)
    spy = with_prelude(tmp_path, SPY.format(log=str(tmp_path / "calls")))
    for name, value in (cards.environment | spy).items():
        monkeypatch.setenv(name, value)
    return cards


def calls_of_one_thread(folder):
    lines = (folder / "calls").read_text().splitlines()
    names, threads = zip(*map(str.split, lines), strict=True)
    assert len(set(threads)) == 1
    assert (names[0], names[-1]) == ("Pa_Initialize", "Pa_Terminate")
    assert names.count("Pa_Initialize") == names.count("Pa_Terminate")
    return names


@pytest.mark.parametrize(
    ("command", "streams"),
    [
        ("devices", 0),
        ("demo --seconds 0.2", 1),
        ("tune --input stereo --seconds 0.2", 1),
        ("run vocal --input stereo --output stereo --seconds 0.2", 1),
        ("run vocal --input headset --output stereo --seconds 0.2 --callback python", 2),
    ],
)
def test_a_command_calls_portaudio_on_one_thread(cards, tmp_path, command, streams):
    with (tmp_path / "paced.conf").open("a") as configuration:
        configuration.write("pcm.default { type plug; slave.pcm stereo }\n")
    assert finished(*command.split()).returncode == 0
    calls = calls_of_one_thread(tmp_path)
    assert calls.count("Pa_StartStream") == calls.count("Pa_CloseStream") == streams


def test_so_does_a_recording_of_a_capture(cards, tmp_path):
    devices = ("--input", "stereo", "--output", "stereo")
    with started("capture", "record", "-o", tmp_path / "take", *devices) as host:
        wait_for_line(host, "Checking the level")
        host.terminate()
        ending(host)
    assert "Pa_CloseStream" in calls_of_one_thread(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("callback", ["native", "python"])
def test_so_does_a_run_whose_card_goes_away_and_returns(cards, wire, tmp_path, callback):
    with playing(wire, "--input", "stereo", "--output", "stereo", "--callback", callback) as host:
        cards.unplug("stereo")
        wait_for_line(host, "The audio stopped")
        cards.plug_in("stereo")
        wait_for_line(host, "The audio is back")
        host.terminate()
        assert ending(host).returncode == 0
    assert calls_of_one_thread(tmp_path).count("Pa_StartStream") == 2


def test_calls_behind_one_that_hangs_fail_unmade_and_all_is_well_once_it_returns(
    cards, monkeypatch
):
    request = Request(input="stereo", output="stereo")
    backend, answer, made = open_backend("portaudio", request), threading.Event(), []
    with monkeypatch.context() as hurried:
        hurried.setattr(errand, "OPENING_PATIENCE_S", 0.05)
        hurried.setattr(library, "CLOSING_PATIENCE_S", 0.05)
        errand.Errand(answer.wait, library.THREAD)
        try:
            with pytest.raises(RunError, match="No answer"):
                library.ask(lambda: made.append(True), "No answer")
            with pytest.raises(RunError, match="PortAudio does not answer"):
                open_backend("portaudio", request)
            backend.close()
        finally:
            answer.set()
    cards.unplug("stereo")
    with pytest.raises(RunError, match="is not there"):  # so the devices were looked for afresh
        backend.successor()
    assert not made
