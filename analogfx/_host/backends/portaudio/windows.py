"""What WASAPI and ASIO need that other systems do not."""

from collections.abc import Sequence
from typing import Any

from ...._errors import RunError
from ..base import Request
from .devices import ASIO, WASAPI, Device, Direction

MIXER_BLOCK_S = 0.01
"""How much Windows's mixer hands over at a time."""


def asio_drivers(devices: Sequence[Device]) -> list[Device]:
    """Raises RunError if there is none."""
    if drivers := [device for device in devices if device.system == ASIO]:
        return drivers
    raise RunError(
        "No ASIO driver answers. Install your interface's own, plug the interface in, "
        "and close other programs that use it."
    )


def extra_settings(sounddevice: Any, device: Device, request: Request, convert: bool = True) -> Any:
    """`convert` lets the mixer take a rate or a number of channels that is not its own."""
    if device.system != WASAPI:
        return None
    exclusive = request.exclusive
    return sounddevice.WasapiSettings(exclusive=exclusive, auto_convert=convert and not exclusive)


def lowest_latency_s(device: Device, direction: Direction, rate_hz: float) -> float:
    """ASIO's is the block set in the driver's own panel: a number of frames, at any rate."""
    scale = device.rate_hz / rate_hz if device.system == ASIO else 1
    return scale * device.lowest_latency_s[direction]


def advice(device: Device, request: Request) -> str:
    """What else may lie behind a refusal. PortAudio's own words seldom tell."""
    if device.system == ASIO:
        return " Most ASIO drivers serve one program at a time, at the rate set in their own panel."
    if request.exclusive:
        return (
            " Allow exclusive control, and choose a format that it has, under Advanced in the "
            "device's Sound properties; or leave out --exclusive."
        )
    if device.system == WASAPI and request.input_channels:
        return " Windows's privacy settings must also let desktop apps use the microphone."
    return ""
