"""The compressors of the textbooks, with nothing in the audio's path but a gain."""

import math

import numpy as np

from .blocks import (
    branching,
    decoupled,
    from_db,
    high_passed,
    reduction_db,
    rms,
    step_share,
    tilted,
    to_db,
)


def peak(dry, rate_hz):
    """A limiter whose detector follows the rectified audio, ahead of the curve."""
    level_db = to_db(branching(abs(dry), 0.1, 250, rate_hz))
    return dry * from_db(6 - reduction_db(level_db, threshold_db=-19, ratio=20))


def branching_db(dry, rate_hz):
    """The curve acts on each sample, and its decibels are smoothed."""
    wanted_db = reduction_db(to_db(dry), threshold_db=-28, ratio=4, knee_db=6)
    return dry * from_db(3 - branching(wanted_db, 10, 100, rate_hz))


def decoupled_db(dry, rate_hz):
    """The design that Giannoulis, Massberg and Reiss recommend."""
    wanted_db = reduction_db(to_db(dry), threshold_db=-17, ratio=6, knee_db=12)
    return dry * from_db(4 - decoupled(wanted_db, 3, 400, rate_hz))


def smoothed_rms(dry, rate_hz):
    """As in DAFX, the factor itself is smoothed, and not its decibels."""
    wanted_db = reduction_db(to_db(rms(dry, 10, rate_hz)), threshold_db=-30, ratio=2)
    return dry * from_db(1) * (1 - branching(1 - from_db(-wanted_db), 30, 200, rate_hz))


def feedback_peak(dry, rate_hz):
    """The loop makes the attack several times faster than its detector."""
    return from_db(5) * _fed_back(dry, rate_hz, 1, -22, ratio=8, rise_ms=4, fall_ms=1000)


def feedback_rms(dry, rate_hz):
    return from_db(2) * _fed_back(dry, rate_hz, 2, -29, ratio=3, rise_ms=60, fall_ms=60)


def _fed_back(dry, rate_hz, power, threshold_db, *, ratio, rise_ms, fall_ms):
    """The detector follows a power of the output, and sets the next sample's gain."""
    rise, fall = step_share(rise_ms, rate_hz), step_share(fall_ms, rate_hz)
    threshold, slope = from_db(threshold_db) ** power, (1 - ratio) / power
    level, wet = 0.0, []
    for sample in dry.tolist():
        if level > threshold:
            sample *= math.pow(level / threshold, slope)
        heard = abs(sample) ** power
        level += (rise if heard > level else fall) * (heard - level)
        wet.append(sample)
    return np.array(wet)


def tilted_rms(dry, rate_hz):
    """A bus compressor that the bass does not pump."""
    level_db = to_db(rms(tilted(dry, rate_hz), 5, rate_hz))
    wanted_db = reduction_db(level_db, threshold_db=-31, ratio=4, knee_db=4)
    return dry * from_db(2 - branching(wanted_db, 3, 300, rate_hz))


def high_passed_peak(dry, rate_hz):
    heard = high_passed(dry, 150, rate_hz, q=math.sqrt(0.5))
    level_db = to_db(decoupled(abs(heard), 1, 40, rate_hz))
    return dry * from_db(8 - reduction_db(level_db, threshold_db=-26, ratio=3, knee_db=8))


def auto_release(dry, rate_hz):
    """Lets go quickly after a hit, and slowly after a loud passage has filled the slow store."""
    wanted_db = reduction_db(to_db(dry), threshold_db=-23, ratio=10, knee_db=3)
    quick_db = branching(wanted_db, 2, 60, rate_hz)
    return dry * from_db(4 - np.maximum(quick_db, branching(quick_db, 300, 1000, rate_hz)))


PLAIN = {
    "peak": peak,
    "branching": branching_db,
    "decoupled": decoupled_db,
    "rms": smoothed_rms,
    "feedback-peak": feedback_peak,
    "feedback-rms": feedback_rms,
    "tilt": tilted_rms,
    "high-pass": high_passed_peak,
    "auto-release": auto_release,
}
