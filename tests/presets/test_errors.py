"""A bad preset gets its file, its line and its cause, and can do no harm."""

import tracemalloc

import pytest

PULTEC = "chain:\n  - effect: pultec\n"

FAULTS = [
    (PULTEC + "\tlow_boost: 4\n", 3, "indented with a tab"),
    ("chain:\n\t- pultec\n", 2, "indented with a tab"),
    (PULTEC + "    low_boost: 4\n    Low-Boost: 5\n", 4, "on line 3 too"),
    (PULTEC + "  - pultec\n", 3, 'Duplicate id "pultec"'),
    (PULTEC + "    low_boost: 11\n", 3, "low_boost must be a number from 0 to 10"),
    (PULTEC + "    low_boost: .nan\n", 3, 'not ".nan"'),
    (PULTEC + "    low_boost: .inf\n", 3, 'not ".inf"'),
    (PULTEC + "    low_boost: 1e999\n", 3, 'not "1e999"'),
    (PULTEC + "    low_boost: 0x8\n", 3, 'not "0x8"'),
    (PULTEC + "    low_boost: 4 dB\n", 3, "from 0 to 10"),
    (PULTEC + "    low_boost: yes\n", 3, "from 0 to 10"),
    (PULTEC + "    low_boost:\n", 3, "has no value"),
    (PULTEC + "    low_boost: [4]\n", 3, "one value"),
    (PULTEC + "    low_boost:4\n    low_cut: 3\n", 3, "a space after the colon"),
    (PULTEC + "    low_freq_hz: 80\n", 3, "one of 20, 30, 60, 100 Hz"),
    (PULTEC + "  - low_boost: 4\n", 3, "no dash"),
    (PULTEC + "    id: a/b\n", 3, "An id is"),
    (PULTEC + "midi:\n  128: pultec.mix\n", 4, "0 to 127"),
    (PULTEC + "midi:\n  1: pultek.mix\n", 4, 'Did you mean "pultec"?'),
    (PULTEC + "midi:\n  1: pultec.oversample\n", 4, "latency"),
    (PULTEC + "---\n" + PULTEC, 4, "one preset"),
    ("chain:\n- effect: gate\n  hold_ms: 1,500\n", 3, "Write 1.5 or 1500"),
    ("chain:\n- {effect: gain, gain_db: 2,5}\n", 2, "Write 2.5"),
    ("chain:\n- Fairchlid\n", 2, 'Did you mean "fairchild"?'),
    ("name: x\nchian: []\n", 2, 'Did you mean "chain"?'),
    ("name: Vocal: bright\nchain: []\n", 1, "in quotes"),
    ("future: 1\nversion: 2\n", 2, "Upgrade analogfx"),
    ("```yaml\nchain: []\n```\n", 1, "backticks"),
    ("chain: pultec\n", 1, "must be a list"),
    ("# nothing\n", 1, "empty"),
    ("chain: &a [*a]\n", 1, "anchor"),
    ("chain: []\nname: \x1b[2J\n", 2, "U+001B"),
    (b"name: \xd1\x81\nchain: []\n# \xe9\n", 3, "Save it as UTF-8"),
    (b"RIFF\x24\0\0\0WAVEfmt ", 1, "audio file (WAV)"),
]

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))
BEYOND_LIMITS = {
    "size": ("#" * 2_000_000, "limit for a preset is 1048576 bytes"),
    "nesting": ("chain: " + "[" * 500_000, "limit is 32 levels"),
    "aliases": (BOMB, "with aliases expanded"),
    "values": ("chain:\n" + "- x\n" * 200_000, "Too many keys and values"),
    "effects": ("chain:\n" + "- gain\n" * 65, "at most 64 effects"),
}


def test_a_misspelt_control_gets_its_place_and_the_nearest_name(refusal):
    assert refusal(PULTEC + "    low_bost: 4\n") == (
        'p.yaml:3: pultec has no control "low_bost". Did you mean "low_boost"?'
    )


@pytest.mark.parametrize(("content", "line", "cause"), FAULTS)
def test_a_fault_gets_its_line_and_cause(refusal, content, line, cause):
    message = refusal(content)
    assert message.startswith(f"p.yaml:{line}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("pultec.low_boost", "Write ID.PARAM=VALUE"),
        ("low_boost=4", "names no control"),
        ("pultek.low_boost=4", 'Did you mean "pultec"?'),
        ("pultec.low_boost=nan", "from 0 to 10"),
    ],
)
def test_a_bad_set_is_quoted_with_its_cause(refusal, override, cause):
    message = refusal(PULTEC, override)
    assert message.startswith(f"--set {override}: ")
    assert cause in message


def test_loading_runs_no_code(refusal, tmp_path):
    made = tmp_path / "made"
    assert "no YAML tags" in refusal(f"chain: !!python/object/apply:os.mkdir ['{made}']")
    assert not made.exists()


@pytest.mark.parametrize(("content", "cause"), BEYOND_LIMITS.values(), ids=BEYOND_LIMITS)
def test_a_preset_beyond_a_limit_is_refused_in_little_memory(refusal, content, cause):
    tracemalloc.start()
    try:
        assert cause in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_an_escape_in_a_key_is_spelled_out_in_the_message(refusal):
    assert r'"\x1b[2J"' in refusal('"\\e[2J": 1\nchain: []')


@pytest.mark.parametrize("path", [r"C:\Users\me\cab.wav", r"D:\cabs\v30.wav", r"D:\amps\new.wav"])
def test_a_windows_path_in_double_quotes_is_told_to_take_single_ones(refusal, path):
    message = refusal(f'chain:\n  - effect: ir\n    file: "{path}"\n')
    assert message.startswith("p.yaml:3: ")
    assert message.endswith("Put a Windows path in single quotes.")
