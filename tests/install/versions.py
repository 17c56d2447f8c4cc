"""Test at one end of the versions that we allow: python -m tests.install.versions oldest|newest

Further arguments go to pytest; paths among them replace those in versions.txt. Both ends load
the engine that is already built.
"""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from tests.support.index import UV, uv_environment

WORK = Path("build/versions").resolve()
PROJECT = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
TEST_TOOLS = ("pytest", "hypothesis", "jsonschema")

NO_MICROMAMBA = """\
This needs micromamba on the PATH, to fetch the oldest and the newest Python from conda-forge.
See https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html"""

# Quick, and between them they use every dependency.
TESTS = Path(__file__).with_suffix(".txt")


def run(*command, lines=None):
    text = None if lines is None else "\n".join(lines)
    done = subprocess.run(
        command, input=text, env=uv_environment(), stdout=subprocess.PIPE, text=True
    )
    if done.returncode:
        sys.exit(f"This failed: {' '.join(map(str, command))}\n{done.stdout}")
    return done.stdout.splitlines()


def make_python(folder, version):
    """Made afresh, so that the newest is today's."""
    shutil.rmtree(folder, ignore_errors=True)
    source = ("--override-channels", "--channel", "conda-forge")
    run("micromamba", "create", "--quiet", "--yes", "--prefix", folder, *source, version)
    return folder / "bin/python"


def prepare(end):
    """A Python with that end of our dependencies and extras, and today's tools for testing."""
    allowed = PROJECT["requires-python"]
    version = "python" + (allowed.replace(">=", "=") if end == "oldest" else allowed)
    python = make_python(WORK / end, version)
    extras = [line for name in EXTRAS.keys() - {"dev", "bench"} for line in EXTRAS[name]]
    pins = run(
        *(*UV, "pip", "compile", "-", "--quiet", "--python", python),
        *("--no-deps", "--no-header", "--no-annotate"),
        f"--resolution={'lowest-direct' if end == 'oldest' else 'highest'}",
        lines=PROJECT["dependencies"] + extras,
    )
    # Not the linters, which would rule out the oldest rich.
    tools = [line for line in EXTRAS["dev"] if line.startswith(TEST_TOOLS)]
    run(*UV, "pip", "install", "--quiet", "--python", python, "-r", "-", lines=pins + tools)
    print(*run(python, "--version"), "with", ", ".join(pins), flush=True)
    return python


def main(end=None, *arguments):
    if end not in ("oldest", "newest"):
        sys.exit(__doc__)
    if not shutil.which("micromamba"):
        sys.exit(NO_MICROMAMBA)
    own_warnings_fail = ("-o", "filterwarnings=error:::analogfx")
    named = any(each.startswith("tests") for each in arguments)
    tests = [] if named else [f"@{TESTS}"]
    pytest = (prepare(end), "-m", "pytest", "-m", "not slow", *own_warnings_fail)
    sys.exit(subprocess.call([*pytest, *arguments, *tests]))


if __name__ == "__main__":
    main(*sys.argv[1:])
