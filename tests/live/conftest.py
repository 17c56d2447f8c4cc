import pytest
import soundfile

from tests.support.alsa import file_card, without_sound


@pytest.fixture(autouse=True)
def no_sound_card(tmp_path, monkeypatch):
    """No test reaches the machine's own devices or presets."""
    for name, value in without_sound(tmp_path).items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))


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
