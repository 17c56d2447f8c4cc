import pytest

from analogfx import PresetError
from analogfx._presets import load_preset


@pytest.fixture
def load(tmp_path):
    """Load text or bytes as the file p.yaml."""

    def load(content, *overrides):
        path = tmp_path / "p.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_preset(path, overrides)

    return load


@pytest.fixture
def refusal(load, tmp_path):
    """The message that a bad preset gets, from the file's name on."""

    def refusal(content, *overrides):
        with pytest.raises(PresetError) as caught:
            load(content, *overrides)
        return str(caught.value).removeprefix(str(tmp_path)).lstrip("/\\")

    return refusal
