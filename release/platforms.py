"""The platforms that get a wheel, and what each tool calls them."""

from dataclasses import dataclass
from pathlib import Path

WORK = Path("build/release")
DIST = Path("dist")


@dataclass(frozen=True)
class Platform:
    name: str
    tag: str
    zig: str
    conda: str

    @property
    def system(self) -> str:
        return self.name.partition("-")[0]

    @property
    def library(self) -> str:
        return "_native.pyd" if self.system == "windows" else "_native.abi3.so"

    def wheels(self) -> list[Path]:
        """Those that are in dist/ now."""
        return sorted(DIST.glob(f"analogfx-*-{self.tag}.whl"))


LINUX = Platform("linux", "manylinux_2_17_x86_64", "x86_64-linux-gnu.2.17", "linux-64")
LINUX_ARM = Platform(
    "linux-arm", "manylinux_2_17_aarch64", "aarch64-linux-gnu.2.17", "linux-aarch64"
)
WINDOWS = Platform("windows", "win_amd64", "x86_64-windows-gnu", "win-64")
MACOS_ARM = Platform("macos-arm", "macosx_11_0_arm64", "aarch64-macos.11.0", "osx-arm64")
MACOS_INTEL = Platform("macos-intel", "macosx_10_15_x86_64", "x86_64-macos.10.15", "osx-64")

PLATFORMS = {each.name: each for each in (LINUX, LINUX_ARM, WINDOWS, MACOS_ARM, MACOS_INTEL)}
