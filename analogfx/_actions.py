"""What a player can ask for, beside moving a control.

This one table feeds the keys, the help, MIDI maps and their schema, learning, and OSC. It lies
under the presets, which check their maps against it, so it knows the desk only as a Stage.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol


class Stage(Protocol):
    """What the actions need of the desk."""

    bypassed: bool
    muted: bool
    tuning: bool

    def set_bypass(self, on: bool) -> None: ...
    def set_mute(self, on: bool) -> None: ...
    def set_tuning(self, on: bool) -> None: ...
    def step(self, by: int) -> None: ...
    def tap(self) -> None: ...
    def toggle_recording(self) -> None: ...
    def switch_socket(self) -> None: ...
    def find_trim(self) -> None: ...
    def reset_loudness(self) -> None: ...
    def compare(self, *, with_saved: bool) -> None: ...
    def save(self) -> None: ...
    def revert(self) -> None: ...
    def quit(self) -> None: ...


class Action(NamedTuple):
    keys: tuple[str, ...]
    """The help shows the first."""
    help: str
    press: Callable[[Stage], None]
    is_on: Callable[[Stage], bool] | None = None
    """For an action that each press turns on or off."""
    by_osc: bool = True
    """OSC has no password, so it may neither touch a file nor end the show."""

    def turn(self, stage: Stage, on: bool) -> None:
        assert self.is_on
        if on != self.is_on(stage):
            self.press(stage)


ACTIONS = {
    "bypass": Action(
        ("space",),
        "bypass all",
        lambda stage: stage.set_bypass(not stage.bypassed),
        is_on=lambda stage: stage.bypassed,
    ),
    "mute": Action(
        ("m",),
        "mute",
        lambda stage: stage.set_mute(not stage.muted),
        is_on=lambda stage: stage.muted,
    ),
    "tuner": Action(
        ("e",),
        "tuner, in silence",
        lambda stage: stage.set_tuning(not stage.tuning),
        is_on=lambda stage: stage.tuning,
    ),
    "next": Action(("n", "page down"), "next preset", lambda stage: stage.step(1)),
    "previous": Action(("p", "page up"), "previous preset", lambda stage: stage.step(-1)),
    "tap": Action(("t",), "tap the tempo", lambda stage: stage.tap()),
    "record": Action(
        ("r",), "record, or stop", lambda stage: stage.toggle_recording(), by_osc=False
    ),
    "socket": Action(("i",), "switch the input socket", lambda stage: stage.switch_socket()),
    "trim": Action(
        ("g",), "listen, and set the trim", lambda stage: stage.find_trim(), by_osc=False
    ),
    "loudness": Action(("z",), "reset LUFS and true peak", lambda stage: stage.reset_loudness()),
    "compare": Action(("c",), "compare with saved", lambda stage: stage.compare(with_saved=True)),
    "compare_dry": Action(
        ("v",), "compare with bypass", lambda stage: stage.compare(with_saved=False)
    ),
    "save": Action(("s",), "save", lambda stage: stage.save(), by_osc=False),
    "undo": Action(("u",), "undo all that is unsaved", lambda stage: stage.revert()),
    "quit": Action(("q",), "fade out and quit", lambda stage: stage.quit(), by_osc=False),
}
"""By the name that a MIDI map and an OSC address use."""
