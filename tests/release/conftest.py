import pytest

from tests.support.home import move_settings


@pytest.fixture(autouse=True)
def no_user_presets(tmp_path, monkeypatch):
    """A user's preset would hide the factory's."""
    move_settings(monkeypatch, tmp_path)
