"""The installed wheel makes the samples that Linux makes, and takes what Linux has stored."""

import pickle
import sysconfig
from pathlib import Path

import numpy as np
import pytest
import soundfile

import analogfx
from tests.support.command import command
from tests.support.effects import EVERY_KIND, bursts
from tests.support.signals import difference_db
from tests.wine.linux import FOLDER, PRESETS, RATE_HZ

TOLERANCE_DB = -80
"""Two compilers and two maths libraries round differently."""


def assert_renders_like_linux(path, preset):
    here, there = (soundfile.read(each)[0] for each in (path, FOLDER / f"{preset}.wav"))
    assert difference_db(here, there) < TOLERANCE_DB


def test_what_is_tested_is_the_installed_wheel():
    assert Path(analogfx.__file__).is_relative_to(sysconfig.get_path("platlib"))


@pytest.mark.parametrize("preset", PRESETS)
def test_each_factory_preset_renders_as_on_linux(preset):
    result = command("render", preset, FOLDER / "dry.wav", "-o", "wet.wav", "--tail", 0.1)
    assert result.exit_code == 0
    assert_renders_like_linux("wet.wav", preset)


def test_the_program_expands_a_wildcard_and_takes_names_outside_the_code_page(exe):
    names = ["été 歌.wav", "take [1].wav", "take 1.wav"]
    for name in names:
        Path(name).write_bytes((FOLDER / "dry.wav").read_bytes())
    exe("render", "lead", "é*.wav", "take [1].wav", "-o", "Ωmega\\", "--tail", 0.1)
    assert {path.name for path in Path("Ωmega").iterdir()} == set(names[:2])
    assert_renders_like_linux(Path("Ωmega", names[0]), "lead")


def test_the_program_pipes_audio_with_no_byte_taken_for_text(exe):
    dry = (FOLDER / "dry.wav").read_bytes()
    assert all(mark in dry for mark in (b"\r\n", b"\x1a"))
    Path("wet.wav").write_bytes(exe("render", "vocal", "-", "-o", "-", "--tail", 0.1, input=dry))
    assert_renders_like_linux("wet.wav", "vocal")


@pytest.mark.parametrize("name", [*(effect.id for effect in EVERY_KIND), "from a file"])
def test_a_chain_that_linux_pickled_or_saved_sounds_the_same(name):
    pickled = pickle.loads((FOLDER / f"{name}.pickle").read_bytes())
    for chain in pickled, analogfx.Chain.load(FOLDER / f"{name}.yaml", RATE_HZ, 2):
        there = np.load(FOLDER / f"{name}.npy")
        assert difference_db(chain.process(bursts(0.2)), there) < TOLERANCE_DB
