"""Which file a preset's name means."""

import pytest

from analogfx import Gain, PresetError
from analogfx._presets import library, load_preset


@pytest.fixture(autouse=True)
def own(tmp_path, monkeypatch):
    folder = tmp_path / "own"
    folder.mkdir()
    monkeypatch.setattr(library, "user_folder", lambda: folder)
    monkeypatch.chdir(tmp_path)
    return folder


@pytest.mark.parametrize("name", ["my-amp", "My Amp", "MY_AMP"])
def test_a_name_matches_in_any_spelling(own, name):
    (own / "My-Amp.YML").write_text("chain: [gain]")
    assert load_preset(name).effects == (Gain(),)


def test_a_users_preset_hides_the_factory_one(own):
    (own / "vocal.yaml").write_text("chain: [gain]")
    assert load_preset("vocal").effects == (Gain(),)


def test_a_folder_does_not_hide_the_preset_of_its_name(tmp_path):
    (tmp_path / "vocal").mkdir()
    assert load_preset("vocal").path.name == "vocal.yaml"


def test_a_large_recording_given_as_the_preset_is_named_as_audio(tmp_path):
    (tmp_path / "vocal.flac").write_bytes(b"fLaC\0" + bytes(2_000_000))
    with pytest.raises(PresetError, match="The preset comes first"):
        load_preset("vocal.flac")


def test_a_missing_path_never_falls_back_to_a_named_preset():
    with pytest.raises(PresetError, match="no such file"):
        load_preset("./vocal.yaml")


@pytest.mark.parametrize(("name", "advice"), [("vocl", "vocal"), ("here.yaml", "here.yml")])
def test_a_missing_preset_gets_the_nearest_name(tmp_path, name, advice):
    (tmp_path / "here.yml").write_text("chain: []")
    with pytest.raises(PresetError, match=f'Did you mean "{advice}"'):
        load_preset(name)


@pytest.mark.parametrize("name", ["", ".", "x" * 5000, "a\0b"], ids=range(4))
def test_a_name_that_no_file_could_have_is_a_preset_error(name):
    with pytest.raises(PresetError):
        load_preset(name)
