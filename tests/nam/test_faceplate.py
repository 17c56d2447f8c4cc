"""What a player is told of a model."""

from pathlib import Path

import pytest
import soundfile

from analogfx import Cabinet, Gain, Ir, Nam
from analogfx._presets import load_preset
from analogfx._ui import Status
from analogfx._ui.dashboard import Dashboard
from analogfx._ui.theme import Theme
from tests.support.nam import linear, model_of, save


def nam(gear_type, **metadata):
    return Nam(id=gear_type or "nam", model=model_of(linear([1], gear_type=gear_type, **metadata)))


def screen(*effects):
    lines = Dashboard(Theme(None, "utf-8")).frame(Status(name="Rig", effects=effects), 0, 80, 24)
    return "\n".join("".join(segment.text for segment in line) for line in lines)


def test_the_faceplate_shows_the_name_and_the_gear():
    shown = screen(nam("amp_cab", name="Red\x1b[2J", gear_make="Acme", gear_model="Forty"))
    assert r"Red\x1b[2J" in shown
    assert "Acme Forty amp cab" in shown


def test_a_response_serves_as_a_cabinet():
    soundfile.write("cab.wav", [0.5, 0.1], 48_000)
    assert "needs a cabinet" not in screen(nam("amp"), Ir(file="cab.wav"))


def test_a_full_rack_still_shows_the_name_and_the_need():
    shown = screen(nam("amp", name="Red " * 20), *(Gain(id=f"gain {n}") for n in range(11)))
    assert "Red Red" in shown
    assert "needs a cabinet" in shown


def test_a_model_with_no_name_goes_by_its_file_s():
    assert "plexi" in screen(Nam(model=save(linear([1]), "plexi.nam")))


@pytest.mark.parametrize(
    ("chain", "needs"),
    [
        ([nam("amp")], True),
        ([nam("pedal_amp")], True),
        ([nam("amp_pedal_cab")], False),
        ([nam("pedal")], False),
        ([nam(None)], False),
        ([nam("amp"), Gain(), Cabinet()], False),
        ([nam("preamp"), nam("amp_cab")], False),
        ([nam("amp"), Cabinet(bypass=True)], True),
        ([Cabinet(), nam("amp")], True),
    ],
)
def test_an_amplifier_needs_a_cabinet_until_one_follows(chain, needs):
    assert ("needs a cabinet" in screen(*chain)) == needs


@pytest.mark.parametrize(
    ("after", "warnings"), [("gain", ("rig.yaml: nam needs a cabinet after it.",)), ("cabinet", ())]
)
def test_a_preset_warns_of_it_too(after, warnings):
    save(linear([1], gear_type="amp"))
    Path("rig.yaml").write_text(f"chain: [{{effect: nam, model: amp.nam}}, {after}]")
    assert load_preset("rig.yaml").warnings == warnings
