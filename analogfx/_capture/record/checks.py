"""What the return shows: silence, clipping, noise, and audio that was lost on the way."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..signal.score import Layout, layout_at
from ..signal.sounds import Samples
from .loop import Audio, Take

FULL_SCALE = 0.998
"""Above the signal's own peak, so that a plain cable passes."""
LONGEST_DELAY_S = 0.75
CLEAR_MATCH = 0.5
"""A chirp's correlation with its return. Noise reaches about 0.15."""
FAINT_DB = -24.0
NOISY_DB = 20.0
SLIP_S = 0.0001
HOLE_WINDOW_S = 0.0005

CLIPPING_ADVICE = "Turn down the interface's input gain, or the unit's output."


def peak_db(audio: Audio) -> float:
    return _db(np.abs(audio).max())


def heard(take: Take, chirp: slice) -> bool:
    """Whether a chirp that was sent is in the return."""
    return _find(take, chirp, 0, round(LONGEST_DELAY_S * take.rate_hz)) is not None


def clipped_frames(take: Take) -> int:
    return int(np.count_nonzero(np.abs(take.wet) >= FULL_SCALE))


def delay_frames(take: Take) -> int | None:
    """Of a take of the test signal. None if the first marker is lost, as it is behind a gate."""
    found = _find(take, layout_at(take.rate_hz).opening, 0, round(LONGEST_DELAY_S * take.rate_hz))
    return found and found[0]


def faults(take: Take) -> list[str]:
    """What spoils a take of the test signal."""
    found, layout = [], layout_at(take.rate_hz)
    if count := clipped_frames(take):
        first_s = np.argmax(np.abs(take.wet) >= FULL_SCALE) / take.rate_hz
        found.append(
            f"The return clipped in {count} samples, first at {first_s:.1f} s. {CLIPPING_ADVICE}"
        )
    if (delay := delay_frames(take)) is None:
        if not _answers(take, layout):
            found.append("The signal did not come back. Check the cables and the unit's power.")
        return found
    if len(holes_s := _holes_s(take, layout, delay)):
        lost_ms = len(holes_s) * HOLE_WINDOW_S * 1000
        found.append(
            f"The return drops out for {lost_ms:.0f} ms in all, "
            f"first at {holes_s[0]:.1f} s. Check the cables, and use a larger block."
        )
    if slip := _slip_frames(take, layout):
        found.append(
            f"The delay changed by {slip:+d} frames during the take: there was a dropout, or the "
            "input and output have different clocks. Use a larger block, and one interface."
        )
    return found


def doubts(take: Take) -> list[str]:
    """What may make the capture from a take of the test signal less accurate."""
    found = []
    if take.dropouts:
        found.append(
            f"The driver reported dropouts: {take.dropouts}. If the fit is poor, record again with "
            "a larger block."
        )
    if (delay := delay_frames(take)) is None:
        advice = "Switch off any noise gate, and look for hum or hiss."
        return [*found, f"The quiet parts did not return, so the take is unchecked. {advice}"]
    layout, wet = layout_at(take.rate_hz), take.wet[delay:]
    margin_db = _db(wet[layout.sweep].std()) - _db(wet[: layout.opening.start // 2].std())
    if margin_db < NOISY_DB:
        found.append(
            f"The quiet sweep is only {max(margin_db, 0):.0f} dB above the noise. "
            "Look for hum or hiss, or turn up the unit's output."
        )
    return found


def _answers(take: Take, layout: Layout) -> bool:
    """Whether the return is louder for the loudest steps than for the silence at the start."""
    loud = take.wet[layout.steps[-3].frames.start : layout.release.start]
    return bool(loud.std() > 2 * take.wet[: layout.opening.start].std())


def _find(take: Take, chirp: slice, earliest: int, latest: int) -> tuple[int, int] | None:
    """The delay of a chirp's return in frames, and its polarity."""
    match = _match(take, chirp, earliest, latest)
    best = int(np.abs(match).argmax())
    return (earliest + best, int(np.sign(match[best]))) if abs(match[best]) > CLEAR_MATCH else None


def _match(take: Take, chirp: slice, earliest: int, latest: int) -> Samples:
    """The correlation at each delay. It is normalised, or any loud sound would beat the chirp."""
    sent = take.dry[chirp].astype(np.float64)
    wet = take.wet[chirp.start + earliest : chirp.stop + latest].astype(np.float64)
    wet -= wet.mean()
    sums = np.fft.irfft(np.fft.rfft(wet) * np.fft.rfft(sent, len(wet)).conj(), len(wet))
    running = np.cumsum(np.r_[0, wet**2])
    energy = running[len(sent) :] - running[: -len(sent)] + 1e-9 * running[-1] + 1e-30
    match: Samples = sums[: len(energy)] / np.sqrt(energy * (sent @ sent))
    return match


def _slip_frames(take: Take, layout: Layout) -> int:
    """How much later the last marker returns than the first did."""
    longest = round(LONGEST_DELAY_S * take.rate_hz)
    if (opening := _find(take, layout.opening, 0, longest)) is None:
        return 0
    delay, polarity = opening
    match = polarity * _match(take, layout.closing, -longest, longest)
    slip = int(match.argmax()) - longest - delay
    return slip if match.max() > CLEAR_MATCH and abs(slip) > max(SLIP_S * take.rate_hz, 1) else 0


def _holes_s(take: Take, layout: Layout, delay: int) -> Samples:
    """The windows in which the return stands still although the dry signal moves."""
    window = max(round(HOLE_WINDOW_S * take.rate_hz), 4)
    frames = layout.drums.stop // window * window
    dry, wet = (
        np.ptp(audio[:frames].reshape(-1, window), axis=1) for audio in (take.dry, take.wet[delay:])
    )
    loudest = layout.steps[-1].frames
    least_gain = take.wet[delay:][loudest].std() / take.dry[loudest].std()
    # The least of its neighbours, since a filter smears the edges of a sound.
    dry = sliding_window_view(np.pad(dry, 8), 17).min(axis=1)
    holes = (dry > 0.003) & (wet <= 0.005 * least_gain * dry)
    # A unit that clips stands still too, but away from zero.
    rest = np.abs(take.wet[delay:][:frames:window]) <= 0.05 * np.abs(take.wet).max()
    holes_s: Samples = (np.flatnonzero(holes & rest) * window + delay) / take.rate_hz
    return holes_s


def _db(amplitude: float) -> float:
    return float(20 * np.log10(max(amplitude, 1e-10)))
