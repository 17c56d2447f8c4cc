"""One file through the chain."""

import math
import os
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event
from typing import NamedTuple

import numpy as np

from .._chain import MAX_TAIL_S, Processor
from .._effects import Effect
from .._effects.base import LEVEL_RANGE_DB
from .._errors import UsageError
from .._files import AudioFileError, AudioReader, AudioWriter, choose_encoding
from .._files.bitrate import with_bitrate
from .._files.formats import STDOUT, check_subtype
from .._files.names import check_name
from .._files.origin import Origin
from .._files.quantise import Quantiser
from .._files.source import Block, Info
from .._files.staging import make_folder_for
from .._files.tracks import left_out
from .._loudness import Levels, Meter, to_db
from .aligned import aligned
from .finish import Finish, Finisher
from .goal import Goal

LONGEST_TAIL_S = 3600


class Job(NamedTuple):
    source: Path
    target: Path


@dataclass(frozen=True, kw_only=True)
class Settings:
    effects: tuple[Effect, ...]
    track: int | None = None
    """Of the input's audio tracks, counting from 1."""
    subtype: str | None = None
    bitrate_kbps: int | None = None
    """Of lossy output. None keeps about the input's."""
    force: bool = False
    tail_s: float | None = None
    """What is added to the length. None leaves it to the chain."""
    channels: int | None = None
    """Of the output. None keeps the input's."""
    goal: Goal | None = None

    def __post_init__(self) -> None:
        if self.subtype is not None:
            object.__setattr__(self, "subtype", check_subtype(self.subtype))
        if self.tail_s is not None and not 0 <= self.tail_s <= LONGEST_TAIL_S:
            raise UsageError(f"--tail takes 0 to {LONGEST_TAIL_S} seconds, not {self.tail_s:g}.")


@dataclass
class Progress:
    """Written by the job's thread, and read by the display's."""

    frames: int = 0
    total_frames: int | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    source: Path
    target: Path
    seconds: float
    before: Levels
    after: Levels
    reduction_db: dict[str, float]
    """The most, for each compressor and gate that is not bypassed, by id."""
    warnings: tuple[str, ...]
    finish: Finish | None = None
    unconverged: dict[str, int] = field(default_factory=dict)
    """Samples that a circuit's solver gave up on, by id."""


def check_target(job: Job, force: bool) -> None:
    if job.target == STDOUT:
        if sys.stdout is None or sys.stdout.isatty():
            raise UsageError("-o - writes a WAV to standard output. Pipe it, or give -o a file.")
        return
    check_name(job.target)
    if not os.path.exists(job.target):  # noqa: PTH110 - Path's raises if the name is too long
        return
    if not job.target.is_file():
        raise UsageError(f"{job.target} is a folder, a pipe or a device, and cannot be replaced.")
    if not force:
        raise UsageError(f"{job.target} exists. Add --force to replace it.")


