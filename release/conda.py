"""Other platforms' Pythons, from conda-forge."""

import shutil
import subprocess
from pathlib import Path

from release.platforms import WORK, Platform

# The oldest that we support: what is built against its stable ABI loads in every later one.
PYTHON = "python=3.11"

NO_MICROMAMBA = """\
This needs micromamba on the PATH, to fetch other platforms' Pythons from conda-forge.
See https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html"""


def python_for(platform: Platform, folder: Path | None = None) -> Path:
    """The folder of that platform's Python, with the libraries that it needs to run."""
    return _fetch(folder or WORK / platform.name / "python", platform)


def headers_for(platform: Platform) -> Path:
    """The folder of that platform's Python, with only enough to compile against."""
    return _fetch(WORK / platform.name / "headers", platform, "--no-deps")


def _fetch(folder: Path, platform: Platform, *options: str) -> Path:
    folder = folder.resolve()
    whole = folder / "fetched"
    if not whole.exists():
        if not shutil.which("micromamba"):
            raise SystemExit(NO_MICROMAMBA)
        create = ["micromamba", "create", "--quiet", "--yes", "--prefix", str(folder)]
        source = ["--override-channels", "--channel", "conda-forge", "--platform", platform.conda]
        subprocess.run([*create, *source, *options, PYTHON], check=True)
        whole.touch()
    return folder
