from contextlib import suppress

import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analogfx import PresetError
from analogfx._effects import EFFECTS, controls_of, name_of, value_of
from analogfx._effects.controls import Knob

seeded = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)

GOOD = (
    b"name: x\nchain:\n  - &a {effect: gain, mix: 50%}\n  - <<: *a\n    id: b\nmidi: {1: b.mix,\n"
    b"  2: {target: b.mix, min: 1, max: 0, mode: relative, encoding: offset}}\n"
)


def legal_values(control):
    if isinstance(control, Knob):
        return st.floats(control.low, control.high)
    return st.sampled_from(control.choices)


def items(name):
    controls = controls_of(EFFECTS[name])
    optional = {key: legal_values(control) for key, control in controls.items()}
    return st.fixed_dictionaries({"effect": st.just(name)}, optional=optional)


@seeded
@given(
    st.sampled_from(
        [name for name in EFFECTS if name not in ("captured", "circuit", "ir", "nam")]
    ).flatmap(items),
    st.booleans(),
)
def test_any_legal_settings_come_back_from_yaml_exactly(load, item, in_braces):
    (effect,) = load(yaml.safe_dump({"chain": [item]}, default_flow_style=in_braces)).effects
    assert {
        key: name_of(effect) if key == "effect" else value_of(effect, key) for key in item
    } == item


@settings(seeded, max_examples=300)
@given(
    st.integers(0, len(GOOD)),
    st.integers(0, 8),
    st.binary(max_size=4) | st.text("-:&*!|>[]{}\"'\\,#%?\n\t 1ae", max_size=6).map(str.encode),
)
def test_a_mangled_preset_loads_or_gets_one_printable_line(load, start, length, patch):
    try:
        load(GOOD[:start] + patch + GOOD[start + length :])
    except PresetError as error:
        assert "p.yaml:" in str(error)
        assert str(error).isprintable()


@seeded
@given(st.text("0123456789.,+-e kdB%", max_size=8))
def test_no_spelling_gives_a_value_out_of_range(load, text):
    with suppress(PresetError):
        assert -60 <= load("chain: [gain]", f"gain.gain_db={text}").effects[0].gain_db <= 60