def render_file(job: Job, settings: Settings, progress: Progress, stop: Event) -> Result:
    """Raises CancelledError, and leaves no output, once `stop` is set."""

    def on_block(frames: int) -> None:
        if stop.is_set():
            raise CancelledError
        progress.frames = frames

    check_target(job, settings.force)
    with AudioReader(job.source, settings.track, pipe_until=stop) as reader:
        try:
            channels = None if settings.channels == reader.channels else settings.channels
            chain = Processor(settings.effects, reader.rate, reader.channels, channels)
        except UsageError as error:
            raise AudioFileError(job.source, str(error)) from None
        tail_frames = _tail_frames(chain, settings)
        info = _output_info(reader.info, chain.output_channels, tail_frames)
        encoding = choose_encoding(job.target, info, settings.subtype)
        origin = Origin(job.source, reader.info, (settings.track or 1) - 1)
        encoding = with_bitrate(encoding, job.target, info, origin, settings.bitrate_kbps)
        progress.total_frames = info.frames
        make_folder_for(job.target)
        before, after = Meter(reader.rate, reader.channels), Meter(info.rate, info.channels)
        dry = _Inspector(reader.blocks(), before)
        wet = aligned(chain, dry, tail_frames)
        finisher = settings.goal and Finisher(settings.goal, job.target, info, encoding, on_block)
        with AudioWriter(
            job.target, info, encoding, overwrite=settings.force, origin=origin
        ) as writer:
            for block in finisher.blocks(wet) if finisher else wet:
                writer.write(block)
                after.add(np.clip(block, -1, 1) if writer.quantiser.clipped_samples else block)
                on_block(writer.frames)
            if reader.damage and writer.frames == tail_frames:
                raise AudioFileError(job.source, reader.damage)
    seconds = writer.frames / reader.rate
    notes = [*reader.notes, *left_out(origin, job.target.suffix.lower())]
    warnings = [*(f"{job.source}: {note}" for note in notes), *writer.losses()]
    if reader.damage:
        had_s = (writer.frames - tail_frames) / reader.rate
        warnings.append(f"{job.source}: {reader.damage} Rendered the {had_s:.2f} s that it has.")
    if settings.tail_s is None and tail_frames == MAX_TAIL_S * reader.rate:
        warnings.append(f"{job.target}: The tail was cut at {MAX_TAIL_S} s. Give --tail for more.")
    if dry.not_finite:
        warnings.append(f"{job.source}: {dry.not_finite} NaN or infinite samples were read as 0.")
    if writer.quantiser.clipped_samples:
        warnings.append(f"{job.target}: {_clipping(writer.quantiser, settings.effects)}")
    if finish := finisher.finish if finisher else None:
        warnings += [f"{job.target}: {shortfall}" for shortfall in finish.shortfalls]
    bypassed = {effect.id for effect in settings.effects if effect.bypass}
    most_db = chain.take_peak_reduction_db()
    return Result(
        source=job.source,
        target=job.target,
        seconds=seconds,
        before=before.levels(),
        after=after.levels(),
        reduction_db={name: db for name, db in most_db.items() if name not in bypassed},
        warnings=tuple(warnings),
        finish=finish,
        unconverged=chain.take_unconverged(),
    )


class _Inspector:
    """Meters blocks and passes them on. Counts and silences the samples that are not numbers."""

    def __init__(self, blocks: Iterable[Block], meter: Meter) -> None:
        self._blocks = blocks
        self._meter = meter
        self.not_finite = 0

    def __iter__(self) -> Iterator[Block]:
        for block in self._blocks:
            if not (finite := np.isfinite(block)).all():
                self.not_finite += int(np.count_nonzero(~finite))
                block[~finite] = 0
            self._meter.add(block)
            yield block


def _tail_frames(chain: Processor, settings: Settings) -> int:
    if settings.tail_s is None:
        return chain.tail_frames
    return round(settings.tail_s * chain.sample_rate_hz)


def _output_info(source: Info, channels: int, tail_frames: int) -> Info:
    frames = None if source.frames is None else source.frames + tail_frames
    return replace(source, channels=channels, frames=frames)


def _clipping(quantiser: Quantiser, effects: tuple[Effect, ...]) -> str:
    over_db = math.ceil(to_db(quantiser.peak) * 10) / 10
    remedy = f"End the chain with a gain of {-over_db:.1f} dB"
    # output_db is the last gain of all only where no dry signal joins after it.
    last = next((effect for effect in reversed(effects) if not effect.bypass), None)
    if last and last.mix == 1 and last.output_db - over_db >= -LEVEL_RANGE_DB:
        target = f"{last.id.replace(' ', '_')}.output_db"
        remedy = f"Apply {-over_db:.1f} dB with --set {target}={last.output_db - over_db:g}"
    return (
        f"{quantiser.clipped_samples} samples clipped. {remedy}, "
        "or write a WAV with --subtype FLOAT."
    )
