"""Recording a unit: a level check, the test signal, and the two files that a fit needs."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np

from ..._errors import RunError, UsageError
from ..._files import AudioWriter, Encoding
from ..._files.source import Info
from ..._files.staging import scratch_file
from ..._host.signals import catching_stop_signals
from ..signal.score import layout_at, make_signal
from . import checks
from .loop import Audio, Loop, Take

FILE_NAMES = ("dry.wav", "wet.wav")
CALL_GAIN = 10.0
"""The level check opens with the marker, at -26 dBFS."""
REST_S = 3.0
"""After the level check, for the unit to release before the quiet sweep."""
TAIL_S = 1.0


def check_level(loop: Loop) -> float:
    """The return's peak in dBFS for the hardest sounds. Raises RunError if it is absent or clips.

    Nothing loud is played until something quiet has come back.
    """
    signal, layout = make_signal(loop.rate_hz), layout_at(loop.rate_hz)
    call = loop.send(_padded(CALL_GAIN * signal[: layout.opening.stop], TAIL_S, loop.rate_hz))
    if not checks.heard(call, layout.opening):
        level_db = checks.peak_db(call.wet)
        what = "is silent" if level_db < -70 else f"has only other sound, at {level_db:.0f} dBFS"
        raise RunError(
            f"The test tone did not come back: the input {what}. Check the cables, the unit's "
            "power and volume, and --input-channels. Nothing loud was played."
        )
    # Each comes out of silence, as a compressor overshoots most then.
    frames = round(0.25 * loop.rate_hz)
    bursts = [
        _padded(signal[part][:frames], 0.75, loop.rate_hz, fade_s=0.02)
        for part in (layout.steps[-1].frames, layout.plucks, layout.drums)
    ]
    take = loop.send(np.concatenate(bursts))
    if checks.clipped_frames(take):
        raise RunError(f"The return clips in the level check. {checks.CLIPPING_ADVICE}")
    loop.send(np.zeros(round(REST_S * loop.rate_hz), np.float32))
    return checks.peak_db(take.wet)


def record_signal(loop: Loop, progress: Callable[[float], None]) -> Take:
    return loop.send(_padded(make_signal(loop.rate_hz), TAIL_S, loop.rate_hz), progress)


@contextmanager
def free_paths(folder: Path) -> Iterator[tuple[Path, Path]]:
    """For the dry and wet files, proved before any sound. New folders go again if left empty."""
    dry, wet = (folder / name for name in FILE_NAMES)
    with ExitStack() as undo:
        try:
            for path in filter(os.path.lexists, (dry, wet)):
                raise UsageError(f"{path} exists, and is never overwritten. Give another folder.")
            for level in (*reversed(folder.parents), folder):
                if not os.path.lexists(level):
                    level.mkdir()
                    undo.callback(_remove_if_empty, level)
                elif not level.is_dir():
                    raise UsageError(
                        f"{level} is not a folder. Give -o a folder for the two files."
                    )
            scratch_file(folder).close()
        except OSError as error:
            raise UsageError(f"{folder}: Cannot write there: {error.strerror}.") from None
        yield dry, wet


def save_take(take: Take, dry_path: Path, wet_path: Path) -> None:
    """Both files, or neither."""
    encoding = Encoding("WAV", "FLOAT")
    with catching_stop_signals():  # the take is complete, so it is too late to stop
        write_mono(wet_path, take.wet, take.rate_hz, encoding)
        try:
            write_mono(dry_path, take.dry, take.rate_hz, encoding)
        except RunError:
            wet_path.unlink()
            raise


def write_mono(path: Path, audio: Audio, rate_hz: int, encoding: Encoding) -> None:
    """A new file, whole or not at all. Call it while stop signals are being caught."""
    with AudioWriter(path, mono_info(rate_hz), encoding) as writer:
        writer.write(audio[:, None])


def mono_info(rate_hz: int) -> Info:
    return Info(rate=rate_hz, channels=1, frames=None, container="", subtype="PCM_24", tags={})


def _padded(audio: Audio, silence_s: float, rate_hz: int, fade_s: float = 0.0) -> Audio:
    padded = np.pad(audio, (0, round(silence_s * rate_hz)))
    fade = round(fade_s * rate_hz)
    padded[len(audio) - fade : len(audio)] *= np.linspace(1, 0, fade)
    return padded


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
