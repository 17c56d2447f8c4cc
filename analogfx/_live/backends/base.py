"""What a session needs from a driver."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

from ..engine import Engine, Wiring

USUAL_RATE_HZ = 48_000


@dataclass(frozen=True, kw_only=True)
class Request:
    """What the user asked for. None leaves the choice to the back end."""

    input: str | None = None
    output: str | None = None
    input_channels: tuple[int, ...] = (0,)
    """Counted from 0. Empty if no input is needed."""
    rate_hz: int | None = None
    preferred_rate_hz: int | None = None
    """A rate that would save resampling, to be used if the device can."""
    block_frames: int | None = None


class Backend(ABC):
    """A driver. Making one settles the format, so that a chain can be built to match.

    It raises UsageError for a request that the devices cannot meet, and RunError if they fail.
    """

    description: str
    sample_rate_hz: float
    wiring: Wiring
    latency_s: float = 0.0
    """From input to output, without the chain's. Known after `start`."""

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

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
