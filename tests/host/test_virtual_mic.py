"""--virtual-mic on a desktop, with `parec` as the call.

The chain takes off 20 dB, so the level tells the raw microphone from ours, and from a loop.
"""

from contextlib import contextmanager

import pytest

from tests.support.alsa import without_sound
from tests.support.command import command
from tests.support.desktop import private_desktop
from tests.support.host import TIMEOUT_S, playing, started, wait_for_line, wait_until
from tests.support.remote import QUIET, free_port, osc, send

MIC = "analogfx_mic"
RAW, OURS = 0.4, 0.04
WARNING = "falls back to the raw microphone"
NEWER = pytest.param("newer pipewire", marks=pytest.mark.slow)
on_every_route = pytest.mark.parametrize("route", ["jack library", "alsa plug-in", NEWER])
mainly_on_jack = pytest.mark.parametrize(
    "route", ["jack library", pytest.param("alsa plug-in", marks=pytest.mark.slow), NEWER]
)


@pytest.fixture
def desktop(route):
    with private_desktop(newer=route == "newer pipewire") as desktop:
        yield desktop


@pytest.fixture
def preset(tmp_path):
    (tmp_path / "quiet.yaml").write_text(QUIET)
    return tmp_path / "quiet.yaml"


@pytest.fixture
def route():
    return "jack library"


@pytest.fixture
def environment(desktop, route):
    return desktop.without_jack_library() if route == "alsa plug-in" else desktop.environment


@pytest.fixture
def on_air(preset, environment):
    @contextmanager
    def run(*options):
        with playing(preset, "--virtual-mic", *options, environment=environment) as process:
            yield process

    return run


def talking(desktop):
    return desktop.talking("usbmic", (RAW, RAW / 2))


def listeners(desktop, name):
    return {to for source, to in desktop.links() if source == name}


def reaches_speakers(desktop):
    return any(to == "speakers" for _, to in desktop.links())


@on_every_route
def test_a_call_hears_the_chain_as_long_as_the_process_lives(desktop, on_air):
    with talking(desktop), on_air() as process:
        assert desktop.default("source") == "usbmic"
        desktop.choose_default("source", MIC)
        with desktop.call() as call:
            call.await_peak(OURS)
            call.listen(0.5)  # by when a new default would have been followed
            call.await_peak(OURS)
            assert listeners(desktop, MIC) == {"parec"}
            assert not reaches_speakers(desktop)
            process.kill()
            wait_until(lambda: MIC not in desktop.nodes(), "the microphone to go")
            call.await_peak(RAW)  # which is why there is a warning
        said, warned = process.stdout.read(), process.stderr.read()
    assert WARNING in warned
    assert "Output: analogfx Microphone." in said


@mainly_on_jack
def test_it_outlasts_an_unplugged_microphone_and_a_restart_of_the_server(desktop, on_air):
    with on_air() as process:
        desktop.choose_default("source", MIC)
        with desktop.talking("webcam", (0.9, 0.9)), desktop.call() as call:
            desktop.unplug("usbmic")
            wait_for_line(process, "USB Microphone")
            call.listen(0.5)
            assert not call.listen().any()  # neither the webcam, nor that through the chain
            desktop.plug("usbmic")
            with talking(desktop):
                call.await_peak(OURS)
        desktop.restart()
        wait_until(lambda: MIC in desktop.sources(), "the microphone to return")
        with talking(desktop), desktop.call(MIC) as call:
            call.await_peak(OURS)
            assert desktop.nodes().count(MIC) == 1
            assert not reaches_speakers(desktop)


@mainly_on_jack
def test_the_monitor_plays_what_the_call_hears_which_is_the_mean_of_both_sides(desktop, on_air):
    mean = (OURS + OURS / 2) / 2
    with (
        talking(desktop),
        on_air("--monitor", "--input-channels", "1,2"),
        desktop.call(MIC) as call,
        desktop.call("speakers.monitor") as speakers,
    ):
        call.await_peak(mean)
        speakers.await_peak(mean)
        assert abs(speakers.listen()).max(axis=0) == pytest.approx([mean, mean], rel=0.02)


