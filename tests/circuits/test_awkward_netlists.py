"""Idealised circuits that make singular or stiff equations, and that ngspice runs all the same."""

import itertools

import pytest

from tests.support.netlists import (
    RATE_HZ,
    TONES,
    Tones,
    circuit_of,
    difference_from_ngspice_db,
    ngspice_output_v,
    played,
)
from tests.support.signals import difference_db

MODELS = ".model d d(is=2n n=1.8)\n.model q npn(is=10f bf=200 vaf=80 cje=8p cjc=4p)"
CARDS = {
    "a capacitor across the source": "C1 in 0 1u | R1 in out 1k | C2 out 0 100n",
    "a node that only capacitors reach": "C1 in m 100n | C2 m out 100n | C3 m 0 10n",
    "a source as a wire": "V1 in out 0",
    "inductors in series": "L1 in a 1 | L2 a out 1 | R1 out 0 1k",
    "inductors in parallel": "R1 in out 1k | L1 out 0 1 | L2 out 0 2 | C1 out 0 10n",
    "a current forced into an inductor": "G1 0 out in 0 1m | L1 out 0 0.5",
    "a differentiator": "C1 in n 100n | R1 n out 10k | E1 out 0 0 n 1e6",
    "an integrator with no leak": "R1 in n 10k | C1 n out 100n | E1 out 0 0 n 1e6",
    "an op-amp of gain 1e9": (
        "R1 in n 10k | R2 n out 100k | D1 n out d | D2 out n d | E1 out 0 0 n 1e9"
    ),
    "a diode inside an ideal loop": "E1 o 0 in out 1e6 | D1 o out d | R1 out 0 10k",
    "a transistor inside an ideal loop": (
        "V1 b 0 1 | R0 b n 20k | R1 in n 10k | Q1 n 0 out q | E1 out 0 0 n 1e5"
    ),
    "a diode across a source": "E1 a 0 in 0 2 | D1 a 0 d | D2 a out d | R1 out 0 1k",
    "a bridge on a floating source": (
        "E1 a b in 0 20 | D1 a out d | D2 b out d | D3 0 a d | D4 0 b d | R1 out 0 1k | C1 out 0 1u"
    ),
    "a voltage doubler": "E1 a 0 in 0 20 | C1 a b 1u | D1 0 b d | D2 b out d | C2 out 0 1u",
    "an op-amp by min and max": "B1 out 0 V=max(-4,min(4,1e5*v(in,n))) | R1 out n 100k | R2 n 0 1k",
    "an op-amp by tanh": (
        "B1 out 0 V=4*tanh(1e5*v(in,n)) | R1 out n 100k | R2 n 0 1k | C1 out n 100p"
    ),
    "an op-amp by a table": (
        "E1 out 0 TABLE {V(in,n)} = (-40u,-4) (40u,4) | R1 out n 100k | R2 n 0 1k"
    ),
    "diodes by exp": (
        "E1 a 0 in 0 20 | R1 a out 1k | B1 out 0 I=1e-12*(exp(v(out)/26m)-exp(-v(out)/26m))"
    ),
    "an ideal diode": "R1 in out 1k | B1 out 0 I=v(out)>0.1 ? (v(out)-0.1)/1 : 0",
    "an infinite slope": "B1 out 0 V=sgn(v(in))*sqrt(abs(v(in)))",
    "a resistor that follows a voltage": "R1 in out 1k | R2 out 0 R={1k*(1+v(in))}",
    "a negative resistor": "R1 in out 1k | R2 out 0 -5k | C1 out 0 10n",
    "parts of value 0": "R1 in a 0 | R2 a out 1k | C1 out 0 0 | L1 out b 0 | R3 b 0 1k",
    "a perfect transformer on the source": (
        "L1 in p 1 | R1 p 0 1m | L2 a 0 100 | K1 L1 L2 1 | D1 a out d | R2 out 0 10k"
    ),
    "a resonance far above the sample rate": (
        "L1 in a 10n | C1 a 0 1p | R1 a out 1k | D1 out 0 d | C2 out 0 1p"
    ),
    "a diode that cuts off an inductor": "E1 a 0 in 0 20 | L1 a b 100m | D1 b out d | R1 out 0 1k",
    "a source with both DC and a sine": (
        "V1 v 0 dc 5 sin(0 1 100) | R1 v out 10k | R2 in out 1k | C1 out 0 1u"
    ),
}

