"""Everything that a player can change, in one place. For the main thread only."""

import os
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from .._effects import Effect
from .._errors import PresetError
from .._host.engine import Engine
from .._host.stagehand import Stagehand
from .._presets import Preset
from .._presets.midi import Binding, targets_of
from .._tuner import Tuner
from .._ui import Status
from .._yaml.source import is_pipe
from .cursor import Cursor
from .draft import Draft, briefly, read_again
from .inlet.inlet import Inlet
from .set_list import SetList
from .tempo import Taps, followers, times_ms

MESSAGE_S = 4.0
ERROR_S = 12.0


class Source(Protocol):
    def poll(self, desk: "Desk") -> None:
        """Act on whatever has arrived. Never blocks."""


class Tape(Protocol):
    """What the desk needs of a recorder."""

    @property
    def recording(self) -> bool: ...
    @property
    def seconds(self) -> float: ...
    def toggle(self) -> object: ...


class Desk:
    """It works with no engine too, so nothing is lost while a device is away."""

    def __init__(
        self,
        presets: Sequence[Preset | str | os.PathLike[str]],
        overrides: Sequence[str] = (),
        recorder: Tape | None = None,
        input_db: float | None = None,
    ) -> None:
        self._drafts = SetList(presets, overrides)
        self.recorder = recorder
        self.inlet = Inlet(self.say, input_db)
        self.tuner = Tuner()
        self.tuning = False
        self.index = 0
        self.bypassed = self.muted = self.helping = self.quitting = False
        self.help_page = 0
        self.wants_loudness_reset = False
        self.learning: str | None = None
        """The target that the next MIDI controller to move will get."""
        self.midi_channel: int | None = None
        """The only one to obey, from 1."""
        self.cursor: Cursor | None = None
        """None unless there is a keyboard."""
        self._taps = Taps()
        self._stagehand: Stagehand | None = None
        self._message, self._is_error, self._message_until_s = "", False, 0.0

    @property
    def presets(self) -> list[Preset]:
        """As their files have them."""
        return [draft.stored for draft in self._drafts]

    @property
    def effects(self) -> tuple[Effect, ...]:
        return self._draft.effects

    @property
    def midi_map(self) -> dict[int, str]:
        return targets_of(self._draft.bindings)

    @property
    def expected_peak_db(self) -> float:
        return self._draft.stored.input_peak_db

    @property
    def has_engine(self) -> bool:
        return self._stagehand is not None

    @property
    def _draft(self) -> Draft:
        return self._drafts[self.index]

    def attach(self, engine: Engine | None) -> None:
        """Take charge of a new engine, best before it starts; or of none, while there is none."""
        if self._stagehand:
            self._stagehand.close()
        self._stagehand = Stagehand(engine) if engine else None
        self.inlet.attach(engine)
        if engine:
            self._follow_files()
            engine.bypass(self.bypassed)
        self.set_tuning(self.tuning)

    def wait(self) -> None:
        """Until the engine has been sent the settings as they are now."""
        if self._stagehand:
            self._stagehand.wait()

    def set(self, target: str, value: object) -> None:
        """Move ID.CONTROL. Raises PresetError if there is none, or the value is not legal."""
        self._draft.set(target, value)
        self._retune()

    def set_bypass(self, on: bool) -> None:
        self.bypassed = on
        if self._stagehand:
            self._stagehand.engine.bypass(on)

    def set_mute(self, on: bool) -> None:
        self.muted = on
        if self._stagehand:
            self._stagehand.engine.mute(on or self.tuning)

    def set_tuning(self, on: bool) -> None:
        """The tuner silences the output, and leaves `muted` for when it is put away."""
        self.tuning = on
        self.set_mute(self.muted)
        self.tuner.listen_to(self._stagehand.engine if on and self._stagehand else None)

    def switch_socket(self) -> None:
        self.inlet.switch()

    def reset_loudness(self) -> None:
        self.wants_loudness_reset = True

    def find_trim(self) -> None:
        self.inlet.listen()

    def choose(self, which: int | str) -> None:
        """By place from 0, or by name or file stem. Raises PresetError if it is not loaded."""
        index = self.index_of(which) if isinstance(which, str) else which
        if not 0 <= index < len(self._drafts):
            raise PresetError(f"There is no preset {index + 1}: the last is {len(self._drafts)}.")
        before, self.index = self._draft, index
        if self._draft is not before:
            self.learning = None
            if self._stagehand:
                self._stagehand.change_preset(self.effects)

    def step(self, by: int) -> None:
        self.choose((self.index + by) % len(self._drafts))

    def tap(self) -> None:
        if not self._taps.add(time.monotonic()):
            return
        if not (following := followers(self.effects)):
            self.say("Nothing in this preset follows a tempo. Add a delay.")
        elif beat_s := self._taps.beat_s:
            times = times_ms(following, beat_s)
            for target, time_ms in times.items():
                self.set(target, time_ms)
            target, time_ms = next(iter(times.items()))
            self.say(f"{60 / beat_s:.0f} BPM: {target} is {time_ms:g}.")
        else:
            self.say("Tap again, on the beat.")

    def toggle_recording(self) -> None:
        if self.recorder:
            self.recorder.toggle()
        else:
            self.say("To record, use analogfx run.")

    def quit(self) -> None:
        self.quitting = True

    def learn(self, controller: int | None) -> None:
        """Give the target in `learning` this controller, or with None take its own away."""
        target, self.learning = self.learning, None
        if target is not None:
            self.say(self._draft.bind(controller, target))

    def reload(self, path: Path) -> None:
        """Follow a file that has changed."""
        if not is_pipe(path):
            self.follow(path, read_again(path))

    def follow(self, path: Path, stored: Preset | PresetError) -> None:
        """The same, for a file that has been read already."""
        for draft in self._drafts:
            known = draft.stored.warnings
            if draft.stored.path == path and draft.follow(stored):
                self.say(f"Reloaded {path.name}.")
                if draft.stored.warnings != known:
                    self.show_warnings(draft.stored)
        self._follow_files()

    def is_broken(self, path: Path) -> bool:
        return any(draft.fault for draft in self._drafts if draft.stored.path == path)

    def show_warnings(self, preset: Preset) -> None:
        """The first, since there is room for no more."""
        if warnings := preset.warnings:
            more = f' "analogfx check" lists {len(warnings) - 1} more.' if warnings[1:] else ""
            self.say(f"Warning: {briefly(warnings[0], preset.path)}{more}")
            self._message_until_s = time.monotonic() + ERROR_S

    def save(self) -> None:
        draft = self._draft
        self.reload(draft.stored.path)  # an edit that no one has noticed yet must not be undone
        try:
            draft.save()
        except PresetError as error:
            self.say(f"Not saved. {error}", error=True)
        else:
            self.say(f"Saved {draft.stored.path}")

    def revert(self) -> None:
        self.say("Back to the saved settings." if self._draft.unsaved else "Nothing is unsaved.")
        self._draft.reset(self._draft.stored)
        self._retune()

    def farewells(self) -> list[str]:
        """For a player who stops without saving: a line for each preset, to set it again by."""
        return self._drafts.unsaved(even_as_given=self.cursor is not None)

    def say(self, message: str, *, error: bool = False) -> None:
        """Show a message for a few seconds."""
        self._message, self._is_error = message, error
        self._message_until_s = time.monotonic() + (ERROR_S if error else MESSAGE_S)

    def describe(self, status: Status) -> Status:
        """The host's facts, with the desk's added."""
        draft, recorder = self._draft, self.recorder
        if self._stagehand and (failure := self._stagehand.take_failure()):
            self.say(failure, error=True)
        message = self._message if time.monotonic() < self._message_until_s else ""
        fault = draft.fault or next((each.fault for each in self._drafts if each.fault), "")
        status = self.inlet.describe(status)
        return replace(
            status,
            expected_peak_db=self.expected_peak_db,
            name=draft.stored.name,
            description=draft.stored.description,
            effects=draft.effects,
            preset_number=self.index + 1,
            preset_count=len(self._drafts),
            unsaved=draft.unsaved,
            bypassed=self.bypassed,
            muted=self.muted,
            tuning=self.tuning,
            note=self.tuner.note,
            reference_hz=self.tuner.reference_hz,
            recorded_s=recorder.seconds if recorder and recorder.recording else None,
            selection=self.cursor.within(draft.effects) if self.cursor else None,
            has_keys=self.cursor is not None,
            helping=self.helping,
            help_page=self.help_page,
            midi=self.midi_map,
            learning=self.learning or "",
            message=(not self._is_error and message) or status.message,
            error=(self._is_error and message) or fault or status.error,
        )

    def index_of(self, name: str) -> int:
        return self._drafts.index_of(name)

    def binding(self, controller: int) -> Binding | None:
        return self._drafts.binding(self.index, controller)

    def _retune(self) -> None:
        if self._stagehand:
            self._stagehand.edit(self.effects)

    def _follow_files(self) -> None:
        self._retune()
        if self._stagehand and len(set(self._drafts)) > 1:
            self._stagehand.load_ahead(draft.effects for draft in self._drafts)
