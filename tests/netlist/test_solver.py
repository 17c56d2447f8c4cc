"""The reduction and the solver: linear parts, operating points, moving knobs and limits."""

import numpy as np
import pytest

import analogfx
from tests.support.netlists import RATE_HZ, TONES, circuit_of, difference_from_ngspice_db, played
from tests.support.signals import difference_db, times_s

LINEAR = {
    "tank": "R1 in out 4.7k\nL1 out 0 500m\nC1 out 0 30n",
    "transformer": "R1 in a 600\nL1 a 0 1\nL2 out 0 4\nK1 L1 L2 0.98\nR2 out 0 10k",
    "gain of a million": "R1 in n 1k\nR2 n out 100k\nC1 n out 1n\nE1 out 0 0 n 1e6",
    "sensed current": "R1 in a 1k\nV1 a 0 0\nF1 0 b V1 2\nR2 b 0 1k\nH1 out b V1 500",
    "gyrator": "R1 in out 1k\nG1 0 a out 0 1m\nG2 out 0 a 0 1m\nC1 a 0 1u\nI1 0 a 1m",
    "micro-ohm wire": "R1 in a 1meg\nR2 a out 1u\nC1 out 0 100p",
    "node between capacitors": "C0 in 0 1u\nC1 in a 10n\nC2 a out 10n\nR1 out 0 10k",
}

# Each has the knob k, which starts at 0.5.
MOVING = {
    "pot": "R1 in out {10k*(1-k)}\nR2 out 0 {10k*k}",
    "capacitor": "R1 in out 10k\nC1 out 0 {1n+20n*k}",
    "coupled coil": "R1 in a 600\nL1 a 0 {0.1+k}\nL2 out 0 1\nK1 L1 L2 {0.9*k}\nR2 out 0 10k",
    "gain": "E1 out 0 in 0 {1+3*k}",
    "bias": "V1 b 0 {0.8*k}\nR1 b out 1k\nR2 in out 1k\nD1 out 0 d\n.model d D",
    "b source": "B1 out 0 V=tanh((1+5*k)*v(in)+k)",
}


def with_knob(name):
    return f"Knob\n.param k=0.5\n{MOVING[name]}"


def chain_of(text, channels=1, **settings):
    return analogfx.Chain([circuit_of(text, **settings)], RATE_HZ, channels=channels)


def silence(seconds):
    return np.zeros(round(seconds * RATE_HZ))


@pytest.mark.linux
@pytest.mark.parametrize("name", LINEAR)
def test_a_linear_circuit_agrees_with_ngspice(name):
    assert difference_from_ngspice_db(f"Linear\n{LINEAR[name]}") < -60


@pytest.mark.linux
@pytest.mark.parametrize("name", MOVING)
def test_a_knob_away_from_its_default_agrees_with_ngspice(name):
    assert difference_from_ngspice_db(with_knob(name), knobs={"k": 0.9}) < -60


@pytest.mark.parametrize("name", MOVING)
def test_a_knob_that_was_turned_sounds_as_if_it_had_started_there(name):
    chain, tones = chain_of(with_knob(name)), TONES.samples(RATE_HZ)
    chain.set("circuit.k", 1)
    assert np.abs(chain.process(silence(0.1))[-100:]).max() < 1e-6
    fresh = played(circuit_of(with_knob(name), knobs={"k": 1}), tones)
    assert difference_db(chain.process(tones), fresh) < -90


def test_a_pot_glides_to_no_ohms_without_a_step():
    chain = chain_of(with_knob("pot"))
    chain.set("circuit.k", 0)
    out = chain.process(silence(0.1) + 1)
    assert np.abs(np.diff(out)).max() < 1.1 * 0.5 / (0.03 * RATE_HZ)
    assert abs(out[-1]) < 1e-6


def test_an_initial_condition_decays_to_the_operating_point():
    text = "Held\nV1 b 0 2\nR1 b out 2k\nR2 in out 2k\nC1 out 0 1u\n.ic v(out)=1.5"
    out = chain_of(text, load_ohms=1e7).process(silence(0.005))
    assert out == pytest.approx(0.5 * np.exp(-times_s(0.005, RATE_HZ) / 1e-3), abs=2e-3)


def test_a_schmitt_trigger_with_no_capacitor_flips_at_both_thresholds():
    text = """Schmitt
V1 vcc 0 9
V2 a in 2
R1 a b1 1k
Q1 c1 b1 e n
R2 vcc c1 4.7k
R3 c1 b2 10k
R4 b2 0 10k
Q2 out b2 e n
R5 vcc out 3.3k
R6 e 0 1k
.model n NPN(Is=1e-14 Bf=200)"""
    chain = chain_of(text)
    sweep = 1.9 * np.sin(2 * np.pi * 100 * times_s(0.02, RATE_HZ))
    out = chain.process(sweep)
    rise, fall, *again = np.flatnonzero(np.abs(np.diff(out)) > 3)
    assert len(again) == 2
    assert sweep[rise] - sweep[fall] > 0.2
    assert not chain._processor.take_unconverged()


def test_volts_scales_the_input_and_the_output():
    text, tones = f"Clipper\n{MOVING['bias'].replace('{0.8*k}', '0')}", TONES.samples(RATE_HZ)
    louder = played(circuit_of(text), 8 * tones)
    assert difference_db(8 * played(circuit_of(text, volts=8), tones), louder) < -100


def test_the_dc_filter_takes_away_a_steady_level():
    chain = analogfx.Chain([circuit_of(with_knob("gain"), dc_filter=True)], 48_000, channels=1)
    out = chain.process(np.full(48_000, 0.1))
    assert out[0] == pytest.approx(0.25, rel=1e-3)
    assert abs(out[-1]) < 1e-5


def test_each_of_eight_channels_is_a_circuit_of_its_own():
    tones = TONES.samples(RATE_HZ)[:, None] * np.arange(8)
    together = chain_of(with_knob("bias"), channels=8).process(tones)
    for channel in range(8):
        alone = chain_of(with_knob("bias")).process(tones[:, channel])
        assert np.array_equal(together[:, channel], alone)


def test_a_circuit_that_runs_away_gives_finite_samples():
    text = "Unstable\nR1 in out 1k\nC1 out 0 10n\nG1 0 out out 0 5m"
    assert np.isfinite(chain_of(text).process(silence(0.02) + 0.1)).all()


def test_samples_with_no_solution_are_counted():
    chain = chain_of("Paradox\nR1 in out 1k\nB1 out 0 I=1m*(v(out)>0.5)")
    chain.process(silence(0.001) + 1)
    assert chain._processor.take_unconverged()["circuit"] > 100


def test_too_many_unknowns_are_refused():
    diodes = "\n".join(f"D{n} out n{n} d\nR{n} n{n} 0 1k" for n in range(130))
    with pytest.raises(analogfx.PresetError, match=r"130 Newton unknowns.*limit is 128"):
        chain_of(f"Large\nRin in out 1k\n{diodes}\n.model d D")


def test_a_capacitor_s_own_initial_condition_is_ignored_with_a_warning():
    text = "Charged\nR1 in out 1k\nC1 out 0 1u ic=2"
    assert "c1's ic is ignored" in circuit_of(text).warnings[0]
    assert not chain_of(text).process(silence(0.001)).any()
