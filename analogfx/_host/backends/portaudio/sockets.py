"""How many channels to open, so that nothing between the engine and the sockets mixes them."""

from ...._errors import UsageError
from ...engine import MAX_LIVE_CHANNELS, Wiring
from ..base import Request
from . import alsa
from .devices import WASAPI, Device, Direction

SERVER_CHANNELS = 32
"""A sound server's plug-in takes any number up to this or more, whatever card is behind it."""
ANY_CHANNELS = 1024
"""Only a file or a null device takes so many."""


def wire(source: Device | None, sink: Device | None, request: Request) -> Wiring:
    """Raises UsageError for a channel that a device lacks."""
    inputs, outputs = request.input_channels, request.output_channels
    sockets = tuple(range(_input_width(source, inputs) if source else 0))
    if sink is None:
        return Wiring(inputs, 1, sockets=sockets)
    widths = _widths(sink, "output", outputs or (0,))
    stereo = min(MAX_LIVE_CHANNELS, widths[-1])
    outputs = outputs or tuple(range(stereo))
    return Wiring(
        inputs,
        len(outputs),
        sockets=sockets,
        outputs=outputs,
        # A lone channel would be copied to both sides.
        output_sockets=max(widths[0], stereo, max(outputs) + 1),
    )


def _input_width(source: Device, channels: tuple[int, ...]) -> int:
    """Every socket, where they can be counted, so that the others can be metered."""
    widths, needed = _widths(source, "input", channels), max(channels) + 1
    if widths[-1] >= ANY_CHANNELS:
        return max(widths[0], needed)
    if widths[0] == 1 and widths[-1] >= SERVER_CHANNELS:
        return max(needed, 2)  # asked for one channel, a server gives the mean of two
    return min(widths[-1], source.channels["input"])


def _widths(device: Device, direction: Direction, channels: tuple[int, ...]) -> range:
    widths = alsa.unmixed_widths(device, direction) if device.system == "ALSA" else None
    most = device.channels[direction]
    # Windows would spread fewer over the loudspeakers, or in exclusive mode refuse them.
    widths = widths or range(most if device.system == WASAPI else 1, most + 1)
    highest, present = max(channels) + 1, min(widths[-1], most)
    if highest > present:
        raise UsageError(f'"{device.name}" has no {direction} channel {highest}: it has {present}.')
    return widths
