"""Only an effect's own file and the registry know it. import-linter holds the layers."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import analogfx
from analogfx._effects import EFFECTS, Effect, controls_of, faceplate_of, reduces_gain
from analogfx._effects.faceplate import Reduction
from tests.support.effects import EVERY_KIND, by_id

ROOT = Path(__file__).resolve().parents[2]
CLASSES = {kind.__name__ for kind in EFFECTS.values()}
HOOKS = {"_controls", "_control", "_loaded_controls", "_get", "_with", "_name", "_reduces_gain"}


def nodes_in(pattern):
    paths = sorted(ROOT.glob(pattern))
    assert paths
    return [(path, node) for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


@pytest.mark.parametrize("part", ["_ui", "_measure", "_presets", "_control", "_cli"])
def test_no_other_part_imports_an_effect_or_tests_for_its_name(part):
    for path, node in nodes_in(f"analogfx/{part}/**/*.py"):
        if isinstance(node, ast.ImportFrom) and "_effects" in (node.module or ""):
            subject = {"Circuit"} if "circuit" in path.parent.name + path.stem else set()
            assert not (CLASSES - subject) & {alias.name for alias in node.names}, path
        if isinstance(node, ast.Compare):
            words = {each.value for each in ast.walk(node) if isinstance(each, ast.Constant)}
            assert not EFFECTS.keys() & words, path


def test_the_display_holds_no_effect_s_name():
    for path, node in nodes_in("analogfx/_ui/**/*.py"):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            assert node.value.removesuffix(" plate") not in EFFECTS, path


def test_only_the_effects_call_their_hooks():
    assert set(dir(EFFECTS["gain"])) >= HOOKS
    for path, node in nodes_in("analogfx/**/*.py"):
        if isinstance(node, ast.Attribute) and "_effects" not in path.parts[-3:]:
            assert node.attr not in HOOKS or ast.unparse(node.value) == "self", path


@pytest.mark.parametrize("effect", EVERY_KIND, ids=by_id)
def test_a_faceplate_names_only_what_its_effect_has(effect):
    face = faceplate_of(effect)
    named = {*face.hidden, *face.pinned, *face.labels, *face.dial_labels}
    assert named <= controls_of(effect).keys()
    assert reduces_gain(effect) or not isinstance(face.picture, Reduction)


def test_every_effect_in_the_registry_is_public():
    public = [getattr(analogfx, name) for name in analogfx.__all__]
    kinds = {each for each in public if isinstance(each, type) and issubclass(each, Effect)}
    assert kinds == {Effect, *EFFECTS.values()}


@pytest.mark.linux
def test_a_type_checker_sees_every_public_name():
    """The list of them is computed, which a type checker cannot follow."""
    names = ", ".join(analogfx.__all__)
    uses = ["Gain(gain_db='loud')", "Fairchild(mode='midside')", "Fairchild(mode='mid_side')"]
    Path("user.py").write_text("\n".join([f"from analogfx import {names}", *uses]))
    Path("mypy.ini").write_text(
        f"[mypy]\nstrict = True\nmypy_path = {ROOT}\nfollow_imports = silent\n"
    )
    command = [sys.executable, "-m", "mypy", "--no-site-packages", "user.py"]
    errors = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()[:-1]
    assert len(errors) == 2, errors
    assert 'user.py:2: error: Argument "gain_db" to "Gain" has incompatible type' in errors[0]
    assert 'user.py:3: error: Argument "mode" to "Fairchild" has incompatible type' in errors[1]
