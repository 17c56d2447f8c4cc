"""Two files, of what went into a unit and what came out, as mono arrays that line up."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr

from ..._chain import MAX_RATE_HZ, MIN_RATE_HZ
from ..._errors import RunError
from ..._files import AudioFileError, AudioReader
from . import diagnose
from .align import Samples, find_alignment, overlap
from .slips import find_jump_s, find_slip

MIN_S = 0.3
MIN_SOUND_S = 0.1
MAX_S = 600
MAX_PEAK = 100
SILENT_DB = -80
FAINT_DB = -50  # unrelated audio under this is taken for an input's own noise
MIN_LIKENESS = 0.3
MIN_EXPANSION = 0.4  # a slow attack lets onsets through, and that alone can reach 0.3
MAX_CLIPPED_SHARE = 0.001


@dataclass(frozen=True, kw_only=True, eq=False)
class Pair:
    dry_path: Path
    wet_path: Path
    dry: Samples
    wet: Samples
    """As long as `dry` and lined up with it. Its gain and polarity are as recorded."""
    rate_hz: int
    delay_frames: float
    inverted: bool
    notes: tuple[str, ...]
    """What was done to make the files agree."""
    warnings: tuple[str, ...]


class _Track(NamedTuple):
    """One channel of a file, or the mean of them all."""

    path: Path
    name: str
    audio: Samples
    clipped_share: float


class _Match(NamedTuple):
    likeness: float
    dry_track: _Track
    wet_track: _Track
    delay_frames: float
    inverted: bool


def load_pairs(paths: Sequence[tuple[Path, Path]]) -> list[Pair]:
    """All at the lowest rate among them: above its band, some file says nothing."""
    rate_hz = min(_rate_hz(path) for pair in paths for path in pair)
    pairs = [load_pair(dry, wet, rate_hz) for dry, wet in paths]
    if odd := [pair for pair in pairs if pair.inverted != pairs[0].inverted]:
        raise RunError(
            f"{pairs[0].wet_path} and {odd[0].wet_path} have opposite polarity. "
            "All pairs must come from one unit, wired and set the same way."
        )
    return pairs


def load_pair(dry_path: Path | str, wet_path: Path | str, rate_hz: int | None = None) -> Pair:
    """At `rate_hz`, or else at the lower of the files' rates. A RunError names what is wrong."""
    paths = dry_path, wet_path = Path(dry_path), Path(wet_path)
    rate_hz = rate_hz or min(map(_rate_hz, paths))
    notes: list[str] = []
    warnings: list[str] = []
    dry_tracks, wet_tracks = (_read(path, rate_hz, notes, warnings) for path in paths)
    match = _best_match(dry_tracks, wet_tracks, rate_hz)
    notes += [f"{t.name} of {t.path.name}" for t in (match.dry_track, match.wet_track) if t.name]
    start, dry, wet = overlap(match.dry_track.audio, match.wet_track.audio, match.delay_frames)
    if diagnose.sound_s(dry, rate_hz) < MIN_SOUND_S:
        raise AudioFileError(dry_path, "This is silent but for a click or two. Record some music.")
    warnings += _check_clipping(match.dry_track, match.wet_track)
    warnings += _check_dynamics(dry, wet, rate_hz, dry_path, wet_path)
    warnings += _check_timing(dry, wet, rate_hz, wet_path, (start + match.delay_frames) / rate_hz)
    return Pair(
        dry_path=dry_path,
        wet_path=wet_path,
        dry=dry,
        wet=wet,
        rate_hz=rate_hz,
        delay_frames=match.delay_frames,
        inverted=match.inverted,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _rate_hz(path: Path) -> int:
    with AudioReader(path) as reader:
        if not MIN_RATE_HZ <= reader.rate <= MAX_RATE_HZ:
            raise AudioFileError(
                path, f"The rate must be from {MIN_RATE_HZ} to {MAX_RATE_HZ} Hz, not {reader.rate}."
            )
        return reader.rate


def _read(path: Path, rate_hz: int, notes: list[str], warnings: list[str]) -> list[_Track]:
    """Each different signal in the file that could be the one meant."""
    with AudioReader(path) as reader:
        blocks, frames = [], 0
        for block in reader.blocks():
            blocks.append(block)
            if (frames := frames + len(block)) > MAX_S * reader.rate:
                raise AudioFileError(path, f"This is over {MAX_S} s long. Cut a minute out of it.")
        warnings += [f"{path}: {note}" for note in reader.notes]
        if reader.damage:
            warnings.append(f"{path}: {reader.damage}")
    if frames < MIN_S * reader.rate:
        raise AudioFileError(
            path, f"This is too short: {frames / reader.rate:.2f} s. Record several seconds."
        )
    audio = np.concatenate(blocks).T.astype(np.float64)
    if not np.isfinite(audio).all():
        raise AudioFileError(path, "Some samples are NaN or infinite. Export the file again.")
    if (peak := abs(audio).max()) > MAX_PEAK:
        raise AudioFileError(
            path, f"The samples reach {peak:g}. Scale them so that 1 is full scale."
        )
    tracks: list[_Track] = []
    for number, channel in enumerate(audio, 1):
        is_copy = any(np.array_equal(channel, track.audio) for track in tracks)
        if diagnose.peak_db(channel) > SILENT_DB and not is_copy:
            name = f"channel {number}" if len(audio) > 1 else ""
            tracks.append(_Track(path, name, channel, diagnose.clipped_frames(channel) / frames))
    if not tracks:
        raise AudioFileError(
            path, "The recording is silent. Check the cables, the unit's power and the channel."
        )
    if len(tracks) > 1:
        clipped_share = max(track.clipped_share for track in tracks)
        tracks.append(_Track(path, "the mean of the channels", audio.mean(axis=0), clipped_share))
    if reader.rate == rate_hz:
        return tracks
    notes.append(f"{path.name} resampled from {reader.rate} Hz")
    return [t._replace(audio=soxr.resample(t.audio, reader.rate, rate_hz, "VHQ")) for t in tracks]


def _best_match(dry_tracks: list[_Track], wet_tracks: list[_Track], rate_hz: int) -> _Match:
    dry_path, wet_path = dry_tracks[0].path, wet_tracks[0].path
    # Many people record the dry signal on a spare channel, beside the wet.
    processed = [w for w in wet_tracks if not any(_same(d, w) for d in dry_tracks)]
    if not processed:
        raise RunError(
            f"{dry_path} and {wet_path} hold the same audio. "
            "Give what went into the unit, then what came out."
        )
    if len(processed) < len(wet_tracks) and len(processed) > 1:
        processed.pop()  # the mean, which has the dry signal in it
    matches = (_match(dry, wet, rate_hz) for dry, wet in product(dry_tracks, processed))
    best = max(matches, key=lambda match: match.likeness)
    if best.likeness >= MIN_LIKENESS:
        return best
    for tracks in (wet_tracks, dry_tracks):
        if (peak_db := max(diagnose.peak_db(track.audio) for track in tracks)) < FAINT_DB:
            raise AudioFileError(
                tracks[0].path,
                f"The recording is silent but for noise, which peaks at {peak_db:.0f} dBFS. "
                "Check the cables, the unit's power and the channel.",
            )
    start, dry, wet = overlap(best.dry_track.audio, best.wet_track.audio, best.delay_frames)
    if faults := _check_timing(dry, wet, rate_hz, wet_path, (start + best.delay_frames) / rate_hz):
        raise RunError(faults[0])
    raise RunError(
        f"{dry_path} and {wet_path} are unrelated: at no delay do their waveforms match. "
        "Give the input and the output of one take, played and recorded by one interface."
    )


def _same(first: _Track, second: _Track) -> bool:
    return np.array_equal(first.audio, second.audio)


def _match(dry_track: _Track, wet_track: _Track, rate_hz: int) -> _Match:
    alignment = find_alignment(dry_track.audio, wet_track.audio, rate_hz)
    _, dry, wet = overlap(dry_track.audio, wet_track.audio, alignment.delay_frames)
    likeness = diagnose.likeness(dry, wet, rate_hz) if len(dry) > 0.9 * MIN_S * rate_hz else 0
    return _Match(likeness, dry_track, wet_track, *alignment)


def _check_clipping(dry: _Track, wet: _Track) -> list[str]:
    def clipped(track: _Track) -> str:
        return (
            f"{track.path}: The recording is clipped, in {track.clipped_share:.3%} of its samples."
        )

    advice = "Turn down the interface's input or the unit's output, and record again."
    if wet.clipped_share > MAX_CLIPPED_SHARE:
        raise RunError(f"{clipped(wet)} {advice}")
    warnings = [f"{clipped(wet)} {advice}"] if wet.clipped_share else []
    if dry.clipped_share > MAX_CLIPPED_SHARE:
        warnings.append(f"{clipped(dry)} That does no harm if the unit was fed this very file.")
    return warnings


def _check_dynamics(
    dry: Samples, wet: Samples, rate_hz: int, dry_path: Path, wet_path: Path
) -> list[str]:
    warnings = []
    correlation, spread_db = diagnose.expansion(dry, wet, rate_hz)
    if correlation > MIN_EXPANSION and spread_db > 0.05:
        swapped = (
            f"{dry_path} and {wet_path} seem to be swapped: the first is the more compressed. "
            "Give the unit's input first, as in --pair DRY WET."
        )
        if spread_db > 0.4:
            raise RunError(swapped)
        warnings.append(swapped)
    return warnings


def _check_timing(
    dry: Samples, wet: Samples, rate_hz: int, wet_path: Path, start_s: float
) -> list[str]:
    """`start_s` is where `wet` begins in its file."""
    if slip := find_slip(dry, wet, rate_hz):
        fault = (
            f"The delay changes by {slip.frames:+.0f} samples between {start_s + slip.from_s:.1f} "
            f"and {start_s + slip.to_s:.1f} s, from a dropout or from two clocks."
        )
    elif jump_s := find_jump_s(dry, wet, rate_hz):
        fault = f"The delay changes at {start_s + jump_s:.1f} s, from a dropout."
    else:
        return []
    return [f"{wet_path}: {fault} Play and record with one interface, and use a larger buffer."]
