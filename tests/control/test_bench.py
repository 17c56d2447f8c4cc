"""Building a sound by the keys, heard through the real engine."""

import threading
import time

import numpy as np
import pytest

from analogfx._chain import Processor
from analogfx._control import Desk
from analogfx._control.bench import loads
from analogfx._control.keys.bindings import press
from analogfx._control.midi.bindings import Midi
from analogfx._effects import EFFECTS
from analogfx._effects.interface import file_fixtures_of
from analogfx._host.engine import Engine, Wiring
from analogfx._presets import load_preset, save
from analogfx._ui import Status
from tests.support.engine import drive
from tests.support.remote import control_change

RATE_HZ = 48_000
HEAD = "name: Mine\nchain:\n"
UP = "  # the boost\n  - effect: gain   # first\n    id: up\n    gain_db: 6\n    # mix: 0.5\n"
CUT = "  # the filter\n  - highpass  # second\n"
MIDI = "# pedals\nmidi:\n  7: up.gain_db\n  8: highpass.freq_hz\n  82: next\n"
CIRCUIT = "chain:\n  - effect: circuit\n    netlist: nets/pad 1.cir # mine\n"


class Player:
    def __init__(self, folder, text=HEAD + UP + CUT + MIDI):
        self.path = folder / "mine.yaml"
        self.path.write_bytes(text.encode())
        (other := folder / "other.yaml").write_text("chain: [gain]")
        self.desk = Desk([self.path, other])
        self.engine = Engine(Processor(self.desk.effects, RATE_HZ, 1), Wiring((0,), 1))
        self.desk.attach(self.engine)

    @property
    def ids(self):
        return [effect.id for effect in self.desk.effects]

    def look(self):
        return self.desk.describe(Status(name=""))

    def press(self, keys):
        """Names of keys, and 'text to be typed. Returns the screen once nothing is under way."""
        for word in keys.split():
            for key in word[1:] if word[0] == "'" else [word]:
                press(self.desk, key)
        return self.settle()

    def settle(self):
        while "Measuring" in (status := self.look()).comparing or self.desk.bench.loads.is_busy:
            time.sleep(0.002)
        return status

    def play(self, dry):
        self.desk.wait()
        wet = []
        for piece in np.array_split(dry.astype(np.float32), 4):
            wet.append(drive(self.engine, piece[:, None], 1)[:, 0])
            self.engine.poll()
            self.look()
        return np.concatenate(wet)

    def gain_db(self, level=0.02, seconds=0.5):
        wet = self.play(level * np.sin(2 * np.pi * np.arange(int(seconds * RATE_HZ)) / 48))
        return 20 * np.log10(np.abs(wet[-480:]).max() / level)

    def saved(self, keys):
        assert not self.press(f"{keys} s").error
        assert not self.look().unsaved
        return self.path.read_bytes().decode()


@pytest.fixture
def nets(tmp_path):
    """Dividers of a half, a quarter and a tenth, with a broken file after the first."""
    (folder := tmp_path / "nets").mkdir()
    for number, top in ((1, "1k"), (3, "3k"), (10, "9k")):
        (folder / f"pad {number}.cir").write_text(f"Pad\nR1 in out {top}\nR2 out 0 1k\n")
    (folder / "pad 2.cir").write_text("Broken\nR1 in\n")
    (folder / "notes.txt").write_text("No netlist")
    return folder


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("keys", "text"),
    [
        (">", HEAD + CUT + UP + MIDI),
        ("< down >", HEAD + UP + CUT + MIDI),
        ("x", HEAD + CUT + MIDI.replace("  7: up.gain_db\n", "")),
        ("x x", "name: Mine\nchain: []\n# pedals\nmidi:\n  82: next\n"),
        ("a '/gain enter +", f"{HEAD}{UP}  - effect: gain\n    gain_db: 1\n{CUT}{MIDI}"),
        ("a '/highp enter <", f"{HEAD}  - effect: highpass\n    id: highpass_2\n{UP}{CUT}{MIDI}"),
        ("x a '/gain enter < u", HEAD + UP + CUT + MIDI),
    ],
)
def test_comments_and_controllers_go_with_their_effects(tmp_path, newline, keys, text):
    player = Player(tmp_path, (HEAD + UP + CUT + MIDI).replace("\n", newline))
    assert player.saved(keys) == text.replace("\n", newline)


