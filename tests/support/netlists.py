"""Plays a netlist through analogfx and through ngspice, which reads the same text for itself.

    assert difference_from_ngspice_db("Clipper\\nR1 in out 1k\\nD1 out 0 d\\n.model d D") < -60

Line 1 is the title. Both get the stimulus in place of `Vin`, if there is one, and a 1 MOhm load.
"""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import analogfx
from tests.spice.ngspice import NETLISTS, instance, resampled, run_deck

from .signals import difference_db, times_s

ASSORTED = NETLISTS / "assorted"
"""Circuits written as people and their programs write them."""

RATE_HZ = 192_000
_ANALYSES = r"\.(?:tran|ac|dc|op|noise|four|meas|measure|print|plot|probe|save|end)"


@dataclass(frozen=True)
class Tones:
    """Tones that swell from silence to `peak_v`, as samples and as a formula for ngspice."""

    peak_v: float = 0.3
    seconds: float = 0.01
    freqs_hz: tuple[float, ...] = (196, 1319)

    def samples(self, rate_hz):
        time = times_s(self.seconds, rate_hz)
        tones = np.mean([np.sin(2 * np.pi * freq_hz * time) for freq_hz in self.freqs_hz], axis=0)
        return self.peak_v * np.sin(np.pi / 2 * time / self.seconds) ** 2 * tones

    def formula(self, full_scale_v=1):
        tones = "+".join(f"sin({2 * np.pi * freq_hz}*time)" for freq_hz in self.freqs_hz)
        each_v = full_scale_v * self.peak_v / len(self.freqs_hz)
        return f"{each_v / 2}*(1-cos({np.pi / self.seconds}*time))*({tones})"


TONES = Tones()


def circuit_of(text, **settings):
    """An effect that shows the circuit as it is: not oversampled, and with no DC filter."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "test.cir")
        path.write_text(text, encoding="utf-8")
        return analogfx.Circuit(netlist=path, **{"oversample": 1, "dc_filter": False} | settings)


def played(effect, samples, rate_hz=RATE_HZ):
    """The effect's output, lined up with its input."""
    chain = analogfx.Chain([effect], rate_hz, channels=1)
    late = chain.latency_frames
    return chain.process(np.pad(samples, (0, late)))[late:].astype(float)


def ngspice_output_v(
    text,
    stimulus=TONES,
    rate_hz=RATE_HZ,
    *,
    subcircuit=None,
    knobs=None,
    input_node="in",
    output_node="out",
    source_ohms=0,
    load_ohms=1e6,
    source="Vin",
    options="reltol=1e-4",
    steps_per_sample=4,
):
    """The output, less its value at rest. A `subcircuit` has two pins: input, then output."""
    text = re.sub(r"(?ims)^\.control\b.*?^\.endc\b", "", text)
    title, *lines = text.splitlines()
    if subcircuit:
        definitions, end, _ = "\n".join(lines).rpartition(".ends")
        lines = [definitions + end, instance("bench", "in out", subcircuit, knobs or {})]
        input_node, output_node = "in", "out"
    else:
        lines = [line for line in lines if not re.match(rf"(?i)({source}|{_ANALYSES})\b", line)]
        lines += [f".param {name}={value}" for name, value in (knobs or {}).items()]
    times = times_s(stimulus.seconds, rate_hz)
    step_s = 1 / (steps_per_sample * rate_hz)
    bench = [
        f"Bbench {'bench_source' if source_ohms else input_node} 0 V={stimulus.formula(1)}",
        f"Rbench_source bench_source {input_node} {source_ohms}" if source_ohms else "",
        f"Rbench_load {output_node} 0 {load_ohms}",
        f".options {options}",
        f".tran {step_s} {stimulus.seconds} 0 {step_s}",
    ]
    steps_s, volts = run_deck([title, *lines, *bench], [output_node], timeout_s=30)
    return resampled(steps_s, volts, times)[:, 0] - volts[0, 0]


def difference_from_ngspice_db(text, stimulus=TONES, rate_hz=RATE_HZ, **settings):
    """The energy of the error over that of ngspice's output. Takes `ngspice_output_v`'s options."""
    expected = ngspice_output_v(text, stimulus, rate_hz, **settings)
    for only_for_ngspice in ("source", "options", "steps_per_sample"):
        settings.pop(only_for_ngspice, None)
    effect = circuit_of(text, **settings)
    return difference_db(played(effect, stimulus.samples(rate_hz), rate_hz), expected)
