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
from .bench.bench import Bench
from .bench.comparison import BYPASS, SAVED
from .cursor import Cursor
from .draft import Draft, read_again
from .inlet.inlet import Inlet
from .news import News
from .set_list import SetList
from .tempo import Taps, followers, times_ms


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
        self._news = News()
        self.recorder = recorder
        self.inlet = Inlet(self.say, input_db)
        self.tuner = Tuner()
        self.tuning = False
        self.bench = Bench(self)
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

    @property
    def presets(self) -> list[Preset]:
        """As their files have them."""
        return [draft.stored for draft in self._drafts]

    @property
    def effects(self) -> tuple[Effect, ...]:
        return self.draft.effects

    @property
    def midi_map(self) -> dict[int, str]:
        return targets_of(self.draft.bindings)

    @property
    def expected_peak_db(self) -> float:
        return self.draft.stored.input_peak_db

    @property
    def engine(self) -> Engine | None:
        return self._stagehand.engine if self._stagehand else None

    @property
    def draft(self) -> Draft:
        return self._drafts[self.index]

    @property
    def drafts(self) -> list[Draft]:
        return list(self._drafts)

    def attach(self, engine: Engine | None) -> None:
        """Take charge of a new engine, best before it starts; or of none, while there is none."""
        if self._stagehand:
            self._stagehand.close()
        self._stagehand = Stagehand(engine) if engine else None
        self.inlet.attach(engine)
        self.bench.comparison.attach(engine)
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
        self.draft.set(target, value)
        self.retune()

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

    def compare(self, *, with_saved: bool) -> None:
        self.bench.comparison.toggle(SAVED if with_saved else BYPASS)

    def rearranged(self, draft: Draft, select: str | None = None) -> None:
        """Play a change of a draft's arrangement, with the cursor on that id."""
        draft.combine()
        if select and self.cursor and draft is self.draft:
            self.cursor.select(select)
        self._follow_files()

    def reset_loudness(self) -> None:
        self.wants_loudness_reset = True

    def find_trim(self) -> None:
        self.inlet.listen()

    def choose(self, which: int | str) -> None:
        """By place from 0, or by name or file stem. Raises PresetError if it is not loaded."""
        index = self.index_of(which) if isinstance(which, str) else which
        if not 0 <= index < len(self._drafts):
            raise PresetError(f"There is no preset {index + 1}: the last is {len(self._drafts)}.")
        before, self.index = self.draft, index
        if self.draft is not before:
            self.learning = None
            self.bench.comparison.end()
            if self._stagehand:
                self._stagehand.change_preset(self.effects)

    def step(self, by: int) -> None:
        self.choose((self.index + by) % len(self._drafts))

    def tap(self) -> None:
        if not self._taps.add(time.perf_counter()):  # Windows' monotonic clock ticks at 64 Hz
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
            self.say(self.draft.bind(controller, target))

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
        self._news.warn_of(preset)

    def save(self) -> None:
        draft = self.draft
        self.reload(draft.stored.path)  # an edit that no one has noticed yet must not be undone
        try:
            draft.save()
        except PresetError as error:
            self.say(f"Not saved. {error}", error=True)
        else:
            self.say(f"Saved {draft.stored.path}")
        self.retune()

    def revert(self) -> None:
        self.say("Back to the saved settings." if self.draft.unsaved else "Nothing is unsaved.")
        self.bench.loads.forget(self.draft)
        self.draft.reset(self.draft.stored)
        self._follow_files()

    def farewells(self) -> list[str]:
        """For a player who stops without saving: a line for each preset, to set it again by."""
        return self._drafts.unsaved(even_as_given=self.cursor is not None)

    def say(self, message: str, *, error: bool = False) -> None:
        """Show a message for a few seconds."""
        self._news.say(message, error=error)

    def describe(self, status: Status) -> Status:
        """The host's facts, with the desk's added."""
        draft, recorder = self.draft, self.recorder
        self.bench.poll()
        if self._stagehand and (failure := self._stagehand.take_failure()):
            self.say(failure, error=True)
        fault = draft.fault or next((each.fault for each in self._drafts if each.fault), "")
        status = self.bench.describe(self.inlet.describe(status))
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
            message=self._news.message or status.message,
            error=self._news.error or fault or status.error,
        )

    def index_of(self, name: str) -> int:
        return self._drafts.index_of(name)

    def binding(self, controller: int) -> Binding | None:
        return self._drafts.binding(self.index, controller)

    def retune(self) -> None:
        if self._stagehand:
            self._stagehand.edit(self.bench.comparison.sound)

    def _follow_files(self) -> None:
        self.retune()
        if self._stagehand and len(set(self._drafts)) > 1:
            self._stagehand.load_ahead(draft.effects for draft in self._drafts)
