"""Every command takes any path, shows names as text, and says what is wrong with a bad one."""

import sys
from pathlib import Path

import pytest
import soundfile

from analogfx._control import Desk
from analogfx._presets import load_preset
from analogfx._ui import Status
from tests.support.alsa import file_card
from tests.support.command import command
from tests.support.host import finished
from tests.support.signals import noise

ODD, SHOWN = "[red] é $_^$ \x1b[2J\udcff", r"[red] é $_^$ \x1b[2J\udcff"
if sys.platform != "linux":  # where a name must be Unicode, or may hold no control
    ODD, SHOWN = "[red] é $_^$ \u202e", r"[red] é $_^$ \u202e"
RUN = ["run", "p.yaml", "--backend", "null", "--seconds", "0.05"]
READERS = {
    "check": ["check", "%.yaml"],
    "render": ["render", "p.yaml", "%.wav", "-o", "out.wav"],
    "play": [*RUN, "--play", "%.wav"],
    "fit": ["capture", "fit", "--pair", "%.wav", "%.wav", "-o", "out.yaml"],
}
WRITERS = {
    "render": ["render", "p.yaml", "in.wav", "-o", "%.wav"],
    "record": [*RUN, "--record", "%.wav"],
    "signal": ["capture", "signal", "--rate", "8000", "-o", "%.wav"],
    "plot": ["measure", "p.yaml", "--rate", "8000", "--plot", "%.svg"],
}
SLOW_WRITERS = {
    "fit": ["capture", "fit", "--pair", "in.wav", "in.wav", "-o", "%.yaml"],
    "capture record": ["capture", "record", "--backend", "null", "-o", "%"],
}
EVERY_USE = [*READERS.values(), *WRITERS.values(), *SLOW_WRITERS.values()]


@pytest.fixture(autouse=True)
def files(outside_the_repository):
    Path("p.yaml").write_text("chain: [gain]")
    soundfile.write("in.wav", noise(-20, 800), 8000)


def with_path(arguments, stem):
    return command(*(each.replace("%", stem) for each in arguments))


@pytest.mark.parametrize("arguments", WRITERS.values(), ids=WRITERS)
def test_a_file_of_any_name_is_written_and_named_as_text(arguments):
    result = with_path(arguments, ODD)
    assert result.exit_code == 0
    assert SHOWN in result.output
    assert Path(arguments[-1].replace("%", ODD)).stat().st_size > 100


@pytest.mark.parametrize("arguments", READERS.values(), ids=READERS)
def test_a_missing_file_of_any_name_is_named_as_text(arguments):
    result = with_path(arguments, ODD)
    assert result.exit_code in (1, 2)
    assert result.stderr.startswith(SHOWN)


@pytest.mark.parametrize("arguments", EVERY_USE, ids=" ".join)
@pytest.mark.parametrize(
    "folder",
    ["in.wav", pytest.param("circle", marks=pytest.mark.linux), "x" * 300],
    ids=["file", "link", "long"],
)
def test_a_folder_that_cannot_be_is_named_in_one_line(arguments, folder):
    if folder == "circle":
        Path("circle").symlink_to("circle")
    result = with_path(arguments, f"{folder}/take")
    assert result.exit_code in (1, 2)
    assert result.stderr.startswith(folder)
    assert result.stderr.count("\n") == 1
    assert "exists" not in result.stderr


@pytest.mark.linux
def test_a_preset_whose_link_is_broken_is_not_offered_as_its_own_remedy():
    Path("link.yaml").symlink_to("gone.yaml")
    assert "link to gone.yaml" in command("check", "link.yaml").stderr


def test_a_preset_of_any_name_is_measured_and_named_as_text():
    Path(f"{ODD}.yaml").write_text("chain: [gain]")
    result = command("measure", f"{ODD}.yaml", "p.yaml", "--rate", 8000, "--plot", "out.svg")
    assert result.exit_code == 0
    assert SHOWN in result.stdout


def test_a_preset_of_any_name_is_saved():
    (path := Path(f"{ODD}.yaml")).write_text("chain: [gain]")
    desk = Desk([path])
    desk.set("gain.gain_db", 3)
    desk.save()
    assert desk.describe(Status(name="")).error == ""
    assert load_preset(path).effects[0].gain_db == 3


@pytest.mark.linux
@pytest.mark.parametrize(
    "arguments",
    [["devices"], ["run", "p.yaml", "--seconds", "0.05"], ["run", "p.yaml", "--input", "other"]],
    ids=["listed", "played", "offered"],
)
def test_markup_and_escapes_in_a_devices_name_stay_text(arguments):
    with file_card() as card:
        card.discard_output()
        configuration = Path(card.environment["ALSA_CONFIG_PATH"])
        renamed = configuration.read_text().replace(card.name, '"card[red]\x1b[2J[/b]"')
        configuration.write_text(renamed)
        result = finished(*arguments, environment=card.environment)
    assert r"card[red]\x1b[2J[/b]" in result.stdout + result.stderr
    assert "\x1b" not in result.stdout + result.stderr
