"""What OSC packets, sent over the loopback interface, do to a desk."""

import math
import struct

import pytest

from analogfx._control import Desk
from analogfx._control.osc.server import Osc, parse_address
from analogfx._errors import UsageError
from tests.support.host import wait_until
from tests.support.remote import free_port, osc, said, send, set_list

MARK = osc("/gain/mix", 0.5)


class Rig:
    def __init__(self, desk, source, port):
        self.desk, self.source, self.port = desk, source, port

    def send(self, *packets):
        """Returns the desk once it has had them all."""
        send(self.port, *packets, MARK)
        wait_until(self._marked, "the last packet")
        self.desk.set("gain.mix", 1)
        return self.desk

    def _marked(self):
        self.source.poll(self.desk)
        return self.desk.effects[0].mix == 0.5


@pytest.fixture
def rig(tmp_path):
    port = free_port()
    with Osc(str(port)) as source:
        yield Rig(Desk(set_list(tmp_path)), source, port)


@pytest.mark.parametrize(
    ("address", "argument", "slot", "name", "value"),
    [
        ("/gain/gain_db", -6.1, 0, "gain_db", -6.1),
        ("/gain/gain_db", 3, 0, "gain_db", 3),
        ("/eq/low_freq_hz", 100.0, 2, "low_freq_hz", 100),
        ("/eq/high_freq_hz", "3k", 2, "high_freq_hz", 3000),
        ("/eq/bypass", 0.0, 2, "bypass", False),
        ("/gain/bypass", True, 0, "bypass", True),
        ("/fairchild/mode", "mid_side", 3, "mode", "mid_side"),
        ("/fairchild/second/threshold", 7, 3, "second", {"threshold": 7}),
    ],
)
def test_a_message_sets_a_control_in_its_own_unit(rig, address, argument, slot, name, value):
    assert getattr(rig.send(osc(address, argument)).effects[slot], name) == value


@pytest.mark.parametrize(("on", "off"), [(1, 0), (1.0, 0.0), (True, False), ("on", "off")])
def test_bypass_follows_its_argument(rig, on, off):
    assert rig.send(osc("/bypass", on), osc("/bypass", on)).bypassed
    assert not rig.send(osc("/bypass", off)).bypassed


@pytest.mark.parametrize(("quiet", "loud"), [(1, 0), (1.0, 0.0), ("quiet", "Loud and clear")])
def test_a_preset_is_picked_by_number_or_name_before_the_next_message_acts(rig, quiet, loud):
    desk = rig.send(osc("/preset", quiet), osc("/gain/output_db", 2))
    assert (desk.effects[0].gain_db, desk.effects[0].output_db) == (-20, 2)
    assert rig.send(osc("/preset", loud)).index == 0


def test_a_preset_that_is_not_loaded_cannot_be_named(rig, tmp_path):
    other = tmp_path / "other.yaml"
    other.write_text("chain: [gain]")
    before = rig.desk.effects
    desk = rig.send(*(osc("/preset", name) for name in (str(other), "other", "vocal")))
    assert desk.effects == before
    assert "is loaded" in said(desk)


@pytest.mark.parametrize(
    ("packet", "complaint"),
    [
        (osc("/gain/gain_db", math.nan), "from -60 to 60 dB, not nan"),
        (osc("/gain/gain_db", math.inf), "not inf"),
        (osc("/gain/gain_db", 61), "not 61"),
        (osc("/gain/gain_db", True), "not True"),
        (osc("/gain/gain_db", "\x1b[2J"), "\\x1b[2J"),
        (osc("/gain/gain_db", b"blob"), "takes a number"),
        (osc("/gain/gain_db", [1, 2]), "takes a number"),
        (osc("/gain/gain_db"), "one value, not 0"),
        (osc("/gain/gain_db", 1, 2), "one value, not 2"),
        (osc("/gain/gain_d", 1), 'Did you mean "gain_db"?'),
        (osc("/gain/id", "other"), "no control"),
        (osc("/eq/oversample", 1), "latency"),
        (osc("/record", "take.wav"), "is not /ID/PARAM"),
        (osc("/", 1), "is not /ID/PARAM"),
        (osc("/bypass", math.nan), "true or false"),
        (osc("/preset", math.nan), "0 to 1"),
        (osc("/preset", -1), "0 to 1"),
        (osc("/preset", 0.5), "0 to 1"),
        (b"", "not OSC"),
    ],
)
def test_a_bad_message_changes_nothing_and_is_explained(rig, packet, complaint):
    before = rig.desk.effects
    desk = rig.send(packet)
    assert (desk.effects, desk.bypassed) == (before, False)
    assert complaint in said(desk)


def bundle_for_2036(messages):
    elements = b"".join(struct.pack(">i", len(each)) + each for each in messages)
    return b"#bundle\0" + b"\xff" * 8 + elements


def test_a_bundle_for_the_future_acts_at_once_despite_a_bad_message_in_it(rig):
    packet = bundle_for_2036([osc("/gain/gain_db", 1), b"junk", osc("/gain/gain_db", 2)])
    assert rig.send(packet).effects[0].gain_db == 2


def test_a_backlog_is_spread_over_several_polls_and_none_of_it_is_lost(rig):
    send(rig.port, bundle_for_2036(osc("/gain/gain_db", n / 100) for n in range(1, 2001)))
    wait_until(lambda: rig.source.poll(rig.desk) or rig.desk.effects[0].gain_db, "the first")
    assert rig.desk.effects[0].gain_db < 20
    assert rig.send().effects[0].gain_db == 20


def test_a_port_alone_listens_on_loopback_only(rig):
    assert rig.source._socket.getsockname() == ("127.0.0.1", rig.port)


@pytest.mark.parametrize(
    ("text", "host"),
    [(":9000", "127.0.0.1"), ("localhost:9000", "localhost"), ("[::1]:9000", "::1")],
)
def test_a_host_may_come_before_the_port(text, host):
    assert parse_address(text) == (host, 9000)


@pytest.mark.parametrize("text", ["", "0", "65536", "-1", "localhost", "::1:9000", "9000:"])
def test_a_malformed_address_is_refused(text):
    with pytest.raises(UsageError, match="PORT or HOST:PORT"):
        parse_address(text)


def test_mute_is_set_and_a_button_steps_as_it_is_pressed_but_not_as_it_is_let_go(rig):
    assert [rig.send(osc("/mute", on)).muted for on in (1, 1.0, "off")] == [True, True, False]
    presses = [osc("/next"), osc("/previous", 1.0), osc("/previous", 0.0), osc("/next", True)]
    assert [rig.send(press).index for press in presses] == [1, 0, 0, 1]


@pytest.mark.parametrize("address", ["/save", "/record", "/quit"])
def test_osc_touches_no_file_and_cannot_end_the_show(rig, address):
    desk = rig.send(osc("/gain/gain_db", -3), osc(address), osc(address, 1))
    assert f"{address} is not /ID/PARAM" in said(desk)
    assert (desk.presets[0].effects[0].gain_db, desk.quitting) == (0, False)