WITH_POTS = f"""Pots whose legs reach 0 ohms: one sets the bias, and two the level
.param bias=0.5 drive=0.5 level=0.5
V1 v 0 9
C1 in b 100n
R1 v b {{100k+900k*bias}}
R2 b 0 100k
Q1 c b e q
R3 v c 10k
R4 e w {{1k*(1-drive)}}
R5 w 0 {{1k*drive}}
C2 w 0 22u
C3 c o 100n
D1 o 0 d
R6 o out {{100k*level}}
R7 out 0 100k
{MODELS}
"""

LTSPICE = """* C:\\Users\\Public\\Documents\\booster.asc
V1 N001 0 9 Rser=10
V2 IN 0 SINE(0 0.1 440) AC 1
C1 N003 IN 0.1µ Rser=2
R1 N001 N003 2.2Meg
Q§Q1 N002 N003 0 0 2N5088
R2 N001 N002 4k7
L1 N002 N004 100m Rser=50 Rpar=10k
C2 OUT N004 1µF
B1 OUT 0 I=if(V(OUT)>1,(V(OUT)-1)/1k,0)
.model NPN NPN
.model PNP PNP
.model 2N5088 NPN(Is=5.9f Bf=400 Vaf=62 Vceo=30 Icrating=100m mfg=Generic)
.lib C:\\Users\\Public\\Documents\\LTspiceXVII\\lib\\cmp\\standard.bjt
.tran 0 100m 0 1u
.backanno
.end
"""
THE_SAME_FOR_NGSPICE = """Booster
V1 v 0 9
Rv v n1 10
C1 n3 a 0.1u
Rc a in 2
R1 n1 n3 2.2meg
Q1 n2 n3 0 q
R2 n1 n2 4700
L1 n2 l 100m
Rl l n4 50
Rp n2 n4 10k
C2 out n4 1u
B1 out 0 I=max(v(out)-1,0)/1k
.model q NPN(Is=5.9f Bf=400 Vaf=62)
"""


@pytest.mark.parametrize("name", CARDS)
def test_an_idealised_circuit_agrees(name):
    text = "\n".join([name, *CARDS[name].split(" | "), MODELS])
    assert difference_from_ngspice_db(text, Tones(seconds=0.005)) < -40


@pytest.mark.parametrize(("bias", "drive", "level"), list(itertools.product([0, 1], repeat=3)))
def test_it_agrees_at_each_corner_of_the_knobs(bias, drive, level):
    knobs = {"bias": bias, "drive": drive, "level": level}
    assert difference_from_ngspice_db(WITH_POTS, Tones(seconds=0.005), knobs=knobs) < -40


def test_an_ltspice_export_sounds_as_the_same_circuit_does_in_ngspice():
    output_v = played(circuit_of(LTSPICE), TONES.samples(RATE_HZ))
    assert difference_db(output_v, ngspice_output_v(THE_SAME_FOR_NGSPICE)) < -40


def test_a_schmitt_trigger_agrees_once_nodeset_has_chosen_its_state():
    text = f"""Schmitt trigger, biased between its thresholds
V1 v 0 9
V2 b0 in 1.9
Rb b0 b 1k
Q1 a b e q
Q2 out b2 e q
R1 v a 4.7k
R2 v out 2.2k
R3 a b2 10k
R4 b2 0 10k
Re e 0 470
C1 out 0 10n
.nodeset v(out)=9 v(a)=1.4
{MODELS}
"""
    assert difference_from_ngspice_db(text) < -30
