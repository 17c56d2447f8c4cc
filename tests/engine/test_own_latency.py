"""An effect that its data sizes, with knobs, a latency and a tail of its own: see lag.c."""

import ctypes
import subprocess
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from analogfx._native import ffi, lib

from analogfx import Chain, PresetError
from analogfx._chain import Processor, processor
from analogfx._chain.data import shared_data
from analogfx._effects import EFFECTS
from analogfx._effects.controls import Knob
from analogfx._effects.fixtures import word
from analogfx._effects.loaded import WithKnobs
from analogfx._render.job import Job, Progress, Settings, render_file
from build_ext import sources
from tests.support.engine import RATE_HZ, Rig, click_db, note, padded
from tests.support.signals import noise, response_db, tone

HERE = Path(__file__).parent
CSRC = HERE.parents[1] / "csrc"
LATE = 600  # half a cycle of 40 Hz, and two and a half of the tone: out of line, they cancel
ECHO = 9600
TONE = tone(200, -12, 1, RATE_HZ)
NOISE = noise(-12, RATE_HZ).astype(np.float32)
MOMENT = 12_060  # on a crest


@dataclass(frozen=True, kw_only=True)
class Lag(WithKnobs):
    _name = "lag"

    frames: str = word(str(LATE), help="Its latency.")
    repeat: str = word("0", help="Frames until the echo.")
    count: str = word("40", help="How many knobs.")
    factor: str = word("1", help="Its oversampling.")

    def _loaded_controls(self):
        knob = Knob(default=0.0, low=0, high=10, help="A little gain.")
        return {f"k{number + 1}": knob for number in range(int(self.count))}

    def _engine_data(self, sample_rate_hz):
        return [int(self.frames), int(self.repeat), int(self.count), 1]

    def _oversampling(self, sample_rate_hz):
        return int(self.factor)


@dataclass(frozen=True, kw_only=True)
class Echo(Lag):
    _name = "echo"

    repeat: str = word(str(ECHO), help="Frames until the echo.")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lag")
    (folder / "kinds.h").write_text("EFFECT(lag) EFFECT(echo) EFFECT(gain)\n")
    files = sources(CSRC, folder, ["lag.c", "effects/gain.c"])
    files = [file for file in files if file.name == "chain.c" or "portable" in file.name]
    flags = ["-std=c11", "-O0", "-shared", "-fPIC", "-Wno-psabi", f"-I{CSRC}", f"-I{HERE}"]
    flags += ["-Dafx_avx2_kernels=afx_portable_kernels", f'-DREGISTRY="{folder}/kinds.h"']
    subprocess.run(["cc", *flags, *files, "-o", folder / "lag.so", "-lm"], check=True)
    return ctypes.CDLL(str(folder / "lag.so"))


@pytest.fixture(autouse=True)
def registered(library, monkeypatch):
    """A chain carries its effects with it, so all but its making is the real extension's."""
    address = ctypes.cast(library.afx_chain_new, ctypes.c_void_p).value
    names = {name: getattr(lib, name) for name in dir(lib)}
    names["afx_chain_new"] = ffi.cast(ffi.typeof(lib.afx_chain_new), address)
    monkeypatch.setattr(processor, "lib", SimpleNamespace(**names))
    monkeypatch.setitem(EFFECTS, "lag", Lag)
    monkeypatch.setitem(EFFECTS, "echo", Echo)


def mono(*effects):
    return Chain(effects, RATE_HZ, 1)


def late(dry, frames=LATE):
    return np.pad(dry, (frames, 0))[: len(dry)]


def test_the_output_is_as_late_as_latency_frames_says():
    chain = mono(Lag(), Lag(id="short", frames="7"), Lag(id="off", frames="33", bypass=True))
    assert chain.latency_frames == LATE + 40
    np.testing.assert_array_equal(chain.process(NOISE), late(NOISE, LATE + 40))


def test_each_of_forty_knobs_reaches_its_own_place():
    chain = mono(Lag(knobs={"k40": 5}))
    gain = 1.2
    for number in range(1, 40):
        chain.set(f"lag.k{number}", 1)
        gain += number / 1000
        assert chain.process(np.ones(3200))[-1] == pytest.approx(gain)


@pytest.mark.parametrize("factor", ["1", "2", "16"])
def test_half_a_mix_makes_no_comb(factor):
    chain = mono(Lag(mix=0.5, factor=factor))
    wet = chain.process(padded([1.0], 4096))
    assert abs(np.argmax(wet) - chain.latency_frames) <= 1
    assert np.abs(response_db(wet, np.arange(40, 18_000, 40), RATE_HZ)).max() < 0.05


def test_the_dry_part_of_an_effect_with_a_tail_is_late_too():
    chain = mono(Echo(mix=0.5))
    assert (chain.latency_frames, chain.tail_frames) == (LATE, ECHO)
    expected = late(NOISE) + late(NOISE, LATE + ECHO) / 4
    np.testing.assert_allclose(chain.process(NOISE), expected, atol=1e-7)


@pytest.mark.parametrize("held_frames", [100, 2000, 12_000])
@pytest.mark.parametrize("switch", ["its own", "the engine's"])
def test_bypass_keeps_the_latency_so_a_wire_cannot_be_heard_to_switch(switch, held_frames):
    rig = Rig("lag")
    bypass = (
        rig.desk.set_bypass if "engine" in switch else lambda on: rig.desk.set("lag.bypass", on)
    )
    moves = {MOMENT: lambda: bypass(True), MOMENT + held_frames: lambda: bypass(False)}
    np.testing.assert_allclose(rig.perform(NOISE, moves)[:, 0], late(NOISE), atol=1e-7)
    assert rig.engine.chain.bypassed_latency_frames == LATE


