"""Asks ALSA how many channels a device really has. PortAudio counts those that it would mix up."""

import ctypes
import re
from contextlib import ExitStack

from .devices import Device, Direction

STREAMS: dict[Direction, int] = {"output": 0, "input": 1}
NONBLOCK = 0x1
NO_AUTO_CHANNELS = 0x20000


def unmixed_widths(device: Device, direction: Direction) -> range | None:
    """The numbers of channels that pass through the plug layer as they are, if ALSA will say."""
    try:
        alsa = ctypes.CDLL("libasound.so.2")
    except OSError:
        return None
    card = re.search(r"\((?:plug)?(hw:\d+,\d+)\)$", device.name)
    name = (card[1] if card else device.name).encode()
    pcm, choices = ctypes.c_void_p(), ctypes.c_void_p()
    fewest, most = ctypes.c_uint(), ctypes.c_uint()
    with ExitStack() as stack:
        if alsa.snd_pcm_open(
            ctypes.byref(pcm), name, STREAMS[direction], NONBLOCK | NO_AUTO_CHANNELS
        ):
            return None
        stack.callback(alsa.snd_pcm_close, pcm)
        if alsa.snd_pcm_hw_params_malloc(ctypes.byref(choices)):
            return None
        stack.callback(alsa.snd_pcm_hw_params_free, choices)
        if (
            alsa.snd_pcm_hw_params_any(pcm, choices) < 0
            or alsa.snd_pcm_hw_params_get_channels_min(choices, ctypes.byref(fewest))
            or alsa.snd_pcm_hw_params_get_channels_max(choices, ctypes.byref(most))
        ):
            return None
    return range(fewest.value, most.value + 1)
