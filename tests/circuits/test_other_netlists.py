"""Netlists that were not written for this engine must still agree with ngspice."""

import pytest

from tests.spice.ngspice import NETLISTS
from tests.support.netlists import ASSORTED, Tones, difference_from_ngspice_db
from tests.support.random_netlists import KINDS, random_netlist

PROMISED_DB = -30


@pytest.mark.parametrize("path", sorted(ASSORTED.glob("*.cir")), ids=lambda path: path.stem)
def test_a_circuit_as_people_write_it_agrees(path):
    assert difference_from_ngspice_db(path.read_text()) < PROMISED_DB - 10


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(seed, marks=[pytest.mark.slow] if seed >= 2 * len(KINDS) else [])
        for seed in range(12 * len(KINDS))
    ],
)
def test_a_random_circuit_agrees(seed):
    assert difference_from_ngspice_db(random_netlist(seed), Tones(4, 0.005)) < PROMISED_DB


@pytest.mark.parametrize(
    ("name", "stimulus", "rate_hz"),
    [
        ("fairchild", Tones(10, 0.01), 192_000),
        ("flatline", Tones(1, 0.1), 48_000),  # its LED takes that long to light
        ("pultec", Tones(), 192_000),
        ("pultec_amplifier", Tones(1, 0.005), 192_000),
    ],
)
def test_our_own_studio_netlist_plays_unedited(name, stimulus, rate_hz):
    text = (NETLISTS / f"{name}.cir").read_text()
    assert difference_from_ngspice_db(text, stimulus, rate_hz) < -60
