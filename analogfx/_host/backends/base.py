"""What a session needs from a driver."""

import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

from ..._errors import UsageError
from ..engine import Engine, Wiring

USUAL_RATE_HZ = 48_000
USUAL_SWITCH_INTERVAL_S = sys.getswitchinterval()
SWITCH_INTERVAL_S = 0.0002
"""How long a Python callback may wait for the GIL. Python's 5 ms is longer than most blocks."""
FALLBACK_NOTICE = "Using the Python callback: this version of {library} cannot call C directly."


class MissingDeviceError(UsageError):
    """No device has that name, at least not yet."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the user asked for. None leaves the choice to the back end."""

    input: str | None = None
    output: str | None = None
    input_channels: tuple[int, ...] = (0,)
    """Counted from 0. Empty if no input is needed."""
    output_channels: tuple[int, ...] | None = None
    """Likewise from 0. With only one, it gets the mean of left and right. Empty for none."""
    rate_hz: int | None = None
    preferred_rate_hz: int | None = None
    """A rate that would save resampling, to be used if the device can."""
    one_clock: bool = False
    """Whether to refuse an input that would be resampled, so that its delay could wander."""
    block_frames: int | None = None
    native: bool = True
    """Whether the driver should call C directly, or go through Python."""
    exclusive: bool = False
    """Whether to take WASAPI's devices for ourselves, past Windows's mixer."""
    asio: bool = False
    """Whether only ASIO's devices will do. `open_backend` sets it."""
    client_name: str | None = None
    connect: bool = True
    """Whether to connect JACK's ports to the sound card's."""
    virtual_mic: bool = False
    """Whether a call listens: only PipeWire will do, and both outputs get their mean."""
    wait: bool = False
    """Whether to wait for a server or a named device that is not there yet."""


class Backend(ABC):
    """A driver. Making one settles the format, so that a chain can be built to match.

    It raises UsageError for a request that the devices cannot meet, and RunError if they fail.
    """

    description: str
    sample_rate_hz: float
    wiring: Wiring
    latency_s: float = 0.0
    """From input to output, without the chain's. Known after `start`."""
    notice: str = ""
    """How it departs from the request, if it does. Known after `start`."""
    input_name: str = ""
    """As the desktop shows it; empty if there is none. It may change while playing."""
    output_name: str = ""
    unplugged: tuple[str, ...] = ()
    """Devices that have left a server which itself plays on."""

    @abstractmethod
    def start(self, engine: Engine) -> None:
        """Call the engine once a block, until it finishes or `close` is called."""

    @property
    @abstractmethod
    def running(self) -> bool:
        """False once the driver has stopped calling the engine, for whatever reason."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the driver. Returns within seconds even if that is dead, started or not."""

    @abstractmethod
    def successor(self) -> "Backend":
        """After `close`: the same devices and connections, at whatever rate they now have.

        Raises RunError or UsageError while they are away. It may block, so give it a thread.
        """

    def take_midi(self) -> list[bytes]:
        """The MIDI messages that the driver has received since the last call."""
        return []

    def report_latency(self, frames: int) -> None:  # noqa: B027
        """Give the chain's delay to a driver that passes it on. Never blocks."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def favour_python_callback(on: bool) -> None:
    sys.setswitchinterval(SWITCH_INTERVAL_S if on else USUAL_SWITCH_INTERVAL_S)