@pytest.mark.parametrize(
    ("before", "keys", "after"),
    [
        ("chain: [gain, gate]  # two", ">", "chain: [gate, gain]  # two"),
        ("chain: [\n  gain, # a\n  # b\n  gate\n]", ">", "chain: [\n  # b\n  gate,\n  gain # a\n]"),
        ("chain: []  # none\n", "a '/gate enter", "chain:  # none\n  - effect: gate\n"),
        ("chain: # all\n- gain", "x", "chain: # all\n  []"),
        ("chain:\n- gain\n\n# - wah\n\n- gate", ">", "chain:\n- gate\n\n# - wah\n\n- gain"),
        ("chain:\n- gain\n\n# - wah\n\n- gate", "down x", "chain:\n- gain\n\n# - wah\n"),
        ("chain:\n- gain\n\n- gate\n", "x", "chain:\n- gate\n"),
        (
            "chain:\n- {effect: gain, mix: &m 0.5}\n- {effect: gate, mix: *m}",
            ">",
            "chain:\n- {effect: gate, mix: 0.5}\n- {effect: gain, mix: &m 0.5}",
        ),
    ],
)
def test_a_chain_is_rearranged_in_its_own_style(tmp_path, before, keys, after):
    assert Player(tmp_path, before).saved(keys) == after


def test_every_effect_that_needs_no_file_can_be_added_and_saved(tmp_path):
    player = Player(tmp_path, "chain: []")
    player.desk.attach(None)
    names = [name for name, kind in EFFECTS.items() if not file_fixtures_of(kind)]
    player.saved(" ".join(f"a '/{name} enter" for name in names))
    assert [effect.id for effect in load_preset(player.path).effects] == names


def test_every_kind_of_file_says_how_its_names_end():
    files = [each for kind in EFFECTS.values() for each in file_fixtures_of(kind).values()]
    assert files
    assert all(each.suffixes for each in files)


