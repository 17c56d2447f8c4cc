"""`new`, `presets NAME` and `effects NAME`."""

import re
from pathlib import Path

import pytest
from click.shell_completion import ShellComplete

from analogfx._cli import main
from analogfx._effects import EFFECTS, controls_of, fixtures_of
from analogfx._presets import find_preset, load_preset, user_folder
from tests.support.command import command
from tests.support.effects import CLIPPER
from tests.support.home import move_settings


@pytest.fixture(autouse=True)
def empty_home(tmp_path, monkeypatch):
    move_settings(monkeypatch, tmp_path / "config")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["lead", "Café #2", "v1.2", "null", "it's {mine}"])
def test_a_new_preset_loads_by_its_name(name):
    assert str(user_folder() / f"{name}.yaml") in command("new", name).stdout
    assert load_preset(name).name == name


def test_the_effect_that_is_commented_out_works_when_let_in():
    command("new", "lead.yml")
    path = user_folder() / "lead.yml"
    path.write_text(re.sub(r"(?m)^  # ", "  ", path.read_text()))
    assert "overdrive" in [effect.id for effect in load_preset("lead").effects]


@pytest.mark.parametrize("again", ["my-lead", "My Lead", "my_lead.yml"])
def test_a_name_that_is_taken_is_refused_and_its_file_kept(again):
    command("new", "my-lead")
    (path := user_folder() / "my-lead.yaml").write_text("# mine")
    result = command("new", again, "--from", "vocal")
    assert (result.exit_code, f"{path} exists" in result.stderr) == (2, True)
    assert [each.read_text() for each in user_folder().iterdir()] == ["# mine"]


@pytest.mark.parametrize("name", ["", " ", "../up", "a/b", ".yaml", "a\nb", "a\udcff", "x" * 300])
def test_a_name_that_could_not_be_found_again_is_refused(name):
    result = command("new", name)
    assert (result.exit_code, "cannot name a preset" in result.stderr) == (2, True)
    assert not user_folder().exists()


@pytest.mark.parametrize("name", ["guitar-clean", "captured-flatline"])
def test_a_copy_keeps_the_sound_the_map_and_the_comments(name):
    command("new", "mine", "--from", name)
    copy, original = load_preset("mine"), load_preset(name)
    assert (copy.name, copy.effects, copy.midi) == ("mine", original.effects, original.midi)
    assert set(re.findall(b"#.*", original.source)) < set(re.findall(b"#.*", copy.source))


def test_hiding_a_factory_preset_is_said():
    assert "hides the factory" in command("new", "vocal", "--from", "vocal").stdout


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "chain:\r\n  - gain\r\n  - effect: circuit\r\n    netlist: parts\\clip.cir  # é\r\n",
        "chain: [&a {effect: circuit, netlist: parts/clip.cir}, {<<: *a, id: b}]",
        "file: &f parts/clip.cir\nall: &c [{effect: circuit, netlist: *f}]\nchain: *c",
    ],
)
def test_a_copy_still_finds_the_files_beside_its_original(text, encoding):
    (parts := Path("rig 🎸: #1/parts")).mkdir(parents=True)
    (parts / "clip.cir").write_text(CLIPPER)
    (original := parts.parent / "rig.yaml").write_bytes(text.encode(encoding))
    assert command("new", "mine", "--from", original).exit_code == 0
    assert set(load_preset("mine").file_paths) == {(parts / "clip.cir").resolve()}


def test_a_preset_is_printed_as_it_is_written_even_if_it_is_wrong():
    result = command("presets", "Guitar Clean")
    assert result.stdout == find_preset("guitar-clean").read_text()
    assert str(find_preset("guitar-clean")) in result.stderr
    Path("wrong.yaml").write_text("chain: [pultek]")
    assert command("presets", "wrong.yaml").stdout == "chain: [pultek]\n"


def test_a_file_that_would_command_the_terminal_is_not_printed():
    Path("odd.yaml").write_text("chain: []\n# \x1b[2J")
    result = command("presets", "odd.yaml")
    assert (result.exit_code, result.stdout, "odd.yaml:2" in result.stderr) == (2, "", True)


@pytest.mark.parametrize(("name", "kind"), EFFECTS.items())
def test_an_effect_is_described_with_each_key_once(name, kind):
    rows = re.findall(r"(?m)^  (\S+)", command("effects", name.replace("_", "-").upper()).stdout)
    assert sorted(rows) == sorted([*controls_of(kind), *fixtures_of(kind)])


@pytest.mark.parametrize(
    ("words", "meant"),
    [("effects reverv", "reverb"), ("presets vocl", "vocal"), ("new a --from vocl", "vocal")],
)
def test_a_misspelt_name_gets_a_suggestion_and_half_of_one_is_completed(words, meant):
    result = command(*words.split())
    assert (result.exit_code, f'Did you mean "{meant}"?' in result.stderr) == (2, True)
    offers = ShellComplete(main, {}, "analogfx", "").get_completions(words.split()[:-1], meant[:3])
    assert meant in [each.value for each in offers]
