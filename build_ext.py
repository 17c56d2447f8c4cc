"""Builds the C engine as `analogfx._native`. Run this file to rebuild it inside a checkout."""

import re
import shutil
import tempfile
from pathlib import Path

from cffi import FFI

# Relative, as setuptools demands; both pip and `make` build from the project's root.
CSRC = Path("csrc")

# The effects are not listed: each file in targets/ includes them, for one instruction set.
SOURCES = sorted([*CSRC.glob("engine/*.c"), *CSRC.glob("targets/*.c")])

# Nothing here may assume finite numbers: the guards against NaN have to survive.
FLAGS = ["-std=c11", "-O2", "-ffp-contract=fast", "-fno-math-errno", "-Wno-psabi"]
COMPILE = [*FLAGS, "-fvisibility=hidden"]


def declarations() -> str:
    """The public header without its preprocessor lines, which cffi cannot read."""
    return re.sub(r"(?m)^#.*$", "", (CSRC / "analogfx.h").read_text(encoding="utf-8"))


builder = FFI()
builder.cdef(declarations())
builder.set_source(
    "analogfx._native",
    '#include "analogfx.h"',
    sources=[str(path) for path in SOURCES],
    depends=[str(path) for path in sorted(CSRC.rglob("*.[ch]"))],
    include_dirs=[str(CSRC)],
    extra_compile_args=COMPILE,
    libraries=["m"],
)


def build_in_place() -> None:
    """Compile aside and rename, so that a running analogfx keeps its old library intact."""
    with tempfile.TemporaryDirectory(dir=".", prefix=".build-") as scratch:
        shutil.copytree(CSRC, Path(scratch) / CSRC)
        library = Path(builder.compile(tmpdir=scratch))
        library.replace(Path("analogfx") / library.name)


if __name__ == "__main__":
    build_in_place()