def test_an_echo_outlives_a_change_of_the_rack(tmp_path):
    text = "chain: [{effect: delay, time_ms: 600, mix: 1, feedback: 0}, gain]"
    echoes = []
    for keys in ("", "down x a '/gain enter <"):
        player = Player(tmp_path, text)
        player.play(np.full(RATE_HZ // 5, 0.02))
        player.press(keys)
        echoes.append(np.abs(player.play(np.zeros(RATE_HZ))).max())
    assert echoes[1] == pytest.approx(echoes[0], rel=0.01)
    assert echoes[0] > 0.005


def test_an_edit_meanwhile_loses_neither_side(tmp_path):
    player = Player(tmp_path)
    player.press("x a '/gain enter + + l")
    Midi(lambda: [control_change(20, 0), control_change(20, 127)]).poll(player.desk)
    player.path.write_text(HEAD + UP.replace("6", "5") + CUT + "  - gain  # theirs\n" + MIDI)
    assert "# theirs" in player.saved("")
    preset = load_preset(player.path)
    gains_db = {each.id: each.gain_db for each in preset.effects if each.id != "highpass"}
    assert (gains_db["up"], gains_db["gain"], "gain_2" in gains_db) == (5, 0, True)
    assert (preset.midi[7], preset.midi[20]) == ("up.gain_db", "gain_2.gain_db")


def test_steps_go_round_the_folder_and_over_a_bad_file(tmp_path, nets):
    player = Player(tmp_path, CIRCUIT)
    assert "Stepped over pad 2.cir:2" in player.press("]").error
    assert player.gain_db() == pytest.approx(-12.04, abs=0.1)
    assert player.press("]").message == "circuit: pad 10.cir, 4 of 4."
    assert player.desk.farewells() == [f"Not saved in mine: circuit.netlist: {nets / 'pad 10.cir'}"]
    assert not player.press("]").unsaved
    assert player.saved("") == CIRCUIT
    player.press("[ [")
    assert player.saved("") == CIRCUIT.replace("pad 1", "pad 3")


def test_a_netlist_drops_the_settings_that_only_the_last_could_take(tmp_path, nets):
    (nets / "a.cir").write_text("Pot\n.param top=1k\nR1 tip out {top}\nR2 out 0 1k\n")
    text = CIRCUIT.replace("pad 1", "a") + "    input_node: tip\n    knobs:\n      top: 2k\n"
    player = Player(tmp_path, text + "midi: {1: circuit.top}\n")
    player.press("]")
    assert player.saved("") == CIRCUIT + "    knobs:\nmidi: {}\n"


def test_a_slow_file_holds_up_no_footswitch_and_reaches_its_own_preset(tmp_path, nets, monkeypatch):
    go, step_from = threading.Event(), loads.step_from
    monkeypatch.setattr(loads, "step_from", lambda *given: go.wait() and step_from(*given))
    player = Player(tmp_path, CIRCUIT + "midi: {82: next}")
    press(player.desk, "[")
    Midi(lambda: [control_change(82, 127)]).poll(player.desk)
    assert (player.look().name, player.look().message) == ("other", "Loading...")
    go.set()
    assert not player.settle().unsaved
    assert "pad 10.cir" in player.saved("p")


def test_an_effect_that_needs_a_file_gets_it_from_a_list(tmp_path, nets):
    player = Player(tmp_path, "chain: []\n")
    card = player.press("a '/circuit enter enter").card
    assert [name for name, _ in card.rows] == ["../", *(f"pad {n}.cir" for n in (1, 2, 3, 10))]
    assert "pad 2.cir:2" in player.press("down enter").error
    assert player.ids == []
    player.press("a '/circuit enter enter")
    assert player.saved("") == CIRCUIT.replace(" # mine", "")


def test_a_new_name_leaves_the_old_file_and_finds_the_same_netlist(tmp_path, nets):
    player = Player(tmp_path, f"name: Mine\n{CIRCUIT}")
    assert player.press("w 'live/Sólo space 2 enter").name == "Sólo 2"
    text = (tmp_path / "live/Sólo 2.yaml").read_text(encoding="utf-8")
    assert text == "name: Sólo 2\n" + CIRCUIT.replace("nets", "../nets")
    assert player.path.read_text() == f"name: Mine\n{CIRCUIT}"


def test_no_file_is_replaced_unasked(tmp_path):
    player = Player(tmp_path)
    (taken := tmp_path / "taken.yaml").write_text("precious")
    assert player.press("w 'taken enter enter").card.typed == "taken"
    assert "set list" in player.press("\x15 'other enter").error
    assert taken.read_text() == "precious"
    player.press("\x15 'taken enter down enter")
    assert load_preset(taken).effects == player.desk.effects


def test_a_factory_preset_finds_its_file_from_the_users_folder(tmp_path, nets, monkeypatch):
    monkeypatch.setattr(save, "factory_folder", lambda: tmp_path)
    monkeypatch.setattr(save, "user_folder", lambda: tmp_path / "a/b/c")
    Player(tmp_path, CIRCUIT).saved("b")
    assert load_preset(tmp_path / "a/b/c/mine.yaml").file_paths == (nets / "pad 1.cir",)


@pytest.mark.parametrize(("key", "shown"), [("c", "SAVED SOUND, at +3.0"), ("v", "S, at +9.0")])
def test_a_comparison_is_as_loud_and_its_gain_is_never_saved(tmp_path, key, shown):
    player = Player(tmp_path, HEAD + UP)
    player.press("+ + +")
    player.gain_db(seconds=1.5)
    player.play(np.zeros(2 * RATE_HZ))
    assert shown in player.press(key).comparing
    assert player.gain_db() == pytest.approx(9, abs=0.05)
    assert player.engine.chain.effects[:-1] == (load_preset(player.path).effects * (key == "c"))
    assert player.saved("") == HEAD + UP.replace("6", "9")
    assert not player.press("+").comparing
    assert player.gain_db() == pytest.approx(10, abs=0.05)


@pytest.mark.parametrize(("own_db", "level", "heard_db"), [(-40, 0.1, -24), (12, 0.5, 5.02)])
def test_the_matching_gain_is_bounded(tmp_path, own_db, level, heard_db):
    player = Player(tmp_path, f"chain: [{{effect: gain, gain_db: {own_db}}}]")
    player.gain_db(level, seconds=1.5)
    assert "as near as is safe" in player.press("v").comparing
    assert player.gain_db(level) == pytest.approx(heard_db, abs=0.05)


def test_a_comparison_before_any_playing_says_that_it_is_not_matched(tmp_path):
    assert "not yet matched" in Player(tmp_path).press("v").comparing


def test_a_list_mutes_by_key_and_stays_with_its_preset_when_a_foot_changes_that(tmp_path):
    player = Player(tmp_path)
    assert player.press("a m q").muted
    Midi(lambda: [control_change(82, 127)]).poll(player.desk)
    player.press("'/gate enter")
    assert (player.ids, player.desk.quitting) == (["gain"], False)
    assert [name for name, _ in player.press("o").card.rows] == [" 1  Mine *", " 2  other"]
    player.press("up enter")
    assert player.ids == ["up", "gate", "highpass"]


def test_a_search_puts_the_name_that_was_typed_first(tmp_path):
    player = Player(tmp_path)
    for name in EFFECTS:
        assert player.press(f"escape a '/{name}").card.rows[0][0] == name
