"""A preset reads the same however it was saved or typed."""

import codecs

import pytest

from analogfx import Fairchild, Flatline, Pultec

CLEAN = """\
name: Café
chain:
  - effect: flatline
    sustain: 7
  - effect: pultec
    id: eq
    low_boost: 2.5
midi:
  11: flatline.sustain
"""

SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": codecs.BOM_UTF16_LE + CLEAN.encode("utf-16-le"),
    "big-endian UTF-16": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "trailing blanks": CLEAN.replace("\n", " \t\n\t\n"),
    "pasted from a web page": CLEAN.replace("  ", "\xa0\xa0"),
    "pasted with no plain space": CLEAN.replace(" ", "\xa0"),
    "document markers": f"---\n{CLEAN}...\n---\n",
    "capitals": CLEAN.upper().replace("CAFÉ", "Café").replace("EQ", "eq"),
    "hyphens": CLEAN.replace("_", "-"),
    "spaces": CLEAN.replace("_", " "),
    "version 1": f"version: 1\n{CLEAN}",
    "JSON": '{"name": "Café", "midi": {"11": "flatline.sustain"}, "chain": [\n'
    '\t{"effect": "flatline", "sustain": 7}, {"effect": "pultec", "id": "eq", "low_boost": 2.5}]}',
}

VALUES = [
    ("gain", "gain_db", '"3"', 3),
    ("gain", "gain_db", "“3”", 3),
    ("gain", "gain_db", "+3 dB", 3),
    ("gain", "gain_db", "\N{MINUS SIGN}4.5dB", -4.5),
    ("gain", "gain_db", "2,5", 2.5),
    ("gain", "gain_db", "010", 10),
    ("gain", "gain_db", "1e1", 10),
    ("gain", "mix", "50%", 0.5),
    ("gain", "mix", ".25", 0.25),
    ("gain", "bypass", "on", True),
    ("gain", "bypass", "OFF", False),
    ("highpass", "freq_hz", "1.1k", 1100),
    ("gate", "release_ms", "1.5 s", 1500),
    ("flatline", "attack_uf", "47 \N{MICRO SIGN}F", 47),
    ("pultec", "low_freq_hz", "100 Hz", 100),
    ("pultec", "high_freq_hz", "12k", 12000),
    ("pultec", "high_freq_hz", "12 kHz", 12000),
    ("pultec", "high_freq_hz", "12,000", 12000),
    ("pultec", "oversample", "4x", 4),
    ("fairchild", "mode", "Mid-Side", "mid_side"),
]


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_preset_reads_the_same_however_it_was_saved(load, content):
    preset = load(content)
    assert preset.name == "Café"
    assert preset.effects == (Flatline(sustain=7), Pultec(id="eq", low_boost=2.5))
    assert preset.midi == {11: "flatline.sustain"}


@pytest.mark.parametrize(("effect", "control", "text", "value"), VALUES)
def test_a_value_reads_the_same_in_a_file_and_in_set(load, effect, control, text, value):
    in_file = load(f"chain:\n- effect: {effect}\n  {control}: {text}\n")
    in_set = load(f"chain:\n- {effect}\n", f"{effect.upper()}.{control.replace('_', '-')}={text}")
    assert getattr(in_file.effects[0], control) == value
    assert in_set.effects == in_file.effects


def test_a_bare_name_is_the_effect_at_its_defaults(load):
    assert load("chain:\n  - pultec\n").effects == (Pultec(),)


def test_an_effects_own_keys_win_over_merged_ones(load):
    preset = load(
        "warm: &warm {effect: pultec, low_boost: 4, low_cut: 3}\n"
        "chain:\n  - *warm\n  - id: more\n    Low-Boost: 6\n    <<: *warm\n"
    )
    assert preset.effects == (
        Pultec(low_boost=4, low_cut=3),
        Pultec(id="more", low_boost=6, low_cut=3),
    )


@pytest.mark.parametrize("line", ["second: {threshold: 2}", "second.threshold: 2"])
def test_the_second_channel_is_set_nested_or_with_a_dot(load, line):
    preset = load(f"chain:\n- effect: fairchild\n  {line}\n")
    assert preset.effects == (Fairchild(second={"threshold": 2}),)


@pytest.mark.parametrize("name", ["no", "1.10", "010", "2024-01-01"])
def test_a_name_that_looks_like_another_type_stays_text(load, name):
    assert load(f"name: {name}\nchain: []").name == name


def test_the_last_set_of_a_control_wins(load):
    assert load(CLEAN, "eq.low_boost=1", "eq.low_boost = 9").effects[1].low_boost == 9
