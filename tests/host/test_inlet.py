"""The choice of socket and the trim, with the test as the driver."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx import PresetError
from analogfx._control import Desk
from analogfx._control.inlet.memory import Plug, read_trims, remember_trim, trims_path
from analogfx._control.keys.bindings import press
from analogfx._host.backends import Request
from analogfx._host.backends.null import NullBackend
from analogfx._host.engine import Engine, Wiring
from analogfx._host.ring import Ring
from analogfx._perform.session import Session
from tests.support.engine import FADE_FRAMES, RATE_HZ, click_db, drive, faded_in, gain
from tests.support.host import wait_until
from tests.support.signals import noise, peak_db, tone

TWO_SOCKETS = Wiring((0,), 2, sockets=(0, 1))
FRAMES = 4800


class Card(NullBackend):
    """It never runs by itself."""

    running = True

    def __init__(self, name, wiring):
        super().__init__(Request())
        self.input_name, self.wiring = name, wiring

    def start(self, engine):
        self.engine = engine

    def successor(self):
        self.next = Card(self.input_name, self.wiring)
        return self.next


class Show:
    def __init__(self, name="Duo", wiring=TWO_SOCKETS, input_db=None, preset=""):
        Path("wire.yaml").write_text(f"chain: []\n{preset}")
        self.card, self.desk = Card(name, wiring), Desk(["wire.yaml"], input_db=input_db)
        self.session = Session(self.desk, self.card)
        self.session.__enter__()

    def play(self, seconds, *levels_db):
        """A tone on each socket. Returns the last status, and keeps the output's last peak."""
        dry = np.stack([tone(1000, db, FRAMES / RATE_HZ, RATE_HZ) for db in levels_db], axis=1)
        for _ in range(round(seconds * RATE_HZ / FRAMES)):
            self.output_db = peak_db(drive(self.card.engine, dry))
            status = self.session.poll()
        return status

    def listen(self, *levels_db):
        press(self.desk, "g")
        return self.play(4.6, *levels_db)


@pytest.fixture
def show():
    shows = []
    yield lambda *arguments, **options: shows.append(Show(*arguments, **options)) or shows[-1]
    for each in shows:
        each.desk.attach(None)


def about(level_db):
    return pytest.approx(level_db, abs=0.06)


def test_sockets_that_are_not_played_are_metered_before_the_trim_and_survive_bad_samples():
    engine = faded_in(gain(), Wiring((0,), 2, sockets=(4, 5, 6)))
    engine.trim(20)
    drive(engine, [[0.5, 0.25, np.nan], [0.5, -0.25, np.inf]])
    levels = {socket: (level.peak, level.rms) for socket, level in engine.poll().sockets.items()}
    assert levels == {4: (0.5, 0.5), 5: (0.25, 0.25), 6: (0, 0)}


def moved(dry, block_frames):
    """With switches and trims that come faster than they can finish."""
    engine, wet = faded_in(gain(), TWO_SOCKETS), []
    for n, part in enumerate(np.split(dry, [4800, 5100, 5500, 7000])):
        engine.choose_sockets((min(n, 3) % 2,))
        engine.trim([0, -20, 6, -6, 0][n])
        wet += [
            drive(engine, part[k : k + block_frames]) for k in range(0, len(part), block_frames)
        ]
    return np.concatenate(wet)[:, 0]


def test_switching_and_trimming_make_no_click_and_end_exactly_at_any_block_size():
    dry = np.stack([tone(hz, -12, 0.3, RATE_HZ) for hz in (110, 173)], axis=1).astype(np.float32)
    wet = moved(dry, 4096)
    assert click_db(wet, 2000) < -80  # a jump would be about -20
    np.testing.assert_array_equal(wet[-2000:], dry[-2000:, 1])
    np.testing.assert_array_equal(moved(dry, 37), wet)


def test_a_socket_and_trim_chosen_before_the_start_hold_from_the_first_sample():
    engine = Engine(gain(), TWO_SOCKETS)
    engine.choose_sockets((1,))
    engine.trim(-20)
    drive(engine, np.tile([0.9, 0.5], (10, 1)))
    assert engine.poll().inputs[0].peak == pytest.approx(0.05)


def test_the_engine_refuses_a_socket_that_its_driver_lacks():
    with pytest.raises(ValueError, match="cannot play"):
        Engine(gain(), TWO_SOCKETS).choose_sockets((2,))


def test_bypass_and_the_dry_recording_get_the_trimmed_input():
    engine, ring = Engine(gain(-30), TWO_SOCKETS), Ring(2, FRAMES)
    engine.trim(20)
    engine.bypass(True)
    engine.tap(ring)
    dry = noise(-40, (FRAMES, 2))
    wet = drive(engine, dry)
    np.testing.assert_allclose(wet[FADE_FRAMES:, 0], 10 * dry[FADE_FRAMES:, 0], rtol=1e-6)
    np.testing.assert_allclose(ring.read()[:, 1], 10 * dry[:, 0], rtol=1e-6)


def test_the_key_goes_to_the_socket_that_has_signal(show):
    live = show(wiring=Wiring((0,), 2, sockets=(0, 1, 2, 3)))
    assert live.play(1.5, -80, -80, -20, -80).better_sockets == (2,)
    press(live.desk, "i")
    status = live.play(0.3, -80, -80, -20, -80)
    assert (status.sockets, status.better_sockets, live.output_db) == ((2,), (), about(-20))


