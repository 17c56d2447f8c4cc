"""What macOS checks as it loads a library, checked without a Mac."""

import hashlib
import struct
from collections.abc import Iterator
from pathlib import Path

from macholib import mach_o
from macholib.MachO import MachO
from macholib.SymbolTable import SymbolTable

CPU_TYPES = {"x86_64": 0x01000007, "arm64": 0x0100000C}
SYSTEM_LIBRARY = "/usr/lib/libSystem.B.dylib"
FIRST_LIBRARY = 1
CODE_DIRECTORY, AD_HOC = 0, 2


def faults(library: Path, tag: str) -> Iterator[str]:
    _, major, minor, cpu = tag.split("_", 3)
    image = MachO(str(library))
    (header,) = image.headers
    commands = {load.cmd: command for load, command, _ in header.commands}
    if header.header.cputype != CPU_TYPES[cpu]:
        yield f"It is not for {cpu}."

    oldest = commands[mach_o.LC_BUILD_VERSION].minos
    if oldest > int(major) << 16 | int(minor) << 8:
        yield f"It needs macOS {oldest >> 16}.{oldest >> 8 & 0xFF}."

    needed = [name for *_, name in header.walkRelocatables()]
    if needed != [SYSTEM_LIBRARY]:
        yield f"It needs {needed}, and not the system's library alone."

    # The linker lets every missing function pass, as it must Python's.
    symbols = SymbolTable(image)
    for entry, name in symbols.undefsyms:
        if entry.n_desc >> 8 != FIRST_LIBRARY and not name.startswith((b"_Py", b"__Py")):
            yield f"Nothing defines {name.decode()}."
    if b"_PyInit__native" not in (name for _, name in symbols.extdefsyms):
        yield "It does not export PyInit__native."

    signature = commands.get(mach_o.LC_CODE_SIGNATURE)
    if cpu == "arm64" and not (signature and _is_signed(library.read_bytes(), signature.dataoff)):
        yield "It has no valid ad hoc signature, and Apple's processors run nothing without one."


def _is_signed(image: bytes, signature_at: int) -> bool:
    """An ad hoc signature is no more than the SHA-256 of each page that comes before it."""
    code, signature = image[:signature_at], image[signature_at:]
    (parts,) = struct.unpack_from(">I", signature, 8)
    part_at = dict(struct.iter_unpack(">II", signature[12 : 12 + 8 * parts]))
    directory = signature[part_at[CODE_DIRECTORY] :]
    flags, hashes_at, page_bits = struct.unpack_from(">12x II 19x B", directory)
    pages = (code[at : at + 2**page_bits] for at in range(0, len(code), 2**page_bits))
    hashes = b"".join(hashlib.sha256(page).digest() for page in pages)
    return bool(flags & AD_HOC) and directory.startswith(hashes, hashes_at)
