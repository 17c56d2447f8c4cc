"""The last step of a render with a goal: one gain for the whole file, and then a limiter."""

import math
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._chain import Processor
from .._effects.limiter import Limiter
from .._files import AudioReader, AudioWriter
from .._files.formats import BITS, Encoding
from .._files.source import Block, Info
from .._loudness import Levels, Meter, to_db
from .aligned import aligned
from .goal import PROMISED_LU, Drive, Goal, find_drive, loudness_of
from .spool import Spool, scratch_folder, spooled

_ENCODER_TRIALS = 6
_ENCODER_MARGIN_DB = 0.1
_LOWEST_CEILING_DB = -40
_DITHER_PEAK_STEPS = 3  # with the rounding, and between the samples


class Reading(NamedTuple):
    levels: Levels
    peak_dbtp: float


class Finish(NamedTuple):
    gain_db: float
    reduction_db: float
    """The limiter's most."""
    decoded: Reading | None
    """Of the output as it is read back, for a format that changes the peaks."""
    shortfalls: list[str]


class Finisher:
    """`on_block` is told how many frames a pass has done, and may raise to stop the work."""

    def __init__(
        self,
        goal: Goal,
        target: Path,
        info: Info,
        encoding: Encoding,
        on_block: Callable[[int], None],
    ) -> None:
        self.finish: Finish | None = None
        """Set once `blocks` has ended."""
        self._goal = goal
        self._target = target
        self._info = info
        self._encoding = encoding
        self._on_block = on_block
        self._bits = BITS.get(encoding.subtype, 0)

    def blocks(self, wet: Iterable[Block]) -> Iterator[Block]:
        """Read all of `wet`, once, and then give it back finished."""
        with spooled(self._target, self._info.channels) as spool:
            meter = self._meter()
            for block in self._counted(wet):
                spool.add(block)
                meter.add(block)
            source = meter.levels()
            drive, decoded = self._choose(spool, source)
            limiter, meter = self._limiter(drive), self._meter()
            for block in self._driven(spool, drive, limiter):
                meter.add(block)
                yield block
        (reduction_db,) = limiter.take_peak_reduction_db().values()
        result = decoded or Reading(meter.levels(), drive.ceiling_db)
        shortfalls = self._goal.shortfalls(source, *result)
        self.finish = Finish(drive.gain_db, reduction_db, decoded, shortfalls)

    def _choose(self, spool: Spool, source: Levels) -> tuple[Drive, Reading | None]:
        source_lufs = loudness_of(source)
        wanted_lufs = self._goal.loudness_lufs if math.isfinite(source_lufs) else None

        def aimed(drive: Drive, lufs: float | None) -> Drive:
            if lufs is None:
                return drive
            return find_drive(drive, source_lufs, lufs, lambda tried: self._lufs(spool, tried))

        gain_db = 0 if wanted_lufs is None else wanted_lufs - source_lufs
        drive = aimed(Drive(gain_db, self._ceiling_db()), wanted_lufs)
        if self._bits >= 16 or source.peak_db == -math.inf:
            return drive, None

        # An encoder moves the peaks and the loudness, so try it, and allow for what it did.
        for trials_left in reversed(range(_ENCODER_TRIALS)):
            sent, decoded = self._through_encoder(spool, drive)
            over_db = decoded.peak_dbtp - self._goal.peak_dbtp
            aim_lufs, miss_lu = None, 0.0
            if wanted_lufs is not None and math.isfinite(loudness_of(decoded.levels)):
                miss_lu = wanted_lufs - loudness_of(decoded.levels)
                aim_lufs = loudness_of(sent.levels) + miss_lu
            if not trials_left or (over_db <= 0 and abs(miss_lu) <= PROMISED_LU / 2):
                break
            if over_db > 0:
                ceiling_db = min(drive.ceiling_db, sent.peak_dbtp) - over_db - _ENCODER_MARGIN_DB
                drive = drive._replace(ceiling_db=max(ceiling_db, _LOWEST_CEILING_DB))
            drive = aimed(drive, aim_lufs)
        return drive, decoded

    def _ceiling_db(self) -> float:
        if self._bits != 16:
            return self._goal.peak_dbtp
        return to_db(10 ** (self._goal.peak_dbtp / 20) - _DITHER_PEAK_STEPS / 2**15)

    def _lufs(self, spool: Spool, drive: Drive) -> float:
        meter = self._meter()
        for block in self._driven(spool, drive, self._limiter(drive)):
            meter.add(block)
        return loudness_of(meter.levels())

    def _through_encoder(self, spool: Spool, drive: Drive) -> tuple[Reading, Reading]:
        """The levels that go into the output's format, and those that come out."""
        beside = scratch_folder(self._target)
        with tempfile.TemporaryDirectory(dir=beside, prefix=".analogfx-") as folder:
            trial = Path(folder, f"trial{self._target.suffix or '.wav'}")
            with AudioWriter(trial, self._info, self._encoding) as writer:
                sent = self._read(self._driven(spool, drive, self._limiter(drive)), writer)
            with AudioReader(trial) as reader:
                return sent, self._read(self._counted(reader.blocks()))

    def _read(self, blocks: Iterable[Block], copy_to: AudioWriter | None = None) -> Reading:
        """Reads the peak at eight times the rate, as the limiter does."""
        import soxr

        rate_hz, channels = self._info.rate, self._info.channels
        meter, finer, peak = self._meter(), soxr.ResampleStream(rate_hz, 8 * rate_hz, channels), 0.0
        for block in blocks:
            meter.add(block)
            peak = np.abs(finer.resample_chunk(block)).max(initial=peak)
            if copy_to:
                copy_to.write(block)
        last = finer.resample_chunk(np.zeros((0, channels), np.float32), last=True)
        return Reading(meter.levels(), to_db(np.abs(last).max(initial=peak)))

    def _limiter(self, drive: Drive) -> Processor:
        limiter = Limiter(ceiling_db=drive.ceiling_db, release_ms=drive.release_ms)
        return Processor([limiter], self._info.rate, self._info.channels)

    def _driven(self, spool: Spool, drive: Drive, limiter: Processor) -> Iterator[Block]:
        gain = np.float32(10 ** (drive.gain_db / 20))
        return aligned(limiter, (block * gain for block in self._counted(spool)))

    def _meter(self) -> Meter:
        return Meter(self._info.rate, self._info.channels)

    def _counted(self, blocks: Iterable[Block]) -> Iterator[Block]:
        frames = 0
        for block in blocks:
            frames += len(block)
            self._on_block(frames)
            yield block