def test_with_no_signal_the_key_steps_round_the_sockets_or_their_pairs(show):
    for inputs, expected in ((1,), [(2,), (3,), (0,)]), ((0, 1), [(2, 3), (0, 1)]):
        live = show(wiring=Wiring(inputs, 2, sockets=(0, 1, 2, 3)))
        for sockets in expected:
            press(live.desk, "i")
            assert live.session.poll().sockets == sockets


def test_the_key_says_when_there_is_only_one_socket(show):
    live = show(wiring=Wiring((0,), 2))
    press(live.desk, "i")
    assert "no other socket" in live.session.poll().message


def test_neither_a_rest_nor_a_thump_is_taken_for_the_wrong_socket(show):
    live = show()
    live.play(0.1, -80, -6)
    assert not live.play(2, -80, -80).better_sockets
    live.play(0.1, -20, -20)
    assert not live.play(8, -80, -20).better_sockets
    assert live.play(3, -80, -20).better_sockets == (1,)


def test_the_socket_and_the_trim_outlast_the_driver(show):
    live = show(input_db=6)
    press(live.desk, "i")
    lost, live.card.running = live.card, False
    wait_until(lambda: "is back" in live.session.poll().message, "the next driver")
    live.card = lost.next
    assert live.play(0.2, -10, -30).sockets == (1,)
    assert live.output_db == about(-24)


@pytest.mark.parametrize(("preset", "expected_db"), [("", -12), ("input_peak_db: -6 dBFS", -6)])
def test_listening_brings_the_peak_to_the_presets_level(show, preset, expected_db):
    live = show(input_db=-9, preset=preset)
    status = live.listen(-30, -3)
    assert (live.output_db, status.expected_peak_db) == (about(expected_db), expected_db)


def test_a_trim_is_remembered_for_its_device_and_socket_alone_and_an_option_wins(show):
    show().listen(-30, -30)
    live = show()
    assert live.play(0.2, -30, -30).trim_is_remembered
    assert live.output_db == about(-12)
    live.card.input_name = "Headset"
    assert live.play(0.3, -30, -30).trim_db == 0
    live.card.input_name = "Duo"
    assert live.play(0.1, -30, -30).trim_db == 18
    press(live.desk, "i")
    assert live.play(0.1, -30, -30).trim_db == 0
    status = show(input_db=0).play(0.1, -30, -30)
    assert (status.trim_db, status.trim_is_remembered) == (0, False)


def test_listening_refuses_silence(show):
    status = show(input_db=3).listen(-55, -6)
    assert ("Heard next to nothing" in status.error, status.trim_db) == (True, 3)
    assert not trims_path().exists()


def test_a_second_press_stops_the_listening(show):
    live = show()
    press(live.desk, "g")
    assert "Listening" in live.play(1, -30, -30).message
    assert live.listen(-30, -30).trim_db == 0


def test_a_clipping_converter_is_reported_though_the_trim_hides_it_from_the_meter(show):
    assert "input clipped" in show().listen(0, -80).error
    assert "input clipped" in show(input_db=-12).play(0.1, 0, -80).message
    assert not show(input_db=-12).play(0.1, -1, 0).message


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("version: 2\ntrims: []\n", 1),
        ("version: 1\ntrims: ]\n", 2),
        ("version: 1\ntrims:\n- {device: Duo, sockets: 0, input_db: 3}\n", 3),
        ("version: 1\ntrims:\n- {device: Duo, sockets: 1, input_db: 300}\n", 3),
    ],
)
def test_a_damaged_file_of_trims_is_reported_by_line_and_left_alone(show, text, line):
    trims_path().parent.mkdir()
    trims_path().write_text(text)
    live = show()
    assert f"trims.yaml:{line}:" in live.play(0.1, -30, -30).error
    assert "not remembered" in live.listen(-30, -30).error
    assert (live.output_db, trims_path().read_text()) == (about(-12), text)


def test_any_devices_trim_is_read_back_and_the_others_are_kept():
    remember_trim(Plug("Duo", (0, 1)), -3.5)
    kept = trims_path().read_bytes()

    @settings(max_examples=40, deadline=None)
    @given(
        st.text("aé🎸 \n\t\x1b\xa0:#'\"\\[-") | st.sampled_from(["null", "~", "1", "a: b # c"]),
        st.integers(-400, 400),
    )
    def check(name, tenths_db):
        trims_path().write_bytes(kept)
        remember_trim(plug := Plug.on(name, (2,)), tenths_db / 10)
        assert read_trims() == {Plug("Duo", (0, 1)): -3.5, plug: tenths_db / 10}

    check()


def test_any_damage_to_the_file_of_trims_gives_an_error_that_names_it_or_legal_trims():
    remember_trim(Plug("Duo", (0, 1)), -3.5)
    whole = trims_path().read_bytes()

    @settings(max_examples=100, deadline=None)
    @given(st.integers(0, len(whole)), st.integers(0, 80), st.binary(max_size=4))
    def check(start, length, junk):
        trims_path().write_bytes(whole[:start] + junk + whole[start + length :])
        try:
            outcome = all(abs(trim_db) <= 40 for trim_db in read_trims().values())
        except PresetError as error:
            outcome = "trims.yaml" in str(error)
        assert outcome

    check()


def test_a_presets_input_level_must_be_under_full_scale(show):
    with pytest.raises(PresetError, match=r"wire.yaml:2: input_peak_db must be .* -40 to 0"):
        show(preset="input_peak_db: 12")