@pytest.mark.parametrize(("route", "options"), [("jack library", []), ("alsa plug-in", ["--wait"])])
def test_a_default_left_from_last_time_does_not_become_the_input(desktop, on_air, options):
    choice = f'{{"name": "{MIC}"}}'
    desktop.run("pw-metadata", 0, "default.configured.audio.source", choice, "Spa:String:JSON")
    with talking(desktop), on_air(*options) as process:
        wait_until(lambda: desktop.default("source") == MIC, "the desktop to take it up")
        with desktop.call() as call:
            call.await_peak(OURS)
            assert listeners(desktop, MIC) == {"parec"}
        process.terminate()
        assert process.wait(TIMEOUT_S) == 0
        assert "now hears the raw microphone" in process.stdout.read()
        wait_until(lambda: MIC not in desktop.nodes(), "the microphone to go")


@pytest.mark.slow
def test_a_second_analogfx_neither_hears_it_nor_makes_another(desktop, on_air, preset, environment):
    with talking(desktop), on_air():
        desktop.choose_default("source", MIC)
        with started("run", preset, "--virtual-mic", environment=environment) as second:
            assert second.wait(TIMEOUT_S) == 1
            assert "Another analogfx" in second.stderr.read()
        with (
            playing(preset, environment=environment),
            desktop.call("speakers.monitor") as speakers,
            desktop.call() as call,
        ):
            speakers.await_peak(OURS)
            call.await_peak(OURS)
            assert listeners(desktop, MIC) == {"parec"}
            assert desktop.nodes().count(MIC) == 1


@pytest.mark.slow
def test_a_muted_caller_is_still_muted_after_a_restart_of_the_server(desktop, on_air):
    port = free_port()
    with on_air("--osc", port) as process:
        send(port, osc("/mute", 1))
        wait_for_line(process, "MUTED")
        desktop.restart()
        wait_until(lambda: listeners(desktop, "analogfx") == {MIC}, "the microphone to return")
        wait_until(lambda: listeners(desktop, "usbmic") == {"analogfx"}, "the input to return")
        with talking(desktop), desktop.call(MIC) as call:
            assert not call.listen(0.5).any()
            send(port, osc("/mute", 0))
            call.await_peak(OURS)


@pytest.mark.slow
def test_beside_jackd_it_refuses_rather_than_stay_silent(server, preset, environment):
    both = environment | {"JACK_DEFAULT_SERVER": server.name}
    with started("run", preset, "--virtual-mic", environment=both) as process:
        assert process.wait(TIMEOUT_S) == 1
        assert "jackd is running" in process.stderr.read()


def test_the_desktops_own_mute_silences_it(desktop, on_air):
    with talking(desktop), on_air(), desktop.call(MIC) as call:
        call.await_peak(OURS)
        desktop.run("pactl", "set-source-mute", MIC, 1)
        call.await_peak(0)


@pytest.mark.slow
def test_with_wait_it_starts_before_the_server(desktop, preset, environment):
    desktop.kill()
    with started(
        "run", preset, "--virtual-mic", "--wait", "--input", "usb", environment=environment
    ) as process:
        wait_for_line(process, "Waiting")
        desktop.start()
        wait_until(lambda: MIC in desktop.sources(), "the microphone to appear")
        with talking(desktop), desktop.call(MIC) as call:
            call.await_peak(OURS)


@pytest.mark.parametrize("name", [MIC, "0"])
def test_an_input_that_is_not_one_of_the_desktops_is_refused(desktop, preset, environment, name):
    with started("run", preset, "--virtual-mic", "--input", name, environment=environment) as run:
        assert run.wait(TIMEOUT_S) == 2
        assert "USB Microphone" in run.stderr.read()


def test_without_pipewire_it_says_what_to_use(preset, tmp_path):
    nowhere = {"PIPEWIRE_RUNTIME_DIR": str(tmp_path), "PIPEWIRE_REMOTE": str(tmp_path / "none")}
    environment = without_sound(tmp_path) | nowhere
    with started("run", preset, "--virtual-mic", environment=environment) as process:
        assert process.wait(TIMEOUT_S) == 1
        said = process.stderr.read()
    assert all(word in said for word in ("BlackHole", "VB-Cable", "--output"))


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--monitor"], "--virtual-mic"),
        (["--virtual-mic", "--output", "speakers"], "--monitor"),
        (["--virtual-mic", "--output-channels", "1"], "--monitor"),
        (["--virtual-mic", "--backend", "null"], "Leave out --backend"),
        (["--virtual-mic", "--backend", "portaudio"], "Leave out --backend"),
    ],
)
def test_options_that_contradict_each_other_are_refused(preset, options, advice):
    result = command("run", preset, *options)
    assert result.exit_code == 2
    assert advice in result.stderr
