"""Measurements of the product, to set beside ngspice's. They assert nothing.

All of them go through `Chain`, so ANALOGFX_PORTABLE=1 points them at the portable build.
"""

import numpy as np

from analogfx import Chain, Fairchild, Flatline
from tests.support import signals

from . import tables
from .benches import RESPONSE_FREQS_HZ


def process(effect, dry, rate_hz):
    channels = 1 if dry.ndim == 1 else dry.shape[1]
    return Chain([effect], rate_hz, channels).process(dry)


def transient(case):
    """The product's output at the frames that the case's reference keeps."""
    dry = np.column_stack([swell.samples(case.rate_hz) for swell in case.inputs])
    return process(case.effect, dry, case.rate_hz)[:: case.stride]


def difference_db(case, after_s=0):
    """The difference from ngspice, in the channel where it is largest."""
    late = case.times_s >= after_s
    channels = zip(transient(case)[late].T, case.reference()[late].T, strict=True)
    return max(signals.difference_db(ours, theirs) for ours, theirs in channels)


def response_db(effect, rate_hz):
    impulse = np.zeros(round(0.25 * rate_hz))  # 14 of the Pultec's longest time constants
    impulse[0] = 1
    return signals.response_db(process(effect, impulse, rate_hz), RESPONSE_FREQS_HZ, rate_hz)


def response_errors_db(case, rate_hz):
    """The product's gain less ngspice's: a row for each setting, a column for each frequency."""
    return np.array([response_db(effect, rate_hz) for effect in case.effects]) - case.reference()


def tone_end(effect, level_db, seconds, rate_hz):
    """The last ten cycles of the output for 1 kHz: whole frames at every usual rate."""
    wet = process(effect, signals.tone(1000, level_db, seconds, rate_hz), rate_hz)
    return wet[-round(rate_hz / 100) :]


def _fairchild_tone_ends(threshold, dc_threshold, inputs_dbu, rate_hz):
    effect = Fairchild(threshold=threshold, dc_threshold=dc_threshold, time_constant=1)
    levels_db = np.subtract(inputs_dbu, tables.FAIRCHILD_FULL_SCALE_DBU)
    return [tone_end(effect, level, tables.FAIRCHILD_SECONDS, rate_hz) for level in levels_db]


def fairchild_outputs_dbu(threshold, dc_threshold, rate_hz):
    """A row of tables.FAIRCHILD_OUTPUTS_DBU."""
    ends = _fairchild_tone_ends(threshold, dc_threshold, tables.FAIRCHILD_INPUTS_DBU, rate_hz)
    scale_db = tables.FAIRCHILD_FULL_SCALE_DBU + tables.FAIRCHILD_REST_GAIN_DB
    return [signals.level_db(end, 1000, rate_hz) + scale_db for end in ends]


def fairchild_third_harmonics_db(threshold, dc_threshold, rate_hz):
    """A row of tables.FAIRCHILD_THIRD_HARMONICS_DB."""
    ends = _fairchild_tone_ends(threshold, dc_threshold, tables.FAIRCHILD_INPUTS_DBU[2:], rate_hz)
    return [signals.harmonic_db(end, 1000, 3, rate_hz) for end in ends]


def flatline_outputs_db(sustain, rate_hz):
    """A row of tables.FLATLINE_OUTPUTS_DB."""
    effect = Flatline(sustain=sustain, output_db=0)
    return [
        signals.level_db(tone_end(effect, level, tables.FLATLINE_SECONDS, rate_hz), 1000, rate_hz)
        for level in tables.FLATLINE_INPUTS_DB
    ]


def alias_db(effect, freq_hz=9100, level_db=-10, rate_hz=48_000):
    """All the aliases of a tone together, relative to the tone, once the gain has settled."""
    wet = process(effect, signals.tone(freq_hz, level_db, 3, rate_hz), rate_hz)
    return signals.alias_db(wet[-rate_hz // 2 :], freq_hz, rate_hz)


def steady_gain(effect, freq_hz, level_db, rate_hz=48_000):
    """A settled tone's gain in dB, and the gain reduction shown meanwhile, averaged over ripple."""
    chain = Chain([effect], rate_hz, 1)
    dry = signals.tone(freq_hz, level_db, 0.6, rate_hz)
    settled = len(dry) - rate_hz // 10
    chain.process(dry[:settled])
    wet, shown_db = [], []
    for block in np.array_split(dry[settled:], 97):
        wet.append(chain.process(block))
        shown_db.append(chain.gain_reduction_db[effect.id])
    gain_db = signals.level_db(np.concatenate(wet), freq_hz, rate_hz) - level_db
    return gain_db, float(np.mean(shown_db))


def gain_reduction_db(effect, freq_hz, level_db):
    """The gain reduction shown, and how far the gain truly is under that for a very quiet tone."""
    quiet_gain_db, _ = steady_gain(effect, freq_hz, -90)
    gain_db, shown_db = steady_gain(effect, freq_hz, level_db)
    return shown_db, quiet_gain_db - gain_db
