"""What pyproject.toml cannot say: the C extension, and presets/ as a part of the package."""

import os
import sysconfig
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import PlatformError

NOT_WITH_MSVC = """\
analogfx cannot be compiled with Microsoft's compiler, which has no vector extensions.
Install its wheel for 64-bit Windows, the file that ends in win_amd64.whl, which needs no compiler.
On Linux or in WSL, `make wheels` builds that file."""


class BuildEngine(build_ext):
    """Compiles the engine, unless ANALOGFX_ENGINE names one that release/engine.py has built."""

    def build_extension(self, extension):
        if built := os.environ.get("ANALOGFX_ENGINE"):
            package = Path(self.get_ext_fullpath(extension.name)).parent
            package.mkdir(parents=True, exist_ok=True)
            self.copy_file(built, str(package))
        elif self.compiler.compiler_type == "msvc":
            raise PlatformError(NOT_WITH_MSVC)
        else:
            super().build_extension(extension)


# One wheel serves every Python from 3.11 on, but for the free-threaded, which lack the stable ABI.
STABLE_ABI = {} if sysconfig.get_config_var("Py_GIL_DISABLED") else {"py_limited_api": "cp311"}

setup(
    packages=[*find_packages(include=["analogfx*"]), "analogfx._factory"],
    package_dir={"analogfx": "analogfx", "analogfx._factory": "presets"},
    package_data={
        "analogfx": ["py.typed"],
        "analogfx._effects.pedals": ["netlists/*.cir"],
        "analogfx._factory": ["*.yaml", "*.json"],
    },
    include_package_data=False,
    cffi_modules=["build_ext.py:builder"],
    cmdclass={"build_ext": BuildEngine},
    options={"bdist_wheel": STABLE_ABI},
)
