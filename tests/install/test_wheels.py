"""The wheels that `make wheels` left in dist/. These tests need a package index."""

import base64
import csv
import email
import hashlib
import pickle
import platform
import re
import shutil
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from analogfx import Chain, __version__
from release import audit, conda, macho
from release.platforms import LINUX, LINUX_ARM, MACOS_ARM, MACOS_INTEL, PLATFORMS, WINDOWS, WORK
from tests.install.test_install import RATE_HZ, ROOT, assert_works, pip_install, run
from tests.support.effects import EVERY_KIND, bursts
from tests.support.signals import difference_db

ON_ARM = platform.machine() == "aarch64"
INFO = f"analogfx-{__version__}.dist-info"
PIP = (sys.executable, "-m", "pip")

# Those whose expected values are stored, or worked out in numpy.
AGAINST_REFERENCES = [
    "tests/circuits/test_fairchild.py",
    "tests/circuits/test_flatline.py",
    "tests/circuits/test_pedals.py",
    "tests/circuits/test_pultec.py",
    "tests/circuits/test_pultec_amplifier.py",
    "tests/effects/test_reverb.py",
    "tests/engine/test_blocks.py",
    "tests/nam/test_lstm.py",
    "tests/nam/test_wavenet.py",
]

PLAY_PICKLES = """
import pathlib, pickle, platform
from analogfx import Chain
effects, dry, rate_hz = pickle.loads(pathlib.Path("given").read_bytes())
wet = [Chain([effect], rate_hz, dry.shape[1]).process(dry) for effect in effects]
pathlib.Path("played").write_bytes(pickle.dumps([each.tolist() for each in wet]))
print(platform.machine())
"""


def wheel_for(target):
    return ROOT / f"dist/analogfx-{__version__}-cp311-abi3-{target.tag}.whl"


def library_of(target, folder):
    with zipfile.ZipFile(wheel_for(target)) as archive:
        return Path(archive.extract(f"analogfx/{target.library}", folder))


def test_there_is_one_wheel_for_each_platform_and_no_other():
    assert set(ROOT.glob("dist/*.whl")) == set(map(wheel_for, PLATFORMS.values()))


