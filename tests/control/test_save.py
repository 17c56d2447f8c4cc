"""Saving changes only what the player changed, and loses nothing."""

import codecs
import os
import stat

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from analogfx import PresetError
from analogfx._control import Desk
from analogfx._effects import controls_of
from analogfx._presets import find_preset, list_presets, load_preset, rewrite, user_folder
from analogfx._presets import save as saving
from analogfx._ui import Status
from tests.support.home import move_settings

PLAIN = """\
# Für die Bühne
name: Stage
chain:
  - effect: flatline
    sustain: 7       # long notes
  # the tone
  - effect: pultec
    low_cut: 3 # not more

midi:
  11: flatline.sustain  # pedal
  80: bypass
# the end
"""
EQ = "chain:\n- &eq\n  effect: pultec\n  low_cut: 3\n"
LAYOUTS = {
    "plain": PLAIN,
    "bare": "chain:\n  - pultec  # eq\n  - 'fairchild'",
    "flow": "{chain: [pultec, {effect: fairchild, threshold: 2,}], midi: {1: mute, 2: bypass}}",
    "flow with no midi": "{chain: [pultec]}",
    "json": '{\n "chain": [\n  {"effect": "pultec", "low_cut": "3"}\n ],\n "midi": null\n}',
    "pair": "chain: [effect: pultec, effect: gain]\nmidi: {}\n",
    "merged": EQ + "- {<<: *eq, id: b}\n- <<: *eq\n  id: c\nmidi:\n",
    "aliased item": "eq: &eq {effect: pultec, low_cut: 3}\nchain:\n- *eq\nmidi: ~\n",
    "aliased value": "chain:\n- {effect: pultec, low_cut: &x 3, low_boost: *x, high_cut: *x}\n",
    "aliased word": "chain:\n- &p pultec\n- {effect: *p, id: b}\n",
    "aliased chain": "a: &a\n- pultec # one\nb: &b\n  1: mute\nchain: *a\nmidi: *b\n",
    "merged root": "a: &a\n  chain: [pultec]\n  midi: {1: mute}\n<<: *a\n",
    "merged midi": "a: &a {1: mute, 2: bypass}\nchain: [gain]\nmidi:\n  <<: *a\n  3: gain.mix\n",
    "spare defaults": "a: &a {low_cut: 3}\nchain:\n- {<<: *a, effect: pultec}\n",
    "second": "chain:\n- effect: fairchild\n  second:\n    threshold: 2\n  mix: 1\n",
    "dotted second": "chain:\n- effect: fairchild\n  Second.Threshold: 2\n",
    "empty second": "chain:\n- effect: fairchild\n  second:\n",
    "shared second": "chain:\n- &f {effect: fairchild, second: &s {threshold: 2}}\n"
    "- {<<: *f, id: b}\n- {effect: fairchild, id: c, second: *s}\n",
    "blocks": "---\n  description: |\n    🎸 two\n    lines\n\n  chain:\n  - effect: gain\n"
    "    gain_db: >-\n      3 dB\n\n    mix: !!float 1\n...\n",
    "odd ids": "chain:\n- {effect: gain, id: 1 a}\n- {effect: gain, id: ö-}\nmidi: {01: mute}",
    "mappings": "chain: [gain]\nmidi:\n  1: # a\n    # b\n    target: gain.gain_db # c\n"
    "    max: 3 # d\n  2: {target: mute, # e\n    mode: absolute} # f\n  3: {target: bypass}\n",
    "shared mappings": "chain: [gain]\nmidi:\n  1: &m {target: gain.gain_db, min: &x -6}\n"
    "  2: {<<: *m, target: gain.input_db}\n  3: *m\n  11: {target: gain.output_db, max: *x}\n",
    "flow mappings": "chain: [gain]\nmidi: {1: {target: mute # a\n  },2: {target: # b\n  bypass}}",
    "flow with notes": "chain: [gain]\nmidi: {\n  1: mute, # a\n  2: bypass # b\n  , 3: mute\n}\n",
}


@pytest.fixture(autouse=True)
def own_user_folder(tmp_path, monkeypatch):
    move_settings(monkeypatch, tmp_path / "config")
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "p.yaml"
    path.write_bytes(PLAIN.encode())
    return path


def save(path, changes):
    """Keys are targets, or controllers to learn. Returns the desk's status."""
    desk = Desk([path])
    for key, value in changes.items():
        if isinstance(key, str):
            desk.set(key, value)
        else:
            desk.learning = value
            desk.learn(key)
    desk.save()
    return desk.describe(Status(name=""))


