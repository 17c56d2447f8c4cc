"""Which parameters become knobs, their ranges, and how they are set and saved."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from analogfx import Chain, Circuit, PresetError
from analogfx._control import Desk
from analogfx._control.midi.bindings import Midi
from analogfx._control.osc.server import Osc
from analogfx._effects import control_of, controls_of, value_of
from analogfx._presets import load_preset
from tests.support.host import wait_until
from tests.support.netlists import circuit_of, difference_from_ngspice_db
from tests.support.remote import control_change, free_port, osc, send

POT = "R1 in out {10k*(1-pos)}\nR2 out 0 {10k*pos}\n"
MIXER = (
    f"Mixer\n.param mix=0.25 r=1k c=1n\n{POT.replace('pos', 'mix')}R3 in x {{r}}\nC1 x 0 {{c}}\n"
)
DIODE = "Clipper\n.param n=1\nR1 in out 1k\nD1 out 0 d\n.model d D(Is=1u N={n})"


def knobs(text, **settings):
    effect = circuit_of(f"Title\n{text}", **settings)
    return {n: each for n, each in controls_of(effect).items() if n not in controls_of(Circuit)}


def gain(chain):
    return chain.process(np.full(4000, 0.01))[-1] / 0.01


def preset(netlist, settings="", rest=""):
    Path("my.cir").write_text(netlist)
    Path("my.yaml").write_text(f"chain:\n- {{effect: circuit, netlist: my.cir{settings}}}\n{rest}")
    return Path("my.yaml").resolve()


@pytest.mark.parametrize(
    ("text", "defaults"),
    [
        (f".param pos=0.3 unused=1 hz=1k\nV1 in 0 SIN(0 1 {{hz}})\n{POT}", {"pos": 0.3}),
        (f".param turn={{1/4}} pos={{turn*turn}}\n{POT}", {"turn": 0.25}),
        (f".param pos=0.3 ; fixed\n{POT}", {}),
        (f".subckt p in out pos=0.3\n.param r=1\nR3 in 0 {{r}}\n{POT}.ends", {"pos": 0.3}),
        (f".subckt p in out\n.param pos=0.3\n{POT}.ends", {"pos": 0.3}),
        (f".subckt p in out params: pos=0.3\n{POT}.ends\nX1 in out p pos=0.6", {"pos": 0.6}),
        (f".param a=.2\n.subckt p in out pos=0\n{POT}.ends\nX1 in out p pos={{a}}", {"a": 0.2}),
        (f".param pos=.2\n.subckt p in out pos=0\n{POT}.ends\nX1 in out p pos=pos", {"pos": 0.2}),
        (f".param pos=.2\n.subckt p in out\n{POT}.ends", {"pos": 0.2}),
    ],
)
def test_the_parameters_that_are_given_as_numbers_and_used_are_knobs(text, defaults):
    assert {name: knob.default for name, knob in knobs(text).items()} == defaults


@pytest.mark.parametrize(
    ("text", "travel"),
    [
        (f".param pos=0.5\n{POT}", (0, 1, False)),
        (".param pos=5\nE1 out 0 in 0 {pos}", (0, 10, False)),
        (".param pos=4k7\nR1 in out {pos}", (470, 47e3, True)),
        (".param pos=10n\nC1 in out {pos}", (1e-9, 1e-7, True)),
        (".param pos=9\nV1 p 0 {pos}\nR1 p out 1k\nR2 in out 1k", (0, 18, False)),
        (".param pos=20k\nR1 in out {50k-pos}\nR2 out 0 {pos}", (0, 50e3, False)),
        (".param pos=1\nD1 in out d\n.model d D(N={pos})", (0.1, 10, True)),
        (".param pos=0.5\nR1 in out {1k/pos}", (0.005, 1, False)),
        (f".param pos=0.5 ; 0.1 to 0.9\n{POT}", (0.1, 0.9, False)),
        (f".param pos=0.5 ; the level, 0.1..0.9 log\n{POT}", (0.1, 0.9, True)),
        (f".param pos=0.5 ; min=1m max=1\n{POT}", (1e-3, 1, True)),
        (f".param pos=0.5 ; [1m, 1] linear\n{POT}", (1e-3, 1, False)),
        (f".param a=1 pos=0.5 ; a: 0 to 5, pos: 0.2 to 0.7\n{POT}", (0.2, 0.7, False)),
        (f".param a=1 pos=0.5 ; a: 0 to 5\n{POT}", (0, 1, False)),
        (f"* pos: 0.2 to 0.7\n.subckt p in out pos=0.5\n{POT}.ends", (0.2, 0.7, False)),
        (f".subckt p in out pos=.5 ; .2-.7\n{POT}.ends\nX1 in out p pos=.6", (0.2, 0.7, False)),
        (f".param pos=0.5 ; gives 20 to 30 dB\n{POT}", (0, 1, False)),
    ],
)
def test_a_range_comes_from_a_comment_or_from_the_parts(text, travel):
    knob = knobs(text)["pos"]
    assert (knob.low, knob.high, knob.logarithmic) == pytest.approx(travel)


@pytest.mark.parametrize("written", ["0.6 to 0.8", "[0.6, 0.8]", "{min: 0.6, max: 0.8}"])
def test_a_preset_s_range_comes_before_a_comment_s(written):
    path = preset(f"Pot\n.param pos=0.5 ; 0 to 1\n{POT}", f", ranges: {{pos: {written}}}")
    knob = control_of(load_preset(path).effects[0], "pos")
    assert (knob.low, knob.high, knob.default) == (0.6, 0.8, 0.6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("ranges: {mox: 0 to 1}", 'no knob "mox".*"mix"'),
        ("ranges: {r: wide}", '"wide" is no range for r'),
        ("knobs: {mix: 2}", "must be a number from 0 to 1"),
        ("knobs: {r: -1}", "r must be a number from 0 ohms up"),
        ("knobs: {c: 1nH}", "c must be"),
        ("r: 1k", 'r belongs below "knobs:"'),
    ],
)
def test_a_wrong_knob_or_range_gets_its_line(settings, message):
    with pytest.raises(PresetError, match=rf"my\.yaml:2: .*{message}"):
        load_preset(preset(MIXER, f", {settings}"))


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("r", "4k7", 4700),
        ("r", "2.2meg", 2.2e6),  # past its travel, which is only a guess
        ("load_ohms", "1M", 1e6),
        ("load_ohms", "10 kohm", 1e4),
        ("c", "4n7", 4.7e-9),
        ("c", "0.1 \N{MICRO SIGN}F", 1e-7),
        ("volts", "300mV", 0.3),
    ],
)
def test_values_may_be_written_as_on_a_schematic(name, text, value):
    assert (
        value_of(load_preset(preset(MIXER), [f"circuit.{name}={text}"]).effects[0], name) == value
    )


def test_a_knob_called_as_a_control_is_leaves_both_in_reach():
    effect = circuit_of(MIXER, knobs={"mix": 0.5}, mix=0.5, load_ohms=1e12)
    chain = Chain([effect], channels=1)
    assert gain(chain) == pytest.approx(0.5 * 0.5 + 0.5, rel=1e-3)
    chain.set("circuit.mix_knob", 0)
    assert gain(chain) == pytest.approx(0.5, rel=1e-3)
    assert "circuit.mix_knob" in effect.warnings[0]


@pytest.mark.linux
def test_a_model_s_parameter_can_be_set_but_not_played():
    assert difference_from_ngspice_db(DIODE, knobs={"n": 1.7}) < -60
    with pytest.raises(PresetError, match="rebuilds the circuit, so it needs a new Chain"):
        Chain([circuit_of(DIODE)]).set("circuit.n", 2)
    with pytest.raises(PresetError, match="rebuilds the circuit, so a MIDI controller cannot"):
        load_preset(preset(DIODE, rest="midi: {11: circuit.n}"))


def test_a_parameter_that_chooses_parts_chooses_them_again():
    text = "Choice\n.param loud=0\n.if (loud)\nE1 out 0 in 0 2\n.else\nE1 out 0 in 0 1\n.endif"
    effects = [circuit_of(text, knobs={"loud": loud}) for loud in (0, 1)]
    assert [gain(Chain([each], channels=1)) for each in effects] == pytest.approx([1, 2])
    assert not effects[0].warnings


def test_more_parameters_than_the_engine_has_controls_still_play():
    parts = "".join(f".param r{n}=70k\nR{n} in out {{r{n}}}\n" for n in range(70))
    effect = circuit_of(f"Many\n{parts}", load_ohms=1000, knobs={"r0": 35e3, "r69": 35e3})
    assert gain(Chain([effect], channels=1)) == pytest.approx(72 / 142, rel=1e-4)


def test_midi_and_osc_move_knobs_and_saving_keeps_them():
    path = preset(MIXER, ", knobs: {mix: 0.5}", "midi: {11: circuit.r}\n")
    desk = Desk([path])
    Midi(lambda: [control_change(11, 127)]).poll(desk)
    with Osc(str(port := free_port())) as source:
        send(port, osc("/circuit/mix_knob", 0.75))
        wait_until(lambda: source.poll(desk) or desk.effects[0].knobs["mix_knob"] > 0.5, "OSC")
    desk.set("circuit.c", 2.2e-9)
    desk.set("circuit.source_ohms", 600)
    desk.save()
    assert "knobs: {mix: 0.75, r: 10000, c: 2.2e-09}, source_ohms: 600" in path.read_text()
    assert load_preset(path).effects == desk.effects


def test_a_pickled_chain_needs_its_files_no_more():
    Path("parts.lib").write_text(POT)
    chain = Chain.load(preset("Pot\n.param pos=0.2\n.include parts.lib"), channels=1)
    chain.set("circuit.pos", 0.7)
    saved = pickle.dumps(chain)
    for name in ("parts.lib", "my.cir"):
        Path(name).unlink()
    copy = pickle.loads(saved)
    assert copy.effects == chain.effects
    assert gain(copy) == gain(chain) > 0.1
