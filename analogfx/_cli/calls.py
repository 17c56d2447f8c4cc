"""What --virtual-mic and --monitor ask for, and what the user is told."""

from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from .._errors import UsageError
from .device_options import open_or_wait

if TYPE_CHECKING:
    from .._host.backends import Backend, Request

WARNING = "When analogfx ends, a call falls back to the raw microphone, even if muted."
FAREWELL = "A call that is still open now hears the raw microphone."


def request_for_a_call(
    request: "Request", backend: str, virtual_mic: bool, monitor: bool
) -> "Request":
    """Raises UsageError if the options contradict each other."""
    if not virtual_mic:
        raise UsageError(
            "--monitor goes with --virtual-mic. Without that, the output always plays."
        )
    if backend not in ("auto", "jack"):
        raise UsageError(f"--virtual-mic needs PipeWire, not {backend}. Leave out --backend.")
    if monitor:
        return replace(request, virtual_mic=True)
    if request.output is not None or request.output_channels is not None:
        raise UsageError("--virtual-mic plays to no output. To hear it there too, add --monitor.")
    return replace(request, virtual_mic=True, output_channels=())


def open_for_a_call(
    backend: str, request: "Request", seconds: float | None, stack: ExitStack
) -> tuple["Backend", float | None]:
    """As `open_or_wait`, with the microphone. The stack closes both."""
    from .._host.backends.pipewire.microphone import VirtualMicrophone

    microphone = stack.enter_context(VirtualMicrophone(request.wait))
    if request.wait:
        microphone.appear()  # a call hears silence meanwhile, and not some other microphone
    # Otherwise the input is chosen first, while the desktop's default is still a real one.
    driver, seconds = open_or_wait(backend, request, seconds)
    stack.enter_context(driver)
    microphone.appear()
    stack.callback(click.echo, FAREWELL)
    return driver, seconds
