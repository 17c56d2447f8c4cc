import pytest
import soundfile

from tests.support.alsa import file_card, without_sound
from tests.support.home import move_settings
from tests.support.jack import jack_server, unique
from tests.support.pipewire import newer_pipewire_server, pipewire_server

# The host idles for an unknown time before a test's audio comes, so this preset holds only
# circuits that silence leaves as they were, but for rounding. test_alsa.py plays all three from
# their first sample, bit for bit.
STEADY_IN_SILENCE = """\
chain:
  - {effect: pultec, low_boost: 4, high_boost: 3}
  - {effect: fairchild, threshold: 6, time_constant: 1}
"""


@pytest.fixture(autouse=True)
def no_sound_card(tmp_path, monkeypatch):
    """No test reaches the machine's own devices or presets."""
    for name, value in without_sound(tmp_path).items():
        monkeypatch.setenv(name, value)
    move_settings(monkeypatch, tmp_path)


@pytest.fixture
def card():
    with file_card() as card:
        yield card


@pytest.fixture
def wire(tmp_path):
    """A preset that changes nothing, until `--set gain.gain_db` says so."""
    path = tmp_path / "wire.yaml"
    path.write_text("name: Wire\nchain:\n  - effect: gain\n")
    return path


@pytest.fixture
def wav(tmp_path):
    def write(audio, rate_hz=48_000):
        soundfile.write(tmp_path / "loop.wav", audio, rate_hz, "FLOAT")
        return tmp_path / "loop.wav"

    return write


@pytest.fixture
def steady(tmp_path):
    path = tmp_path / "steady.yaml"
    path.write_text(STEADY_IN_SILENCE)
    return path


@pytest.fixture
def server():
    with jack_server() as server:
        yield server


PIPEWIRES = [
    pytest.param(pipewire_server, id="pipewire"),
    pytest.param(newer_pipewire_server, id="newer-pipewire", marks=pytest.mark.slow),
]


@pytest.fixture(params=PIPEWIRES)
def pipewire(request):
    with request.param() as server:
        yield server


@pytest.fixture(params=[pytest.param(jack_server, id="jackd"), *PIPEWIRES])
def any_server(request):
    with request.param() as server:
        yield server


@pytest.fixture
def name():
    """For a JACK client."""
    return unique("fx")
