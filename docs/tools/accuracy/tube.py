"""The Pultec's tube amplifier beside its netlist and the manual.

The equaliser is flat and `drive_db` is 0. Distortion is harmonics 2 to 9, after 10 ms.
"""

from collections.abc import Callable

import numpy as np

from analogfx import Pultec
from tests.spice import benches, ngspice
from tests.support import signals

from .page import DOTS, frequency_axis, picture, table
from .tone import Tone, thd_percent

TUBE = Pultec(amplifier="tube")
RATE_HZ = 48_000
CLIPPED_PERCENT = 1


def _ours(tone: Tone) -> np.ndarray:
    return tone.through(TUBE, RATE_HZ)


def _spice(tone: Tone) -> np.ndarray:
    times_s = signals.times_s(tone.seconds, RATE_HZ)
    return benches.pultec_amplifier(TUBE, [tone], times_s, 5e-6)[:, 0]


def _distortion(play: Callable[[Tone], np.ndarray], inputs_dbu: np.ndarray) -> np.ndarray:
    """Two rows: the output in dBu at 1 kHz, and its distortion in per cent."""
    points = []
    for input_dbu in inputs_dbu:
        tone = Tone(1000, input_dbu, 0.02)
        gain_db, harmonics_db = tone.analyse(play(tone), RATE_HZ)
        points.append((input_dbu + gain_db, thd_percent(harmonics_db)))
    return np.transpose(points)


def _netlists_response_db() -> np.ndarray:
    bench = ["Vin in 0 ac 1", "X1 in out pultec_amplifier", ".ac dec 60 20 20k"]
    _, gains = ngspice.simulate("pultec_amplifier", bench, ["out"])
    return signals.to_db(gains[:, 0] / benches.pultec_amplifier_gain())


def _our_response_db() -> np.ndarray:
    """By tones: an impulse small enough to stay linear would drown in the solver's rounding."""
    tones = [Tone(freq_hz, -10, 0.1 + 20 / freq_hz) for freq_hz in benches.RESPONSE_FREQS_HZ]
    return np.array([tone.analyse(_ours(tone), RATE_HZ)[0] for tone in tones])


def _figures(distortion: np.ndarray, response_db: np.ndarray) -> tuple[str, str, str]:
    outputs_dbu, logs = distortion[0], np.log(distortion[1])
    clipping_dbu = np.interp(np.log(CLIPPED_PERCENT), np.maximum.accumulate(logs), outputs_dbu)
    return (
        f"{np.exp(np.interp(10, outputs_dbu, logs)):.3f}%",
        f"{clipping_dbu:+.1f} dBu",
        f"{response_db.max():+z.2f}/{response_db.min():+z.2f} dB",
    )


def manual() -> str:
    inputs_dbu = np.r_[0, 5, 10, 15, 18, 20:26]
    ours, spice = _distortion(_ours, inputs_dbu), _distortion(_spice, inputs_dbu)
    ours_db, spice_db = _our_response_db(), _netlists_response_db()
    with picture("pultec-tube") as (distortion, response):
        distortion.semilogy(*ours, label="ours")
        distortion.plot(*spice, **DOTS, label="ngspice")
        distortion.plot(10, 0.15, "v", color="C3", label="the manual's limit")
        distortion.axvline(21, color="C3", linestyle=":", label="the manual's peak output")
        distortion.set(title="Distortion at 1 kHz", xlabel="Output, dBu", ylabel="THD, %")
        response.plot(benches.RESPONSE_FREQS_HZ, ours_db)
        response.plot(benches.RESPONSE_FREQS_HZ[::10], spice_db[::10], **DOTS)
        response.axhspan(-1, 0, color="0.93", zorder=0, label="the manual")
        frequency_axis(response, "Response at -10 dBu")
    names = ("Distortion at +10 dBu", f"Output at {CLIPPED_PERCENT}% distortion", "20 Hz to 20 kHz")
    promised = ("0.15% at most", "+21 dBm peak output", "+0/-1 dB")
    rows = zip(names, promised, _figures(spice, spice_db), _figures(ours, ours_db), strict=True)
    return table(("", "The manual", "ngspice", "Ours"), rows)
