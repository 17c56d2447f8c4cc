"""Builds the C engine as `analogfx._native`. Run this file to rebuild it inside a checkout."""

import re
import shutil
import sysconfig
import tempfile
from collections.abc import Iterable
from contextlib import chdir
from pathlib import Path

from cffi import FFI

# Relative, as setuptools demands; both pip and `make` build from the project's root.
CSRC = Path("csrc")
GENERATED = Path("build/kernels")

TARGETS = ("portable", "avx2")
KERNELS = ("chain/kernels.c", "meter/kernels.c")

# Nothing here may assume finite numbers: the guards against NaN have to survive.
FLAGS = ["-std=c11", "-O2", "-ffp-contract=fast", "-fno-math-errno", "-Wno-psabi"]
COMPILE = [*FLAGS, "-fvisibility=hidden"]


def sources(
    csrc: Path = CSRC, generated: Path = GENERATED, effects: Iterable[str] | None = None
) -> list[Path]:
    """All that the compiler is given. The effects are every one, unless they are named.

    The arithmetic is compiled once for each instruction set, and setuptools cannot give a file
    flags of its own. So this writes two lines of C for each kernel and target.
    """
    if effects is None:
        effects = (path.relative_to(csrc).as_posix() for path in csrc.glob("effects/**/*.c"))
    files = {path for part in ("chain", "engine", "meter") for path in csrc.glob(f"{part}/*.c")}
    files -= {csrc / kernel for kernel in KERNELS}
    generated.mkdir(parents=True, exist_ok=True)
    for kernel in (*KERNELS, *effects):
        for target in TARGETS:
            path = generated / f"{target}-{kernel.replace('/', '-')}"
            text = f'#define KERNEL "{kernel}"\n#include "targets/{target}.h"\n'
            if not path.exists() or path.read_text() != text:  # zig's cache goes by the date
                path.write_text(text)
            files.add(path)
    return sorted(files)


def declarations(csrc: Path = CSRC) -> str:
    """The public header without its preprocessor lines, which cffi cannot read."""
    return re.sub(r"(?m)^#.*$", "", (csrc / "analogfx.h").read_text(encoding="utf-8"))


def builder() -> FFI:
    ffi = FFI()
    ffi.cdef(declarations())
    ffi.set_source(
        "analogfx._native",
        '#include "analogfx.h"',
        sources=[str(path) for path in sources()],
        depends=[str(path) for path in sorted(CSRC.rglob("*.[ch]"))],
        include_dirs=[str(CSRC)],
        extra_compile_args=COMPILE,
        libraries=["m"],
    )
    return ffi


def build_in_place() -> None:
    """Compile aside and rename, so that a running analogfx keeps its old library intact."""
    with tempfile.TemporaryDirectory(dir=".", prefix=".build-") as scratch:
        shutil.copytree(CSRC, Path(scratch) / CSRC)
        with chdir(scratch):
            library = Path(builder().compile())
        # Under the name that pip gives it, or another Python would go on finding pip's.
        name = library.name if sysconfig.get_config_var("Py_GIL_DISABLED") else "_native.abi3.so"
        library.replace(Path("analogfx") / name)
    for other in Path("analogfx").glob("_native.*.so"):
        if other.name != name:
            other.unlink()


if __name__ == "__main__":
    build_in_place()