def test_only_the_changed_values_differ_and_comments_keep_their_column(path):
    save(path, {"flatline.sustain": 7.25, "pultec.low_boost": 4, 20: "mute", 12: "bypass"})
    assert path.read_text("utf-8") == (
        PLAIN.replace("7       #", "7.25    #")
        .replace("more\n", "more\n    low_boost: 4\n")
        .replace("  80: bypass\n", "  20: mute\n  12: bypass\n")
    )


@pytest.mark.parametrize(
    ("before", "changes", "after"),
    [
        (
            "chain:\n- pultec # eq",
            {"pultec.mix": 0.5},
            "chain:\n- effect: pultec # eq\n  mix: 0.5",
        ),
        ("chain: [gain]", {"gain.bypass": True}, "chain: [{effect: gain, bypass: true}]"),
        ('{"chain": []}', {7: "mute"}, '{"chain": [], midi: {7: mute}}'),
        ("chain: [gain]\n", {7: "gain.mix"}, "chain: [gain]\nmidi:\n  7: gain.mix\n"),
        (
            EQ + "- {<<: *eq, id: b}",
            {"b.low_cut": 5},
            EQ + "- {<<: *eq, id: b, low_cut: 5}",
        ),
        (
            EQ + "- {<<: *eq, id: b}",
            {"pultec.low_cut": 5},
            EQ.replace("3", "5") + "- {<<: *eq, id: b, low_cut: 3}",
        ),
        (
            LAYOUTS["second"],
            {"fairchild.second.input_db": -3},
            LAYOUTS["second"].replace("2\n", "2\n    input_db: -3\n"),
        ),
    ],
)
def test_a_change_is_written_in_the_style_of_its_surroundings(path, before, changes, after):
    path.write_text(before, "utf-8")
    save(path, changes)
    assert path.read_text("utf-8") == after


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
@settings(max_examples=15, deadline=None, derandomize=True, phases=[Phase.generate])
@given(data=st.data())
def test_any_changes_to_any_layout_load_again_with_every_comment(tmp_path_factory, text, data):
    path = tmp_path_factory.mktemp("layout") / "p.yaml"
    path.write_bytes(text.encode())
    desk = Desk([path])
    controls = {f"{e.id}.{n}": c for e in desk.effects for n, c in controls_of(e).items()}
    written = [t for t in controls if t.rpartition(".")[2] in text.lower() or "second" in t]
    targets = st.sampled_from(written * 5 + list(controls))
    for target in data.draw(st.lists(targets, min_size=1, max_size=5)):
        desk.set(target, controls[target].at(data.draw(st.floats(0, 1))))
    for number in data.draw(st.lists(st.sampled_from([None, 1, 2, 3, 11, 90]), max_size=3)):
        desk.learning = data.draw(st.sampled_from(["mute", "bypass", next(iter(controls))]))
        desk.learn(number)
    heard = desk.effects, {number: desk.binding(number) for number in desk.midi_map}
    desk.save()
    assert desk.describe(Status(name="")).error == ""
    loaded = load_preset(path)
    assert (loaded.effects, loaded.bindings) == heard
    for line in text.splitlines():
        assert line.partition("#")[2] in path.read_text("utf-8")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_the_encoding_line_endings_and_odd_spaces_are_kept(path, mark, encoding, newline):
    def encoded(text):
        text = text.replace("  # the tone", "\t# the\N{NO-BREAK SPACE}tone")
        return mark + text.replace("\n", newline).encode(encoding)

    path.write_bytes(encoded(PLAIN))
    save(path, {"pultec.low_cut": 4, "pultec.mix": 0})
    assert path.read_bytes() == encoded(PLAIN.replace("3 # not more", "4 # not more\n    mix: 0"))


MISREAD = {
    "UTF-8 with a stray byte": "Рок, voilà".encode().replace(b",", b"\xe9,"),
    "cp1251": "Бас и вокал".encode("cp1251"),
    "GBK": "吉他 燶".encode("gbk"),
    "cp932": "ソ あ".encode("cp932"),
}


@pytest.mark.parametrize("words", MISREAD.values(), ids=MISREAD)
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("chain: [gain] # %\nname: %", "chain: [gain] # %\nname: %\nmidi:\n  7: mute"),
        (
            "chain: [gain]\nmidi: {\n 1: mute # %\n , 2: bypass}",
            "chain: [gain]\nmidi: {\n  # %\n 2: bypass, 7: mute}",
        ),
        ("chain: []\nmidi:\n 1: mute # %\n", "chain: []\nmidi:\n # %\n 7: mute\n"),
    ],
)
def test_text_that_was_misread_as_windows_1252_keeps_every_byte(path, words, before, after):
    path.write_bytes(before.encode().replace(b"%", words))
    assert save(path, {7: "mute"}).error == ""
    assert path.read_bytes() == after.encode().replace(b"%", words)


