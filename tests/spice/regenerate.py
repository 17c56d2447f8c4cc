"""Remake the reference files with ngspice: python -m tests.spice.regenerate [PART_OF_A_NAME]"""

import argparse

import numpy as np

from .cases import ALL, REFERENCES
from .ngspice import SpiceError


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.spice.regenerate", description=__doc__)
    parser.add_argument("part", nargs="?", default="", help="only cases with this in their name")
    part = parser.parse_args().part
    chosen = [case for case in ALL if part in case.name]
    if not chosen:
        parser.error(f'No case has "{part}" in its name.')
    for case in chosen:
        try:
            np.save(case.path, case.simulate().astype(np.float32))
        except SpiceError as error:
            raise SystemExit(error) from None
        print(case.path.name, flush=True)
    for stale in set(REFERENCES.glob("*.npy")) - {case.path for case in ALL}:
        stale.unlink()


if __name__ == "__main__":
    main()
