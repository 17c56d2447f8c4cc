"""Mappings with limits and modes, as the loader reads and refuses them."""

import pytest

from analogfx._presets.midi import Binding

HEAD = "chain: [delay, pultec]\nmidi:\n  11:\n"


def test_a_mapping_is_read_in_any_spelling_and_order(load):
    preset = load(HEAD + "    Mode: Pickup\n    max: 50%\n    target: Delay.Mix\n  82: NEXT\n")
    assert preset.bindings == {11: Binding("delay.mix", None, 0.5, "pickup"), 82: Binding("next")}


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        ("min: 0", "3: Controller 11 has no target."),
        ("target: delay.mix;mni: 0", '5: A mapping has no key "mni".'),
        ("min: 0;target: delay.mox", '5: delay has no control "mox".'),
        ("target: ne\xadxt", '"ne\\xadxt" names no control.'),
        ("target: nxet", 'Did you mean "next"?'),
        ("target: delay.mix;max: 2", '5: max must be a number from 0 to 1, not "2".'),
        ("target: delay.mix;max: .nan", "5: max must be a number"),
        ("target: delay.mix;max: [1]", "5: max takes one value"),
        ("target: delay.mix;max:", "5: max has no value."),
        ("target: delay.mix;min: 1", "5: min and max are the same"),
        ("target: pultec.low_freq_hz;max: 50", "5: max must be one of 20, 30, 60, 100 Hz"),
        ("target: delay.mix;mode: soft", "5: mode must be one of absolute, pickup, relative"),
        ("target: delay.mix;encoding: offset", "5: Only an endless encoder"),
        ("target: delay.mix;mode: relative;encoding: x", "6: encoding must be one of auto"),
        ("target: next;mode: relative", "5: next is pressed, not turned"),
        ("target: delay.bypass;min: 1", "5: delay.bypass is pressed, not turned"),
        ("target: pultec.oversample", "4: oversample changes the latency"),
    ],
)
def test_a_wrong_mapping_is_refused_at_its_line(refusal, lines, complaint):
    assert complaint in refusal(HEAD + "".join(f"    {line}\n" for line in lines.split(";")))
