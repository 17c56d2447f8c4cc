"""The shipped JSON Schema agrees with the loader, and what is generated is current."""

import json

import pytest
import yaml
from jsonschema import Draft7Validator

from analogfx import PresetError
from analogfx._effects import EFFECTS, controls_of
from analogfx._effects.controls import Knob
from analogfx._presets import schema_path
from docs.tools.reference import ROOT
from tests.support.command import command

SCHEMA = json.loads(schema_path().read_text(encoding="utf-8"))
FACTORY = sorted((ROOT / "presets").glob("*.yaml"))
CAPTURED = (ROOT / "presets/captured-flatline.yaml").read_text(encoding="utf-8")


def faults(text):
    """As an editor sees a file: keys are always text."""
    document = json.loads(json.dumps(yaml.safe_load(text)))
    return [fault.message for fault in Draft7Validator(SCHEMA).iter_errors(document)]


def test_the_schema_is_valid_and_analogfx_presets_says_where_it_is():
    Draft7Validator.check_schema(SCHEMA)
    assert str(schema_path()) in command("presets").stdout


@pytest.mark.parametrize("path", FACTORY, ids=lambda path: path.stem)
def test_a_factory_preset_passes(path):
    assert faults(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "text",
    [
        "chain: []\nmidi:",
        "chain: [gain]\nmidi: {1: next, 2: {target: gain.mix, min: 1, max: 0, mode: pickup}}",
        "chain: [gate, {effect: gain, id: Höhe 2}]\nmidi: {0: mute, 127: Höhe 2.mix}",
        "chain: [{effect: fairchild, second: {threshold: 2}, second.input_db: 3}]",
    ],
)
def test_the_schema_and_the_loader_both_accept(text, load):
    load(text)
    assert faults(text) == []


BAD = {
    "'chain' is a required": "name: Empty",
    "'nmae'": "nmae: A\nchain: []",
    "1 was expected": "version: 2\nchain: []",
    "'pultek'": "chain: [pultek]",
    "'fairkid'": "chain: [{effect: fairkid}]",
    "'effect' is a required": "chain: [{low_boost: 3}]",
    "'low_bost'": "chain: [{effect: pultec, low_bost: 3}]",
    "'sustain'": "chain: [{effect: pultec, sustain: 3}]",
    "50 is not one of": "chain: [{effect: pultec, low_freq_hz: 50}]",
    "'boolean'": "chain: [{effect: gain, bypass: maybe}]",
    "'a.b'": "chain: [{effect: gain, id: a.b}]",
    "'tubes'": "chain: [{effect: fairchild, second: {tubes: 2}}]",
    "'capture' is a required": "chain: [{effect: captured}]",
    "'captured' is not": "chain: [captured]",
    "not valid under": CAPTURED.replace("rate_hz: 48000", "rate_hz: 48"),
    "'128'": "chain: [gain]\nmidi: {128: mute}",
    "'pultec.oversample'": "chain: [pultec]\nmidi: {1: pultec.oversample}",
    "'target' is a required": "chain: [gain]\nmidi: {1: {min: 0}}",
    "'soft'": "chain: [gain]\nmidi: {1: {target: gain.mix, mode: soft}}",
    "too long": f"chain: {json.dumps([{'effect': 'gain', 'id': f'g{n}'} for n in range(65)])}",
}


@pytest.mark.parametrize("complaint", BAD)
def test_a_preset_that_the_loader_refuses_gets_one_complaint(complaint, load):
    with pytest.raises(PresetError):
        load(BAD[complaint])
    [fault] = faults(BAD[complaint])
    assert complaint in fault


@pytest.mark.parametrize("effect", sorted(EFFECTS.keys() - {"captured", "circuit", "ir", "nam"}))
def test_every_control_passes_to_the_end_of_its_travel_and_no_further(effect):
    for name, control in controls_of(EFFECTS[effect]).items():
        is_knob = isinstance(control, Knob)
        legal = (control.low, control.high) if is_knob else control.choices
        illegal = (control.low - 0.01, control.high + 0.01) if is_knob else (12345,)
        for value in (*legal, *illegal):
            text = json.dumps({"chain": [{"effect": effect, name: value}]})
            assert bool(faults(text)) == (value in illegal), text
