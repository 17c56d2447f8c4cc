"""Record what a release does, in a folder named for its version, for the tests beside this file.

    python -m tests.release.record CHECKOUT

CHECKOUT is the release, built in place. Add its new effects to `examples` first.
"""

import json
import os
import pickle
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

PROTOCOLS = (2, 5)


def examples(fx, capture):
    """One of each effect, away from its defaults."""
    return [
        fx.Highpass(freq_hz=55, mix=0.9),
        fx.Gate(threshold_db=-42, hysteresis_db=4, hold_ms=20, release_ms=60, range_db=30),
        fx.Flatline(sustain=7, attack_uf=100, oversample=2, output_db=-12),
        fx.Pultec(id="eq", low_freq_hz=100, low_boost=4, low_cut=2, high_boost=3, amplifier="tube"),
        fx.Fairchild(threshold=6, time_constant=5, mode="mid_side", second={"threshold": 2}),
        fx.Captured(capture=capture, input_db=3),
        fx.Gain(gain_db=-3),
    ]


def controls(checkout):
    """For each effect and control, the ends of its range or all its positions."""
    schema = json.loads((checkout / "presets" / "preset.schema.json").read_text())
    return {
        effect: {
            name: rule.get("enum") or [rule["minimum"], rule["maximum"]]
            for name, rule in definition["properties"].items()
            if "enum" in rule or "minimum" in rule
        }
        for effect, definition in schema["definitions"].items()
        if "effect" in definition.get("properties", ())
    }


def record(checkout):
    sys.path.insert(0, str(checkout))
    import analogfx as fx

    from . import observe

    if not Path(fx.__file__).is_relative_to(checkout):
        sys.exit(f"{checkout} is not a checkout of analogfx.")
    folder = Path(__file__).with_name(fx.__version__)
    if folder.exists():
        sys.exit(f"{folder} exists. What a release did is never recorded again.")

    factory = sorted(checkout.glob("presets/*.yaml"))
    presets = {path.stem: path.stem for path in factory}
    presets |= {path.name: path for path in sorted(observe.PRESET_FILES.glob("*.yaml"))}
    chains = {
        f"{name} {channels}": fx.Chain.load(preset, observe.RATE_HZ, channels)
        for name, preset in presets.items()
        for channels in (1, 2)
    }
    effects = examples(fx, observe.PRESET_FILES / "v1.capture")
    things = {type(effect).__name__: effect for effect in effects}
    things["Chain"] = played = fx.Chain(
        [*effects, fx.Gain(id="off", gain_db=9, bypass=True)], 44_100
    )
    played.set("eq.high_cut", 2)
    observe.sound(played)
    pickles = {
        f"{name} {protocol}": pickle.dumps(thing, protocol)
        for name, thing in things.items()
        for protocol in PROTOCOLS
    }
    playing_on = observe.sound(played)
    played.reset()
    facts = {
        "api": observe.api(),
        "commands": observe.commands(),
        "controls": controls(checkout),
        "presets": observe.settings(chains),
        "pickles": observe.settings(things),
    }
    sounds = {name: observe.sound(observe.as_chain(it)) for name, it in (chains | things).items()}
    sounds["Chain playing on"] = playing_on

    folder.mkdir()
    for name, table in facts.items():
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())
        (folder / f"{name}.json").write_text(f"{{\n{rows}\n}}\n")
    np.savez_compressed(folder / "sounds.npz", **sounds)
    write_zip(folder / "pickles.zip", pickles)
    write_zip(folder / "presets.zip", {path.name: path.read_bytes() for path in factory})


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as empty:
        os.environ["XDG_CONFIG_HOME"] = empty  # a user's preset would hide the factory's
        record(Path(sys.argv[1]).resolve())
