"""What pyproject.toml cannot say: the C extension, and presets/ as a part of the package."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["analogfx*"]), "analogfx._factory"],
    package_dir={"analogfx": "analogfx", "analogfx._factory": "presets"},
    package_data={
        "analogfx": ["py.typed"],
        "analogfx._effects.pedals": ["netlists/*.cir"],
        "analogfx._factory": ["*.yaml", "*.json"],
    },
    cffi_modules=["build_ext.py:builder"],
)
