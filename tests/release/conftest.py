import pytest


@pytest.fixture(autouse=True)
def no_user_presets(tmp_path, monkeypatch):
    """A user's preset would hide the factory's."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
