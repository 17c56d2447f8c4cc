"""Packets are written out by hand here, from the OSC 1.0 specification."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analogfx._control.osc.packet import BadPacket, parse, split

MESSAGE = b"/a/b\0\0\0\0,f\0\0\x43\xdc\x00\x00"
HEAD = b"#bundle\0" + bytes(7) + b"\1"


def bundle(*elements):
    return HEAD + b"".join(len(each).to_bytes(4, "big") + each for each in elements)


def test_a_message_gives_its_address_and_arguments():
    assert [parse(each) for each in split(MESSAGE)] == [("/a/b", [440.0])]


def test_nested_bundles_give_their_messages_in_order():
    packet = bundle(b"/a\0\0", bundle(b"/b\0\0", bundle(), b"/c\0\0"), b"/d\0\0")
    assert [parse(each).address for each in split(packet)] == ["/a", "/b", "/c", "/d"]


def test_bundles_nest_as_deep_as_a_packet_allows():
    packet = MESSAGE
    while len(packet) < 65_000:
        packet = bundle(packet)
    assert split(packet) == [MESSAGE]


@pytest.mark.parametrize(
    "packet",
    [
        pytest.param(b"", id="empty"),
        pytest.param(b"hello!!\n", id="text"),
        pytest.param(MESSAGE[:-4], id="no value"),
        pytest.param(b"/a\0\0,ff\0" + bytes(4), id="one value of two"),
        pytest.param(b"/\xff\0\0", id="not UTF-8"),
        pytest.param(b"/a\0\0,?\0\0", id="unknown type"),
        pytest.param(b"/a\0\0,,f\0" + bytes(4), id="two commas"),
        pytest.param(b"/" + b"a" * 2002 + b"\0", id="long"),
        pytest.param(HEAD[:12], id="half a time tag"),
        pytest.param(bundle(MESSAGE)[:-1], id="short bundle"),
        pytest.param(HEAD + (-4).to_bytes(4, "big", signed=True), id="negative size"),
    ],
)
def test_a_malformed_packet_is_refused_and_logs_nothing(packet, caplog):
    with pytest.raises(BadPacket):
        list(map(parse, split(packet)))
    assert not caplog.records


@given(st.integers(0, 75), st.binary(max_size=8), st.integers(0, 8))
def test_a_damaged_packet_is_refused_or_gives_plain_values(place, patch, cut):
    packet = bundle(MESSAGE, bundle(MESSAGE))
    with suppress(BadPacket):
        for message in map(parse, split(packet[:place] + patch + packet[place + cut :])):
            assert all(isinstance(each, float | int | str) for each in message.arguments)
