"""Which file goes where, and that nothing is lost on the way."""

import os
import threading
from pathlib import Path

import numpy as np
import pytest

from analogfx._files.staging import staged
from analogfx._render import batch
from tests.render.takes import files, read, tones, write


def test_an_existing_output_needs_force(render):
    write("in.wav")
    Path("out.wav").write_text("precious")
    assert "--force" in render("in.wav", "-o", "out.wav", status=2)
    assert Path("out.wav").read_text() == "precious"
    render("in.wav", "-o", "out.wav", "--force")
    assert read("out.wav").shape == tones().shape
    assert files() == ["in.wav", "out.wav"]


def test_an_output_that_appears_meanwhile_is_not_replaced():
    with pytest.raises(FileExistsError), staged(Path("out.wav"), overwrite=False):
        Path("out.wav").write_text("precious")
    assert Path("out.wav").read_text() == "precious"
    assert files() == ["out.wav"]


def test_a_failure_under_force_keeps_the_old_output(render):
    Path("in.wav").write_text("not audio")
    Path("out.wav").write_text("precious")
    render("in.wav", "-o", "out.wav", "--force", status=1)
    assert Path("out.wav").read_text() == "precious"


@pytest.mark.parametrize(
    "output",
    [
        *("in.wav", ".", "hard.wav", "new/../in.wav"),
        *(pytest.param(link, marks=pytest.mark.linux) for link in ("soft.wav", "here")),
    ],
)
def test_the_input_is_never_replaced_even_through_a_link(render, output):
    before = write("in.wav").read_bytes()
    Path("hard.wav").hardlink_to("in.wav")
    if leads_to := {"soft.wav": "in.wav", "here": "."}.get(output):
        Path(output).symlink_to(leads_to)
    assert "never replaced" in render("in.wav", "-o", output, "--force", status=2)
    assert Path("in.wav").read_bytes() == before


def test_files_are_told_apart_on_a_drive_that_numbers_none(render, monkeypatch):
    def unnumbered(path, **options):
        mode, _, *rest = os.stat(path, **options)  # noqa: PTH116
        return os.stat_result((mode, 0, *rest))

    write("in/disc/a.wav")
    write("old.wav")
    Path("out").mkdir()
    monkeypatch.setattr(Path, "stat", unnumbered)
    render("in", "-o", "out")
    assert Path("out/disc/a.wav").exists()
    render("in/disc/a.wav", "-o", "old.wav", "--force")
    assert "never replaced" in render("old.wav", "-o", "old.wav", "--force", status=2)


def test_inputs_of_one_name_get_an_output_each(render):
    names = ["a/take.wav", "b/take.wav", "c/take-2.wav", "d/TAKE.wav"]
    render(*(write(name, tones(n + 1)) for n, name in enumerate(names)), "-o", "out", "--force")
    lengths = {path.name: len(read(path)) for path in Path("out").iterdir()}
    assert lengths == {"take.wav": 1, "take-3.wav": 2, "take-2.wav": 3, "TAKE-4.wav": 4}


def test_a_folder_keeps_its_shape_and_leaves_out_other_files_and_earlier_output(render):
    write("in/a.WAV")
    write("in/disc 2/b.flac")
    Path("in/._a.wav").write_text("resource fork")
    Path("in/notes.txt").write_text("notes")
    for _ in range(2):
        assert "Rendered 2 of 2" in render("in", "-o", "in/wet", "--force")
    assert [name for name in files() if "wet" in name] == ["in/wet/a.WAV", "in/wet/disc 2/b.flac"]


def test_a_batch_renders_as_many_files_at_once_as_there_are_cores(render, monkeypatch):
    together, render_file = threading.Barrier(3, timeout=20), batch.render_file

    def render_when_all_have_started(*arguments):
        together.wait()
        return render_file(*arguments)

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2}, raising=False)
    monkeypatch.setattr(batch, "render_file", render_when_all_have_started)
    for name in (names := ["a.wav", "b.wav", "c.wav"]):
        write(name)
    assert "Rendered 3 of 3" in render(*names, "-o", "out")


def test_a_batch_goes_on_past_bad_files_and_lists_them_last(render):
    Path("bad.wav").write_text("not audio")
    lines = render("bad.wav", "gone.wav", write("good.wav"), "-o", "out", status=1).splitlines()
    assert lines[-3] == "Rendered 1 of 3 files; 2 failed:"
    assert [line.partition(":")[0] for line in lines[-2:]] == ["bad.wav", "gone.wav"]
    assert files() == ["bad.wav", "good.wav", "out/good.wav"]


def test_a_batch_goes_on_past_a_folder_that_cannot_be_listed(render, monkeypatch):
    write("in/a.wav")
    write("in/locked/b.wav")
    iterdir = Path.iterdir

    def refusing(path):  # permissions would not stop root
        if path.name == "locked":
            raise PermissionError(13, "Permission denied", str(path))
        return iterdir(path)

    monkeypatch.setattr(Path, "iterdir", refusing)
    assert "locked: Permission denied." in render("in", "-o", "out", status=1)
    assert Path("out/a.wav").exists()


def test_a_subtype_that_the_format_lacks_makes_a_wav_in_a_folder(render):
    render(write("in.flac"), "-o", "out/", "--subtype", "FLOAT")
    np.testing.assert_array_equal(read("out/in.wav"), read("in.flac"))


@pytest.mark.parametrize(
    "stem",
    [
        *("two words", "été 歌", "[red]take[1]", "-"),
        *(pytest.param(s, marks=pytest.mark.linux) for s in ("\x1b[2J", "x" * 251, "caf\udce9")),
    ],
    ids=range(7),
)
def test_any_file_name_works_and_is_shown_as_text(render, stem):
    source = write("in.wav").rename(f"{stem}.wav")
    message = render("-o", "out", "--", source)
    assert Path("out", source).exists()
    assert "\x1b" not in message
    assert stem in message or not stem.isprintable()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("gone.wav -o out.wav", "no such file"),
        ("a.wav b.wav -o out.wav", "need a folder"),
        ("a.wav -o out.wma", 'cannot write ".wma"'),
        ("a.wav -o out.flac --subtype FLOAT", "cannot hold FLOAT"),
        ("a.wav -o out.wav --subtype PCM24", 'Did you mean "PCM_24"?'),
        ("a.wav -o out.wav --set gain.gain_db=99", "-60 to 60"),
        ("a.wav -o out.wav --jobs 0", "--jobs"),
        ("a.wav a.wav -o -", "takes one input"),
        ("empty -o out", "no audio files"),
    ],
)
def test_bad_arguments_exit_with_2_and_write_nothing(render, arguments, cause):
    write("a.wav")
    write("b.wav")
    Path("empty").mkdir()
    assert cause in render(*arguments.split(), status=2)
    assert files() == ["a.wav", "b.wav"]
