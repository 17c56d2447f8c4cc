"""The reference pages are current, leave nothing out, and state the real limits."""

import re

import click
import pytest

from analogfx._actions import ACTIONS
from analogfx._control.osc.packet import MAX_MESSAGE_BYTES
from analogfx._control.osc.server import BUDGET_S, LOOPBACK
from analogfx._effects import EFFECTS, controls_of, fixtures_of
from analogfx._models.nam import contents, text
from analogfx._models.nam.wavenet.fields import MAX_CHANNELS
from analogfx._models.nam.wavenet.program import MAX_STATE_BYTES
from analogfx._models.response.model import HIGHEST_RATE_HZ, LONGEST_S, LOWEST_RATE_HZ
from analogfx._presets import load_preset
from analogfx._presets.midi import ENCODINGS
from docs.tools.reference import FILES, ROOT
from docs.tools.reference.commands import commands
from tests.support.command import command


def page(name):
    return (ROOT / f"docs/{name}.md").read_text(encoding="utf-8")


def under(heading, text):
    return re.search(rf"(?ms)^#+ `?{heading}\b.*?(?=^#|\Z)", text)[0]


@pytest.mark.parametrize("name", FILES)
def test_the_generated_file_is_current(name):
    written = (ROOT / name).read_text(encoding="utf-8")
    assert written == FILES[name](), "Run: python -m docs.tools.reference"


def test_a_users_preset_does_not_reach_the_manual(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: tmp_path)
    assert command("new", "vocal", "--from", "bass").exit_code == 0
    assert load_preset("vocal").description == load_preset("bass").description
    assert FILES["docs/presets.md"]() == page("presets")


@pytest.mark.parametrize("name", dict(commands()))
def test_each_option_in_a_commands_help_is_under_it_or_shared_with_it(name):
    own = under(name, page("commands"))
    groups = under("Shared options", page("commands")).split("\nFor ")
    shared = "".join(group for group in groups if f"`{name}`" in group.split("\n")[0])
    for option in dict(commands())[name].params:
        if isinstance(option, click.Option) and not option.hidden:
            assert len(re.findall(rf"(?m)^- `{'/'.join(option.opts)}[ `]", own + shared)) == 1


@pytest.mark.parametrize(("name", "kind"), EFFECTS.items())
def test_each_control_is_under_its_effect_or_among_the_shared(name, kind):
    found = under(name, page("effects")) + under("Every effect", page("effects"))
    assert not [key for key in controls_of(kind) | fixtures_of(kind) if f"`{key}`" not in found]


def test_each_action_and_encoding_is_named():
    assert not [name for name in (*ACTIONS, *ENCODINGS) if f"`{name}`" not in page("control")]


def test_the_example_of_a_midi_map_loads(tmp_path):
    example = re.search(r"(?s)```yaml\n(.*?)```", page("control"))[1]
    path = tmp_path / "p.yaml"
    path.write_text(f"chain: [flatline, pultec]\n{example}")
    assert load_preset(path).bindings[13].mode == "pickup"


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("effects", f"{text.MAX_BYTES // 10**6} MB, {text.MAX_VALUES:,} values"),
        ("effects", f"{text.MAX_BRACKETS:,} lists and objects, and {contents.MAX_SUBMODELS} net"),
        ("effects", f"at {contents.MIN_RATE_HZ // 1000} to {contents.MAX_RATE_HZ // 1000} kHz"),
        ("effects", f"{MAX_CHANNELS} channels and {MAX_STATE_BYTES >> 20} MB"),
        ("effects", f"{LONGEST_S} s, at {LOWEST_RATE_HZ // 1000} to {HIGHEST_RATE_HZ // 1000} kHz"),
        ("control", f"{MAX_MESSAGE_BYTES} bytes"),
        ("control", f"for {BUDGET_S * 1000:g} ms"),
        ("control", f"on {LOOPBACK}"),
    ],
)
def test_the_stated_limit_is_the_real_one(name, limit):
    assert limit in " ".join(page(name).split())
