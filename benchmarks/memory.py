"""Peak resident memory of `analogfx run` and `analogfx render`, each drawing on a terminal."""

import argparse
import compileall
import contextlib
import multiprocessing
import os
import pty
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path

LIMIT_MB = 150
PRESET = "channel-strip"
LOOP_S = 10
BLOCK_FRAMES = 256
# A child's peak starts from its parent's size, so whatever needs numpy runs in another process.
SPAWN = multiprocessing.get_context("spawn")


def write_music(path, seconds):
    import soundfile

    from .music import RATE_HZ, music

    loop = music(LOOP_S)
    with soundfile.SoundFile(path, "w", RATE_HZ, 2, "PCM_24") as file:
        for _ in range(seconds // LOOP_S):
            file.write(loop)


def peak_mb(*arguments, variables=()):
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "analogfx", *map(str, arguments)]
    environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": "80", "LINES": "24"}
    environment.update(variables)
    child = subprocess.Popen(
        command, stdin=terminal, stdout=terminal, stderr=terminal, env=environment
    )
    os.close(terminal)
    last_words = b""
    with contextlib.suppress(OSError):  # how Linux says that the other end has closed
        while text := os.read(screen, 65536):
            last_words = (last_words + text)[-1000:]
    _, status, usage = os.wait4(child.pid, 0)
    os.close(screen)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"analogfx {arguments[0]} failed:\n{last_words.decode(errors='replace')}")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def serve_jack(pipe):
    """Sends a server's variables, and keeps it running until something is sent back."""
    from . import stage

    with stage.server(BLOCK_FRAMES) as (jack, _):
        pipe.send(jack.environment)
        pipe.recv()


@contextlib.contextmanager
def jack_variables():
    ours, theirs = SPAWN.Pipe()
    server = SPAWN.Process(target=serve_jack, args=(theirs,))
    server.start()
    theirs.close()
    try:
        variables = ours.recv()
    except EOFError:
        raise SystemExit("The JACK server did not start.") from None
    try:
        yield variables
    finally:
        with contextlib.suppress(OSError):  # Ctrl-C reaches that process too
            ours.send(None)
        server.join()


def measure(folder, minutes, run_s):
    """Yields a name and a peak in MB for each command."""
    short, long = folder / "short.wav", folder / "long.wav"
    with ProcessPoolExecutor(1, SPAWN) as pool:
        list(pool.map(write_music, (short, long), (LOOP_S, 60 * minutes)))

    run = ("run", PRESET, "--seconds", run_s, "--backend")
    yield "run", peak_mb(*run, "null")
    with jack_variables() as variables:
        yield "run on a JACK server", peak_mb(*run, "jack", variables=variables)
    for length, path in {f"{LOOP_S} s": short, f"{minutes} min": long}.items():
        yield f"run --play, {length} file", peak_mb(*run, "null", "--play", path)
        wet = path.with_stem(f"{path.stem}-wet")
        yield f"render, {length} file", peak_mb("render", PRESET, path, "-o", wet)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.memory", description=__doc__)
    parser.add_argument("--minutes", type=int, default=15, help="length of the long file (15)")
    parser.add_argument("--seconds", type=int, default=5, help="length of each live run (5)")
    options = parser.parse_args()
    if options.minutes < 1 or options.seconds < 1:
        parser.error("--minutes and --seconds must be at least 1.")

    # As pip does when it installs. Otherwise each command might also pay for compiling.
    compileall.compile_dir(Path(find_spec("analogfx").origin).parent, quiet=1)
    print(f"{PRESET}, stereo, 48 kHz; the limit is {LIMIT_MB} MB\n")
    worst_mb = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, used_mb in measure(Path(folder), options.minutes, options.seconds):
            verdict = "  too much" if used_mb >= LIMIT_MB else ""
            print(f"{name:28}{used_mb:6.0f} MB{verdict}", flush=True)
            worst_mb = max(worst_mb, used_mb)
    return int(worst_mb >= LIMIT_MB)


if __name__ == "__main__":
    raise SystemExit(main())
