"""`analogfx demo`: something to hear and see, with nothing plugged in."""

import time
from typing import TYPE_CHECKING

import click

from .._errors import RunError, UsageError
from .._text import printable
from .run import seconds_option

if TYPE_CHECKING:
    from .._control import Desk

PRESET, RIG = "guitar-sustain", "lead"
RATE_HZ = 48_000

NEXT_STEPS = f"""
That was a synthesised guitar through the {PRESET} preset, then the {RIG} rig.
Next, type:

  analogfx devices               to find your audio interface
  analogfx run {PRESET}    to play through it (headphones on)
  analogfx run clean {RIG}        to play two whole rigs; n changes over
  analogfx presets               to see the other sounds
  analogfx render vocal take.wav -o done.wav"""


class _Footswitch:
    """Steps to the next preset each time that so many seconds have passed."""

    def __init__(self, every_s: float) -> None:
        self._every_s = every_s
        self._due_s: float | None = None

    def poll(self, desk: "Desk") -> None:
        if self._due_s is None:
            self._due_s = time.monotonic() + self._every_s
        elif time.monotonic() >= self._due_s:
            self._due_s += self._every_s
            desk.step(1)


@click.command()
@seconds_option
def demo(seconds: float | None) -> None:
    """Play a guitar phrase through a preset and a rig, with meters."""
    from .._control import Desk
    from .._host.backends import Request, open_backend
    from .._host.playback import phrase
    from .._host.playback.loops import MemoryLoop
    from .._perform.session import Session, play
    from .._ui import never_blocking

    click.get_current_context().find_root().with_resource(never_blocking())
    desk = Desk([PRESET, RIG])
    loop = MemoryLoop(phrase.guitar_phrase(RATE_HZ), RATE_HZ)
    # Nobody is playing along, so long blocks cost nothing and keep dropouts away.
    request = Request(input_channels=(), preferred_rate_hz=RATE_HZ, block_frames=1024)
    try:
        backend, why_silent = open_backend("auto", request), None
    except (RunError, UsageError) as error:
        backend, why_silent = open_backend("null", request), error
    message = "No sound card: the meters move, but you will hear nothing." if why_silent else ""
    backend.notice = ""  # the user did not ask for that block size
    with backend:
        seconds = seconds or phrase.SECONDS
        session = Session(desk, backend, loop=loop, seconds=seconds, message=message)
        play(session, [_Footswitch(phrase.SECONDS / 2)])  # the solo is the second half
    if why_silent:
        click.echo(f"\nThe demo was silent. {printable(why_silent)}")
    click.echo(NEXT_STEPS)