@pytest.mark.parametrize("target", PLATFORMS.values(), ids=PLATFORMS)
def test_a_wheel_holds_the_whole_package_and_describes_itself_truly(target):
    with zipfile.ZipFile(wheel_for(target)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    listed = run("git", "ls-files", "-co", "--exclude-standard", "analogfx", "presets", folder=ROOT)
    sources = {re.sub("^presets/", "analogfx/_factory/", name) for name in listed.splitlines()}
    package = {name for name in files if not name.startswith(INFO)}
    assert package == sources | {f"analogfx/{target.library}"}
    assert files[f"{INFO}/licenses/LICENSE"] == (ROOT / "LICENSE").read_bytes()
    assert b"musl" in files[f"{INFO}/licenses/NOTICE"]

    wheel, metadata = (
        email.message_from_bytes(files[f"{INFO}/{n}"]) for n in ("WHEEL", "METADATA")
    )
    assert wheel.get_all("Tag") == [f"cp311-abi3-{target.tag}"]
    assert wheel["Root-Is-Purelib"] == "false"
    assert (metadata["Requires-Python"], metadata["License-Expression"]) == (">=3.11", "MIT")

    record = csv.reader(files.pop(f"{INFO}/RECORD").decode().splitlines())
    recorded = {name: digest.removeprefix("sha256=") + "=" for name, digest, _ in record if digest}
    assert recorded == {
        name: base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode()
        for name, data in files.items()
    }


def test_with_no_compiler_the_wheel_installs_and_agrees_with_the_references(tmp_path):
    wheel = wheel_for(LINUX_ARM if ON_ARM else LINUX)
    only_binaries = ("--only-binary", ":all:")
    commands = pip_install(wheel, tmp_path, *only_binaries, "hypothesis", "pytest-xdist")
    assert_works(commands, tmp_path)

    python = ("env", f"PATH={commands}", commands / "python")
    kernels = "from analogfx._chain import Processor; print(Processor([]).instruction_set)"
    features = set(Path("/proc/cpuinfo").read_text().split())
    best = "avx2" if {"avx2", "fma"} <= features else "portable"
    assert run(*python, "-c", kernels, folder=tmp_path).strip() == best

    # From a copy, where the checkout's own package cannot stand in for the wheel's.
    for name in ("benchmarks", "docs", "presets", "tests"):
        shutil.copytree(ROOT / name, tmp_path / "copy" / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path / "copy")
    tests = ("-m", "pytest", "-q", "-m", "not slow", *AGAINST_REFERENCES)
    print(run(*python, *tests, folder=tmp_path / "copy"))


def test_in_arms_own_python_the_arm_wheel_is_within_90_db_of_the_native_build(tmp_path):
    home = conda.python_for(LINUX_ARM, ROOT / WORK / "linux-arm/python")
    tags = (f"--platform=manylinux{glibc}_aarch64" for glibc in ("2014", "_2_17", "_2_28"))
    foreign = ("--target=packages", "--python-version=3.11", "--only-binary=:all:", *tags)
    run(*PIP, "install", *foreign, wheel_for(LINUX_ARM), folder=tmp_path)

    dry = bursts(0.1, RATE_HZ, 2)
    (tmp_path / "given").write_bytes(pickle.dumps((EVERY_KIND, dry, RATE_HZ)))
    emulator = (
        () if ON_ARM else ("qemu-aarch64", "-cpu", "cortex-a72", "-L", "/usr/aarch64-linux-gnu")
    )
    python = ("env", "PYTHONPATH=packages", *emulator, home / "bin/python")
    assert run(*python, "-c", PLAY_PICKLES, folder=tmp_path).strip() == "aarch64"
    played = pickle.loads((tmp_path / "played").read_bytes())
    for effect, wet in zip(EVERY_KIND, played, strict=True):
        assert difference_db(wet, Chain([effect], RATE_HZ, 2).process(dry)) < -90, effect


def test_the_audit_refuses_a_wheel_that_needs_a_newer_glibc_than_its_tag():
    (fault,) = audit.faults(wheel_for(LINUX), replace(LINUX, tag="manylinux_2_5_x86_64"))
    assert "auditwheel" in fault


@pytest.mark.parametrize(
    ("target", "before", "after", "fault"),
    [
        (WINDOWS, b"python3.dll", b"libgcc1.dll", "needs libgcc1.dll"),
        (LINUX, b"PyEval_SaveThread", b"PyFunction_New\0\0\0", "abi3audit"),
        (MACOS_INTEL, b"libSystem.B", b"libBrewed.B", "not the system's library"),
        (MACOS_INTEL, b"_PyEval_SaveThread", b"_afx_never_defined", "defines _afx_never_defined"),
        (MACOS_ARM, b"fairchild", b"Fairchild", "no valid ad hoc signature"),
    ],
    ids=["dll", "abi", "dylib", "symbol", "signature"],
)
def test_the_audit_refuses_a_library_that_would_not_load(target, before, after, fault, tmp_path):
    broken = tmp_path / wheel_for(target).name
    with zipfile.ZipFile(wheel_for(target)) as source, zipfile.ZipFile(broken, "w") as copy:
        for name in source.namelist():
            data = source.read(name)
            copy.writestr(name, data.replace(before, after) if "_native" in name else data)
    assert fault in "".join(audit.faults(broken, target))


def test_the_audit_refuses_a_library_for_another_mac(tmp_path):
    faults = macho.faults(library_of(MACOS_ARM, tmp_path), MACOS_INTEL.tag)
    assert list(faults) == ["It is not for x86_64.", "It needs macOS 11.0."]


@pytest.mark.parametrize(
    ("system", "machine", "tag"),
    [
        ("linux", "x86_64", "manylinux_x86_64"),
        ("linux", "aarch64", "manylinux_aarch64"),
        ("macos", "x86_64", "macosx_x86_64"),
        ("macos", "arm64", "macosx_arm64"),
        ("windows", "AMD64", "win_amd64"),
    ],
)
def test_the_release_workflow_would_test_python_3_11_to_3_15(system, machine, tag):
    options = ("--print-build-identifiers", "--platform", system, "--archs", machine)
    builds = run(sys.executable, "-m", "cibuildwheel", *options, folder=ROOT).split()
    assert builds == [f"cp3{minor}-{tag}" for minor in range(11, 16)]
