"""The commands of the README and the guides, typed in order on a desktop with no sound card."""

import re
import shlex

import numpy as np
import pytest
import soundfile

from tests.guides.pages import File, options, read, steps
from tests.guides.reader import NOTE, NOTE_HZ, PEAK, Reader, is_heard
from tests.support.command import command
from tests.support.desktop import RATE_HZ, private_desktop
from tests.support.nam import centred_wavenet, save
from tests.support.signals import noise, peak_db
from tests.support.speech import loudness_lufs, speech

README, GUITAR, VOICE, CIRCUIT = PAGES = (
    "README.md",
    "docs/guitar.md",
    "docs/voice.md",
    "docs/own-circuit.md",
)
OUTPUTS = {
    GUITAR: {"usbout": "USB Interface"},
    # Under the names that the two cables are said to have, on systems that no test reaches.
    VOICE: {"blackhole": "BlackHole 2ch", "cable": "CABLE Input (VB-Audio Virtual Cable)"},
}
SPEAKERS, INTERFACE, MICROPHONE = "speakers.monitor", "usbout.monitor", "analogfx_mic"
NOT_RUN = {
    "pipx install .": "It compiles for a minute; tests/install does that with pip.",
    "make demo": "It sets up .venv. tests/host/test_demo.py plays the demo.",
    **dict.fromkeys(["make test", "make test-slow"], "It would run these tests again."),
    **dict.fromkeys(
        ["make test-windows", "make test-versions", "make lint", "make bench", "make wheels"],
        "It installs tools, and takes minutes.",
    ),
    "systemctl --user enable --now analogfx": "It needs systemd. The unit's command is run.",
    "loginctl enable-linger": "It would change the machine.",
    "journalctl --user -u analogfx -f": "It needs systemd.",
}


def prints(*texts):
    def check(reader, line):
        said = reader.finish(line)
        assert all(text in said for text in texts), said

    return check


def plays(preset, into=SPEAKERS, saying=""):
    def check(reader, line):
        with reader.running(line, f"{preset}: ") as heading:
            assert saying in heading
            reader.hear(into)

    return check


def records(preset, into, *files):
    def check(reader, line):
        with reader.running(line, f"{preset}: "):
            reader.hear(into, seconds=1)
        assert all(is_heard(soundfile.read(reader.home / name)[0][-RATE_HZ:]) for name in files)

    return check


def tunes(reader, line):
    with reader.running(line, f"{NOTE} ") as shown:
        assert float(shown.split()[-2]) == pytest.approx(NOTE_HZ, abs=5)


def makes_an_episode(reader, line):
    reader.finish(line)
    episode, rate_hz = soundfile.read(reader.home / "episode.mp3")
    assert loudness_lufs(episode, rate_hz) == pytest.approx(-16, abs=0.5)
    assert peak_db(episode) < -1


def copies_the_overdrive(reader, line):
    reader.finish(line)
    assert ".param drive" in (reader.home / "green.cir").read_text(encoding="utf-8")


def shows_the_bias_that_the_page_gives(reader, line):
    shown = re.search(r"collector\s+([\d.]+)", reader.finish(line))
    assert f"rests near {float(shown[1]):.1f} V" in read(CIRCUIT)


CHECKS = {
    "analogfx run clean crunch lead": plays("Clean"),
    "analogfx run call --virtual-mic": plays("Call", MICROPHONE),
    "analogfx devices": prints("USB Microphone", "Laptop Speakers"),
    "analogfx run clean crunch lead --input usb --output usb": plays("Clean", INTERFACE),
    "analogfx tune": tunes,
    "analogfx run lead --block 128": plays("Lead", saying="block 128"),
    "analogfx new mine --from crunch": prints("analogfx/presets/mine.yaml"),
    "analogfx run mine": plays("mine"),
    "analogfx run rig.yaml --record take.wav": records("rig", SPEAKERS, "take.wav"),
    "~/.local/bin/analogfx run clean crunch lead --backend jack --input usb --output usb --wait": (
        plays("Clean", INTERFACE)
    ),
    "analogfx run call --input usb": plays("Call"),
    "analogfx run call --input usb --virtual-mic": plays("Call", MICROPHONE),
    "analogfx run call --input usb --output blackhole": plays("Call", "blackhole.monitor"),
    'analogfx run call --input usb --output "cable input"': plays("Call", "cable.monitor"),
    "analogfx run broadcast --input usb --virtual-mic --record show.wav --record-dry": records(
        "Broadcast", MICROPHONE, "show.wav", "show-dry.wav"
    ),
    "analogfx render broadcast show-dry.wav -o episode.mp3 --loudness -16": makes_an_episode,
    "analogfx run mine.yaml": plays("mine"),
    "analogfx circuit mine.cir": shows_the_bias_that_the_page_gives,
    "analogfx circuit mine.cir --verify": prints("drive", "They agree."),
    "analogfx circuit green.cir --from overdrive > green.yaml": copies_the_overdrive,
    "analogfx run green.yaml": plays("green"),
}


@pytest.fixture
def desktop():
    with private_desktop() as desktop, desktop.talking("usbmic", (PEAK, 0), NOTE_HZ):
        yield desktop


@pytest.mark.parametrize("page", PAGES)
def test_a_reader_can_follow_the_page(desktop, page):
    reader = Reader(desktop)
    for node, shown in OUTPUTS.get(page, {}).items():
        reader.plug_output(node, shown)
    desktop.choose_default("sink", "speakers")
    save(centred_wavenet(), reader.home / "amp.nam")
    soundfile.write(reader.home / "cabinet.wav", noise(-6, 64) * 0.9 ** np.arange(64), RATE_HZ)
    for step in steps(page):
        print(step)  # shown if it fails
        if isinstance(step, File):
            reader.save(*step)
        elif step not in NOT_RUN:
            CHECKS[step](reader, step)


def test_each_command_is_either_checked_or_excused():
    typed = {step for page in PAGES for step in steps(page) if isinstance(step, str)}
    assert typed == {*CHECKS, *NOT_RUN}


def test_the_makefile_has_each_target_that_is_mentioned():
    targets = {line.removeprefix("make ") for line in NOT_RUN if line.startswith("make ")}
    assert targets - set(re.findall(r"(?m)^([\w-]+):", read("Makefile"))) == set()


@pytest.mark.parametrize("page", [GUITAR, VOICE])
def test_run_has_each_option_that_is_mentioned(page):
    known = set(re.findall(r"[\w-]+", command("run", "--help").stdout))
    for option in options(page):
        flag, *value = option.split()
        assert {flag, *(value if flag == "--backend" else ())} <= known, option


def test_each_remedy_for_a_voice_changes_its_sound():
    remedies = [option for option in options(VOICE) if option.startswith("--set ")]
    soundfile.write("dry.wav", speech(2) + noise(-50, 2 * RATE_HZ), RATE_HZ, "FLOAT")
    sounds = set()
    for number, remedy in enumerate(["", *remedies]):
        result = command("render", "call", "dry.wav", "-o", f"{number}.wav", *shlex.split(remedy))
        assert result.exit_code == 0, result.stderr
        sounds.add(soundfile.read(f"{number}.wav")[0].tobytes())
    assert len(sounds) == len(remedies) + 1 > 1
