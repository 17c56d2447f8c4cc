"""The recorder, with the test as the driver."""

import re
import subprocess
import threading
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile

from analogfx._chain import Processor
from analogfx._errors import UsageError
from analogfx._host.engine import Engine, Wiring
from analogfx._host.recorder import recorder as recorder_module
from analogfx._host.recorder.file import GrowingWav
from analogfx._host.recorder.recorder import Recorder
from tests.support.engine import MONO, RATE_HZ, drive, faded_in, gain
from tests.support.host import wait_until
from tests.support.signals import noise

DRY = noise(-6, (RATE_HZ, 2)).astype(np.float32)
SECOND = DRY[:, 0]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "takes").mkdir()
    return tmp_path / "takes" / "take.wav"


def read(path):
    return soundfile.read(path, dtype="float32")[0]


def recording(path, engine=None, dry=False):
    engine, recorder = engine or faded_in(gain()), Recorder(path, dry)
    recorder.attach(engine)
    recorder.start()
    return engine, recorder


def said(recorder):
    return " ".join(iter(recorder.poll, None))


def test_the_files_hold_exactly_the_output_and_the_input(path):
    engine, recorder = recording(path, Engine(gain(-6, 2), Wiring((0, 1), 2)), dry=True)
    wet = np.concatenate([drive(engine, block) for block in np.array_split(DRY, 37)])
    recorder.close()
    np.testing.assert_array_equal(read(path), wet)
    np.testing.assert_array_equal(read(path.with_name("take-dry.wav")), DRY)
    assert f"Recorded 1.0 s to {path}." in said(recorder)
    assert not recorder.failed


def test_each_take_gets_a_file_of_its_own_and_none_is_overwritten(path):
    path.with_name("take-2-dry.wav").write_text("precious")
    engine, recorder = recording(path, dry=True)
    drive(engine, SECOND[:100])
    wait_until(lambda: recorder.seconds, "the first take")
    recorder.toggle()
    drive(engine, SECOND[100:200])
    recorder.toggle()
    drive(engine, SECOND[200:300])
    recorder.close()
    np.testing.assert_array_equal(read(path), SECOND[:100])
    np.testing.assert_array_equal(read(path.with_name("take-3.wav")), SECOND[200:300])
    assert path.with_name("take-2-dry.wav").read_text() == "precious"
    assert not path.with_name("take-2.wav").exists()


@pytest.mark.linux
@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("old.wav", "old.wav exists"),
        ("take.wav", "take-dry.wav exists"),
        ("link.wav", "link.wav exists"),
        ("take.mp3", "ends in .wav"),
        ("nowhere/take.wav", "no folder"),
    ],
)
def test_a_name_that_cannot_be_used_is_refused_before_any_audio(path, name, reason):
    path.with_name("old.wav").touch()
    path.with_name("take-dry.wav").touch()
    path.with_name("link.wav").symlink_to("gone")
    with pytest.raises(UsageError, match=reason):
        Recorder(path.parent / name, dry=True)


def test_with_no_name_a_take_is_named_by_date_and_time(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    engine, recorder = recording(None)
    drive(engine, SECOND)
    recorder.close()
    (file,) = path.parent.iterdir()
    assert re.fullmatch(r"analogfx-\d{4}-\d\d-\d\d-\d{6}\.wav", file.name)


def test_a_take_of_no_audio_leaves_no_file_in_the_way_of_the_next_run(path):
    recording(path)[1].close()
    assert not path.exists()


def test_after_a_resume_at_another_rate_the_recording_goes_on_in_a_new_file(path):
    engine, recorder = recording(path)
    drive(engine, SECOND)
    wait_until(lambda: recorder.seconds, "the first take")
    engine = Engine(Processor([], 44_100, 1), MONO)
    recorder.attach(engine)
    drive(engine, SECOND[:500])
    recorder.close()
    files = map(soundfile.info, [path, path.with_name("take-2.wav")])
    assert [(f.samplerate, f.frames) for f in files] == [(RATE_HZ, RATE_HZ), (44_100, 500)]


@contextmanager
def files_limited_to(size_bytes):
    """The kernel cuts a write short and refuses the next, as it does on a full disk."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.linux
def test_a_full_disk_ends_the_recording_with_a_message_and_a_whole_file(path):
    engine, recorder = recording(path)
    drive(engine, SECOND)
    wait_until(lambda: recorder.seconds == 1, "the first second")
    said(recorder)
    with files_limited_to(250_001):
        drive(engine, SECOND)
        message = wait_until(recorder.poll, "a message")
    assert message.startswith(f"Recording stopped: cannot write {path}")
    np.testing.assert_array_equal(drive(engine, SECOND)[:, 0], SECOND)
    said(recorder)
    assert not recorder.recording
    recorder.close()
    assert recorder.failed
    kept = read(path)
    assert len(kept) >= RATE_HZ
    np.testing.assert_array_equal(kept, np.resize(SECOND, len(kept)))


@pytest.fixture
def disk_wakes(monkeypatch):
    wakes, append = threading.Event(), GrowingWav.append
    monkeypatch.setattr(GrowingWav, "append", lambda *a: wakes.wait() and append(*a))
    yield wakes
    wakes.set()


def test_a_stalled_disk_ends_the_recording_with_no_gap_in_it_and_never_the_audio(path, disk_wakes):
    engine, recorder = recording(path)
    for _ in range(21):
        np.testing.assert_array_equal(drive(engine, SECOND)[:, 0], SECOND)
    assert "too slow" in said(recorder)
    assert not recorder.recording
    disk_wakes.set()
    drive(engine, np.ones(1000))
    recorder.close()
    kept = read(path)
    assert len(kept) >= 10 * RATE_HZ
    np.testing.assert_array_equal(kept, np.resize(SECOND, len(kept)))


def test_a_disk_that_never_answers_does_not_hang_the_exit(path, disk_wakes, monkeypatch):
    monkeypatch.setattr(recorder_module, "PATIENCE_S", 0.1)
    _, recorder = recording(path)
    recorder.close()
    assert "does not answer" in said(recorder)


@pytest.mark.linux
def test_a_file_passes_4_gb_and_both_libsndfile_and_ffmpeg_read_its_end(path):
    file, skipped = GrowingWav(path, RATE_HZ, 2), 2**29 - RATE_HZ - 100
    file.frames = skipped  # a hole, which takes no room on the disk
    for container in ("WAV", "RF64"):
        file.append(DRY)
        info = soundfile.info(path)
        assert (info.format, info.frames) == (container, file.frames)
    file.close()
    assert path.stat().st_size > 2**32
    tail = soundfile.read(path, start=skipped, dtype="float32")[0]
    np.testing.assert_array_equal(tail, np.concatenate([DRY, DRY]))
    probe = ["ffprobe", "-v", "error", "-show_entries", "stream=duration_ts", "-of", "csv=p=0"]
    assert int(subprocess.check_output([*probe, path])) == skipped + 2 * RATE_HZ
