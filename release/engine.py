"""Compiling the engine with zig, which is clang with every platform's C library."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path

import build_ext
from release.platforms import WINDOWS, WORK, Platform

# A driver's thread may have little stack: on macOS, 512 kB for every frame together.
WARNINGS = ["-Wall", "-Wextra", "-Werror", "-Wframe-larger-than=72000"]

LINK = {
    "linux": ["-lm"],
    # Python's own functions are there at import.
    "macos": ["-undefined", "dynamic_lookup", "-dead_strip"],
    "windows": ["-lpython3"],
}


def zig(platform: Platform, *arguments: str) -> None:
    command = [sys.executable, "-m", "ziglang", "cc", "-target", platform.zig, "-s", *arguments]
    if subprocess.run(command).returncode:
        raise SystemExit(f"zig could not build the engine for {platform.name}.")


def build(platform: Platform, python: Path) -> Path:
    """The library, given that platform's Python. zig's cache spares it the unchanged files."""
    folder = WORK / platform.name
    folder.mkdir(parents=True, exist_ok=True)
    wrapper = WORK / "_native.c"
    with redirect_stdout(None):
        build_ext.builder().emit_c_code(str(wrapper))
    (header,) = python.glob("include/**/Python.h")
    flags = [*build_ext.COMPILE, "-DNDEBUG", "-fPIC", f"-I{build_ext.CSRC}"]

    def compile_one(source: Path) -> str:
        output = str(folder / f"{source.parent.name}-{source.stem}.o")
        own = [f"-I{header.parent}"] if source == wrapper else WARNINGS
        zig(platform, *flags, *own, "-c", str(source), "-o", output)
        return output

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = list(pool.map(compile_one, [wrapper, *build_ext.sources()]))
    library = folder / platform.library
    libraries = [f"-L{python / 'libs'}"] if platform is WINDOWS else []
    link = ["-O2", "-shared", *objects, *libraries, *LINK[platform.system]]
    zig(platform, *link, "-o", str(library))
    return library


if __name__ == "__main__":
    # On Windows itself, where the usual compiler cannot do it.
    print(build(WINDOWS, Path(sys.base_prefix)))
