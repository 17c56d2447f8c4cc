import io
from dataclasses import replace

from analogfx._effects import Fairchild
from analogfx._meters import Level
from analogfx._ui import Status
from analogfx._ui.plain import PlainDisplay
from tests.support.host import finished, started

QUIET = Status(
    name="Vocal",
    effects=(Fairchild(),),
    inputs=(Level(0.01),),
    outputs=(Level(0.01),),
    device="null",
    sample_rate_hz=48000,
    block_frames=256,
)


def printed(statuses):
    stream = io.StringIO()
    display = PlainDisplay(stream)
    for status in statuses:
        display.show(status)
    display.report()
    return stream.getvalue().splitlines()


def frames(seconds, status=QUIET):
    return [replace(status, seconds=n / 20) for n in range(1, 20 * seconds + 1)]


def test_a_line_comes_after_a_second_then_every_five_and_at_the_end():
    heading, *lines = printed(frames(12))
    assert heading == "Vocal: null, 48 kHz, block 256, latency 0.0 ms"
    assert [line.split()[0] for line in lines] == ["0:01", "0:05", "0:10", "0:12"]


def test_a_peak_in_one_frame_is_in_the_next_line_and_no_later_one():
    statuses = frames(10)
    loud = {"inputs": (Level(0.5),), "outputs": (Level(1.0),), "clipped": True}
    statuses[50] = replace(statuses[50], reduction_db={"fairchild": 7.5}, load=0.4, **loud)
    assert printed(statuses)[2:] == [
        "0:05  in -6.0 dBFS  out 0.0 dBFS  fairchild -7.5 dB  load 40%  dropouts 0  CLIP",
        "0:10  in -40.0 dBFS  out -40.0 dBFS  fairchild 0.0 dB  load 0%  dropouts 0",
    ]


def test_the_last_line_is_not_printed_twice():
    assert len(printed([*frames(1), replace(QUIET, seconds=1.02)])) == 2


def test_a_message_is_printed_once_with_its_escapes_spelled_out():
    lines = printed(frames(2, replace(QUIET, message="[red]\x1b[2J")))
    assert lines.count(r"[red]\x1b[2J") == 1


def test_without_a_terminal_run_prints_plain_lines():
    arguments = ("run", "vocal", "--backend", "null", "--seconds", 0.3)
    result = finished(*arguments, environment={"FORCE_COLOR": "1"})
    assert result.returncode == 0
    assert "dropouts" in result.stdout.splitlines()[-1]
    assert "\x1b" not in result.stdout
    assert "\r" not in result.stdout


def test_run_outlives_the_reader_of_its_lines():
    with started("run", "vocal", "--backend", "null", "--seconds", 0.3) as process:
        process.stdout.close()
        assert process.stderr.read() == ""
        assert process.wait() == 0


def test_errors_and_outages_are_logged_once_and_the_switches_on_each_line():
    stream = io.StringIO()
    display = PlainDisplay(stream)
    for seconds in (0.1, 0.2, 1.0):
        facts = {"error": "Broken.", "waiting": "Gone.", "muted": True, "recorded_s": 0.0}
        display.show(Status(name="a", seconds=seconds, **facts))
    *news, line = stream.getvalue().splitlines()
    assert news == ["MUTED: no sound goes out.", "Gone.", "Broken."]
    assert line.endswith("MUTE  REC")
