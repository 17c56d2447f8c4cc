"""Captures in and beside presets."""

import itertools
import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from analogfx import Captured, Chain, Flatline, PresetError
from analogfx._control import Desk, Watcher
from analogfx._effects import value_of
from analogfx._models.capture.fields import MAX_POINTS
from analogfx._models.capture.model import VERSIONS, limits_of
from analogfx._models.capture.text import capture_text, read_capture
from analogfx._presets import load_preset
from analogfx._presets.library import factory_folder
from analogfx._ui import Status
from tests.support.signals import level_db, tone

FROZEN = Path(__file__).parent / "frozen"
CAPTURE = (FROZEN / "v1.capture").read_text(encoding="utf-8")
PRESET = (FROZEN / "v1.yaml").read_text(encoding="utf-8")
BESIDE = "chain:\n  - effect: captured\n    capture: {}\n"
RATE_HZ = 48_000


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(FROZEN, tmp_path, dirs_exist_ok=True)
    return tmp_path / "v1.yaml"


def test_a_version_1_preset_opens():
    preset = load_preset(FROZEN / "v1.yaml")
    *_, pultec, fairchild, beside, within, gain = preset.effects
    assert (pultec.low_boost, value_of(fairchild, "second.threshold"), gain.gain_db) == (4, 2, -3)
    assert (beside.capture.rate_hz, beside.mix) == (44_100, 0.5)
    assert within.capture.curve_gain_db == (0, 0, -10)
    assert preset.midi == {11: "flatline.sustain", 80: "bypass"}


@pytest.mark.parametrize(
    ("freq_hz", "in_db", "out_db"), [(1000, -50, -44), (1000, -10, -14), (12_000, -50, -50)]
)
def test_a_version_1_capture_sounds_as_its_numbers_say(freq_hz, in_db, out_db):
    dry = tone(freq_hz, in_db, 2, RATE_HZ)
    wet = Chain([Captured(capture=FROZEN / "v1.capture")], RATE_HZ, 1).process(dry)
    assert level_db(wet[-4800:], freq_hz, RATE_HZ) == pytest.approx(out_db, abs=0.3)
    assert wet @ dry < 0


@pytest.mark.parametrize("in_db", [-45, -20, -6])
def test_a_version_1_capture_with_every_key_still_has_the_gain_of_its_circuit(in_db):
    dry = tone(1000, in_db, 1.5, RATE_HZ)
    capture, circuit = (
        level_db(Chain([effect], RATE_HZ, 1).process(dry)[-4800:], 1000, RATE_HZ)
        for effect in (
            Captured(capture=FROZEN / "v1-fitted.yaml"),
            Flatline(sustain=8, output_db=-13),
        )
    )
    assert capture == pytest.approx(circuit, abs=1)


@pytest.mark.parametrize(
    ("freq_hz", "in_db", "out_db"),
    [
        (1000, -50, -50 + 6),
        (1000, -10, -10 + 6 - 20 * 0.5),
        (12_000, -50, -50 + 6 - 6),
        (100, -10, -10 + 6 - (20 - 3) * 0.5),
    ],
)
def test_a_version_2_capture_sounds_as_its_numbers_say(freq_hz, in_db, out_db):
    dry = tone(freq_hz, in_db, 2, RATE_HZ)
    wet = Chain([Captured(capture=FROZEN / "v2.capture")], RATE_HZ, 1).process(dry)
    assert level_db(wet[-4800:], freq_hz, RATE_HZ) == pytest.approx(out_db, abs=0.3)


@pytest.mark.parametrize("name", ["v1.capture", "v2.capture"])
def test_a_written_capture_reads_back_equal(tmp_path, name):
    levels_db = tuple(np.linspace(-100, -1e-7, MAX_POINTS))
    capture = read_capture(FROZEN / name)
    capture = replace(capture, curve_level_db=levels_db, curve_gain_db=[x / 3 for x in levels_db])
    (tmp_path / "c").write_text(capture_text(capture))
    assert read_capture(tmp_path / "c") == capture


