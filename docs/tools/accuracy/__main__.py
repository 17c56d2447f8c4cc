"""Remake the tables and pictures of docs/accuracy.md: all of them, or those named."""

import argparse

from tests.spice.ngspice import SpiceError

from . import fairchild_steady, fairchild_timing, flatline, overview, page, parts, pultec, tube

BLOCKS = {
    "waveforms": overview.waveforms,
    "responses": overview.responses,
    "aliasing": overview.aliasing,
    "6386": parts.triode,
    "fairchild-static": fairchild_steady.static_curves,
    "fairchild-manual": fairchild_steady.manual,
    "fairchild-timing": fairchild_timing.timing,
    "fairchild-harmonics": fairchild_steady.harmonics,
    "fairchild-delay": fairchild_timing.delay,
    "pultec-sections": pultec.sections,
    "pultec-thesis": pultec.thesis,
    "pultec-tube": tube.manual,
    "flatline-static": flatline.static_curve,
    "vtl5c2": parts.ldr,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m docs.tools.accuracy", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BLOCKS))
    names = parser.parse_args().names or list(BLOCKS)
    if unknown := [name for name in names if name not in BLOCKS]:
        parser.error(f'There is no "{unknown[0]}". Choose from {", ".join(BLOCKS)}.')
    for name in names:
        print(name, flush=True)
        try:
            text = BLOCKS[name]()
            filled = page.fill(page.PAGE.read_text(encoding="utf-8"), name, text)
        except (SpiceError, ValueError) as error:
            raise SystemExit(f"{name}: {error}") from None
        page.PAGE.write_text(filled, encoding="utf-8")


if __name__ == "__main__":
    main()
