"""Build and audit wheels, into dist/: python -m release.wheels [PLATFORM ...]"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from release import audit, conda, engine
from release.platforms import DIST, PLATFORMS, WORK, Platform

FOLDERS = ("analogfx", "csrc", "presets")
FILES = ("LICENSE", "README.md", "build_ext.py", "pyproject.toml", "setup.py")
ZIG_LICENCES = (
    "ziglang/LICENSE",
    "ziglang/lib/libc/musl/COPYRIGHT",
    "ziglang/lib/libc/mingw/COPYING",
)


def build(platform: Platform) -> Path:
    for stale in platform.wheels():
        stale.unlink()
    return pack(engine.build(platform, conda.headers_for(platform)), platform)


def pack(library: Path, platform: Platform) -> Path:
    """The project's own build makes the wheel, from a copy, so that no old file gets into it."""
    with tempfile.TemporaryDirectory() as copy:
        for name in FOLDERS:
            built = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
            shutil.copytree(name, Path(copy, name), ignore=built)
        for name in FILES:
            shutil.copy(name, copy)
        Path(copy, "NOTICE").write_text(notice(), encoding="utf-8")
        Path(copy, "setup.cfg").write_text(f"[bdist_wheel]\nplat_name = {platform.tag}\n")
        backend = f"from setuptools.build_meta import *; build_wheel({str(DIST.resolve())!r})"
        packed = subprocess.run(
            [sys.executable, "-c", backend],
            cwd=copy,
            env=os.environ | {"ANALOGFX_ENGINE": str(library.resolve())},
            capture_output=True,
            text=True,
        )
    if packed.returncode:
        raise SystemExit(packed.stdout + packed.stderr)
    (wheel,) = platform.wheels()
    return wheel


def notice() -> str:
    """zig links in a little of its own runtime, of musl's maths, and on Windows of mingw-w64."""
    zig = distribution("ziglang")
    texts = (Path(str(zig.locate_file(name))).read_text(encoding="utf-8") for name in ZIG_LICENCES)
    return "\n\n".join(["The compiled engine holds code from zig, musl and mingw-w64.", *texts])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m release.wheels", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PLATFORM", help=", ".join(PLATFORMS))
    names = parser.parse_args().names
    if unknown := set(names) - set(PLATFORMS):
        parser.error(f"no platform {min(unknown)!r}; choose from {', '.join(PLATFORMS)}")
    if not names:
        for stale in DIST.glob("analogfx-*.whl"):
            stale.unlink()
    for name in names or PLATFORMS:
        wheel = build(PLATFORMS[name])
        if faults := audit.faults(wheel, PLATFORMS[name]):
            refused = wheel.replace(WORK / wheel.name)
            raise SystemExit("\n  ".join([f"{refused} failed its audit:", *faults]))
        print(wheel, flush=True)


if __name__ == "__main__":
    main()
