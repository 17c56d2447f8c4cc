"""The JSON Schema for presets, from the tables of controls."""

import json

from analogfx._actions import ACTIONS
from analogfx._effects import EFFECTS, Effect, controls_of, fixtures_of, name_of, summary_of
from analogfx._effects.controls import LARGEST_PART, Control, Knob, PartValue, Toggle
from analogfx._effects.fixtures import File, Fixture, Table
from analogfx._effects.loaded import KNOBS, WithKnobs
from analogfx._effects.targets import MAX_EFFECTS
from analogfx._presets import midi, preset

LETTER = r"\w\u0080-\uffff"  # an editor's \w is ASCII only, but an id may be in any alphabet
WORD = ["string", "number"]  # an editor takes a name such as 12 for a number


def closed(properties: dict, *required: str) -> dict:
    mapping = {"type": "object", "properties": properties, "additionalProperties": False}
    return mapping | ({"required": list(required)} if required else {})


def control_schema(name: str, control: Control) -> dict:
    schema = {"description": f"{control.help} ({control.allowed})"}
    if "." not in name:  # the others follow another control
        schema["default"] = control.default
    if isinstance(control, PartValue):  # which may be written as 4k7
        most = min(control.most, LARGEST_PART)
        return schema | {"type": WORD, "minimum": control.least, "maximum": most}
    if isinstance(control, Knob):
        return schema | {"type": "number", "minimum": control.low, "maximum": control.high}
    if isinstance(control, Toggle):
        return schema | {"type": "boolean"}
    return schema | {"enum": control.choices}


def fixture_schema(fixture: Fixture) -> dict:
    if isinstance(fixture, Table):
        return {"description": fixture.help, "type": "object"}
    if isinstance(fixture, File) and fixture.inline:
        return {"description": fixture.help, "anyOf": [{"type": "string"}, fixture.inline.schema()]}
    return {"description": fixture.help, "type": "string" if isinstance(fixture, File) else WORD}


def files_needed(kind: type[Effect]) -> list[str]:
    return [name for name, fixture in fixtures_of(kind).items() if isinstance(fixture, File)]


def effect_schema(kind: type[Effect]) -> dict:
    properties = {
        "effect": {"const": name_of(kind), "description": summary_of(kind)},
        "id": {
            "description": "Its name in --set, MIDI maps and OSC addresses.",
            "type": "string",
            "pattern": f"^[{LETTER}][{LETTER} -]{{0,63}}$",
        },
    }
    for name, control in controls_of(kind).items():
        properties[name] = control_schema(name, control)
        group, dot, inner = name.partition(".")
        if dot:
            properties.setdefault(group, closed({}))["properties"][inner] = properties[name]
    properties |= {name: fixture_schema(each) for name, each in fixtures_of(kind).items()}
    if issubclass(kind, WithKnobs):
        properties[KNOBS] = {"description": "Its file's knobs, by name.", "type": "object"}
    return closed(properties, *files_needed(kind))


def item_schema() -> dict:
    """With `if` for each effect, where `oneOf` would blame every effect for one wrong value."""
    cases = [
        {
            "if": {"properties": {"effect": {"const": name}}, "required": ["effect"]},
            "then": {"$ref": f"#/definitions/{name}"},
        }
        for name in EFFECTS
    ]
    return {
        "if": {"type": "string"},
        "then": {"enum": [name for name, kind in EFFECTS.items() if not files_needed(kind)]},
        "else": {
            "type": "object",
            "required": ["effect"],
            "properties": {"effect": {"enum": list(EFFECTS)}},
            "allOf": cases,
        },
    }


def midi_schema() -> dict:
    controls = [each for kind in EFFECTS.values() for each in controls_of(kind).items()]
    playable = {name for name, control in controls if control.is_playable}
    names = "|".join(sorted(playable)).replace(".", r"\.")
    if any(issubclass(kind, WithKnobs) for kind in EFFECTS.values()):
        refused = "|".join(sorted({name for name, _ in controls} - playable))
        names = f"(?!({refused})$).+"  # only the file knows
    target = {"type": "string", "pattern": rf"^({'|'.join(ACTIONS)}|[^.]+\.({names}))$"}
    options = {
        "target": target,
        "min": {"description": "The value at the controller's bottom.", "type": WORD},
        "max": {"description": "The value at its top, which may be the smaller.", "type": WORD},
        "mode": {"description": "How the control follows the controller.", "enum": midi.MODES},
        "encoding": {"description": "What an endless encoder sends.", "enum": midi.ENCODINGS},
    }
    binding = {"if": {"type": "object"}, "then": closed(options, "target"), "else": target}
    return {
        "description": "Controller numbers from 0 to 127, each with ID.CONTROL or an action.",
        "type": ["object", "null"],
        "patternProperties": {"^(12[0-7]|1[01][0-9]|[1-9]?[0-9])$": binding},
        "additionalProperties": False,
    }


def schema_text() -> str:
    properties = {
        "version": {"description": "The format's version.", "const": preset.VERSION},
        "name": {"description": "The default is the file's name.", "type": "string"},
        "description": {"description": "A line or two to show.", "type": "string"},
        "input_peak_db": control_schema("input_peak_db", preset.INPUT_PEAK),
        "chain": {
            "description": "The effects, in the order that the signal meets them.",
            "type": "array",
            "maxItems": MAX_EFFECTS,
            "items": item_schema(),
        },
        "midi": midi_schema(),
    }
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",  # the draft that all editors read
        "$comment": "Generated by `python -m docs.tools.reference`.",
        "title": "analogfx preset",
        **closed(properties, "chain"),
        "definitions": {name: effect_schema(kind) for name, kind in EFFECTS.items()},
    }
    return json.dumps(schema, indent=2) + "\n"
