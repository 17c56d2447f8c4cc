"""The sample rate of each end: one for both, if there is one."""

from typing import Any, NamedTuple

from ...._errors import RunError, UsageError
from ...engine import Wiring
from ..base import USUAL_RATE_HZ, Request
from . import windows
from .devices import ASIO, Device, Direction
from .ends import Ends


class Rates(NamedTuple):
    input_hz: float
    output_hz: float
    """The chain's too."""


def choose_rates(sounddevice: Any, ends: Ends, wiring: Wiring, request: Request) -> Rates:
    """For PortAudio's thread."""
    source, sink = ends
    # These call 44.1 kHz the default of whatever can do it; other systems give the true rate.
    usual_hz = USUAL_RATE_HZ if ends.lead.system in ("ALSA", ASIO) else None
    own_hz = [device.rate_hz for device in (sink, source) if device]
    asked_hz = request.rate_hz
    choices_hz = [asked_hz] if asked_hz else [request.preferred_rate_hz, usual_hz, *own_hz]

    def refusal(device: Device | None, direction: Direction, rate_hz: float) -> str:
        if device is None:
            return ""
        check = getattr(sounddevice, f"check_{direction}_settings")
        width = wiring.input_width if direction == "input" else wiring.output_sockets
        # Windows would resample anything, but only our bridge also follows a second card's clock.
        convert = rate_hz in (asked_hz, device.rate_hz)
        extra = windows.extra_settings(sounddevice, device, request, convert)
        try:
            check(device.number, width, dtype="float32", extra_settings=extra, samplerate=rate_hz)
        except sounddevice.PortAudioError as error:
            return str(error.args[0])
        return ""

    reason, playable_hz = "", []
    for rate_hz in dict.fromkeys(filter(None, choices_hz)):
        if not (reason := refusal(sink, "output", rate_hz)):
            if not (reason := refusal(source, "input", rate_hz)):
                return Rates(rate_hz, rate_hz)
            playable_hz.append(rate_hz)
    if source and sink and playable_hz and not refusal(source, "input", source.rate_hz):
        if request.one_clock:
            raise UsageError(
                f'"{source.name}" runs at {source.rate_hz:.0f} Hz and "{sink.name}" at '
                f"{playable_hz[0]:.0f} Hz, but both must keep one clock. "
                "Use one device for both, at a rate that it has."
            )
        return Rates(source.rate_hz, playable_hz[0])
    if asked_hz and not (sink and playable_hz) and asked_hz != ends.lead.rate_hz:
        raise UsageError(
            f"{ends} cannot run at {asked_hz} Hz ({reason}). "
            f"Leave out --rate, or try {ends.lead.rate_hz:.0f}."
        )
    raise RunError(f"Could not open {ends}: {reason}.{windows.advice(ends.lead, request)}")
