"""The player's choice of socket and trim, which outlasts any one engine."""

from dataclasses import replace
from typing import Protocol

from ..._errors import PresetError
from ..._host.engine import Engine
from ..._meters import CONVERTER_CLIPS, Level
from ..._ui import Status, sockets_text
from .listening import LISTENING_S, Listening
from .memory import TRIM, Plug, read_trims, remember_trim
from .sockets import SilenceWatch, Sockets, alternatives

LISTENING = f"Listening for {LISTENING_S:g} seconds: play or speak your loudest."
CLIPPED = "The input clipped, which no trim can undo: turn the interface's gain down."
CLIP_WARNING_S = 3.0


class Say(Protocol):
    def __call__(self, message: str, *, error: bool = False) -> None: ...


class Inlet:
    """For the main thread only."""

    def __init__(self, say: Say, asked_db: float | None = None) -> None:
        """`asked_db` wins over any trim from an earlier run."""
        self._say, self._asked_db = say, asked_db
        self._engine: Engine | None = None
        self._plug = Plug("", ())
        self._trim_db, self._remembered = 0.0, False
        self._found_db: dict[Plug, float] = {}  # by listening, in this run
        self._watch = SilenceWatch(())
        self._listening: Listening | None = None
        self._played_s = self._clip_warning_s = 0.0
        self._fault = ""  # kept for the next frame, or a driver's first notice would replace it

    def attach(self, engine: Engine | None) -> None:
        """Take charge of a new engine, best before it starts; or of none, while there is none."""
        self._engine, self._listening, self._played_s = engine, None, 0.0
        if engine:
            wiring, chosen = engine.wiring, self._plug.sockets
            if len(chosen) != len(wiring.inputs) or not set(chosen) <= set(wiring.sockets):
                chosen = tuple(wiring.sockets[channel] for channel in wiring.inputs)
            self._play(engine, Plug(self._plug.device, chosen))

    def follow(self, device: str, fallback: str = "") -> None:
        """Take up the trim of the device that is now heard. With no name, it is still the last."""
        plug = Plug.on(device or self._plug.device or fallback, self._plug.sockets)
        if self._engine and plug.sockets and plug != self._plug:
            self._play(self._engine, plug)

    def switch(self) -> None:
        """To the socket that has signal, or else to the next."""
        if not (self._engine and (others := self._alternatives())):
            self._say("There is no other socket to switch to.")
            return
        sockets = self._watch.better(others) or others[0]
        self._say(f"Playing {sockets_text(sockets)}.")
        self._play(self._engine, Plug(self._plug.device, sockets))

    def listen(self) -> None:
        """Begin to find the trim, or give up if that is under way."""
        if self._listening:
            self._listening = None
            self._say("Stopped listening. The trim is unchanged.")
        elif self._engine:
            self._listening = Listening()
            self._say("")
        else:
            self._say("There is no input to listen to.")

    def hear(self, status: Status, expected_db: float) -> None:
        """Take one frame of the stream's own facts, and the peak that the preset expects."""
        if not self._engine:
            return
        elapsed_s, self._played_s = status.seconds - self._played_s, status.seconds
        if self._fault:
            self._say(self._fault, error=True)
            self._fault = ""
        self._watch.hear(status.socket_levels, elapsed_s)
        self._clip_warning_s -= elapsed_s
        if self._trim_hides_clipping(status):
            self._clip_warning_s = CLIP_WARNING_S
        if listening := self._listening:
            peak = max(level.peak for level in status.inputs)
            listening.hear(peak / 10 ** (self._trim_db / 20), elapsed_s)
            if listening.finished:
                self._listening = None
                self._set_trim_from(listening, expected_db, self._engine)

    def describe(self, status: Status) -> Status:
        warning = CLIPPED if self._clip_warning_s > 0 else ""
        return replace(
            status,
            sockets=self._plug.sockets,
            better_sockets=self._watch.better(self._alternatives()),
            trim_db=self._trim_db,
            trim_is_remembered=self._remembered,
            message=LISTENING if self._listening else warning or status.message,
        )

    def _trim_hides_clipping(self, status: Status) -> bool:
        peaks = (status.socket_levels.get(socket, Level()).peak for socket in self._plug.sockets)
        return self._trim_db < 0 and max(peaks, default=0) >= CONVERTER_CLIPS

    def _alternatives(self) -> list[Sockets]:
        chosen = self._plug.sockets
        return alternatives(chosen, self._engine.wiring.sockets) if self._engine and chosen else []

    def _play(self, engine: Engine, plug: Plug) -> None:
        self._plug, self._watch, self._listening = plug, SilenceWatch(plug.sockets), None
        trim_db = self._found_db.get(plug, self._asked_db)
        stored_db = self._recall(plug) if trim_db is None else None
        self._trim_db, self._remembered = trim_db or stored_db or 0.0, stored_db is not None
        if plug.sockets:
            engine.choose_sockets(plug.sockets)
        engine.trim(self._trim_db)

    def _recall(self, plug: Plug) -> float | None:
        try:
            return read_trims().get(plug) if plug.device and plug.sockets else None
        except PresetError as error:
            self._fault = f"No remembered trim is in use. {error}"
            return None

    def _set_trim_from(self, listening: Listening, expected_db: float, engine: Engine) -> None:
        if (peak_db := listening.peak_db) is None:
            advice = "Check the socket, turn the interface's gain up, and try again."
            self._say(f"Heard next to nothing, so the trim is unchanged. {advice}", error=True)
            return
        trim_db = round(min(max(expected_db - peak_db, TRIM.low), TRIM.high), 1)
        self._found_db[self._plug] = self._trim_db = trim_db
        self._remembered = False
        engine.trim(trim_db)
        news = f"The trim is now {trim_db:+z.1f} dB, for peaks of {peak_db + trim_db:z.0f} dBFS."
        faults = []
        if listening.clipped and self._plug.sockets:
            faults.append(CLIPPED)
        try:
            if self._plug.sockets:  # a file that is played has none
                remember_trim(self._plug, trim_db)
        except PresetError as error:
            faults.append(f"It is not remembered. {error}")
        self._say(" ".join([news, *faults]), error=bool(faults))
