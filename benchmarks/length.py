"""Memory and CPU time of `analogfx render` on a file and on one ten times as long."""

import argparse
import os
import tempfile
import wave
from pathlib import Path

from .memory import peak_memory

RATE_HZ = 8000  # keeps the files small; 100 minutes held as floats would still take 192 MB
MAX_MEMORY_RATIO = 1.1
MAX_TIME_RATIO = 15  # linear is 10, and less with start-up


def measure(folder, minutes):
    """The peak in MB and the CPU seconds of one render."""
    dry, preset = folder / "dry.wav", folder / "light.yaml"
    preset.write_text("chain: [gain]\n")
    second = bytes(range(0, 40, 2)) * (RATE_HZ // 10)
    with wave.open(str(dry), "wb") as file:
        file.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        for _ in range(60 * minutes):
            file.writeframesraw(second)
    before_s = children_cpu_s()
    used_mb = peak_memory("render", preset, dry, "-o", folder / f"wet-{minutes}.wav").resident_mb
    return used_mb, children_cpu_s() - before_s


def children_cpu_s():
    times = os.times()
    return times.children_user + times.children_system


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.length", description=__doc__)
    parser.add_argument("--minutes", type=int, default=10, help="length of the short file (10)")
    minutes = parser.parse_args().minutes
    if minutes < 1:
        parser.error("--minutes must be at least 1.")

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for length in (minutes, 10 * minutes):
            used_mb, cpu_s = measure(Path(folder), length)
            print(f"render, {length:4} min {used_mb:6.0f} MB {cpu_s:6.2f} s of CPU", flush=True)
            rows.append((used_mb, cpu_s))
    memory, time = (long / short for short, long in zip(*rows, strict=True))
    print(f"memory x{memory:.2f} (limit {MAX_MEMORY_RATIO}), time x{time:.1f} ({MAX_TIME_RATIO})")
    return int(memory > MAX_MEMORY_RATIO or time > MAX_TIME_RATIO)


if __name__ == "__main__":
    raise SystemExit(main())
