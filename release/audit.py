"""Will a wheel's library load wherever its tag says that it does?"""

import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pefile

from release import macho
from release.platforms import Platform

# Python's own, and those that are a part of Windows 10.
WINDOWS_HAS = ("python3.dll", "kernel32.dll", "api-ms-win-crt-")


def faults(wheel: Path, platform: Platform) -> list[str]:
    found = list(_abi_faults(wheel))
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(wheel) as archive:
        library = Path(archive.extract(f"analogfx/{platform.library}", folder))
        match platform.system:
            case "linux":
                found += _manylinux_faults(wheel, platform.tag)
            case "macos":
                found += macho.faults(library, platform.tag)
            case "windows":
                found += _windows_faults(library)
    return found


def _run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)


def _abi_faults(wheel: Path) -> Iterator[str]:
    done = _run("abi3audit", "--strict", "--verbose", wheel)
    if done.returncode:
        yield f"abi3audit: {done.stdout}{done.stderr}"


def _manylinux_faults(wheel: Path, tag: str) -> Iterator[str]:
    done = _run("auditwheel", "show", "--json", wheel)
    # It succeeds whatever it finds.
    if done.returncode or json.loads(done.stdout)["overall_tag"] != tag:
        yield f"auditwheel does not find it to be {tag}: {done.stdout}{done.stderr}"


def _windows_faults(library: Path) -> Iterator[str]:
    image = pefile.PE(data=library.read_bytes())
    if image.FILE_HEADER.Machine != pefile.MACHINE_TYPE["IMAGE_FILE_MACHINE_AMD64"]:
        yield "It is not for x86-64."
    for entry in image.DIRECTORY_ENTRY_IMPORT:
        if not entry.dll.decode().lower().startswith(WINDOWS_HAS):
            yield f"It needs {entry.dll.decode()}, which Windows may lack."
    exports = [symbol.name.decode() for symbol in image.DIRECTORY_ENTRY_EXPORT.symbols]
    if exports != ["PyInit__native"]:
        yield f"It exports {exports}, and not PyInit__native alone."