@pytest.mark.linux
@pytest.mark.parametrize("path", ["../v1.capture", "..\\v1.capture", "../v1.yaml"])
def test_a_path_starts_from_the_presets_real_folder(copy, tmp_path, path):
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner/p.yaml").write_text(BESIDE.format(path))
    (tmp_path / "link.yaml").symlink_to(tmp_path / "inner/p.yaml")
    for name in ("inner/p.yaml", "link.yaml"):
        (effect,) = load_preset(tmp_path / name).effects
        assert effect.capture.rate_hz == (48_000 if path.endswith("yaml") else 44_100)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version: 1", "version: 3\nvalves: 4", ":2: This capture is version 3, which is newer"),
        ("version: 1", "version: 0", ":2: version must be 1 or 2, not 0."),
        ("version: 1", "version: 2", ":8: detector_attack_ms takes numbers from"),
        ("polarity", "rms_ms", ':4: A capture has no key "rms_ms".'),
        ("version: 1", "", ':3: A capture needs a version, as in "version: 2".'),
        ("polarity", "polarty", ':4: A capture has no key "polarty". Did you mean "polarity"?'),
        ("polarity: -1", "polarity: 0", ":4: polarity is 1 or -1"),
        ("  0]", "  .nan]", ':12: curve_level_db takes numbers such as -1.5, not ".nan".'),
        ("  0]", "  1e999]", ":11: curve_level_db takes numbers from"),
        ("  0]", "  -40]", ":11: curve_level_db must rise"),
        ("[0, 0, -15]", "[0, 0]", ":13: curve_gain_db needs 3 numbers"),
        ("[0, 0, -15]", "3", ":13: curve_gain_db is a list"),
        ("44100", "[1]", ":3: rate_hz takes numbers from"),
        ("[0, 0, -6, -6]", str([0] * 257), ":6: filter_db is a list of 2 to 256 numbers."),
        ("[0, 0, -6, -6]", str([0] * 300_000), ":6: Too many keys and values"),
        ("[0, 0, -6, -6]", str([0] * 400_000), ": The file is too large"),
        (CAPTURE[CAPTURE.index("smoother_w") :], "", ":2: The capture is incomplete"),
        (CAPTURE, "", ":1: The capture is empty."),
        (CAPTURE, "RIFF....WAVE", ":1: This is an audio file (WAV), not a capture."),
    ],
    ids=lambda text: text[:24],
)
def test_a_fault_in_a_capture_names_both_files_and_lines(refusal, tmp_path, old, new, message):
    (tmp_path / "c.capture").write_text(CAPTURE.replace(old, new))
    said = refusal(BESIDE.format("c.capture"))
    assert said.startswith(f"p.yaml:3: {tmp_path / 'c.capture'}{message}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chain: [captured]", 'p.yaml:1: captured needs "capture: FILE".'),
        (BESIDE.format(""), "p.yaml:3: capture takes a file's path"),
        (BESIDE.format("gone"), "gone: No such file"),
        (BESIDE.format("p.yaml"), "p.yaml:1: This preset holds 0 captures"),
        (PRESET.replace("-10]", "-99]").replace("v1.c", f"{FROZEN}/v1.c"), "p.yaml:33: curve_gain"),
    ],
    ids=lambda text: text[-24:],
)
def test_a_fault_in_the_preset_names_its_line(refusal, text, message):
    assert message in refusal(text)


def test_a_missing_file_is_a_preset_error_in_python_too(tmp_path):
    with pytest.raises(PresetError, match="No such file"):
        Captured(capture=tmp_path / "gone")


def test_saving_a_knob_leaves_both_captures_as_they_were_written(copy):
    desk = Desk([copy])
    desk.set("beside.mix", 0.25)
    desk.set("within.input_db", 3)
    desk.save()
    last = "[1, 1, 1]\n"
    expected = PRESET.replace("mix: 0.5", "mix: 0.25").replace(last, f"{last}    input_db: 3\n")
    assert copy.read_text() == expected
    assert copy.with_suffix(".capture").read_text() == CAPTURE


def test_saving_the_factory_capture_copies_it_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("analogfx._presets.save.user_folder", lambda: tmp_path)
    factory = factory_folder() / "captured-flatline.yaml"
    desk = Desk([factory])
    desk.set("captured.mix", 0.5)
    desk.save()
    assert (tmp_path / factory.name).read_text() == factory.read_text() + "    mix: 0.5\n"


def test_edits_of_a_capture_file_are_followed_live_and_a_broken_one_is_ridden_out(copy):
    desk, watcher = Desk([copy]), Watcher(clock=itertools.count().__next__)

    def post_gain_db_after_writing(text):
        copy.with_suffix(".capture").write_text(CAPTURE.replace("post_gain_db: 6", text))
        for _ in range(2):
            watcher.poll(desk)
        return desk.effects[5].capture.post_gain_db

    assert post_gain_db_after_writing("post_gain_db: 6") == 6
    assert post_gain_db_after_writing("post_gain_db: -2") == -2
    assert post_gain_db_after_writing("post_gain_db: loud") == -2
    assert "v1.capture:14" in desk.describe(Status(name="")).error
    assert post_gain_db_after_writing("post_gain_db: 1") == 1
    assert not desk.describe(Status(name="")).error


def test_a_pickled_chain_carries_on_without_its_files(copy):
    chain, dry = Chain.load(copy, RATE_HZ, 1), tone(300, -6, 0.05, RATE_HZ)
    chain.process(dry)
    pickled = pickle.dumps(chain)
    copy.with_suffix(".capture").unlink()
    assert np.array_equal(pickle.loads(pickled).process(dry), chain.process(dry))


def test_checking_a_capture_imports_no_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "analogfx", "check", FROZEN / "v1.yaml"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "_models.capture.text" in log
    assert "numpy" not in log


def test_the_manual_lists_every_key_and_its_example_loads(load):
    manual = (Path(__file__).parents[2] / "docs/capture.md").read_text(encoding="utf-8")
    names = {name for kind in VERSIONS.values() for name in limits_of(kind)}
    assert [name for name in names if f"`{name}`" not in manual] == []
    example = re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)[-1]
    assert load(example).effects[0].capture.curve_gain_db == (0, 0, -10)
