"""Attack and release: how the gain moves when a quiet tone turns loud, and quiet again.

The gain is the output's envelope over the envelope that the chain would give if it were linear.
That takes out the latency and the ringing of its filters.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._effects import Effect, gating_of
from .bench import Bench, Floats, decibels, sine, spectrum
from .response import quiet_impulse_response

BURST_S = 2
LONGEST_RELEASE_S = 30
LEAST_CHANGE_DB = 0.25

_CARRIER_HZ = 4800  # a cycle is as short as the Fairchild's fastest attack
_STEP_DB = 50
_UNDER_A_GATE_DB = 6
_LEAD_S = 0.2
_STRETCH_S = 0.25
_RINGING_S = 0.01
_LEFT_AT_THE_END = 0.05
_TIMES_S = 10 ** (np.arange(-80, 31) / 20)


@dataclass(frozen=True)
class Move:
    """One change of gain, in dB over the gain for quiet input. It may not get as far as a time."""

    from_db: float
    to_db: float
    time_63_s: float | None
    time_90_s: float | None
    time_s: Floats
    gain_db: Floats


@dataclass(frozen=True)
class Burst:
    freq_hz: float
    quiet_db: float
    attack: Move
    release: Move


def measure_burst(bench: Bench, impulse_response: Floats) -> Burst:
    """Gates are timed only in a chain with no compressor, whose release they would hide."""
    loud_db = bench.conditions.level_db
    cycle = max(4, round(bench.rate_hz / _CARRIER_HZ))
    freq_hz = bench.rate_hz / cycle
    gates = [
        (each, gating.closes_under_db) for each in bench.dynamics if (gating := gating_of(each))
    ]
    if len(gates) < len(bench.dynamics):
        bench, gates = bench.with_gates_open(), []
    quiet_db = min([loud_db - _STEP_DB, *(_shutting_db(bench, *gate, freq_hz) for gate in gates)])

    def tone(level_db: float, seconds: float) -> Floats:
        return sine(freq_hz, level_db, range(cycle * round(seconds * freq_hz)), bench.rate_hz)

    lead, burst, tail = tone(quiet_db, _LEAD_S), tone(loud_db, BURST_S), tone(quiet_db, _STRETCH_S)
    run = bench.start()
    latency = run.chain.latency_frames
    dry = np.concatenate([lead, burst, tail, tail])
    linear_db = _envelope_db(_convolve(dry, _start_of(impulse_response, bench))[latency:], cycle)
    wet = run.play(dry)[latency:]
    gains_db = [_envelope_db(wet, cycle) - linear_db]

    rise, fall = len(lead) // cycle, (len(lead) + len(burst)) // cycle
    guard = round(0.02 * freq_hz)  # the resampling filters ring before a step, too
    rest_db, held_db = (
        float(np.mean(gains_db[0][n - 2 * guard : n - guard])) for n in (rise, fall)
    )
    near_db = _LEFT_AT_THE_END * max(abs(held_db - rest_db), LEAST_CHANGE_DB)
    for _ in range(round(LONGEST_RELEASE_S / _STRETCH_S) - 2):
        if abs(gains_db[-1][-1] - rest_db) < near_db:
            break
        gains_db.append(_envelope_db(run.play(tail), cycle) - linear_db[-1])
    gain_db = np.concatenate(gains_db)
    return Burst(
        freq_hz,
        quiet_db,
        attack=_move(gain_db[rise : fall - guard], rest_db, held_db, freq_hz),
        release=_move(gain_db[fall:], held_db, rest_db, freq_hz),
    )


def _shutting_db(bench: Bench, gate: Effect, closes_under_db: float, freq_hz: float) -> float:
    """A level at the chain's input that lets this gate close."""
    before = replace(bench, effects=bench.effects[: bench.effects.index(gate)])
    gain = spectrum(quiet_impulse_response(before), np.array([freq_hz]), bench.rate_hz)
    return float(round(closes_under_db - float(decibels(gain)[0]) - _UNDER_A_GATE_DB))


def _start_of(impulse_response: Floats, bench: Bench) -> Floats:
    """The tail holds only bass, and rounding noise that would smear the burst over the release."""
    frames = min(round(_RINGING_S * bench.rate_hz), len(impulse_response))
    fade = np.clip(2 - 2 * np.arange(frames) / frames, 0, 1)
    start: Floats = impulse_response[:frames] * np.sin(np.pi / 2 * fade) ** 2
    return start


def _convolve(dry: Floats, impulse_response: Floats) -> Floats:
    size = 1 << (len(dry) + len(impulse_response)).bit_length()
    return np.fft.irfft(np.fft.rfft(dry, size) * np.fft.rfft(impulse_response, size))[: len(dry)]


def _envelope_db(audio: Floats, cycle: int) -> Floats:
    """The carrier's level in each of its cycles, blind to harmonics and to DC."""
    cycles = audio[: len(audio) // cycle * cycle].reshape(-1, cycle)
    return decibels(np.sum(cycles * np.exp(-2j * np.pi * np.arange(cycle) / cycle), axis=1))


def _move(gain_db: Floats, from_db: float, to_db: float, freq_hz: float) -> Move:
    time_s = np.r_[0, np.arange(len(gain_db)) + 0.5] / freq_hz
    gain_db = np.r_[from_db, gain_db]
    times: list[float | None] = [None, None]
    if abs(to_db - from_db) >= LEAST_CHANGE_DB:
        progress = (gain_db - from_db) / (to_db - from_db)
        times = [_time_to(share, time_s, progress) for share in (1 - np.exp(-1), 0.9)]
    kept_s = np.append(_TIMES_S[time_s[-1] > _TIMES_S], time_s[-1])
    return Move(from_db, to_db, times[0], times[1], kept_s, np.interp(kept_s, time_s, gain_db))


def _time_to(share: float, time_s: Floats, progress: Floats) -> float | None:
    past = np.flatnonzero(progress >= share)
    if not past.size:
        return None
    around = slice(past[0] - 1, past[0] + 1)
    return float(np.interp(share, progress[around], time_s[around]))
