"""Each release's presets, captures and pickles open whole, and sound as they did."""

import json
import pickle
import zipfile

import numpy as np

import analogfx
from analogfx import Chain
from tests.release import observe
from tests.release.recorded import each, without_additions

TOLERANCE_DB = -80
"""Against the peak. Builds for different processors round differently."""


def assert_unchanged(thing, release, name, then):
    assert without_additions(observe.settings(thing), then) == then
    with np.load(release / "sounds.npz") as sounds:
        # A pickled chain plays on in the build that made it, and starts from rest in any other.
        allowed = [sounds[key] for key in (name, f"{name} playing on") if key in sounds]
    heard = observe.sound(observe.as_chain(thing))
    assert heard.shape == allowed[0].shape
    error = min(np.abs(heard - sound).max() / np.abs(sound).max() for sound in allowed)
    assert error < 10 ** (TOLERANCE_DB / 20)


@each("presets")
def test_a_preset_keeps_its_settings_latency_and_sound(release, name, then, tmp_path):
    preset, channels = name.split()
    if preset.endswith(".yaml"):
        sources = [observe.PRESET_FILES / preset]
    else:  # today's factory preset, and a user's copy of the release's
        with zipfile.ZipFile(release / "presets.zip") as archive:
            sources = [preset, archive.extract(f"{preset}.yaml", tmp_path)]
    for source in sources:
        assert_unchanged(Chain.load(source, observe.RATE_HZ, int(channels)), release, name, then)


@each("controls")
def test_a_preset_can_hold_every_value_that_it_could(release, name, then, tmp_path):
    needs = {"capture": str(observe.PRESET_FILES / "v1.capture")} if name == "captured" else {}
    path = tmp_path / "preset.yaml"
    for control, values in then.items():
        for value in values:
            path.write_text(json.dumps({"chain": [{"effect": name, control: value} | needs]}))
            [held] = observe.settings(Chain.load(path).effects)
            for part in control.split("."):
                held = held[part]
            assert held == value, control


@each("pickles")
def test_a_pickle_keeps_its_class_settings_and_sound(release, name, then):
    with zipfile.ZipFile(release / "pickles.zip") as archive:
        pickles = [archive.read(file) for file in archive.namelist() if file.split()[0] == name]
    assert pickles
    for data in pickles:
        thing = pickle.loads(data)
        assert type(thing) is getattr(analogfx, name)
        assert observe.settings(pickle.loads(pickle.dumps(thing))) == observe.settings(thing)
        assert_unchanged(thing, release, name, then)
