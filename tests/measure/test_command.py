"""`analogfx measure`, as a person or a script sees it."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from tests.support.command import command
from tests.support.terminal import ROOT, Terminal, analogfx

FACTORY = sorted(path.stem for path in (ROOT / "presets").glob("*.yaml"))
DISTORTING = {"crunch", "fuzz", "lead", "wah"}
TITLES = ("Response", "Static curve", "Attack", "Release", "Harmonics")
VERSION_1 = json.loads((Path(__file__).parent / "frozen" / "v1.json").read_text())


def numbers(*arguments):
    result = command("measure", *arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


@pytest.fixture
def wire(tmp_path):
    path = tmp_path / "wire.yaml"
    path.write_text("name: $5 [red]wire^$\nchain:\n  - effect: gain\n")
    return path


def keeps(old, new):
    """Whether every key of `old` is in `new`, with a value of its kind."""
    if isinstance(old, dict):
        return all(key in new and keeps(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return all(keeps(old[0], each) for each in new)
    return type(old) is type(new)


def test_the_json_keeps_every_key_of_version_1():
    document = numbers("guitar-clean", "--vary", "flatline.sustain=7")
    assert document["version"] == 1
    assert keeps(VERSION_1, document)


def test_the_manual_defines_every_key_of_the_json(wire):
    keys = set()
    json.loads(
        command("measure", wire, "--vary", "gain.gain_db=1", "--json").stdout,
        object_hook=keys.update,
    )
    manual = (ROOT / "docs" / "measure.md").read_text(encoding="utf-8")
    assert "thd_percent" in keys
    assert [key for key in keys if f"`{key}`" not in manual] == []


def test_a_leveler_that_waits_for_speech_is_said_not_to_settle_on_tones():
    assert "still moving" in command("measure", "call").stdout


@pytest.mark.slow
@pytest.mark.parametrize("preset", sorted(DISTORTING))
def test_a_distorting_rig_settles_and_shows_its_distortion(preset):
    [measured] = numbers(preset)["measurements"]
    assert measured["static_curve"]["settled"]
    assert measured["harmonics"]["thd_percent"] > 3


@pytest.mark.parametrize("preset", sorted({*FACTORY} - {"broadcast", "call"} - DISTORTING))
def test_a_factory_preset_settles_and_releases_slower_than_it_attacks(preset):
    [measured] = numbers(preset)["measurements"]
    assert measured["static_curve"]["settled"]
    assert measured["harmonics"]["thd_percent"] < 3
    attack, release = measured["attack"], measured["release"]
    if preset == "low-end-trick":
        assert attack["time_63_s"] is release["time_63_s"] is None
    else:
        assert attack["from_db"] == pytest.approx(0, abs=0.25)
        assert attack["to_db"] < -1
        assert 0 < attack["time_63_s"] < release["time_63_s"] < release["time_90_s"]


def test_a_bypassed_chain_measures_as_a_wire():
    [measured] = numbers("mix-glue", "--set", "fairchild.bypass=true")["measurements"]
    assert set(measured["response"]["gain_db"]) == {0}
    assert measured["static_curve"]["output_db"] == measured["static_curve"]["input_db"]
    assert measured["latency_frames"] == 0
    assert measured["harmonics"]["thd_percent"] < 0.0001


def test_each_preset_is_measured_at_each_value_in_order(wire, tmp_path):
    other = tmp_path / "other.yaml"
    other.write_text("chain:\n  - effect: gain\n    output_db: 1\n")
    measurements = numbers(wire, other, "--vary", "gain.gain_db=-6, 3")["measurements"]
    assert [each["varied"]["value"] for each in measurements] == [-6, 3, -6, 3]
    assert [each["response"]["gain_db"][0] for each in measurements] == [-6, 3, -5, 4]


def test_a_chain_that_lets_nothing_through_still_gives_charts_and_strict_json(tmp_path):
    path = tmp_path / "mute.yaml"
    effects = [{"effect": "gain", "id": f"g{n}", "gain_db": -60} for n in range(20)]
    path.write_text(json.dumps({"chain": effects}))
    assert max(numbers(path)["measurements"][0]["response"]["gain_db"]) < -300
    assert "Harmonics" in command("measure", path).stdout


@pytest.mark.parametrize("columns", [40, 72, 80, 200])
def test_piped_charts_fit_the_width_and_tell_curves_apart_by_letter(wire, columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    text = command("measure", wire, "--vary", "gain.gain_db=0,6").stdout
    assert "\x1b" not in text
    assert all(part in text for part in (*TITLES, "$5 [red]wire^$", "b gain_db 6", "+6.0 dB"))
    assert text.index("bbbbbbbb") < text.index("aaaaaaaa")  # the louder lies higher
    assert max(map(len, text.splitlines()[:-1])) <= columns


@pytest.mark.linux
@pytest.mark.parametrize("variables", [{}, {"LC_ALL": "C"}])
def test_everything_fits_a_terminal_of_80_by_24(variables):
    with Terminal(80, 24) as terminal:
        terminal.run(analogfx("measure", "guitar-sustain"), **variables)
        terminal.wait_for("Latency")
        screen = terminal.wait_for_shell()
    assert all(title in screen for title in TITLES)
    assert screen.count("Guitar sustain") == 2
    assert screen.isascii() == bool(variables)


def test_plots_are_written_beside_the_json_and_replaced_only_by_force(wire, tmp_path):
    png, svg = tmp_path / "new" / "a.png", tmp_path / "a.SVG"
    numbers(wire, "--plot", png)
    assert imread(png).shape[1] == 1800
    svg.write_text("mine")
    assert "--force" in command("measure", wire, "--plot", svg).stderr
    assert svg.read_text() == "mine"
    numbers(wire, "--plot", svg, "--force")
    assert ElementTree.parse(svg).getroot().tag.endswith("svg")


def test_without_matplotlib_only_the_plot_is_refused(wire, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "needs matplotlib" in command("measure", wire, "--plot", tmp_path / "a.png").stderr
    assert command("measure", wire).exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("--vary pultec.low_boost", "ID.PARAM=VALUE,VALUE"),
        ("--vary pultec.low_boost=1,,2", "ID.PARAM=VALUE,VALUE"),
        ("--vary pultec.low_bost=1,2", 'Did you mean "low_boost"'),
        ("--vary pultec.low_boost=1,11", "from 0 to 10"),
        ("--vary pultec.low_boost=1,2,3,4,5,6,7,8,9", "at most 8"),
        ("--vary pultec.low_boost=1 --vary pultec.low_cut=1", "one control"),
        ("--level nan", "from -60 to 0"),
        ("--plot a.jpg", ".png or .svg"),
    ],
)
def test_a_bad_argument_is_refused_with_advice(arguments, advice):
    result = command("measure", "low-end-trick", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert advice in result.stderr
