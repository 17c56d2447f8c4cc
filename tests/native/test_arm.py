"""The C on 64-bit ARM: cross-compiled and run under qemu, unless this machine is one."""

import platform
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from analogfx import Nam
from analogfx._chain.data import shared_data
from analogfx._effects import EFFECTS
from analogfx._effects.recipe import engine_values, recipe_of
from build_ext import COMPILE, sources
from tests.nam.test_wavenet import case as wavenet_case
from tests.native.spice_checks import RATE_HZ, spice_checks
from tests.spice import measure
from tests.support.effects import EVERY_KIND, PEDALS, bursts
from tests.support.nam import model_of
from tests.support.signals import difference_db

HERE = Path(__file__).parent
CSRC = HERE.parents[1] / "csrc"
ON_ARM = platform.machine() in ("aarch64", "arm64")
COMPILER = ["cc"] if ON_ARM else ["aarch64-linux-gnu-gcc", "-static"]
EMULATOR = [] if ON_ARM else ["qemu-aarch64", "-cpu", "cortex-a72"]  # a Raspberry Pi 4

# In one group, so that a parallel run compiles only once.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("arm")]


@pytest.fixture(scope="module")
def process_on_arm(tmp_path_factory):
    """Stands in for `measure.process`. Several checks ask for the same audio, so it is kept."""
    runner = tmp_path_factory.mktemp("arm") / "runner"
    files = [HERE / "arm_runner.c", *sources(CSRC, runner.parent)]
    flags = [*COMPILE, "-Wall", "-Wextra", "-Werror", f"-I{CSRC}"]
    subprocess.run([*COMPILER, *flags, *files, "-o", runner, "-lm"], check=True)

    @cache
    def run(words, given):
        command = [*EMULATOR, runner, *map(str, words)]
        return subprocess.check_output(command, input=given, timeout=300)

    def process(effect, dry, rate_hz):
        recipe = recipe_of(effect, rate_hz)
        data = shared_data(recipe)
        channels = 1 if dry.ndim == 1 else dry.shape[1]
        words = rate_hz, channels, recipe.name, recipe.oversample, len(data)
        numbers = {name: number for number, name in enumerate(recipe.model_knobs)}
        for name, value in engine_values(effect).items():
            words += numbers.get(name, name), value
        wet = run(words, data.tobytes() + dry.astype(np.float32).tobytes())
        return np.frombuffer(wet, np.float32).reshape(dry.shape)

    return process


@pytest.mark.parametrize("check", spice_checks(emulated=not ON_ARM))
def test_the_arm_build_agrees_with_spice(check, process_on_arm, monkeypatch):
    monkeypatch.setattr(measure, "process", process_on_arm)
    monkeypatch.delattr(measure, "Chain")  # no check can fall back on this machine's build
    check()


@pytest.mark.parametrize(
    ("effect", "channels"),
    [
        pytest.param(effect, channels, id=f"{effect.id}-{channels}")
        for effect in EVERY_KIND
        for channels in ([1] if effect in PEDALS else [2, 5])  # `circuit` stands for them in more
    ],
)
def test_the_arm_build_is_within_90_db_of_the_installed_one(effect, channels, process_on_arm):
    dry = bursts(0.1, RATE_HZ, channels)
    expected = measure.process(effect, dry, RATE_HZ)
    assert difference_db(process_on_arm(effect, dry, RATE_HZ), expected) < -90


@pytest.mark.parametrize("name", ["a1-lite", "a1-nano", "a2-full", "a2-lite", "everything"])
def test_the_arm_build_plays_a_wavenet_as_numpy_does(name, process_on_arm):
    file, dry, expected = wavenet_case(name)
    effect = Nam(model=model_of(file), levels="raw", dc_filter=False)
    assert difference_db(process_on_arm(effect, dry, 48_000), expected) < -105


def test_no_kind_of_effect_is_left_out_of_the_comparison():
    assert {type(effect) for effect in EVERY_KIND} == set(EFFECTS.values())