def test_a_new_key_does_not_split_the_last_letter_of_a_misread_name(path):
    path.write_bytes(b"{chain: [], name: \x82\xa0}")  # in cp932; A0 alone is a no-break space
    save(path, {7: "mute"})
    assert path.read_text("cp932") == "{chain: [], name: あ, midi: {7: mute}}"


@pytest.mark.linux
def test_a_link_stays_a_link_and_its_file_keeps_its_permissions(path):
    path.chmod(0o640)
    (link := path.with_name("link.yaml")).symlink_to(path.name)
    save(link, {"pultec.low_cut": 4})
    assert link.is_symlink()
    assert "low_cut: 4" in path.read_text("utf-8")
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@pytest.mark.linux
def test_a_read_only_file_is_left_alone(path):
    path.chmod(0o444)
    status = save(path, {"pultec.low_cut": 4})
    assert (status.error, status.unsaved) == ("Not saved. p.yaml is read-only.", True)
    assert path.read_text("utf-8") == PLAIN


def test_a_full_disk_leaves_the_old_file_whole_and_no_litter(path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in save(path, {"pultec.low_cut": 4}).error
    assert [each.read_text("utf-8") for each in path.parent.iterdir()] == [PLAIN]


def test_text_that_would_load_as_something_else_never_reaches_the_disk(path, monkeypatch):
    monkeypatch.setattr(saving, "rewritten", lambda text, _: text.replace("3", "5"))
    assert "Not saved" in save(path, {"pultec.low_cut": 4}).error
    assert path.read_text("utf-8") == PLAIN


def test_an_edit_that_breaks_the_yaml_is_a_message_and_not_a_crash(path, monkeypatch):
    monkeypatch.setattr(rewrite, "spelled", lambda _: "[")
    assert "Not saved" in save(path, {"pultec.low_cut": 4}).error
    assert path.read_text("utf-8") == PLAIN


def test_an_edit_just_before_the_save_is_kept(path):
    desk = Desk([path])
    desk.set("pultec.low_cut", 4)
    path.write_text(edited := PLAIN.replace("7", "2") + "# new\n", "utf-8")
    desk.save()
    assert path.read_text("utf-8") == edited.replace("3 #", "4 #")


def test_an_edit_in_the_middle_of_the_save_is_kept(path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: path.write_text("chain: []"))
    assert "another program" in save(path, {"pultec.low_cut": 4}).error
    assert path.read_text("utf-8") == "chain: []"


def test_a_half_finished_edit_is_not_overwritten(path):
    desk = Desk([path])
    path.write_text("chain: [pul")
    desk.save()
    assert desk.describe(Status(name="")).error.startswith("Not saved. p.yaml:1:")
    assert path.read_text("utf-8") == "chain: [pul"


def test_a_deleted_file_is_written_again_with_its_comments(path):
    desk = Desk([path])
    path.unlink()
    desk.save()
    assert path.read_text("utf-8") == PLAIN


@pytest.mark.linux
def test_a_pipe_is_neither_read_again_nor_replaced(path):
    preset = load_preset(path)
    path.unlink()
    os.mkfifo(path)
    Desk([preset]).save()
    with pytest.raises(PresetError, match="not a file"):
        saving.save_preset(preset, (), {})


def test_a_factory_preset_goes_to_the_users_folder_and_is_saved_there_from_then_on():
    factory = find_preset("vocal")
    before = factory.read_text()
    desk = Desk(["vocal"])
    for threshold in (8, 9):
        desk.set("fairchild.threshold", threshold)
        desk.save()
    assert factory.read_text() == before
    assert [each.name for each in user_folder().iterdir()] == ["vocal.yaml"]
    assert find_preset("vocal").read_text() == before.replace(" threshold: 5", " threshold: 9")


def test_a_factory_preset_never_replaces_or_hides_one_of_the_users():
    factory = list_presets()["vocal"]
    user_folder().mkdir(parents=True)
    (user_folder() / "Vocal.yml").write_text("chain: []")
    assert save(factory, {"fairchild.threshold": 9}).message.endswith("vocal-2.yaml")
    assert load_preset("vocal").effects == ()
