"""The sound devices that PortAudio finds, and the choice among them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from ...._errors import RunError, UsageError
from ..base import MissingDeviceError

Direction = Literal["input", "output"]

MONITOR = re.compile(r"^monitor of |\.monitor$|\[loopback\]$|^stereo mix\b", re.IGNORECASE)
"""How PulseAudio, WASAPI and Windows drivers name the input that repeats an output."""

WASAPI, ASIO, MME = "Windows WASAPI", "ASIO", "MME"
WINDOWS_SYSTEMS = (WASAPI, "Windows DirectSound", MME, "Windows WDM-KS", ASIO)
"""Windows lists a card under several. A name that fits more than one means the first of these."""
MME_NAME_LENGTH = 31


@dataclass(frozen=True, kw_only=True)
class Device:
    number: int
    name: str
    system: str
    """PortAudio's host API: ALSA, JACK, Core Audio, WASAPI and so on."""
    channels: dict[Direction, int]
    rate_hz: float
    lowest_latency_s: dict[Direction, float]
    default_for: tuple[Direction, ...] = ()
    system_default_for: tuple[Direction, ...] = ()
    """The same, among the devices of its own system."""
    namesakes: tuple[str, ...] = ()
    """The labels of the other devices of its model."""

    @property
    def monitor(self) -> bool:
        return bool(MONITOR.search(self.name))

    @property
    def model(self) -> str:
        """The label without the card's number, which depends on the order of plugging in."""
        return re.sub(r"\(hw:\d+,", "(hw:", self.label)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.system})"

    def __str__(self) -> str:
        return f"[{self.number}] {self.label}"


def list_devices(sounddevice: Any) -> list[Device]:
    """For PortAudio's thread."""
    directions: tuple[Direction, ...] = ("input", "output")
    systems = sounddevice.query_hostapis()
    devices = [
        Device(
            number=number,
            name=info["name"],
            system=systems[info["hostapi"]]["name"].replace("JACK Audio Connection Kit", "JACK"),
            channels={way: info[f"max_{way}_channels"] for way in directions},
            rate_hz=info["default_samplerate"],
            lowest_latency_s={way: info[f"default_low_{way}_latency"] for way in directions},
            default_for=tuple(w for w in directions if sounddevice.default.device[w] == number),
            system_default_for=tuple(
                w for w in directions if systems[info["hostapi"]][f"default_{w}_device"] == number
            ),
        )
        for number, info in enumerate(sounddevice.query_devices())
    ]
    if any(device.system == WASAPI for device in devices):  # PortAudio's choice, MME, is slow
        devices = [
            replace(d, default_for=d.system_default_for if d.system == WASAPI else ())
            for d in devices
        ]
    return [replace(device, namesakes=_namesakes(device, devices)) for device in devices]


def _namesakes(device: Device, devices: Sequence[Device]) -> tuple[str, ...]:
    return tuple(d.label for d in devices if d.model == device.model and d.label != device.label)


def find_device(
    devices: Sequence[Device],
    direction: Direction,
    wanted: str,
    systems: Collection[str] = (),
) -> Device:
    """The one device that is meant. Of a card's entries on Windows, one on `systems` is taken."""
    found = matches(devices, direction, wanted)
    if all(device.system in WINDOWS_SYSTEMS for device in found):
        found = _on_the_best_system([d for d in found if d.system in systems] or found)
    if len(found) == 1:
        return found[0]
    if found:
        raise UsageError(f'Several {direction} devices match "{wanted}": {listing(found)}')
    able = each_card_once([device for device in devices if device.channels[direction]])
    present = f"These are present: {listing(able)}" if able else "None is present."
    raise MissingDeviceError(f'There is no {direction} device "{wanted}". {present}')


def matches(devices: Sequence[Device], direction: Direction, wanted: str) -> list[Device]:
    """The devices with that number, that name, or that text in their name and system."""
    able = [device for device in devices if device.channels[direction]]
    text = wanted.strip().casefold()
    if text.isdecimal():
        # A number that has gone must not pick some other device with those digits in its name.
        return [device for device in able if str(device.number) == text]
    meant = [device for device in able if not device.monitor or _asks_for_monitor(device, text)]
    return [device for device in able if text in _names(device, able)] or [
        device
        for device in meant
        if text and any(text in f"{n} ({device.system.casefold()})" for n in _names(device, able))
    ]


def each_card_once(devices: Sequence[Device]) -> list[Device]:
    """Without the entries of Windows's older systems, where WASAPI has any."""
    return [d for d in devices if d.system == WASAPI] or list(devices)


def _on_the_best_system(devices: Sequence[Device]) -> list[Device]:
    best = min((device.system for device in devices), key=WINDOWS_SYSTEMS.index, default=None)
    return [device for device in devices if device.system == best]


def _names(device: Device, devices: Sequence[Device]) -> set[str]:
    """Its own, and on Windows both the whole name and what MME leaves of it."""
    names = {device.name}
    if device.system == MME:
        names |= {
            d.name for d in devices if d.name[:MME_NAME_LENGTH] == device.name and not d.monitor
        }
    elif device.system in WINDOWS_SYSTEMS and not device.monitor:
        names.add(device.name[:MME_NAME_LENGTH])
    return {name.strip().casefold() for name in names}


def _asks_for_monitor(device: Device, text: str) -> bool:
    """The word may also be in the name of a screen, or of a pair of loudspeakers."""
    own_name = MONITOR.sub("", device.name).casefold()
    return text not in own_name and any(word in text for word in ("monitor", "loopback", "mix"))


def find_again(devices: Sequence[Device], direction: Direction, lost: Device) -> Device:
    """A device that was unplugged. It may be back under another number, in its name too."""
    alike = [d for d in devices if d.channels[direction] and d.model == lost.model]
    alike = [device for device in alike if device.label not in lost.namesakes]
    if not alike:
        raise RunError(f"{lost.label} is not there.")
    return max(alike, key=lambda device: device.name == lost.name)


def default_device(
    devices: Sequence[Device], direction: Direction, partner: Device | None = None
) -> Device:
    """The default device. One stream cannot span two systems, so a partner's system is kept."""
    able = [device for device in devices if device.channels[direction]]
    if partner:
        found = [
            d for d in able if d.system == partner.system and direction in d.system_default_for
        ]
    else:
        found = [device for device in able if direction in device.default_for]
    if found and not found[0].monitor:
        return found[0]
    if found:
        raise UsageError(
            f"The default {direction}, {found[0]}, repeats an output and would feed back. "
            f"Choose one with --{direction}: {listing(each_card_once(able))}"
        )
    if able:
        advice = f"Choose one with --{direction}: {listing(each_card_once(able))}"
        raise MissingDeviceError(f"There is no default {direction} device. {advice}")
    raise RunError(f"There is no {direction} device. Plug one in; `run --backend null` needs none.")


def listing(devices: Sequence[Device]) -> str:
    return ", ".join(map(str, devices)) + "."
