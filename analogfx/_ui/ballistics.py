"""How the meters move: they rise at once, so that no peak is missed, and fall slowly."""

import math
from collections import deque

from .._effects import reduces_gain
from .._meters import Level
from .figures import SILENCE_DB, bounded_reduction_db, to_db
from .response import Responses
from .status import Status

PEAK_FALL_DB_PER_S = 24.0
PEAK_HOLD_S = 2.0
RMS_TIME_CONSTANT_S = 0.3
CLIP_HOLD_S = 3.0
HISTORY_S = 5.0
TIMELINE_S = 30.0


class LevelMeter:
    def __init__(self) -> None:
        self.peak_db = self.held_db = self.rms_db = SILENCE_DB
        self._held_for_s = 0.0
        self._power = 0.0

    def advance(self, level: Level, elapsed_s: float) -> None:
        fallen_db = self.peak_db - PEAK_FALL_DB_PER_S * elapsed_s
        self.peak_db = max(to_db(level.peak), fallen_db)
        self._held_for_s += elapsed_s
        if self.peak_db >= self.held_db or self._held_for_s > PEAK_HOLD_S:
            self.held_db, self._held_for_s = self.peak_db, 0.0
        power = 10 ** (to_db(level.rms) / 10) if level.rms else 0.0
        self._power += (power - self._power) * -math.expm1(-elapsed_s / RMS_TIME_CONSTANT_S)
        self.rms_db = to_db(math.sqrt(self._power))


class History:
    """The most in each slice of the last `span_s`, oldest first.

    Slices are fixed to the clock, so that the picture scrolls and does not shimmer.
    """

    def __init__(self, span_s: float, rest_db: float) -> None:
        self._span_s, self._rest_db = span_s, rest_db
        self._readings: deque[tuple[float, float]] = deque()
        self._slices_db: deque[float] = deque()  # none until it is drawn
        self._newest_slice = 0

    def add(self, now_s: float, reading_db: float) -> None:
        self._readings.append((now_s, reading_db))
        while self._readings[0][0] < now_s - self._span_s:
            self._readings.popleft()
        if self._slices_db:
            self._add_to_slices(now_s, reading_db)

    def slices(self, columns: int) -> list[float]:
        if columns != len(self._slices_db):
            self._slices_db = deque([self._rest_db] * columns, columns)
            self._newest_slice = int(self._readings[0][0] * columns / self._span_s)
            for reading in self._readings:
                self._add_to_slices(*reading)
        return list(self._slices_db)

    def finished(self, columns: int) -> tuple[float, ...]:
        """Without the slice that is still filling, so that it changes only when it scrolls."""
        return tuple(self.slices(columns + 1)[:-1])

    def _add_to_slices(self, time_s: float, reading_db: float) -> None:
        """A frame speaks for all the time since the one before it."""
        slices_db = self._slices_db
        newest = int(time_s * len(slices_db) / self._span_s)
        slices_db.extend([reading_db] * min(newest - self._newest_slice, len(slices_db)))
        slices_db[-1] = max(slices_db[-1], reading_db)
        self._newest_slice = newest


class ReductionMeter:
    """The circuit has its own release, so this adds none."""

    def __init__(self) -> None:
        self.now_db = 0.0
        self._history = History(HISTORY_S, 0.0)

    def advance(self, reduction_db: float, now_s: float) -> None:
        self.now_db = bounded_reduction_db(reduction_db)
        self._history.add(now_s, self.now_db)

    def history_db(self, columns: int) -> list[float]:
        return self._history.slices(columns)


class Ballistics:
    """Everything that the display remembers from frame to frame."""

    def __init__(self) -> None:
        self.inputs: list[LevelMeter] = []
        self.outputs: list[LevelMeter] = []
        self.input_peaks = History(TIMELINE_S, SILENCE_DB)
        self.output_peaks = History(TIMELINE_S, SILENCE_DB)
        self.reductions: dict[str, ReductionMeter] = {}
        self.responses = Responses()
        self.clipping = False
        self._clipped_at_s = -math.inf
        self._last_s: float | None = None
        self._played_s: float | None = None

    def advance(self, status: Status, now_s: float) -> None:
        # A block can last longer than a frame. No news is not silence, and must not flicker.
        peaks = (level.peak for level in status.inputs + status.outputs)
        between_blocks = status.seconds == self._played_s and not any(peaks)
        self._played_s = status.seconds
        if not between_blocks:
            self._advance_levels(status, now_s)
        self.reductions = {
            effect.id: self.reductions.get(effect.id) or ReductionMeter()
            for effect in status.effects
            if reduces_gain(effect)
        }
        for effect_id, reduction in self.reductions.items():
            least_db = reduction.now_db if between_blocks else 0.0
            reduction.advance(max(least_db, status.reduction_db.get(effect_id, 0.0)), now_s)
        self.responses.now_s = now_s
        if status.clipped:
            self._clipped_at_s = now_s
        self.clipping = now_s - self._clipped_at_s < CLIP_HOLD_S

    def _advance_levels(self, status: Status, now_s: float) -> None:
        elapsed_s = 0.0 if self._last_s is None else now_s - self._last_s
        self._last_s = now_s
        for meters, levels in ((self.inputs, status.inputs), (self.outputs, status.outputs)):
            if len(meters) != len(levels):
                meters[:] = [LevelMeter() for _ in levels]
            for meter, level in zip(meters, levels, strict=True):
                meter.advance(level, elapsed_s)
        for peaks, levels in (self.input_peaks, status.inputs), (self.output_peaks, status.outputs):
            peaks.add(now_s, max((to_db(level.peak) for level in levels), default=SILENCE_DB))
