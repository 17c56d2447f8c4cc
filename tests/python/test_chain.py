"""A chain as a sequence, and as a preset."""

from pathlib import Path

import numpy as np
import pytest

from analogfx import Chain, Circuit, Fairchild, Gain, Ir, PresetError, Pultec
from analogfx._effects.pedals.pedal import NETLISTS
from analogfx._models.netlist.schematic import Schematic
from analogfx._models.response.model import ImpulseResponse
from tests.support.effects import EVERY_KIND, bursts


def test_effects_of_one_kind_are_numbered_round_the_ids_that_are_given():
    chain = Chain([Gain(), Gain(), Gain(id="Gain 2"), Gain()])
    assert [effect.id for effect in chain] == ["gain", "gain_3", "Gain 2", "gain_4"]
    chain.set("gain_3.gain_db", 6)
    assert [effect.gain_db for effect in chain] == [0, 6, 0, 0]


def test_a_chain_gives_its_effects_by_index_or_id():
    chain = Chain([Gain(), Pultec(id="My EQ")])
    assert len(chain) == 2
    assert chain[1] == chain[-1] == chain["my_eq"] == Pultec(id="My EQ")
    assert "gain" in chain and Gain() in chain and "pultec" not in chain
    with pytest.raises(KeyError, match='Did you mean "gain"'):
        chain["gian"]
    with pytest.raises(IndexError):
        chain[2]


def test_an_empty_chain_is_true_as_it_was_in_the_release():
    assert Chain([]) and len(Chain([])) == 0


@pytest.mark.parametrize(
    "effects",
    [[], EVERY_KIND, [Gain(), Gain(gain_db=1e-7), Fairchild(id="null", second={"threshold": 3})]],
)
def test_a_saved_chain_loads_with_the_same_settings(effects):
    chain = Chain(effects)
    chain.save("new/mine.yaml")
    assert Chain.load("new/mine.yaml").effects == chain.effects


def test_a_saved_chain_takes_its_files_along_and_sounds_the_same(orphans):
    chain, audio = Chain(orphans), bursts(0.05)
    chain.set("circuit.pad", 470)
    chain.reset()
    chain.save("here/rig.yaml")
    Path("here").rename("there")
    wet = chain.process(audio)
    assert wet.any()
    np.testing.assert_array_equal(Chain.load("there/rig.yaml").process(audio), wet)


@pytest.mark.parametrize("path", sorted(NETLISTS.glob("*.cir")), ids=lambda path: path.stem)
def test_a_netlist_that_is_written_out_reads_back_the_same(path):
    schematic = Schematic.read(path)
    assert Schematic.parse(schematic.to_bytes().decode()) == schematic


def test_a_netlist_that_is_written_out_stays_ltspice_s():
    deck = "* amp.asc\nR1 in out 1k\n.lib C:\\LTC\\lib\\cmp\\standard.dio\n.end\n"
    again = Schematic.parse(Schematic.parse(deck).to_bytes().decode()).deck
    assert (again.from_ltspice, again.absent_libraries) == (True, ("standard.dio",))


def test_saving_replaces_a_file_only_by_force():
    Path("mine.yaml").write_text("precious")
    with pytest.raises(FileExistsError, match="force=True"):
        Chain([Circuit()]).save("mine.yaml")
    assert [path.read_text() for path in Path().iterdir()] == ["precious"]
    Chain([Circuit()]).save("mine.yaml", force=True)
    assert Chain.load("mine.yaml").effects == (Circuit(),)


def test_a_chain_that_would_load_differently_is_not_saved():
    with pytest.raises(PresetError, match="ir would not load as it is"):
        Chain([Ir(file=ImpulseResponse.of([1], 44_100.5))]).save("mine.yaml")
    assert not [path for path in Path().rglob("*") if path.is_file()]
