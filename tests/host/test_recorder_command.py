"""`analogfx run --record`, ended in every way."""

import signal

import numpy as np
import pytest
import soundfile

from tests.host.test_engine import FADE_FRAMES, RATE_HZ
from tests.support.host import ending, finished, playing, wait_until
from tests.support.signals import noise

LOOP = noise(-12, 5 * RATE_HZ).astype(np.float32)


@pytest.fixture
def take(tmp_path):
    return tmp_path / "take.wav"


@pytest.fixture
def arguments(wire, wav, take):
    return [wire, "--backend", "null", "--play", wav(LOOP), "--record", take]


def wait_for_frames(take, frames):
    wait_until(lambda: take.exists() and take.stat().st_size > 4 * frames + 100, "the file to grow")


def assert_is_the_loop(audio):
    """Apart from the fades. A looped file has a fade at its seam too, so stop short of that."""
    heart = slice(FADE_FRAMES, min(len(audio) - 2 * FADE_FRAMES, 4 * RATE_HZ))
    np.testing.assert_array_equal(audio[heart], LOOP[heart])


@pytest.mark.linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_after_ctrl_c_the_file_is_whole_to_the_end_of_the_fade(arguments, take, number):
    with playing(*arguments, "--record-dry") as process:
        wait_for_frames(take, RATE_HZ // 4)
        process.send_signal(number)
        result = ending(process)
    assert result.returncode == 0
    assert f"s to {take}" in result.stdout
    wet, dry = (soundfile.read(f)[0] for f in (take, take.with_stem("take-dry")))
    assert len(wet) == len(dry) >= RATE_HZ // 4
    assert wet[-1] == 0
    assert_is_the_loop(wet)
    assert_is_the_loop(dry)


def test_after_a_kill_the_file_is_readable_up_to_the_last_second(arguments, take):
    with playing(*arguments) as process:
        wait_for_frames(take, 3 * RATE_HZ // 2)
        process.kill()
        process.wait()
    audio = soundfile.read(take)[0]
    assert len(audio) > take.stat().st_size // 4 - RATE_HZ
    assert_is_the_loop(audio)


@pytest.mark.linux
def test_on_a_full_disk_it_says_so_and_plays_on_and_the_status_is_1(arguments, take):
    import resource

    with playing(*arguments) as process:
        wait_for_frames(take, 1)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1000, 1000))
        while "Recording stopped: cannot write" not in (line := process.stdout.readline()):
            assert line, process.stderr.read()
        assert process.poll() is None
        process.send_signal(signal.SIGINT)
        assert ending(process).returncode == 1
    assert soundfile.info(take).frames > 0


def test_an_existing_file_is_refused_and_left_alone(arguments, take):
    take.write_text("precious")
    result = finished("run", *arguments)
    assert (result.returncode, take.read_text()) == (2, "precious")
    assert "never overwritten" in result.stderr
