"""The display for logs and pipes: a line now and then, with the peaks since the line before."""

from typing import TextIO

from .._effects import reduces_gain
from .._text import printable
from .figures import bounded_reduction_db, clock_text, level_text, stream_facts, to_db
from .loudness import loudness_facts
from .route import has_route, route_text, socket_advice
from .status import Status
from .tuner_plain import PlainTuner

FIRST_LINE_S = 1.0
INTERVAL_S = 5.0
MUTED = "MUTED: no sound goes out."
UNMUTED = "The sound is back on."


class PlainDisplay:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._tuner = PlainTuner(stream)
        self._heading: object = None
        self._news: list[str] = []
        self._last_line = ""
        self._due_s = FIRST_LINE_S
        self._start_line()

    def _start_line(self) -> None:
        self._unreported: Status | None = None
        self._input_peak = self._output_peak = self._load = 0.0
        self._reduction_db: dict[str, float] = {}
        self._clipped = False

    def show(self, status: Status) -> None:
        heading = (status.name, status.device, status.sample_rate_hz, status.block_frames)
        if status.block_frames and heading != self._heading:
            self._heading = heading
            self._print(f"{status.name}: {', '.join([status.device, *stream_facts(status)])}")
        route = route_text(status) if self._heading and has_route(status) else ""
        silent = status.muted or status.tuning
        mute = MUTED if silent else UNMUTED if MUTED in self._news else ""
        news = [route, mute, status.waiting, status.error, status.message, socket_advice(status)]
        news.append(status.comparing)
        for text in news:
            if text and text not in self._news:
                self._print(text)
        self._news = news
        self._tuner.show_note(status)

        self._unreported = status
        self._input_peak = max([self._input_peak, *(level.peak for level in status.inputs)])
        self._output_peak = max([self._output_peak, *(level.peak for level in status.outputs)])
        self._load = max(self._load, status.load)
        self._clipped |= status.clipped
        for effect in status.effects:
            if reduces_gain(effect):
                now_db = bounded_reduction_db(status.reduction_db.get(effect.id, 0.0))
                self._reduction_db[effect.id] = max(self._reduction_db.get(effect.id, 0.0), now_db)
        if status.seconds >= self._due_s:
            self._due_s = (status.seconds // INTERVAL_S + 1) * INTERVAL_S
            self.report()

    def report(self) -> None:
        """Print whatever has not been printed yet."""
        if (status := self._unreported) is None:
            return
        parts = [
            clock_text(status.seconds),
            f"in {level_text(to_db(self._input_peak))} dBFS",
            f"out {level_text(to_db(self._output_peak))} dBFS",
            *(loudness_facts(status.loudness) if status.loudness else ()),
            *(f"{name} {-db:z.1f} dB" for name, db in self._reduction_db.items()),
            f"load {self._load:.0%}",
            f"dropouts {status.dropouts}",
        ]
        if status.unconverged:
            parts.append(f"unconverged {status.unconverged}")
        lamps = {
            "BYPASS": status.bypassed,
            "MUTE": status.muted,
            "TUNER": status.tuning,
            "REC": status.recorded_s is not None,
            "CLIP": self._clipped,
        }
        line = "  ".join([*parts, *(word for word, lit in lamps.items() if lit)])
        if line != self._last_line:
            self._print(line)
        self._last_line = line
        self._start_line()

    def _print(self, text: str) -> None:
        encoding = self._stream.encoding or "ascii"
        line = printable(text.replace("\n", " ")).encode(encoding, "replace").decode(encoding)
        self._stream.write(f"{line}\n")
