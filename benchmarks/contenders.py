"""Our chains and ffmpeg's filters behind one interface, for mono audio at 48 kHz."""

import re
import resource
import subprocess
from functools import partial

import numpy as np
from scipy.signal import correlate

from analogfx import Chain

from .music import RATE_HZ
from .timing import best_seconds

RAW = ["-f", "f32le", "-ar", str(RATE_HZ), "-ac", "1"]
LONGEST_DELAY = RATE_HZ // 10


def ffmpeg(graph, audio):
    command = ["ffmpeg", "-nostats", "-filter_threads", "1", *RAW, "-i", "-", "-af", graph]
    samples = audio.astype("<f4").tobytes()
    return subprocess.run([*command, *RAW, "-"], input=samples, capture_output=True, check=True)


def loudness_lufs(audio):
    """By ffmpeg's meter, so that we are not our own judge."""
    return float(re.findall(rb"I: +(\S+) LUFS", ffmpeg("ebur128", audio).stderr)[-1])


def children_cpu_s():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Ours:
    def __init__(self, name, *effects):
        self.name, self.effects = name, effects

    def __call__(self, audio):
        """The output, lined up with the input."""
        chain = Chain(self.effects, RATE_HZ, 1)
        padded = np.pad(audio, (0, chain.latency_frames)).astype(np.float32)
        return chain.process(padded)[chain.latency_frames :]

    def cpu_s(self, audio, rounds):
        job = partial(Chain(self.effects, RATE_HZ, 1).process, audio.astype(np.float32))
        return best_seconds({"chain": job}, rounds)["chain"]


class Theirs:
    def __init__(self, name, graph):
        self.name, self.graph = f"ffmpeg {name}", graph

    def __call__(self, audio):
        """The output, lined up with the input. Not every filter says how late it is."""
        padded = np.pad(audio, (0, 2 * LONGEST_DELAY))
        wet = np.frombuffer(ffmpeg(self.graph, padded).stdout, "<f4")
        delay = correlate(wet[: len(audio) + LONGEST_DELAY], audio, "valid").argmax()
        return wet[delay : delay + len(audio)]

    def cpu_s(self, audio, rounds):
        """Less what ffmpeg takes to start and to pass the audio through."""
        jobs = {graph: partial(ffmpeg, graph, audio) for graph in (self.graph, "anull")}
        seconds = best_seconds(jobs, rounds, children_cpu_s)
        return seconds[self.graph] - seconds["anull"]
