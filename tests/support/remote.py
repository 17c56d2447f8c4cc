"""MIDI and OSC messages, an OSC sender on the loopback interface, and presets for them to move."""

import socket

from pythonosc.osc_message_builder import OscMessageBuilder

from analogfx._ui import Status

LOOPBACK = "127.0.0.1"

LOUD = """\
name: Loud and clear
chain:
  - effect: gain
  - {effect: highpass, bypass: true}
  - {effect: pultec, id: eq, bypass: true}
  - {effect: fairchild, bypass: true}
midi:
  7: gain.gain_db
  8: highpass.freq_hz
  9: eq.low_freq_hz
  80: bypass
  81: mute
  82: gain.bypass
"""
QUIET = "chain: [{effect: gain, gain_db: -20}]\nmidi: {1: gain.gain_db, 81: mute}\n"


def set_list(folder):
    """Two presets, whose gains are 0 and -20 dB."""
    (folder / "loud.yaml").write_text(LOUD)
    (folder / "quiet.yaml").write_text(QUIET)
    return [folder / "loud.yaml", folder / "quiet.yaml"]


def control_change(controller, value, channel=0):
    return bytes([0xB0 + channel, controller, value])


def program_change(program):
    return bytes([0xC0, program])


def osc(address, *arguments):
    builder = OscMessageBuilder(address)
    for argument in arguments:
        builder.add_arg(argument)
    return builder.build().dgram


def udp_socket():
    """Bound to a port of the loopback interface that was free."""
    bound = socket.socket(type=socket.SOCK_DGRAM)
    bound.bind((LOOPBACK, 0))
    return bound


def free_port():
    with udp_socket() as bound:
        return bound.getsockname()[1]


def send(port, *packets):
    with udp_socket() as sender:
        for packet in packets:
            sender.sendto(packet, (LOOPBACK, port))


def said(desk):
    status = desk.describe(Status(name=""))
    return status.message or status.error
