"""A file is played, or refused with its name and the line or key at fault."""

import copy
import json
import os
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from analogfx import Chain, Nam, PresetError
from analogfx._effects.interface import warnings_of
from analogfx._models.nam.model import Model
from analogfx._models.nam.text import MAX_BYTES
from tests.support.nam import container, linear, model_of, random_lstm, save
from tests.support.signals import noise

LSTM = random_lstm(2, rate_hz=8000, name="Ours", loudness=-20, input_level_dbu=12)
BOTH = container([0.5, 1], [linear([1], rate_hz=8000), LSTM], rate_hz=8000, gear_type="amp")


def changed(file, keys, value):
    file = inner = copy.deepcopy(file)
    for key in keys[:-1]:
        inner = inner[key]
    inner[keys[-1]] = value
    return file


def places_in(node):
    """The keys that lead to each value, but for most of the weights."""
    if isinstance(node, dict | list):
        for key, inner in node.items() if isinstance(node, dict) else enumerate(node[:2]):
            yield (key,)
            yield from ((key, *keys) for keys in places_in(inner))


def refusal(source):
    with pytest.raises(PresetError) as caught:
        Model(source, "amp.nam")
    return str(caught.value)


FIRST, SECOND = (("config", "submodels", n) for n in range(2))


@pytest.mark.parametrize(
    ("file", "keys", "value", "words"),
    [
        (LSTM, ["version"], "0.8.0", "version 0.8.0 is newer than this analogfx reads (0.7). Up"),
        (LSTM, ["version"], "0.10.0", "version 0.10.0 is newer"),
        (LSTM, ["version"], "0.4.9", "version 0.4.9 is older"),
        (LSTM, ["version"], None, "version is missing"),
        (LSTM, ["architecture"], "Wavenet", 'Did you mean "WaveNet"?'),
        (LSTM, ["sample_rate"], 1e9, "sample_rate should be from 8000 to 384000 Hz"),
        (LSTM, ["config", "hidden_size"], 3, "weights has 39 numbers, but the config needs 70"),
        (LSTM, ["config", "hidden_size"], 512, "config is too large"),
        (LSTM, ["config", "num_layers"], 10**9, "config.num_layers should be a whole number"),
        (LSTM, ["config", "input_size"], 2, "config.input_size should be 1"),
        (LSTM, ["weights", 3], float("nan"), "not finite"),
        (BOTH, [*SECOND, "max_value"], 0.4, "submodels[1].max_value should be more than the one"),
        (BOTH, [*SECOND, "max_value"], 0.9, "submodels[1].max_value should be at least 1"),
        (BOTH, [*FIRST, "model", "sample_rate"], 48_000, "model.sample_rate should be 8000"),
        (BOTH, [*FIRST, "model", "weights"], [1], "in config.submodels[0].model, weights has 1"),
        (BOTH, [*FIRST, "model", "version"], "1.0.0", "model.version 1.0.0 is newer"),
        (BOTH, FIRST[:2], [{}] * 17, "config.submodels has 17 models. The limit is 16."),
    ],
)
def test_a_wrong_value_is_refused_by_its_key(file, keys, value, words):
    message = refusal(json.dumps(changed(file, keys, value)).encode())
    assert message.startswith("amp.nam: ")
    assert words in message


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (b"", "amp.nam: The file is empty."),
        (b'{"version":\n"0.5.4",\n"weights": [1, 2', "amp.nam:3: The model ends too soon."),
        (b'{"a": 1,\n"b": ?, "c": 1}', "amp.nam:2: The model is not valid JSON at column 6."),
        (b"[1]", "amp.nam:1: This is not a NAM model"),
        (b'{"layers": []}', "amp.nam: This is not a NAM model"),
        (b"\n<!DOCTYPE html>", "This is a web page"),
        (b"PK\3\4", "This is a zip archive"),
        (b"[" * 40_000, "nested too deeply"),
        (b"[" + b"9" * 5000 + b"]", "a number too long"),
        (b"[" + b"0," * 1_000_001, "the limit for a NAM model is 1,000,000 values"),
        (b"[" + b"[]," * 50_000, "the limit for a NAM model is 50,000 lists and objects"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_no_model_is_called_what_it_is(source, words):
    assert words in refusal(source)


@pytest.mark.linux
def test_a_path_to_anything_else_is_refused_without_waiting():
    os.mkfifo("pipe.nam")
    soundfile.write("cab.wav", np.zeros(10), 48_000)
    with Path("huge.nam").open("wb") as file:
        file.truncate(100 * MAX_BYTES)
    for path, words in {
        "gone.nam": "gone.nam: No such file",
        "pipe.nam": "pipe.nam: This is not an ordinary file",
        ".": "not an ordinary file",
        "a\0b": "not a file's name",
        "cab.wav": 'cab.wav: This is an audio file .* The "ir" effect',
        "huge.nam": "huge.nam: The file is too large: the limit for a NAM model is 32 MB",
    }.items():
        with pytest.raises(PresetError, match=words):
            Nam(model=path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_that_an_editor_saved_again_still_opens(encoding):
    text = json.dumps(linear([1], name="Röhre"), ensure_ascii=False)
    assert Model(text.encode(encoding)).gear.name.endswith("hre")


def test_with_no_rate_a_model_plays_at_48_khz():
    effect = Nam(model=model_of(linear([1], rate_hz=None) | {"metadata": None, "other": 1}))
    assert Chain([effect], 48_000).latency_frames == 0 < Chain([effect], 44_100).latency_frames


@pytest.mark.parametrize("loudness", ["loud", float("nan"), -1e300, True])
def test_a_level_that_cannot_be_one_is_ignored_with_a_warning(loudness):
    (warning,) = warnings_of(Nam(model=model_of(linear([1], loudness=loudness))))
    assert warning.startswith("amp.nam: metadata.loudness is ignored")


def test_an_edited_file_makes_another_effect_and_a_copy_does_not():
    first = Nam(model=save(linear([1])))
    assert first == Nam(model=save(linear([1]), "copy.nam")) != Nam(model=save(linear([2])))


def assert_plays_or_is_refused(source):
    try:
        chains = [Chain([Nam(model=Model(source, "amp.nam"), size=n)], 8000, 1) for n in (0, 1)]
    except PresetError as error:
        message = str(error)
    else:
        assert all(np.isfinite(chain.process(noise(0, 50))).all() for chain in chains)
        return
    assert message.startswith("amp.nam:")
    assert message.isprintable()
    assert len(message) < 400


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=3,
)


@settings(max_examples=150)
@given(st.sampled_from(list(places_in(BOTH))), ANY_JSON)
def test_any_value_at_any_key_plays_or_is_refused(keys, value):
    assert_plays_or_is_refused(json.dumps(changed(BOTH, keys, value)).encode())


@settings(max_examples=100)
@given(st.integers(0, len(json.dumps(BOTH))), st.integers(0, 30), st.binary(max_size=4))
def test_any_damage_to_the_bytes_plays_or_is_refused(start, length, filling):
    source = json.dumps(BOTH).encode()
    assert_plays_or_is_refused(source[:start] + filling + source[start + length :])
