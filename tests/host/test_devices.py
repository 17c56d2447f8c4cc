import pytest

from analogfx._errors import RunError, UsageError
from analogfx._host.backends.portaudio.devices import (
    Device,
    default_device,
    find_again,
    find_device,
)
from tests.support.host import finished, without_portaudio


def device(number, name, inputs, outputs, system="ALSA", **defaults):
    return Device(
        number=number,
        name=name,
        system=system,
        channels={"input": inputs, "output": outputs},
        rate_hz=48_000,
        lowest_latency_s={},
        **defaults,
    )


STUDIO = [
    device(0, "HDMI 7", 0, 8, default_for=("output",)),
    device(1, "USB Audio", 2, 2),
    device(2, "USB Audio Microphone", 1, 0),
    device(3, "system", 2, 2, "JACK", system_default_for=("input", "output")),
]


@pytest.mark.parametrize(
    ("wanted", "number"), [("2", 2), ("micro", 2), ("usb audio", 1), ("jack", 3)]
)
def test_a_device_is_found_by_number_whole_name_part_of_its_name_or_system(wanted, number):
    assert find_device(STUDIO, "input", wanted).number == number


@pytest.mark.parametrize("wanted", ["7", "microphone", "", "²"])
def test_no_other_device_stands_in_for_one_that_is_missing(wanted):
    with pytest.raises(UsageError, match=r"no output device .*\[0\] HDMI 7.*\[1\] USB.*\[3\]"):
        find_device(STUDIO, "output", wanted)


def test_a_name_that_fits_several_devices_is_an_error_that_lists_them():
    with pytest.raises(UsageError, match=r"Several .*\[1\] USB Audio .*\[2\] USB Audio Mic"):
        find_device(STUDIO, "input", "usb")


def test_the_other_end_defaults_to_the_system_of_the_chosen_one():
    assert default_device(STUDIO, "output").number == 0
    assert default_device(STUDIO, "output", partner=STUDIO[3]).number == 3


def test_a_replugged_device_is_found_under_its_new_numbers_and_no_other_stands_in():
    lost = device(1, "Box: USB Audio (hw:1,0)", 2, 2)
    others = [device(1, "Laptop (hw:1,0)", 2, 2), device(2, "Box: USB Audio (hw:2,1)", 2, 2)]
    back = device(3, "Box: USB Audio (hw:2,0)", 2, 2)
    assert find_again([*others, back], "input", lost) is back
    with pytest.raises(RunError):
        find_again(others, "input", lost)


def test_an_identical_card_that_was_there_all_along_does_not_stand_in():
    twin = device(2, "Box: USB Audio (hw:2,0)", 2, 2)
    lost = device(1, "Box: USB Audio (hw:1,0)", 2, 2, namesakes=(twin.label,))
    with pytest.raises(RunError):
        find_again([twin], "output", lost)


@pytest.mark.parametrize(
    ("name", "asked_for"),
    [
        ("Monitor of Studio Monitor", "monitor of studio"),
        ("studio monitor.monitor", ".monitor"),
        ("Studio Monitor [Loopback]", "loopback"),
    ],
)
def test_a_monitor_is_the_input_only_if_it_is_asked_for_as_such(name, asked_for):
    monitor = device(0, name, 2, 0, default_for=("input",))
    assert find_device([monitor], "input", asked_for) is monitor
    with pytest.raises(UsageError, match="no input device"):
        find_device([monitor], "input", "studio monitor")
    with pytest.raises(UsageError, match="would feed back"):
        default_device([monitor], "input")


@pytest.mark.linux
def test_devices_lists_the_card_with_its_number(card):
    result = finished("devices", environment=card.environment)
    row = result.stdout.splitlines()[1]
    assert (result.returncode, row.split()[0], result.stderr) == (0, "0", "")
    assert "filecard (ALSA)" in row


@pytest.mark.linux
def test_devices_says_so_when_there_are_none():
    result = finished("devices")
    assert result.returncode == 0
    assert "No sound device" in result.stdout


@pytest.mark.linux
@pytest.mark.parametrize("way", ["input", "output"])
def test_run_refuses_a_missing_device_and_lists_those_present(card, way):
    result = finished("run", "vocal", f"--{way}", "scarlett", environment=card.environment)
    assert result.returncode == 2
    assert f'no {way} device "scarlett"' in result.stderr
    assert "[0] filecard (ALSA)" in result.stderr


@pytest.mark.linux
def test_run_with_no_device_fails_rather_than_play_to_nowhere():
    result = finished("run", "vocal", "--seconds", 0.1)
    assert result.returncode == 1
    assert "--backend null" in result.stderr


@pytest.mark.linux
@pytest.mark.parametrize("command", [["devices"], ["run", "vocal"]])
def test_a_missing_portaudio_gives_the_command_that_installs_it(command, tmp_path):
    (tmp_path / "apt").touch(mode=0o755)
    environment = without_portaudio(tmp_path) | {"PATH": str(tmp_path)}
    result = finished(*command, environment=environment)
    assert result.returncode == 1
    assert "sudo apt install libportaudio2" in result.stderr
