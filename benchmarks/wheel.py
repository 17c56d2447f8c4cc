"""The wheel's processor time over that of the checkout's own build. `make wheels` comes first."""

import argparse
import multiprocessing
import platform
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np

from release.platforms import LINUX, LINUX_ARM

from .timing import Figure, best_seconds

ROOT = Path(__file__).parents[1]
LIMIT = 1.15
SECONDS = 1
PIECES = 8  # short jobs are likelier to fall in a quiet spell


# These run in the workers. They import analogfx late, when each knows where its own one is.
def import_from(folder):
    sys.path.insert(0, str(folder))
    from analogfx import _native

    if not Path(_native.__file__).is_relative_to(folder):
        raise ImportError(f"The engine came from {_native.__file__}, and not from {folder}.")


def row_names():
    from .rows import ROWS

    return list(ROWS)


@cache
def jobs_of(name):
    from .rows import ROWS

    chain = ROWS[name].chain(ROWS[name].speed_channels)
    pieces = np.split(ROWS[name].music(SECONDS)[:, : chain.channels].copy(), PIECES)
    return {number: partial(chain.process, piece) for number, piece in enumerate(pieces)}


def time_pieces(name):
    return list(best_seconds(jobs_of(name), 1).values())


def worker(folder):
    """A process for each build, because both call their engine by the same name."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), import_from, (folder,))


def compare(name, builds, rounds):
    """The builds take turns, so a slow spell falls on both alike."""
    times_s = [[each.submit(time_pieces, name).result() for each in builds] for _ in range(rounds)]
    wheel_s, native_s = np.min(times_s, axis=0).sum(axis=1)
    note = f"{wheel_s / SECONDS:.2%}  {native_s / SECONDS:.2%}"
    return Figure(name, wheel_s / native_s, LIMIT, note=note)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.wheel", description=__doc__)
    parser.add_argument("rows", nargs="*", help="as in benchmarks/rows.py; all if none is named")
    parser.add_argument("--rounds", type=int, default=41, help="runs to take the best of (41)")
    options = parser.parse_intermixed_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1.")
    wheels = (LINUX_ARM if platform.machine() == "aarch64" else LINUX).wheels()
    if sys.platform != "linux" or not wheels:
        parser.error("This needs Linux, and its wheel in dist/. `make wheels` builds that.")

    with tempfile.TemporaryDirectory() as unpacked, zipfile.ZipFile(wheels[-1]) as archive:
        archive.extractall(unpacked)
        with worker(unpacked) as wheel, worker(ROOT) as native:
            names = native.submit(row_names).result()
            if unknown := set(options.rows) - set(names):
                parser.error(f"{min(unknown)} is not among the rows ({', '.join(names)}).")
            print(f"{wheels[-1].name}, best of {options.rounds}")
            print("The wheel's time over the native build's; the share of a core of each")
            missed = False
            for name in options.rows or names:
                figure = compare(name, (wheel, native), options.rounds)
                print(figure, flush=True)
                missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