def test_an_oversampled_effect_is_bypassed_exactly_and_with_no_click_or_dip():
    rig = Rig("{effect: lag, factor: '4'}")
    moves = {
        MOMENT: lambda: rig.desk.set("lag.bypass", True),
        24_060: lambda: rig.desk.set("lag.bypass", False),
    }
    wet = rig.perform(TONE, moves)[:, 0]
    np.testing.assert_allclose(wet[18_000:24_000], late(TONE)[18_000:24_000], atol=1e-7)
    assert click_db(wet, 6000) < -90
    np.testing.assert_allclose(wet[6000:].reshape(-1, 240).max(1), TONE.max(), rtol=0.01)


def test_a_late_effect_with_a_tail_keeps_its_level_through_bypass_and_back():
    rig = Rig("{effect: echo, repeat: '48000'}")
    moves = {
        MOMENT: lambda: rig.desk.set("echo.bypass", True),
        24_060: lambda: rig.desk.set("echo.bypass", False),
    }
    np.testing.assert_allclose(rig.perform(TONE, moves)[:, 0], late(TONE), atol=0.03 * TONE.max())


def test_a_late_tail_rings_to_its_end_through_bypass():
    rig, dry = Rig("echo"), padded(note(), 24_000)
    wet = rig.perform(dry, {2400: lambda: rig.desk.set("echo.bypass", True)})[:, 0]
    np.testing.assert_allclose(wet, late(dry) + late(dry, LATE + ECHO) / 2, atol=1e-5)


@pytest.mark.parametrize("effect", [Lag(), Lag(factor="4"), Echo()], ids=["plain", "fast", "tail"])
def test_a_bypassed_effect_processes_nothing_until_it_is_wanted(library, effect):
    samples, chain = ctypes.c_long.in_dll(library, "lag_samples"), mono(effect)
    chain.set(f"{effect.id}.bypass", True)
    chain.process(NOISE[:24_000])
    samples.value = 0
    chain.process(NOISE[:4800])
    assert samples.value == 0
    chain.set(f"{effect.id}.bypass", False)
    chain.process(NOISE[:4800])
    assert samples.value == 4800 * int(effect.factor)


@pytest.mark.parametrize(("frames", "least"), [(0, 0.74), (960, 0.99)])
def test_a_change_of_preset_through_an_effect_with_a_tail_dips_by_a_quarter_at_most(frames, least):
    """With no latency, the new chain's input and output fade in together: 1 - f + f * f."""
    rig = Rig(*[f"{{effect: echo, frames: '{frames}', repeat: '48000'}}"] * 2)
    wet = rig.perform(np.full(9600, 0.5), {4800: lambda: rig.desk.step(1)})[4800:] / 0.5
    assert least < wet.min() <= wet.max() < 1.01


GAIN = "{effect: gain, gain_db: -12}"


@pytest.mark.parametrize("bypassed", [False, True])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("lag", f"{GAIN}, lag"),
        (GAIN, f"{GAIN}, lag"),
        (f"{GAIN}, lag", GAIN),
        ("echo", f"{GAIN}, echo"),
        ("lag, echo", f"{GAIN}, lag, echo"),
        ("lag, echo", f"{GAIN}, echo, lag"),
        ("lag", f"{GAIN}, lag, echo"),
        ("lag, echo", f"{GAIN}, lag"),
    ],
)
def test_an_edit_around_late_effects_leaves_no_click_now_or_in_an_echo(before, after, bypassed):
    rig = Rig(before)
    rig.desk.set_bypass(bypassed)
    dry = TONE[:30_000] * np.minimum(np.arange(30_000) / 2400, 1) ** 2
    assert click_db(rig.perform(dry, {MOMENT: lambda: rig.rewrite(after)}), 6000) < -85


@pytest.mark.parametrize("effect", [Lag(mix=0.5), Echo()], ids=["plain", "tail"])
def test_render_lines_the_output_up_with_the_input(effect):
    soundfile.write("dry.wav", NOISE, RATE_HZ, "FLOAT")
    job = Job(Path("dry.wav"), Path("wet.wav"))
    render_file(job, Settings(effects=(effect,)), Progress(), Event())
    np.testing.assert_allclose(soundfile.read("wet.wav")[0][:ECHO], NOISE[:ECHO], atol=1e-7)


def test_every_copy_reads_the_one_block_of_data():
    one, other = (Processor([Lag(id=name)], RATE_HZ, 1) for name in ("one", "other"))
    shared_data(one.recipes[0]).view(float)[3] = 0.25  # the gain
    assert [chain.process(np.ones(1000))[-1, 0] for chain in (one, other)] == [0.25, 0.25]


@pytest.mark.parametrize(
    ("effect", "channels"),
    [(Lag(), 5), (Lag(count="61"), 1), (Lag(frames="48001"), 1), (Echo(factor="2"), 1)],
    ids=["by the effect", "too many knobs", "too late", "an oversampled tail"],
)
def test_a_setup_that_cannot_run_is_refused_by_name(effect, channels):
    with pytest.raises(PresetError, match=f"cannot run {effect.id} "):
        Chain([effect], RATE_HZ, channels)
